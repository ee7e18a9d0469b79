//! The program as rows to show: as written, as expanded, or as it is in memory.

use std::sync::Arc;

use sicemu_isa::text::Printable;
use sicemu_isa::{Address, AddressField, Hex, Instruction, Mode, Word};
use sicemu_machine::debugging::Debuggee;
use sicemu_macrolib::{SourceLine, SourceMap};

use super::{Knowledge, expand_tabs};

/// How many instructions a disassembly has on either side.
const REACH: usize = 500;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum View {
    #[default]
    Written,
    Expanded,
    Code,
}

impl View {
    pub(crate) const NAMES: [(&str, View); 3] =
        [("source", View::Written), ("expanded", View::Expanded), ("code", View::Code)];
}

#[derive(Clone)]
pub(crate) struct Row {
    /// In the listing's file.
    pub(crate) number: Option<usize>,
    pub(crate) address: Option<Address>,
    pub(crate) text: String,
}

#[derive(Clone)]
pub(crate) struct Listing {
    pub(crate) title: String,
    /// Whether it has the lines of the file that its title names.
    pub(crate) is_file: bool,
    pub(crate) rows: Vec<Row>,
}

impl Listing {
    /// The listing that has `address`, and its row there. Where there is no source, that is the code.
    pub(crate) fn at(
        address: Address,
        view: View,
        knowledge: &Knowledge,
        debuggee: &Debuggee,
    ) -> (Arc<Listing>, usize) {
        let map = debuggee.program().source_map();
        let from_source = map.line_at(address).and_then(|line| match view {
            View::Written => {
                let place = line.outermost().place();
                Some((knowledge.sources.find(&place.file).ok()?.listing.clone(), place.line - 1))
            }
            View::Expanded => Some(expansion(line, map)),
            View::Code => None,
        });
        from_source.unwrap_or_else(|| code_around(address, debuggee))
    }
}

impl Row {
    /// Its line number and address, in columns.
    pub(crate) fn margin(&self, has_numbers: bool) -> String {
        let address = self.address.map(|address| address.to_string()).unwrap_or_default();
        match has_numbers {
            true => format!("{:>4} {address:6}", self.number.map(|number| number.to_string()).unwrap_or_default()),
            false => address,
        }
    }
}

/// At most [`REACH`] lines on either side of `middle`.
fn expansion(middle: SourceLine, map: &SourceMap) -> (Arc<Listing>, usize) {
    let position = middle.program().position(|line| line == middle).unwrap_or(0);
    let lines: Vec<_> = middle.program().take(position + REACH).skip(position.saturating_sub(REACH)).collect();
    let row = |line: &SourceLine| Row {
        number: line.call().is_none().then(|| line.place().line),
        address: None,
        text: format!("{}{}", if line.call().is_some() { '+' } else { ' ' }, expand_tabs(line.as_expanded())),
    };
    let mut rows: Vec<_> = lines.iter().map(row).collect();
    for (bytes, line, _) in map.statements() {
        if let Ok(index) = lines.binary_search_by_key(&line.key(), |line| line.key()) {
            rows[index].address.get_or_insert(bytes.start);
        }
    }
    let title = format!("{}, expanded", middle.outermost().place().file);
    (Arc::new(Listing { title, is_file: false, rows }), position.min(REACH))
}

fn code_around(address: Address, debuggee: &Debuggee) -> (Arc<Listing>, usize) {
    let map = debuggee.program().code_map();
    let mut starts: Vec<_> = map.statements().map(|(start, _)| start).take_while(|&start| start < address).collect();
    starts.drain(..starts.len().saturating_sub(REACH));
    let position = starts.len();
    // Data that lies between known instructions is left out.
    let following = |&at: &Address| {
        let next = at.after(debuggee.instruction_at(at).map_or(1, Instruction::length));
        match map.statement_at(at).is_some() && map.statement_at(next).is_none() {
            true => map.statements().map(|(start, _)| start).find(|&start| start >= next),
            false => Some(next).filter(|next| next.index() < debuggee.memory().len()),
        }
    };
    starts.extend(std::iter::successors(Some(address), following).take(REACH));
    let row = |at: Address| {
        let length = debuggee.instruction_at(at).map_or(1, Instruction::length);
        let bytes = Hex(debuggee.memory().get(at.index()..at.index() + length).unwrap_or_default());
        let label = exact_label(at, debuggee).unwrap_or_default();
        Row { number: None, address: Some(at), text: format!("{bytes:8} {label:7} {}", disassembly(at, debuggee)) }
    };
    (
        Arc::new(Listing { title: "code".to_owned(), is_file: false, rows: starts.into_iter().map(row).collect() }),
        position,
    )
}

/// The instruction that is in memory at `address`, with a label for its operand if one fits.
pub(crate) fn disassembly(address: Address, debuggee: &Debuggee) -> String {
    let Some(instruction) = debuggee.instruction_at(address) else { return "(no instruction)".to_owned() };
    let operand = instruction.memory_operand().filter(|operand| match operand.field {
        AddressField::BaseRelative(_) => false,
        AddressField::PcRelative(_) => true,
        _ => operand.mode != Mode::Immediate,
    });
    let target = operand.map(|operand| operand.field.resolve(address.after(instruction.length()), Word::ZERO));
    match target.and_then(|target| exact_label(target, debuggee)) {
        Some(label) => {
            format!("{} {}", instruction.operation_text(), instruction.operand_text(&label)).trim_end().to_owned()
        }
        None => instruction.display_at(address),
    }
}

fn exact_label(address: Address, debuggee: &Debuggee) -> Option<String> {
    debuggee.program().label_at(address).filter(|label| !label.contains('+')).map(|label| Printable(&label).to_string())
}
