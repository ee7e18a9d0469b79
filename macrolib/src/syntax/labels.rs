//! The labels that a survey has found, by control section, each with the statement that it stands on.

use foldhash::HashMap;

use super::{Directive, Fields};

#[derive(PartialEq, Eq)]
pub(crate) struct Labelled {
    pub(crate) name: Box<str>,
    pub(crate) operand: Box<str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Home {
    /// Only an EXTREF names it.
    Elsewhere,
    Section(usize),
    Several,
}

#[derive(Default)]
pub(crate) struct Labels {
    homes: HashMap<Box<str>, Home>,
    /// `None` for one that differs between the branches of an IF.
    sections: Vec<HashMap<Box<str>, Option<Labelled>>>,
    section_numbers: HashMap<Box<str>, usize>,
}

/// The name of the section that a statement starts.
pub(crate) fn section_started<'a>(fields: Fields<'a>) -> Option<&'a str> {
    matches!(fields.directive(), Some(Directive::Start | Directive::Csect)).then_some(fields.label)
}

impl Labels {
    /// The labels that follow belong to it. Those at the start of a file have a section with no name.
    pub(super) fn start_section(&mut self, name: &str) {
        self.section_numbers.insert(name.into(), self.sections.len());
        self.sections.push(HashMap::default());
    }

    pub(super) fn define(&mut self, label: &str, fields: Fields) {
        let here = Home::Section(self.sections.len().saturating_sub(1));
        let home = self.homes.entry(label.into()).or_insert(here);
        *home = if *home == here || *home == Home::Elsewhere { here } else { Home::Several };
        let Some(section) = self.sections.last_mut() else { return };
        let new = Some(Labelled { name: fields.name.into(), operand: fields.operand.into() });
        match section.get_mut(label) {
            Some(old) if *old != new => *old = None,
            Some(_) => {}
            None => _ = section.insert(label.into(), new),
        }
    }

    pub(super) fn import(&mut self, name: &str) {
        self.homes.entry(name.into()).or_insert(Home::Elsewhere);
    }

    pub(crate) fn contains(&self, name: &str) -> bool {
        self.homes.contains_key(name)
    }

    /// The section's own label, or else the only one; in its own spelling, or else all in upper or lower case.
    pub(crate) fn statement_of(&self, label: &str, section: &str) -> Option<&Labelled> {
        let find = |spelling: &str| match *self.homes.get(spelling)? {
            Home::Section(number) => self.sections[number].get(spelling),
            _ => self.sections[*self.section_numbers.get(section)?].get(spelling),
        };
        find(label).or_else(|| find(&label.to_uppercase())).or_else(|| find(&label.to_lowercase()))?.as_ref()
    }
}
