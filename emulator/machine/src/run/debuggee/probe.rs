//! How the debugger watches a run.

use std::ops::Range;

use sicemu_isa::{Address, Instruction};

use super::Debuggee;
use crate::effect::Effect;
use crate::run::Moment;
use crate::{DeviceCode, Registers};

/// Watches a [`Debuggee`]. It sees the instructions of the sieve, stores into watched bytes, and some more.
pub trait Probe {
    /// Asked whenever the CPU is about to run an instruction or to wait, and perhaps more than once.
    fn pauses(&mut self, debuggee: &Debuggee) -> bool;

    /// An instruction has run from the moment `start`.
    fn executed(&mut self, start: Moment, step: &Step, debuggee: &Debuggee);

    /// Something else has happened from that moment.
    fn affected(&mut self, start: Moment, effect: &Effect, debuggee: &Debuggee);

    /// Whether a wait may be skipped, each of whose laps is like the last so many steps.
    fn may_skip(&self, length: usize, debuggee: &Debuggee) -> bool;
}

/// An instruction that has run.
pub struct Step {
    /// What it was.
    pub instruction: Instruction,
    /// The registers before it.
    pub before: Registers,
    /// The bytes that it read or wrote.
    pub operand: Option<Range<Address>>,
    /// The word that held their address, or the target of an indirect jump.
    pub pointer: Option<Address>,
    /// The device of an RD or a WD.
    pub device: Option<DeviceCode>,
}
