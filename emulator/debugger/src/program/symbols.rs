//! The names that commands may use.

use std::collections::BTreeMap;
use std::ops::Range;

use sicemu_isa::{Address, Diagnostic};
use sicemu_machine::Program;
use sicemu_macrolib::SourceMap;

use super::length;

/// The size of a value in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Width {
    Byte = 1,
    Word = 3,
    Float = 6,
}

impl Width {
    pub(crate) fn bytes(self) -> usize {
        self as usize
    }

    /// Of the elements of the statement that has the byte at `address`.
    pub(crate) fn declared_at(address: Address, map: &SourceMap) -> Width {
        match map.line_at(address).map(|line| line.operation().to_ascii_uppercase()).as_deref() {
            Some("BYTE" | "RESB") => Width::Byte,
            Some("FLOT" | "RESF") => Width::Float,
            _ => Width::Word,
        }
    }
}

/// Bytes of memory, and what they are an array of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Variable {
    pub(crate) bytes: Range<Address>,
    pub(crate) element: Width,
}

impl Variable {
    /// All of the statement that starts at `address`, or else one element.
    pub(crate) fn at(address: Address, map: &SourceMap) -> Variable {
        let element = Width::declared_at(address, map);
        let statement = map.extent_at(address).filter(|bytes| bytes.start == address);
        Variable { bytes: statement.unwrap_or(address..address.after(element.bytes())), element }
    }

    /// What its name alone stands for: a word, unless it is a float or a single byte.
    pub(crate) fn width(&self) -> Width {
        match self.element {
            Width::Byte if length(&self.bytes) > 1 => Width::Word,
            element => element,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Label(Variable),
    Constant(i64),
}

struct Symbol {
    name: String,
    meaning: Meaning,
    /// Its control section.
    scope: Range<Address>,
}

/// By name in upper case.
pub(crate) struct Symbols(BTreeMap<String, Vec<Symbol>>);

impl Symbols {
    pub(super) fn of(program: &Program) -> Symbols {
        let mut symbols = Symbols(BTreeMap::new());
        for section in program.source_map().sections() {
            let extents = section.statements().map(|(bytes, ..)| bytes);
            let scope = extents.reduce(|all, next| all.start..all.end.max(next.end)).unwrap_or_default();
            let labels =
                section.labels().map(|(name, address)| (name, Meaning::Label(Variable::at(address, &section))));
            let constants = section.constants().map(|(name, value)| (name, Meaning::Constant(value)));
            labels.chain(constants).for_each(|(name, meaning)| symbols.add(name, meaning, scope.clone()));
        }
        for (address, name) in program.external_labels() {
            symbols.add(name, Meaning::Label(Variable::at(*address, program.source_map())), Range::default());
        }
        symbols
    }

    fn add(&mut self, name: &str, meaning: Meaning, scope: Range<Address>) {
        let namesakes = self.0.entry(name.to_uppercase()).or_default();
        if !namesakes.iter().any(|other| other.name == name && other.meaning == meaning) {
            namesakes.push(Symbol { name: name.to_owned(), meaning, scope });
        }
    }

    /// Of several, the one with the same spelling comes first, and then the one in the section that has `near`.
    pub(crate) fn find(&self, name: &str, near: Address) -> Option<&Meaning> {
        let namesakes = self.0.get(&name.to_uppercase())?.iter();
        namesakes
            .min_by_key(|symbol| (symbol.name != name, !symbol.scope.contains(&near)))
            .map(|symbol| &symbol.meaning)
    }

    pub(crate) fn has_exactly(&self, name: &str) -> bool {
        self.0.get(&name.to_uppercase()).is_some_and(|namesakes| namesakes.iter().any(|symbol| symbol.name == name))
    }

    /// All but the labels that macros have made up.
    pub(crate) fn all(&self) -> impl Iterator<Item = (&str, &Meaning)> {
        self.0
            .values()
            .flatten()
            .filter(|symbol| !symbol.name.starts_with('$'))
            .map(|symbol| (&*symbol.name, &symbol.meaning))
    }

    pub(crate) fn unknown(&self, name: &str) -> Diagnostic {
        let error = Diagnostic::error(format!("there is no symbol {name}"));
        match sicemu_isa::text::nearest(name, self.all().map(|(name, _)| name)) {
            Some(near) => error.help(format!("did you mean {near}?")),
            None => error.help("`info symbols` lists them; an object file has only its external ones"),
        }
    }
}
