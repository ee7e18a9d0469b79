//! The STREAMS modules. "Down" is from the program to the driver.

mod hex;
mod line_ends;
mod slip;

pub(crate) use hex::Hex;
pub(crate) use line_ends::{Crlf, Records};
pub(crate) use slip::Slip;
