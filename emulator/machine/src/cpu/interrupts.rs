//! The four classes of interrupt, and the switch of context that each makes through its work area.

use std::ops::Range;

use sicemu_isa::{Address, Float, Word};

use super::status::StatusWord;
use super::{Cause, Cpu, GENERAL_REGISTERS, Jump, Registers};
use crate::effect::{Author, Effect};
use crate::{Cycles, Part};

/// SW, PC, the general registers and F: what an interrupt saves and LPS loads.
const STATE_BYTES: usize = (2 + GENERAL_REGISTERS + 2) * Word::BYTES;
/// The new SW and PC come first.
const SAVED_STATE_OFFSET: usize = 2 * Word::BYTES;

/// A class of interrupt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InterruptClass {
    /// SVC.
    SupervisorCall,
    /// A fault.
    Program,
    /// The timer that STI sets has run out.
    Timer,
    /// A channel program has ended.
    InputOutput,
}

impl InterruptClass {
    /// In order of priority.
    pub const ALL: [InterruptClass; 4] = [Self::SupervisorCall, Self::Program, Self::Timer, Self::InputOutput];

    /// `svc`, `program`, `timer` or `io`.
    pub fn name(self) -> &'static str {
        ["svc", "program", "timer", "io"][self as usize]
    }

    /// As it stands before the word "interrupt".
    #[doc(hidden)]
    pub fn title(self) -> &'static str {
        ["SVC", "program", "timer", "I/O"][self as usize]
    }

    #[inline]
    pub(super) fn mask_bit(self) -> u32 {
        0x8000 >> self as u32
    }

    pub(crate) fn work_area(self) -> Address {
        Address::new(0x100 + 0x30 * self as u32)
    }

    pub(crate) fn saved_state(self) -> Range<Address> {
        let start = self.work_area().after(SAVED_STATE_OFFSET);
        start..start.after(STATE_BYTES)
    }
}

#[derive(Clone, Default)]
pub(crate) struct Timer {
    pub(crate) due: Option<Cycles>,
    pub(crate) is_pending: bool,
}

impl Timer {
    pub(crate) fn run_out(&mut self) {
        *self = Timer { due: None, is_pending: true };
    }
}

impl Cpu {
    /// Takes the timer's or a channel's interrupt off the list, if one is pending and allowed. The byte is its ICODE.
    #[inline]
    pub(crate) fn accept_interrupt(&mut self) -> Option<(InterruptClass, u8)> {
        let status = self.registers.sw;
        if status.allows(InterruptClass::Timer) && std::mem::take(&mut self.timer.is_pending) {
            return Some((InterruptClass::Timer, 0));
        }
        let channel = self.channels.pending_interrupt().filter(|_| status.allows(InterruptClass::InputOutput))?;
        self.channels.acknowledge(channel);
        Some((InterruptClass::InputOutput, channel.value()))
    }

    pub(crate) fn has_interrupt_to_accept(&self) -> bool {
        let status = self.registers.sw;
        status.allows(InterruptClass::Timer) && self.timer.is_pending
            || status.allows(InterruptClass::InputOutput) && self.channels.pending_interrupt().is_some()
    }

    /// Whether a timer or I/O interrupt would be taken, now or later, if the CPU did nothing.
    pub(crate) fn expects_interrupt(&self) -> bool {
        let status = self.registers.sw;
        let has_channel = self.channels.pending_interrupt().is_some() || self.channels.running().next().is_some();
        status.allows(InterruptClass::Timer) && (self.timer.is_pending || self.timer.due.is_some())
            || status.allows(InterruptClass::InputOutput) && has_channel
    }

    pub(crate) fn take_interrupt(&mut self, class: InterruptClass, code: u8) {
        let old = Registers { sw: self.registers.sw.with_code(code), ..self.registers };
        self.memory.write_bulk(class.saved_state().start, &old.to_state());
        let [sw, pc] = [0, Word::BYTES]
            .map(|offset| Word::from_bytes(self.memory.read(class.work_area().after(offset)).unwrap_or_default()));
        (self.registers.sw, self.registers.pc) = (StatusWord::loaded(sw).with_code(code), pc.into());
        let jump = Jump { from: old.pc, to: self.registers.pc };
        (self.last_jump, self.last_interrupt) = (Some(jump), Some((class, jump)));
        self.bus.journal().note(
            self.cycles,
            Part::Cpu,
            format_args!(
                "{} interrupt, code {code:02X}: from PC={} SW={} to PC={pc} SW={}",
                class.title(),
                old.pc,
                old.sw.0,
                self.registers.sw.0
            ),
        );
        self.bus.journal().note_effect(Effect::Interrupt { class, code, from: old.pc });
        self.bus.journal().note_store(class.saved_state().start, STATE_BYTES, Author::Interrupt(class));
        if let Some(calls) = &mut self.calls {
            calls.interrupt(class, &old, self.registers.pc);
        }
        self.cycles += self.timing.interrupt;
        self.interrupts[class as usize] += 1;
    }

    pub(super) fn state_at(&self, address: Address) -> Result<Registers, Cause> {
        let bytes: [u8; STATE_BYTES] = self.memory.read(address)?;
        let [sw, pc, general @ .., _, _]: [Word; STATE_BYTES / Word::BYTES] =
            std::array::from_fn(|index| Word::from_bytes(bytes.as_chunks().0[index]));
        let f = Float::from_bytes(bytes.last_chunk().copied().unwrap_or_default());
        Ok(Registers { sw: StatusWord::loaded(sw), pc: pc.into(), general, f })
    }
}

impl Registers {
    fn to_state(self) -> [u8; STATE_BYTES] {
        let mut bytes = [0; STATE_BYTES];
        let (words, f) = bytes.split_at_mut(STATE_BYTES - self.f.to_bytes().len());
        let [a, x, l, b, s, t] = self.general;
        for (place, word) in words.as_chunks_mut().0.iter_mut().zip([self.sw.0, self.pc.into(), a, x, l, b, s, t]) {
            *place = word.to_bytes();
        }
        f.copy_from_slice(&self.f.to_bytes());
        bytes
    }
}
