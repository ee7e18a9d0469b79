//! SIC/XE assembly language: the macro processor and its library, the assembler, and the disassembler.

mod assembler;
mod code_map;
mod code_page;
mod confinement;
mod disassembler;
mod macros;
mod messages;
mod mistake;
mod options;
mod source;
mod source_map;
mod syntax;

pub use assembler::{Assembly, assemble};
#[doc(hidden)]
pub use code_map::{CodeMap, DataUse, Statement};
#[doc(hidden)]
pub use code_page::doubts_about_code_page;
#[doc(hidden)]
pub use confinement::Confinement;
pub use disassembler::disassemble;
pub use macros::{Expansion, expand};
pub use messages::Rejection;
pub use options::Options;
pub use source_map::{ObjectModule, SourceLine, SourceMap};
