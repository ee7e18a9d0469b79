//! What a log holds. Recordings store these types with postcard, which numbers variants and fields by their order.
//! So nothing here may be moved or changed, and a variant may be added only at the end of its list.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use sicemu_driver_api::Error;

/// An entry, without the bytes that follow it.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Entry {
    Answer { device: u8, request: Request, outcome: Result<Reply, Box<Failure>> },
    Event(Stamp, Event),
}

/// What the machine asked of the world beyond a port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Request {
    /// The bytes are the codes of the attached devices, in the order in which they are opened.
    List,
    /// The bytes are a [`Description`], or none if the code has no device.
    Open,
    CheckWritable,
    Ready,
    Read,
    Unread,
    Write,
    EndRecord,
    Control,
    ReadBlock,
    WriteBlock,
    Sync,
    Close,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Reply {
    Yes,
    /// Also a source that has nothing yet.
    No,
    /// So many bytes have moved.
    Bytes(usize),
    /// The same, and they end a record.
    Record(usize),
    End,
    /// The cycle on which a character device is ready, or the time that a block device has taken.
    Cycles(u64),
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Failure {
    message: String,
    help: Option<String>,
    is_refusal: bool,
    is_fatal: bool,
}

impl Failure {
    pub(crate) fn new(error: &Error, is_fatal: bool) -> Failure {
        Failure {
            message: error.to_string(),
            help: error.help().map(str::to_owned),
            is_refusal: error.is_refusal(),
            is_fatal: is_fatal || error.is_defect(),
        }
    }

    pub(crate) fn into_error(self) -> Error {
        let error = match self {
            Failure { is_fatal: true, .. } => Error::defect(self.message),
            Failure { is_refusal: true, .. } => Error::refusal(self.message),
            _ => Error::new(self.message),
        };
        self.help.into_iter().fold(error, Error::with_help)
    }
}

/// A place between two turns of the run loop.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Stamp {
    pub(crate) cycles: u64,
    /// Counts what can happen without time passing: the hardware's events, and instructions that did not go ahead.
    pub(crate) turns: u64,
}

/// What the host did to the machine, at a time of its own choosing.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Event {
    Flush,
    /// Channels that wait for a live source try again.
    Look,
    /// A mapped device stored the bytes at this address.
    Store(u32),
    /// The user did.
    SetMemory(u32),
    /// The user gave the bytes to the register with this number.
    SetRegister(u8),
    End(Ending),
}

/// Why a run ended. A replay comes to a halt, a fault or a device's error by itself.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Ending {
    Interrupted,
    Timeout(Duration),
    CycleLimit(u64),
    InstructionLimit(u64),
    Other(String),
}

/// All that the machine knows of a device that has been opened.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Description {
    pub(crate) driver: String,
    pub(crate) file: Option<String>,
    pub(crate) latency: u64,
    pub(crate) end_of_input: u8,
    pub(crate) is_batched: bool,
    pub(crate) is_live: bool,
    pub(crate) keeps_records: bool,
    pub(crate) controls: Vec<(u8, String)>,
    pub(crate) disk: Option<DiskDescription>,
    /// The open devices with which it shares something: true for a file, and false for the standard streams.
    pub(crate) neighbours: Vec<(u8, bool)>,
    pub(crate) is_default: bool,
    pub(crate) uses_standard_streams: bool,
    /// Whether it shows what is typed on it.
    pub(crate) echoes: bool,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct DiskDescription {
    pub(crate) blocks: u32,
    pub(crate) block_size: usize,
    pub(crate) read_ahead: u32,
}
