//! Decides what a section's records mean once all of them have been read.
//!
//! When a section does not start at 0, assemblers disagree on whether M, D and E addresses count
//! from 0 or from its start. The reading that stays inside the section wins.

use std::collections::{BTreeMap, BTreeSet};

use super::{ADDRESS_SPACE, Definition, Reference, Section, fields, names};
use crate::{Address, Diagnostic};

const OWN_REFERENCE_NUMBER: u32 = 1;

/// A section as its records were written.
pub(super) struct Draft {
    pub(super) section: Section,
    /// Each R record's line and body.
    pub(super) reference_records: Vec<(usize, String)>,
    pub(super) end_line: usize,
}

impl Draft {
    pub(super) fn settle(self, warnings: &mut Vec<Diagnostic>) -> Result<Section, Diagnostic> {
        let Draft { mut section, reference_records, end_line } = self;
        cover_texts(&mut section, warnings)?;
        name_symbols(&mut section, &reference_records)?;
        place_modifications(&mut section)?;
        place_definitions(&mut section, warnings);
        place_entry(&mut section, end_line, warnings);
        Ok(section)
    }
}

/// Grows a section whose H record understates its length.
fn cover_texts(section: &mut Section, warnings: &mut Vec<Diagnostic>) -> Result<(), Diagnostic> {
    section.texts.retain(|text| !text.bytes.is_empty());
    let start = section.start;
    let declared_end = start.index() + section.length;
    let text_ends = section.texts.iter().map(|text| (text.address.index() + text.bytes.len(), text.line));
    let (end, line) =
        text_ends.filter(|&(end, _)| end > declared_end).max().unwrap_or((declared_end, section.place.line));
    if end > ADDRESS_SPACE {
        let message =
            format!("the section reaches address {:06X}, but memory ends at {:06X}", end - 1, ADDRESS_SPACE - 1);
        return Err(Diagnostic::error(message)
            .at(section.place_of(line))
            .help("check the record's address and length"));
    }
    if end > declared_end {
        let length = end - start.index();
        let message =
            format!("the H record gives the length {:06X}, but the T records need {length:06X}", section.length);
        warnings.push(Diagnostic::warning(message).at(section.place_of(line)).detail("note", "using the longer one"));
        section.length = length;
    }
    if let Some(text) = section.texts.iter().find(|text| text.address < start) {
        let message = format!("the T record at {} lies before the section's start, {start}", text.address);
        warnings.push(Diagnostic::warning(message).at(section.place_of(text.line)).detail("note", "loading it there"));
    }
    Ok(())
}

/// Reads the R records, and replaces reference numbers and the section's own name in M records.
fn name_symbols(section: &mut Section, records: &[(usize, String)]) -> Result<(), Diagnostic> {
    let used: BTreeSet<&str> = section.modifications.iter().filter_map(|m| m.symbol.as_deref()).collect();
    let mut numbered = BTreeMap::new();
    for &(line, ref body) in records {
        let place = section.place_of(line);
        for (number, name) in names::references(body, &used).map_err(|error| error.at(&place))? {
            if let Some(number) = number
                && let Some(other) = numbered.insert(number, name).filter(|&other| other != name)
            {
                return Err(
                    Diagnostic::error(format!("{other} and {name} both have the number {number:02X}")).at(place)
                );
            }
            section.references.push(Reference { name: fields::name(name).map_err(|error| error.at(&place))?, line });
        }
    }
    numbered.entry(OWN_REFERENCE_NUMBER).or_insert(&section.name);
    let mut place = section.place.clone();
    for modification in &mut section.modifications {
        if let Some(number) = modification.symbol.as_deref().and_then(names::reference_number) {
            place.line = modification.line;
            let name = numbered.get(&number).ok_or_else(|| {
                Diagnostic::error(format!("no R record of this section has the reference number {number:02X}"))
                    .at(&place)
                    .help(format!("add a record such as `R{number:02X}NAME`"))
            })?;
            modification.symbol = Some((*name).to_owned());
        }
        modification.symbol.take_if(|name| *name == section.name);
    }
    Ok(())
}

fn place_modifications(section: &mut Section) -> Result<(), Diagnostic> {
    let lowest = section.lowest_address();
    let end = section.extent().end;
    let first_outside = |origin: usize| {
        section.modifications.iter().find(|modification| {
            let first = origin + modification.field.address.index();
            first < lowest.index() || first + modification.field.width.bytes() > end.index()
        })
    };
    let Some(outside) = first_outside(0) else { return Ok(()) };
    if first_outside(section.start.index()).is_some() {
        let address = outside.field.address;
        return Err(Diagnostic::error(format!("the M record's field at {address} is not inside the section"))
            .at(section.place_of(outside.line))
            .help(format!("the section starts at {} and ends before {end}", section.start)));
    }
    for modification in &mut section.modifications {
        modification.field.address = section.start.after(modification.field.address.index());
    }
    Ok(())
}

/// The book and SicTools count D addresses from the section's start, so that reading wins a tie.
fn place_definitions(section: &mut Section, warnings: &mut Vec<Diagnostic>) {
    let (start, end) = (section.start, section.extent().end);
    let Some(first) = section.definitions.first().filter(|_| start != Address::default()) else { return };
    let addresses = || section.definitions.iter().map(|definition| definition.address);
    let fit_as_offsets = addresses().filter(|address| address.index() <= section.length).count();
    let fit_as_addresses = addresses().filter(|address| (start..=end).contains(address)).count();
    if fit_as_offsets < fit_as_addresses {
        return;
    }
    if fit_as_offsets == fit_as_addresses {
        let Definition { name, address, line } = first;
        warnings.push(
            Diagnostic::warning(format!("{address} could be the address of {name} or its offset from {start}"))
                .at(section.place_of(*line))
                .detail("note", "reading it as an offset, as the book and SicTools write it"),
        );
    }
    for definition in &mut section.definitions {
        definition.address = start.after(definition.address.index());
    }
}

fn place_entry(section: &mut Section, line: usize, warnings: &mut Vec<Diagnostic>) {
    let is_loaded = |entry: &Address| {
        section.texts.iter().any(|text| (text.address..text.address.after(text.bytes.len())).contains(entry))
    };
    let is_outside =
        |entry: &Address| *entry != section.start && !section.extent().contains(entry) && !is_loaded(entry);
    let Some(entry) = section.entry.filter(is_outside) else { return };
    let warning =
        Diagnostic::warning(format!("the entry address {entry} is outside the section")).at(section.place_of(line));
    if entry.index() < section.length {
        let entry = section.start.after(entry.index());
        section.entry = Some(entry);
        warnings.push(warning.detail("note", format!("reading it as an offset, which gives {entry}")));
    } else {
        warnings.push(warning.help("name the first instruction in the END statement"));
    }
}
