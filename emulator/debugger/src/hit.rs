//! What has made a point stop the run. It is put into words only if it is told.

use sicemu_isa::{Address, Diagnostic, Register};
use sicemu_machine::debugging::{Author, Moment, Status};
use sicemu_machine::{ChannelNumber, DeviceCode, InterruptClass, Registers};

use crate::points::Number;

pub(crate) struct Hit {
    pub(crate) number: Number,
    /// Just before it happened.
    pub(crate) start: Moment,
    pub(crate) cause: Cause,
}

#[derive(Clone)]
pub(crate) enum Cause {
    Reached,
    /// A register has no address.
    Data {
        address: Option<Address>,
        old: Datum,
        new: Datum,
        is_write: bool,
        by: Actor,
    },
    Transfer {
        device: DeviceCode,
        is_read: bool,
        count: usize,
        first: Datum,
        by: Actor,
    },
    ChannelEnd(ChannelNumber, Status),
    Interrupt {
        class: InterruptClass,
        code: u8,
        from: Address,
    },
    BadCondition(Box<Diagnostic>),
}

#[derive(Clone, Copy)]
pub(crate) enum Actor {
    Instruction(Address),
    Channel(ChannelNumber),
    Interrupt(InterruptClass),
    MappedDevice,
    User,
}

impl From<Author> for Actor {
    fn from(author: Author) -> Actor {
        match author {
            Author::Channel(number) => Actor::Channel(number),
            Author::Interrupt(class) => Actor::Interrupt(class),
            Author::MappedDevice => Actor::MappedDevice,
            Author::User => Actor::User,
        }
    }
}

/// A few bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Datum([u8; Datum::LONGEST], u8);

impl Datum {
    pub(super) const LONGEST: usize = 6;

    /// There must be at most [`Datum::LONGEST`].
    pub(super) fn new(bytes: &[u8]) -> Datum {
        let mut datum = Datum([0; Datum::LONGEST], bytes.len() as u8);
        datum.0[..bytes.len()].copy_from_slice(bytes);
        datum
    }

    /// As memory would hold it.
    pub(crate) fn of(register: Register, registers: &Registers) -> Datum {
        registers
            .word(register)
            .map_or_else(|| Datum::new(&registers.float().to_bytes()), |word| Datum::new(&word.to_bytes()))
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.0[..self.1.into()]
    }
}
