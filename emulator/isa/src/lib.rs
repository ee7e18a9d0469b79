//! The SIC/XE instruction set and its object files: what the machine and the language tools share.
//!
//! ```
//! use sicemu_isa::{Address, Instruction};
//!
//! let jump = Instruction::decode(&[0x3F, 0x2F, 0xFD])?;
//! assert_eq!(jump.display_at(Address::new(0x1000)).to_string(), "J 001000");
//! # Ok::<(), sicemu_isa::DecodeError>(())
//! ```

mod diagnostic;
mod dialect;
mod encoding;
mod float;
mod image;
mod instruction;
mod model;
mod notation;
pub mod object;
mod opcode;
mod register;
pub mod text;
#[doc(hidden)]
pub mod toml_text;
mod word;

pub use diagnostic::{Diagnostic, Place};
pub use dialect::Dialect;
pub use encoding::DecodeError;
pub use float::Float;
pub use image::Image;
pub use instruction::{AddressField, Instruction, MemoryOperand, Mode, Operands};
pub use model::Model;
pub use notation::{Hex, dump_row};
pub use opcode::{Access, Form, Opcode};
pub use register::Register;
pub use word::{Address, Word};
