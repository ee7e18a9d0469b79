//! What the debugger needs of a machine. It is no part of the public interface.

use std::ops::Range;
use std::sync::Arc;

use sicemu_isa::{Address, Instruction, Register};

pub use crate::channels::{ChannelView, Status};
pub use crate::cpu::{CallStack, Frame, Level};
pub use crate::devices::{BufferView, CacheView, DeviceView};
pub use crate::run::{Debuggee, Goal, Moment, Pause, Refusal, Snapshot};
use crate::{ChannelNumber, DeviceCode, InterruptClass, Registers};

/// Picks the instructions that a [`Probe`] must see, so that all others can run at full speed.
///
/// It gets an instruction, its address, and whether the program may change its address field.
pub type Sieve = Arc<dyn Fn(Instruction, Address, bool) -> Interest + Send + Sync>;

/// When a [`Probe`] must see an instruction.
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

/// Watches a [`Debuggee`]. It sees the instructions of the [`Sieve`], stores into watched bytes, and some more.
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

/// What has happened other than by an ordinary instruction.
#[derive(Clone)]
#[allow(missing_docs, reason = "the fields say what they are")]
pub enum Effect {
    Interrupt {
        class: InterruptClass,
        code: u8,
        from: Address,
    },
    /// A channel has moved bytes between a device and memory.
    Moved {
        channel: ChannelNumber,
        device: DeviceCode,
        is_read: bool,
        bytes: Range<Address>,
    },
    ChannelEnded {
        channel: ChannelNumber,
        status: Status,
    },
    Stored {
        bytes: Range<Address>,
        author: Author,
    },
    /// The user has set it.
    Set(Register),
}

/// What stores into memory, apart from instructions and a channel's reads.
#[derive(Clone, Copy)]
pub enum Author {
    /// In its work area, or for a control command.
    Channel(ChannelNumber),
    /// In its work area.
    Interrupt(InterruptClass),
    /// The keyboard or the vertical sync.
    MappedDevice,
    /// With the debugger.
    User,
}
