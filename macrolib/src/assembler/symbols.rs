//! The symbol table of one control section.

use std::cell::OnceCell;
use std::ops::{Index, IndexMut};

use foldhash::HashMap;

use super::unit::{Expression, StatementId};
use crate::source::LineId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SymbolId(u32);

impl SymbolId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
pub(super) enum Meaning<'a> {
    /// Its statement has not been parsed, or was wrong.
    Unsettled,
    Label(StatementId),
    Equate(Expression<'a>),
    External,
    SectionName,
}

pub(super) struct Symbol<'a> {
    /// Empty for a literal.
    pub(super) name: &'a str,
    pub(super) line: LineId,
    pub(super) meaning: Meaning<'a>,
    /// The EXTDEF that names it.
    pub(super) exported_by: Option<LineId>,
}

#[derive(Default)]
pub(super) struct Symbols<'a> {
    all: Vec<Symbol<'a>>,
    by_name: HashMap<&'a str, SymbolId>,
    /// By upper-case name; `None` where that is not unique. Made once all names are in.
    in_any_case: OnceCell<HashMap<String, Option<SymbolId>>>,
}

impl<'a> Symbols<'a> {
    /// A name that is taken gives the symbol that has it.
    pub(super) fn declare(&mut self, name: &'a str, line: LineId, meaning: Meaning<'a>) -> Result<SymbolId, SymbolId> {
        let id = SymbolId(self.all.len() as u32);
        let holder = if name.is_empty() { id } else { *self.by_name.entry(name).or_insert(id) };
        if holder != id {
            return Err(holder);
        }
        self.all.push(Symbol { name, line, meaning, exported_by: None });
        Ok(id)
    }

    pub(super) fn find_exactly(&self, name: &str) -> Option<SymbolId> {
        self.by_name.get(name).copied()
    }

    /// The exact spelling, or else the only one that differs just in letter case.
    pub(super) fn find(&self, name: &str) -> Option<SymbolId> {
        self.find_exactly(name).or_else(|| {
            let in_any_case = self.in_any_case.get_or_init(|| {
                let mut names = HashMap::default();
                for (name, &id) in &self.by_name {
                    names.entry(name.to_uppercase()).and_modify(|found| *found = None).or_insert(Some(id));
                }
                names
            });
            in_any_case.get(&name.to_uppercase()).copied().flatten()
        })
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    /// All but the literals, in the order in which they were declared.
    pub(super) fn named(&self) -> impl Iterator<Item = (SymbolId, &Symbol<'a>)> {
        (0..).map(SymbolId).zip(&self.all).filter(|(_, symbol)| !symbol.name.is_empty())
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'a str> {
        self.named().map(|(_, symbol)| symbol.name)
    }
}

impl<'a> Index<SymbolId> for Symbols<'a> {
    type Output = Symbol<'a>;

    fn index(&self, id: SymbolId) -> &Symbol<'a> {
        &self.all[id.index()]
    }
}

impl IndexMut<SymbolId> for Symbols<'_> {
    fn index_mut(&mut self, id: SymbolId) -> &mut Self::Output {
        &mut self.all[id.index()]
    }
}
