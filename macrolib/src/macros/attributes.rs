//! The attributes `T'`, `L'` and `S'` of an argument: its type, the length of an element, and its whole size.

use super::arguments;
use super::scope::Scope;
use crate::syntax::{self, Constant, Operation, Spelling};

pub(super) struct Attributes {
    pub(super) kind: char,
    pub(super) length: usize,
    pub(super) size: usize,
}

/// Declarations, with their type, the bytes of an element, and whether the operand is a count. Dhamdhere has DB and DW.
const DECLARATIONS: [(&str, char, usize, bool); 8] = [
    ("BYTE", 'B', 1, false),
    ("WORD", 'W', 3, false),
    ("FLOT", 'F', 6, false),
    ("RESB", 'B', 1, true),
    ("RESW", 'W', 3, true),
    ("RESF", 'F', 6, true),
    ("DB", 'B', 1, false),
    ("DW", 'W', 3, false),
];

impl Scope<'_> {
    pub(super) fn attributes(&mut self, argument: &str) -> Attributes {
        self.work.add(argument.len());
        let characters = argument.chars().count();
        let (kind, length) = match Constant::whole(argument) {
            Some(Constant { bytes, spelling: Spelling::Characters }) => ('C', bytes.len()),
            Some(Constant { bytes, .. }) => ('X', bytes.len()),
            None if argument.is_empty() => ('O', 0),
            None if argument.starts_with('=') => ('L', characters),
            None if self.known_number(argument).is_some() => ('N', characters),
            None => ('U', characters),
        };
        let of_text = Attributes { kind, length, size: length };
        if kind == 'U' && syntax::is_name(argument) { self.of_label(argument, of_text) } else { of_text }
    }

    fn of_label(&mut self, label: &str, of_text: Attributes) -> Attributes {
        let Some(statement) = self.catalogue.statement_of(label) else { return of_text };
        let declaration = DECLARATIONS.iter().find(|(known, ..)| known.eq_ignore_ascii_case(&statement.name));
        let Some(&(_, kind, element, is_count)) = declaration else {
            let is_code = matches!(Operation::built_in(&statement.name), Some(Operation::Instruction(_)));
            return if is_code { Attributes { kind: 'I', ..of_text } } else { of_text };
        };
        let operand = statement.operand.clone();
        self.work.add(2 * operand.len());
        if is_count {
            let count = self.number_in(&operand, true).and_then(|count| usize::try_from(count).ok());
            return Attributes { kind, length: element, size: count.unwrap_or(0).saturating_mul(element) };
        }
        let (items, _) = arguments::split(&operand, self.options).unwrap_or_default();
        let size_of =
            |item: &&str| Constant::whole(item).map_or(element, |text| text.bytes.len().next_multiple_of(element));
        Attributes { kind, length: items.first().map_or(element, size_of), size: items.iter().map(size_of).sum() }
    }
}
