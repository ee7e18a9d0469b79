//! What a sicemu device driver implements, and what the machine offers it.
//!
//! A driver is a type with [`Open`], which describes it, and the entry points of [`CharDriver`], [`BlockDriver`] or
//! [`Module`]. Defaults cover the ones that it does not need, and [`export!`] makes a plugin of it:
//!
//! ```
//! use sicemu_driver_api::{CharDriver, Driver, Host, Input, Open, OptionSpec, Prologue, Result, Settings};
//!
//! /// Reads the same byte for ever.
//! struct Repeat(u8);
//!
//! const BYTE: OptionSpec<u8> = OptionSpec::byte("byte", "what every read gives", b'y');
//!
//! impl Open for Repeat {
//!     fn prologue() -> Prologue {
//!         Prologue::character("repeat", "reads one byte for ever").option(BYTE)
//!     }
//!
//!     fn open(settings: &Settings, _: &mut dyn Host) -> Result<Self> {
//!         Ok(Repeat(settings.get(BYTE)?))
//!     }
//! }
//!
//! impl CharDriver for Repeat {
//!     fn read(&mut self, buffer: &mut [u8], _: &mut dyn Host) -> Result<Input> {
//!         buffer.fill(self.0);
//!         Ok(Input::Bytes(buffer.len()))
//!     }
//! }
//!
//! sicemu_driver_api::export!(Driver::character::<Repeat>());
//!
//! assert_eq!(Repeat::prologue().options[0].default, "79");
//! ```

#[doc(hidden)]
pub mod abi;
mod block;
mod character;
mod control;
mod cycles;
mod driver;
mod error;
#[doc(hidden)]
pub mod export;
mod host;
mod module;
mod options;
mod prologue;
#[cfg(feature = "sources")]
#[doc(hidden)]
pub mod sources;

pub use block::{BlockDriver, BlockNumber, Geometry, Transfer};
pub use character::{CharDriver, Input, Readiness};
pub use control::{Control, ControlCommand};
pub use cycles::Cycles;
pub use driver::{Device, Driver, Open};
pub use error::{Error, Result};
pub use host::Host;
pub use module::{Message, Module, Queues};
pub use options::{OptionInfo, OptionSpec, OptionType, Settings};
pub use prologue::{ABI_VERSION, Kind, Prologue, Target};
