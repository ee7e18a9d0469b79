//! Recognises a program that does nothing but poll a live source, so that the host can sleep.
//!
//! After a poll in vain, the next few instructions are stepped. If they lead to the same poll with the
//! same registers and memory and have touched no device, they would do so until input arrives.

use crate::Registers;
use crate::cpu::Cpu;

/// The longest polling loop that is recognised, in instructions.
const LONGEST_LOOP: u64 = 256;

#[derive(PartialEq)]
struct State {
    registers: Registers,
    memory: u64,
    device_activity: u64,
}

#[derive(Default)]
pub(super) struct IdleWatch {
    state: Option<State>,
    until_instruction: u64,
}

impl IdleWatch {
    /// While this holds, only `step` may run: other engines do not keep the fingerprints.
    #[inline]
    pub(super) fn is_watching(&self, cpu: &Cpu) -> bool {
        cpu.instructions < self.until_instruction
    }

    /// To be called after each poll in vain.
    pub(super) fn is_only_polling(&mut self, cpu: &Cpu) -> bool {
        let state =
            State { registers: cpu.registers, memory: cpu.memory.fingerprint(), device_activity: cpu.bus.activity() };
        let earlier = self.state.as_ref().filter(|earlier| earlier.device_activity == state.device_activity);
        if self.is_watching(cpu) && earlier.is_some() {
            return earlier == Some(&state);
        }
        *self = IdleWatch { state: Some(state), until_instruction: cpu.instructions + LONGEST_LOOP };
        false
    }
}
