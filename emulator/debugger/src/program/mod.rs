//! What is known of the program before it runs: its symbols, its files, and how to show them.

mod listing;
mod sources;
mod symbols;

use std::ops::Range;

use sicemu_isa::Address;
use sicemu_machine::Program;

pub(crate) use listing::{Listing, Row, View, disassembly};
pub(crate) use sources::{Sources, expand_tabs};
pub(crate) use symbols::{Meaning, Symbols, Variable, Width};

pub(crate) struct Knowledge {
    pub(crate) symbols: Symbols,
    pub(crate) sources: Sources,
}

impl Knowledge {
    pub(crate) fn of(program: &Program) -> Knowledge {
        Knowledge { symbols: Symbols::of(program), sources: Sources::of(program.source_map()) }
    }
}

pub(crate) fn overlap(one: &Range<Address>, other: &Range<Address>) -> bool {
    one.start < other.end && other.start < one.end
}

pub(crate) fn length(bytes: &Range<Address>) -> usize {
    bytes.end.index().saturating_sub(bytes.start.index())
}
