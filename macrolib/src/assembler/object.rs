//! The finished sections: their records, and their maps back to the source.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use sicemu_isa::Address;
use sicemu_isa::object::{Definition, Modification, Reference, Section, Text};

use super::symbols::Meaning;
use super::unit::{Action, Unit};
use crate::source::{LineId, Source};
use crate::source_map::{Label, Piece};
use crate::{ObjectModule, SourceMap};

pub(super) fn modules(source: &Arc<Source>, units: Vec<Unit>) -> Vec<ObjectModule> {
    let module = |unit: Unit| ObjectModule { source_map: source_map(source, &unit), section: section(source, unit) };
    let mut modules: Vec<ObjectModule> = units.into_iter().map(module).collect();
    match_spellings(&mut modules);
    modules
}

fn section(source: &Source, unit: Unit) -> Section {
    let head = source.anchor(unit.head);
    // A section's records can name lines of only one file.
    let number = |line: LineId| {
        let origin = source[source.anchor(line)].origin;
        (if origin.file == source[head].origin.file { origin } else { source[head].origin }).number as usize
    };
    let definitions = unit.exports.iter().filter(|&&id| unit.symbols[id].name != unit.name).map(|&id| {
        let (symbol, value) = (&unit.symbols[id], unit.value_of(id).unwrap_or_default());
        let line = number(symbol.exported_by.unwrap_or(symbol.line));
        Definition { name: symbol.name.to_owned(), address: Address::default().offset(value.number), line }
    });
    let externals = unit.symbols.named().filter(|(_, symbol)| matches!(symbol.meaning, Meaning::External));
    let extent = unit.extent();
    let mut section = Section::default();
    (section.name, section.place, section.entry) = (unit.name.to_owned(), source.place(head), unit.entry);
    (section.start, section.length) = (extent.start, extent.end.distance_from(extent.start) as usize);
    section.definitions = definitions.collect();
    section.references = externals.map(|(_, s)| Reference { name: s.name.to_owned(), line: number(s.line) }).collect();
    section.texts = texts(&unit, number);
    section.modifications =
        unit.modifications.into_iter().map(|(m, line)| Modification { line: number(line), ..m }).collect();
    section
}

/// As in the book, a record ends before a statement that does not fit in it, and at every USE.
fn texts(unit: &Unit, number: impl Fn(LineId) -> usize) -> Vec<Text> {
    let mut texts: Vec<Text> = Vec::new();
    let mut is_open = false;
    for statement in &unit.statements {
        let (address, bytes) = (statement.address(), unit.bytes_of(statement));
        is_open &= !matches!(statement.action, Action::Use(_));
        let fits = |text: &&mut Text| {
            is_open
                && text.address.after(text.bytes.len()) == address
                && text.bytes.len() + bytes.len() <= Text::USUAL_BYTES
        };
        match texts.last_mut().filter(fits) {
            _ if bytes.is_empty() => continue,
            Some(text) => text.bytes.extend(bytes),
            None => texts.push(Text { address, bytes: bytes.to_vec(), line: number(statement.line) }),
        }
        is_open = true;
    }
    texts
}

fn source_map(source: &Arc<Source>, unit: &Unit) -> SourceMap {
    let pieces = unit.statements.iter().filter(|statement| statement.length > 0).map(|statement| Piece {
        addresses: statement.address()..statement.address().after(statement.length),
        line: statement.line,
        is_instruction: statement.opcode().is_some(),
    });
    let labels = unit.symbols.named().filter_map(|(id, symbol)| {
        let address = Address::default().offset(unit.value_of(id).filter(|value| value.is_relative())?.number);
        let is_landmark = !symbol.name.starts_with('$') && !matches!(symbol.meaning, Meaning::SectionName);
        Some(Label { name: symbol.name.into(), address, is_landmark })
    });
    let constants = unit.symbols.named().filter_map(|(id, symbol)| {
        let value = unit.value_of(id).filter(|value| value.addresses == 0 && value.unknowns.is_empty())?;
        Some((symbol.name.into(), value.number))
    });
    SourceMap::new(source.clone(), pieces.collect(), labels.collect(), constants.collect())
}

/// Within one file, an EXTREF finds a name in another letter case, as any other symbol does.
fn match_spellings(modules: &mut [ObjectModule]) {
    let sections = || modules.iter().map(|module| &module.section);
    let offered = sections().flat_map(|section| section.definitions.iter().map(|d| &d.name).chain([&section.name]));
    let offered: HashSet<String> = offered.cloned().collect();
    let mut in_any_case = HashMap::new();
    for name in &offered {
        in_any_case.entry(name.to_uppercase()).and_modify(|found| *found = None).or_insert(Some(name));
    }
    for section in modules.iter_mut().map(|module| &mut module.section) {
        let listed = section.references.iter_mut().map(|reference| &mut reference.name);
        let used = section.modifications.iter_mut().filter_map(|modification| modification.symbol.as_mut());
        for name in listed.chain(used).filter(|name| !offered.contains(*name)) {
            if let Some(Some(spelling)) = in_any_case.get(&name.to_uppercase()) {
                name.clone_from(spelling);
            }
        }
    }
}
