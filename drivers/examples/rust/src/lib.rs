//! One plugin with a character driver, a block driver and a module, all in safe Rust.
#![forbid(unsafe_code)]

mod overlay;
mod ticker;
mod xonxoff;

use sicemu_driver_api::Driver;

sicemu_driver_api::export!(
    Driver::character::<ticker::Ticker>(),
    Driver::block::<overlay::Overlay>(),
    Driver::module::<xonxoff::XonXoff>(),
);
