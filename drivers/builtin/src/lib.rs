//! The drivers that ship with sicemu. They use only [`sicemu_driver_api`], as any other driver does.

mod clock;
mod disk;
mod failure;
mod feed;
mod file;
mod image;
mod null;
mod printer;
mod ramdisk;
mod random;
mod records;
mod tape;
mod zero;

use sicemu_driver_api::Driver;

pub use file::is_standard_stream;

/// The most cycles that an option may give one movement of a device.
const MAX_DELAY: u64 = 1_000_000_000;

/// Every driver that `--dev` can name.
pub fn all() -> Vec<Driver> {
    vec![
        file(),
        Driver::character::<null::Null>(),
        Driver::character::<zero::Zero>(),
        Driver::character::<random::Random>(),
        Driver::character::<clock::Clock>(),
        Driver::character::<printer::Printer>(),
        Driver::character::<tape::Tape>(),
        Driver::block::<disk::Disk>(),
        Driver::block::<ramdisk::RamDisk>(),
    ]
}

/// The `file` driver.
pub fn file() -> Driver {
    Driver::character::<file::FileDevice>()
}

/// The `file` driver as `DEVXX` files use it: a line end on the host is 00 in the guest.
pub fn record_file() -> Driver {
    Driver::character::<records::Records<file::FileDevice>>()
}
