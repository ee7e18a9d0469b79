//! Why an instruction cannot be carried out.

use std::fmt;

use sicemu_isa::{Address, DecodeError, Diagnostic, Opcode, Register, Word};

use super::InterruptClass;
use super::protection::Key;
use crate::{ChannelNumber, DeviceCode};

// The ICODEs of a program interrupt.
const ILLEGAL_INSTRUCTION: u8 = 0x00;
const PRIVILEGED_INSTRUCTION: u8 = 0x01;
const ADDRESS_OUT_OF_RANGE: u8 = 0x02;
const PROTECTION: u8 = 0x03;
const OVERFLOW: u8 = 0x04;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Cause {
    #[error("illegal instruction: {0}")]
    Undecodable(DecodeError),
    #[error("illegal instruction: plain SIC does not have this operation or format")]
    NeedsXe,
    #[error("illegal instruction: register {0} cannot be written")]
    ReadOnlyRegister(Register),
    #[error("illegal instruction: {0} needs an address, not an immediate operand")]
    ImmediateTarget(Opcode),
    #[error("illegal instruction: an indirect operand cannot be indexed")]
    IndirectAndIndexed,
    #[error("illegal instruction: A is {0}, and the channels are 0 to F")]
    NoSuchChannel(Word),
    #[error("illegal instruction: channel {0} is busy")]
    ChannelBusy(ChannelNumber),
    #[error("privileged instruction: {0} needs supervisor mode")]
    Privileged(Opcode),
    #[error("protection: the byte at {address} has key {key}, and the program's ID is {user}")]
    Protected { address: Address, key: Key, user: Key },
    #[error("device {0} is busy")]
    DeviceBusy(DeviceCode),
    #[error("address out of range: the operand at {0} is not inside memory")]
    OutOfRange(Address),
    #[error("address out of range: the jump's target, {0}, is not inside memory")]
    JumpOutOfRange(Address),
    #[error("address out of range: the program ran off the end of memory")]
    FetchOutOfRange,
    #[error("division by zero")]
    DivisionByZero,
    #[error("overflow: the result does not fit in a word")]
    IntegerOverflow,
    #[error("overflow: the result does not fit in a float")]
    FloatOverflow,
    #[error("SVC {0} cannot reach a handler: supervisor calls are masked")]
    SupervisorCall(u8),
}

/// Why an instruction did not happen. It has had no effect.
pub(crate) enum Trap {
    Fault(Cause),
    Device(Box<Diagnostic>),
    /// Input has not reached the host yet. The instruction is tried again when it has.
    Wait,
    /// A channel is using the device. The instruction is tried again when that has moved on.
    Held(DeviceCode),
    /// RD on a live source on which nothing has arrived. Channels and the timer go on meanwhile.
    NoInput(DeviceCode),
}

impl From<Cause> for Trap {
    fn from(cause: Cause) -> Trap {
        Trap::Fault(cause)
    }
}

impl From<Diagnostic> for Trap {
    fn from(error: Diagnostic) -> Trap {
        Trap::Device(Box::new(error))
    }
}

/// A program interrupt or supervisor call that was masked, and so stopped the run. It prints as its cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    pub(crate) cause: Cause,
    pub(crate) pc: Address,
}

impl Fault {
    /// The ICODE: 00 illegal, 01 privileged, 02 address out of range, 03 protection, 04 overflow, or the n of `SVC n`.
    pub fn code(self) -> u8 {
        match self.cause {
            Cause::SupervisorCall(number) => number,
            Cause::OutOfRange(_) | Cause::JumpOutOfRange(_) | Cause::FetchOutOfRange => ADDRESS_OUT_OF_RANGE,
            Cause::Privileged(_) => PRIVILEGED_INSTRUCTION,
            Cause::Protected { .. } => PROTECTION,
            Cause::DivisionByZero | Cause::IntegerOverflow | Cause::FloatOverflow => OVERFLOW,
            _ => ILLEGAL_INSTRUCTION,
        }
    }

    /// The address of the instruction.
    pub fn pc(self) -> Address {
        self.pc
    }

    /// The interrupt that it would have caused.
    pub fn class(self) -> InterruptClass {
        match self.cause {
            Cause::SupervisorCall(_) => InterruptClass::SupervisorCall,
            _ => InterruptClass::Program,
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cause.fmt(f)
    }
}
