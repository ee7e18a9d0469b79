//! Hands faults and interrupts to the program's handlers.

use sicemu_isa::Diagnostic;

use super::{Activity, Machine, Stop};
use crate::Fault;
use crate::cpu::{Cause, InterruptClass};

impl Machine {
    pub(super) fn fault(&mut self, cause: Cause) -> Result<(), Stop> {
        let fault = Fault { cause, pc: self.cpu.registers.pc };
        // With no instruction since the last fault, the handler itself cannot start, and never will.
        let is_stuck = self.last_fault_after == Some(self.cpu.instructions) && !self.cpu.expects_interrupt();
        if is_stuck || !self.cpu.registers.sw.allows(fault.class()) {
            return Err(Stop::Fault(fault));
        }
        if self.cpu.interrupts[fault.class() as usize] == 0 && self.lacks_handler(fault.class()) {
            let warning = Diagnostic::warning(fault.to_string()).detail("at", self.program.describe(fault.pc));
            self.cpu.bus.notify(&warning);
        }
        self.last_fault_after = Some(self.cpu.instructions);
        self.interrupt(fault.class(), fault.code())
    }

    pub(super) fn interrupt(&mut self, class: InterruptClass, code: u8) -> Result<(), Stop> {
        if self.cpu.interrupts[class as usize] == 0 {
            self.check_interrupt_area(class);
        }
        self.unseen.note_interrupt();
        self.note_interruption();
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
}
