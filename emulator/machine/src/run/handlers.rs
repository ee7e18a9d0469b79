//! Hands faults and interrupts to the program's handlers, and warns of work areas that are not fit for use.

use std::ops::Range;

use sicemu_isa::{Address, Diagnostic};

use super::{Activity, Machine, Stop};
use crate::channels::WorkArea;
use crate::cpu::{Cause, InterruptClass};
use crate::{ChannelNumber, Fault};

const WORD_BYTES: usize = 3;

impl Machine {
    pub(super) fn fault(&mut self, cause: Cause) -> Result<(), Stop> {
        let fault = Fault { cause, pc: self.cpu.registers.pc };
        // With no instruction since the last fault, the handler itself cannot start, and never will.
        let is_stuck = self.last_fault_after == Some(self.cpu.instructions) && !self.cpu.expects_interrupt();
        if is_stuck || !self.cpu.registers.sw.allows(fault.class()) {
            return Err(Stop::Fault(fault));
        }
        self.last_fault_after = Some(self.cpu.instructions);
        self.interrupt(fault.class(), fault.code())
    }

    pub(super) fn interrupt(&mut self, class: InterruptClass, code: u8) -> Result<(), Stop> {
        if self.cpu.interrupts[class as usize] == 0 {
            self.check_interrupt_area(class);
        }
        if let Some(channel) = ChannelNumber::new(code.into()).filter(|_| class == InterruptClass::InputOutput) {
            self.unseen.remind(channel, false, &self.cpu);
        }
        if class != InterruptClass::Program {
            self.last_fault_after = None;
        }
        self.cpu.take_interrupt(class, code);
        self.follow_status_word()
    }

    pub(super) fn follow_status_word(&mut self) -> Result<(), Stop> {
        self.laps.forget();
        self.activity = Activity::Computing;
        if self.cpu.registers.sw.is_idle() { self.start_waiting(Activity::Idle) } else { Ok(()) }
    }

    pub(super) fn check_channel_area(&mut self, channel: ChannelNumber) {
        if self.cpu.channels.programs_started(channel) == 1 {
            let WorkArea { program, status, count } = WorkArea::of(channel);
            let words = [program, status, count].map(|start| start..start.after(WORD_BYTES));
            self.check_for_code(&words, &format!("channel {channel}"));
        }
    }

    fn check_interrupt_area(&mut self, class: InterruptClass) {
        let (title, area) = (class.title(), class.work_area());
        self.check_for_code(&[class.saved_state()], &format!("{title} interrupts"));
        if self.cpu.memory.tail(area).starts_with(&[0; 2 * WORD_BYTES]) {
            let (pc, name) = (area.after(WORD_BYTES), class.name().to_uppercase());
            let warning =
                Diagnostic::warning(format!("the {title} interrupt has no handler, so it goes to 000000 in user mode"));
            self.cpu.bus.notify(
                &warning.help(format!("store a new SW at {area} and a new PC at {pc}, as `ONINT {name},LABEL` does")),
            );
        }
    }

    fn check_for_code(&mut self, written: &[Range<Address>], owner: &str) {
        let mut bytes = written.iter().flat_map(|range| range.start.value()..range.end.value()).map(Address::new);
        if let Some(address) = bytes.find(|&address| self.program.source_map().is_data(address) == Some(false)) {
            let place = self.program.describe(address);
            let warning =
                Diagnostic::warning(format!("the work area of {owner} overwrites the instruction at {place}"));
            self.cpu.bus.notify(&warning.help("keep 100 to 2FF free: write START 1000, or add --load-at 1000"));
        }
    }
}
