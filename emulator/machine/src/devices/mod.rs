//! Character devices as TD, RD and WD see them, between the CPU and the drivers.

mod bus;
mod code;
mod defaults;
mod files;
mod port;
mod services;
mod spec;

pub(crate) use bus::{Bus, FastBus, Poll};
pub use code::DeviceCode;
pub use files::is_same_file;
pub use port::DeviceStats;
pub(crate) use services::Doorbell;
pub use spec::{DeviceSpec, common_options};
