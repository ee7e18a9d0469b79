//! What changes a machine other than its instructions, as the debugger hears of it.

use std::ops::Range;

use sicemu_isa::{Address, Register};

use crate::channels::Status;
use crate::{ChannelNumber, DeviceCode, InterruptClass};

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
