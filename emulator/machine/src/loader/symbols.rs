//! The external symbol table: section names and the symbols of D records.

use std::collections::{BTreeMap, BTreeSet};

use sicemu_isa::{Address, Diagnostic, Place};

use super::Placed;

/// How many undefined symbols an error lists after the first.
const LISTED_SYMBOLS: usize = 20;

/// Of several symbols at one address, the last of these says the most about it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    /// Just past its own section, like the book's BUFEND, and so at the start of the next.
    End,
    Section,
    Inside,
}

struct Symbol {
    address: Address,
    place: Place,
    role: Role,
}

pub(super) struct Symbols<'a>(BTreeMap<&'a str, Symbol>);

impl<'a> Symbols<'a> {
    pub(super) fn collect(sections: &[Placed<'a>]) -> Result<Symbols<'a>, Diagnostic> {
        let mut symbols = Symbols(BTreeMap::new());
        for placed in sections {
            let section = placed.section;
            if !section.name.is_empty() {
                let symbol = Symbol { address: placed.start, place: section.place.clone(), role: Role::Section };
                symbols.define(&section.name, symbol)?;
            }
            // Exporting the section's own name says nothing new.
            let is_new = |name: &str, address| name != section.name || address != section.start;
            for definition in section.definitions.iter().filter(|d| is_new(&d.name, d.address)) {
                let (address, place) = (placed.relocated(definition.address), section.place_of(definition.line));
                let role = if definition.address == section.extent().end { Role::End } else { Role::Inside };
                symbols.define(&definition.name, Symbol { address, place, role })?;
            }
        }
        Ok(symbols)
    }

    fn define(&mut self, name: &'a str, symbol: Symbol) -> Result<(), Diagnostic> {
        if let Some(earlier) = self.0.get(name) {
            return Err(Diagnostic::error(format!("the external symbol {name} is defined twice"))
                .at(symbol.place)
                .detail("note", format!("it is also defined at {}", earlier.place))
                .help("rename one of them, or leave out a file that is named twice"));
        }
        self.0.insert(name, symbol);
        Ok(())
    }

    pub(super) fn address_of(&self, name: &str) -> Option<Address> {
        self.0.get(name).map(|symbol| symbol.address)
    }

    /// In order of [`Role`].
    pub(super) fn labels(&self) -> Vec<(Address, String)> {
        let mut symbols: Vec<_> = self.0.iter().collect();
        symbols.sort_by_key(|(_, symbol)| symbol.role);
        symbols.into_iter().map(|(&name, symbol)| (symbol.address, name.to_owned())).collect()
    }

    /// An undefined symbol is an error if an M record needs it, and a warning if only an R record lists it.
    pub(super) fn check_references(&self, sections: &[Placed]) -> Result<Vec<Diagnostic>, Diagnostic> {
        let sections = || sections.iter().map(|placed| placed.section);
        let needed = sections().flat_map(|section| {
            section.modifications.iter().filter_map(move |m| Some((m.symbol.as_deref()?, section, m.line)))
        });
        let mut seen = BTreeSet::new();
        let mut undefined = needed.filter(|&(name, ..)| !self.0.contains_key(name) && seen.insert(name));
        if let Some((name, section, line)) = undefined.next() {
            let mut error = Diagnostic::error(format!("the external symbol {name} is not defined"))
                .at(section.place_of(line))
                .suggest(name, self.0.keys().copied());
            for (name, section, line) in undefined.take(LISTED_SYMBOLS) {
                error = error.detail("also undefined", format!("{name}, at {}", section.place_of(line)));
            }
            return Err(error.help("the file that defines it must list it in EXTDEF, and be named in the command too"));
        }
        let listed =
            sections().flat_map(|section| section.references.iter().map(move |reference| (section, reference)));
        let unused = listed.filter(|(_, reference)| !self.0.contains_key(reference.name.as_str()));
        let warnings = unused.take(LISTED_SYMBOLS).map(|(section, reference)| {
            Diagnostic::warning(format!(
                "the external symbol {} is not defined, but no M record needs it",
                reference.name
            ))
            .at(section.place_of(reference.line))
        });
        Ok(warnings.collect())
    }
}
