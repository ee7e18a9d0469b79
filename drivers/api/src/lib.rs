//! What a sicemu device driver implements, and what the machine offers it.
//!
//! A driver is a [`Prologue`] that describes it and the entry points of [`CharDriver`] or [`BlockDriver`].
//! Defaults cover the ones that it does not need:
//!
//! ```
//! use sicemu_driver_api::{CharDriver, Host, Input, OptionSpec, Prologue, Result, Settings};
//!
//! /// Reads the same byte for ever.
//! struct Repeat(u8);
//!
//! const BYTE: OptionSpec<u8> = OptionSpec::byte("byte", "what every read gives", b'y');
//!
//! impl CharDriver for Repeat {
//!     fn prologue() -> Prologue {
//!         Prologue::character("repeat", "reads one byte for ever").option(BYTE)
//!     }
//!
//!     fn open(settings: &Settings, _: &mut dyn Host) -> Result<Self> {
//!         Ok(Repeat(settings.get(BYTE)?))
//!     }
//!
//!     fn read(&mut self, buffer: &mut [u8], _: &mut dyn Host) -> Result<Input> {
//!         buffer.fill(self.0);
//!         Ok(Input::Bytes(buffer.len()))
//!     }
//! }
//!
//! assert_eq!(Repeat::prologue().options[0].default, "79");
//! ```

mod block;
mod character;
mod control;
mod cycles;
mod driver;
mod error;
mod host;
mod options;
mod prologue;

pub use block::{BlockDriver, BlockNumber, Geometry, Transfer};
pub use character::{CharDriver, Input, Readiness};
pub use control::{Control, ControlCommand};
pub use cycles::Cycles;
pub use driver::{Device, Driver};
pub use error::{Error, Result};
pub use host::Host;
pub use options::{OptionInfo, OptionSpec, OptionType, Settings};
pub use prologue::{ABI_VERSION, Kind, Prologue, Target};
