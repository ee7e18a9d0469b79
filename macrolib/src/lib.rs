//! SIC/XE assembly language tools: telling code from data, and turning object code back into source.

mod code_map;
mod disassembler;

pub use code_map::{CodeMap, DataUse, Statement};
pub use disassembler::disassemble;
