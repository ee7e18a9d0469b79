//! The commands of a channel program, and the ways in which a program ends.

use std::fmt;

use sicemu_isa::Address;

use crate::devices::Direction;
use crate::{ChannelNumber, DeviceCode};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    End,
    Move(Direction),
    /// From 3 to F.
    Control(u8),
}

/// Four bits of order, four of device, 16 of count, four unused, and 20 of address.
#[derive(Clone, Copy)]
pub(super) struct Command {
    pub(super) order: Order,
    pub(super) device: DeviceCode,
    pub(super) count: usize,
    pub(super) address: Address,
}

impl Command {
    pub(super) const LENGTH: usize = 6;

    pub(super) fn decode(bytes: [u8; Command::LENGTH], channel: ChannelNumber) -> Command {
        let [first, count_high, count_low, high, middle, low] = bytes;
        Command {
            order: match first >> 4 {
                0 => Order::End,
                1 => Order::Move(Direction::Read),
                2 => Order::Move(Direction::Write),
                code => Order::Control(code),
            },
            device: channel.device(first),
            count: u16::from_be_bytes([count_high, count_low]).into(),
            address: Address::new(u32::from_be_bytes([0, high & 0xF, middle, low])),
        }
    }
}

impl fmt::Display for Command {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Command { order, device, count, address } = self;
        match order {
            Order::End => f.write_str("end"),
            Order::Move(Direction::Read) => write!(f, "read {count} bytes from {device} to {address}"),
            Order::Move(Direction::Write) => write!(f, "write {count} bytes from {address} to {device}"),
            Order::Control(code) if *count == 0 => write!(f, "command {code:X} to {device} with {}", address.value()),
            Order::Control(code) => write!(f, "command {code:X} to {device} with {count} bytes at {address}"),
        }
    }
}

/// How a channel program ended, numbered as the work area holds it.
#[allow(missing_docs, reason = "it prints its meaning")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Done = 0,
    EndOfInput = 1,
    Halted = 2,
    NoSuchDevice = 3,
    BadCommand = 4,
    OutOfRange = 5,
    DeviceError = 6,
}

impl Status {
    pub(super) fn is_failure(self) -> bool {
        self > Status::Halted
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let meaning = match self {
            Status::Done => "done",
            Status::EndOfInput => "end of input",
            Status::Halted => "halted",
            Status::NoSuchDevice => "no such device",
            Status::BadCommand => "bad command",
            Status::OutOfRange => "address out of range",
            Status::DeviceError => "device error",
        };
        write!(f, "status {} ({meaning})", *self as u8)
    }
}
