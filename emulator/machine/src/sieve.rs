//! How the debugger tells an engine which instructions it must see.

use std::sync::Arc;

use sicemu_isa::{Address, Instruction, Register};

/// Picks the instructions that the debugger must see, so that all others can run at full speed.
///
/// It gets an instruction, its address, and whether the program may change its address field.
pub type Sieve = Arc<dyn Fn(Instruction, Address, bool) -> Interest + Send + Sync>;

/// When the debugger must see an instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Interest {
    /// At no time.
    Never,
    /// If the first term is less than, equal to or greater than the second, where these flags say so.
    If([Term; 2], [bool; 3]),
    /// Each time.
    Always,
}

/// A number that an engine can look up without leaving its loop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Term {
    /// As it is.
    Constant(i32),
    /// Any but F, PC and SW, with its sign.
    Register(Register),
    /// With its sign.
    Word(Address),
    /// Without one.
    Byte(Address),
}
