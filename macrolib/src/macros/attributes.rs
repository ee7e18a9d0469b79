//! The attributes `T'`, `L'` and `S'` of an argument: its type, the length of an element, and its whole size.

use super::arguments;
use super::limits::Work;
use crate::Options;
use crate::syntax::{self, Constant, Cursor, Operation, Spelling, Survey};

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

/// Of an argument that is no name.
pub(super) fn of_text(argument: &str) -> Attributes {
    let characters = argument.chars().count();
    let (kind, length) = match whole_constant(argument) {
        Some(Constant { bytes, spelling: Spelling::Characters }) => ('C', bytes.len()),
        Some(Constant { bytes, .. }) => ('X', bytes.len()),
        None if argument.is_empty() => ('O', 0),
        None if syntax::number(argument.trim_start_matches('-')).is_some() => ('N', characters),
        None => ('U', characters),
    };
    Attributes { kind, length, size: length }
}

pub(super) fn of_name(name: &str, survey: &Survey, options: &Options, work: &mut Work) -> Attributes {
    let Some(statement) = survey.label(name) else { return of_text(name) };
    let declaration = DECLARATIONS.iter().find(|(known, ..)| known.eq_ignore_ascii_case(&statement.name));
    let Some(&(_, kind, element, is_count)) = declaration else {
        let is_code = matches!(Operation::built_in(&statement.name), Some(Operation::Instruction(_)));
        return Attributes { kind: if is_code { 'I' } else { 'U' }, ..of_text(name) };
    };
    work.add(2 * statement.operand.len());
    let items = arguments::split(&statement.operand, options).unwrap_or_default();
    let size_of = |item: &&str| match whole_constant(item) {
        _ if is_count => count(item, survey).saturating_mul(element),
        Some(constant) => constant.bytes.len().next_multiple_of(element),
        None => element,
    };
    let length = if is_count { element } else { items.first().map_or(element, size_of) };
    Attributes { kind, length, size: items.iter().map(size_of).fold(0, usize::saturating_add) }
}

/// The operand of the EQU that defines `name`.
pub(super) fn equated<'a>(name: &str, survey: &'a Survey) -> Option<&'a str> {
    let statement = survey.label(name).filter(|statement| statement.name.eq_ignore_ascii_case("EQU"))?;
    Some(Cursor::new(&statement.operand).next_word())
}

/// 0 for a count that is neither a number nor a name equated to one.
fn count(operand: &str, survey: &Survey) -> usize {
    syntax::number(equated(operand, survey).unwrap_or(operand)).and_then(|count| count.try_into().ok()).unwrap_or(0)
}

fn whole_constant(text: &str) -> Option<Constant> {
    let mut cursor = Cursor::new(text);
    Constant::read(&mut cursor).ok().flatten().filter(|_| cursor.rest().is_empty())
}
