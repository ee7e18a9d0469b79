//! The drivers that ship with sicemu. They use only [`sicemu_driver_api`], as any other driver does.

mod clock;
mod disk;
mod failure;
mod feed;
mod file;
mod image;
mod in_memory;
mod modules;
mod null;
mod printer;
mod ramdisk;
mod random;
mod tape;
mod tcp;
mod terminal;
mod tty;
mod zero;

use sicemu_driver_api::Driver;

#[doc(hidden)]
pub use file::{Relay, drop_returns, is_standard_stream, relay_standard_streams, write_standard};
#[doc(hidden)]
pub use in_memory::{Contents, MemoryFile, in_memory};
#[doc(hidden)]
pub use terminal::TerminalChange;

/// The most cycles that an option may give one movement of a device.
const MAX_DELAY: u64 = 1_000_000_000;

/// Every driver that `--dev` can name, and every module that `push=` can.
pub fn all() -> Vec<Driver> {
    vec![
        file(),
        Driver::character::<null::Null>(),
        Driver::character::<zero::Zero>(),
        Driver::character::<random::Random>(),
        Driver::character::<clock::Clock>(),
        Driver::character::<printer::Printer>(),
        Driver::character::<tape::Tape>(),
        Driver::character::<tcp::Tcp>(),
        tty(),
        Driver::block::<disk::Disk>(),
        Driver::block::<ramdisk::RamDisk>(),
        records(),
        Driver::module::<modules::Crlf>(),
        Driver::module::<modules::Hex>(),
        Driver::module::<modules::Slip>(),
    ]
}

/// The `file` driver.
pub fn file() -> Driver {
    Driver::character::<file::FileDevice>()
}

/// The `tty` driver.
pub fn tty() -> Driver {
    Driver::character::<tty::Tty>()
}

/// The `records` module.
pub fn records() -> Driver {
    Driver::module::<modules::Records>()
}
