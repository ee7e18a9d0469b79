//! Devices as TD, RD, WD and the channels see them, in front of the drivers.

mod attachment;
mod bus;
mod call;
mod code;
mod defaults;
mod doorbell;
mod failure;
mod files;
mod future;
mod outlet;
mod port;
mod services;
mod spec;
mod storage;
mod stream;

pub use bus::{BufferView, CacheView, DeviceView};
pub(crate) use bus::{Bus, BusSnapshot, FastBus, Offer, Poll, Run};
pub use code::{ChannelNumber, DeviceCode};
pub(crate) use doorbell::Doorbell;
pub(crate) use failure::{DeviceFailure, Gravity, explain};
pub use files::is_same_file;
pub use port::DeviceStats;
pub(crate) use port::{Loan, Usage};
pub use spec::{DeviceSpec, common_options};
pub use storage::CacheStats;

/// Which way bytes move, as the program sees it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Read,
    Write,
}
