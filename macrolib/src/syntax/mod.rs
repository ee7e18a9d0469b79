//! What the macro processor and the assembler both know about a line: its characters, words and fields.

mod ambiguity;
mod constants;
mod cursor;
mod fields;
mod labels;
mod operation;
mod short_names;
mod survey;
mod tidy;

use std::ops::Range;

pub(crate) use ambiguity::{Context, split};
pub(crate) use constants::{Constant, Spelling, number};
pub(crate) use cursor::Cursor;
pub(crate) use fields::{Fields, Words, without_line_number};
pub(crate) use labels::{Labelled, section_started};
pub(crate) use operation::{Directive, Operation};
pub(crate) use short_names::ShortNames;
pub(crate) use survey::Survey;
pub(crate) use tidy::tidy;

/// How deep parentheses may nest, in any kind of expression.
pub(crate) const MAX_NESTING: usize = 100;

pub(crate) fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t')
}

pub(crate) fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

pub(crate) fn starts_name(text: &str) -> bool {
    text.starts_with(|first: char| is_name_character(first) && !first.is_ascii_digit())
}

pub(crate) fn is_name(text: &str) -> bool {
    starts_name(text) && text.chars().all(is_name_character)
}

pub(crate) fn starts_comment(text: &str) -> bool {
    matches!(text.as_bytes(), [b'.' | b';', ..] | [b'/', b'/', ..])
}

/// Whether nothing is left but a marked comment.
pub(crate) fn is_over(text: &str) -> bool {
    let text = Cursor::new(text).past_blanks().rest();
    text.is_empty() || starts_comment(text)
}

/// Whether an operator comes next, after any blanks. `--` and the like start comments, not arithmetic.
pub(crate) fn continues_expression(text: &str) -> bool {
    const ORNAMENTS: [&str; 6] = ["--", "->", "**", "//", "/*", "%%"];
    let text = Cursor::new(text).past_blanks().rest();
    text.starts_with(['+', '-', '*', '/', '%']) && !ORNAMENTS.iter().any(|ornament| text.starts_with(ornament))
}

/// The word in `text`, if there is nothing else but a marked comment.
pub(crate) fn sole_word(text: &str) -> Option<&str> {
    let mut cursor = Cursor::new(text).past_blanks();
    let word = cursor.advance(cursor.next_word().len());
    (!is_over(word) && is_over(cursor.rest())).then_some(word)
}

/// Where `part` lies, if it is a slice of `whole`.
pub(crate) fn position(part: &str, whole: &str) -> Option<Range<usize>> {
    let start = part.as_ptr().addr().checked_sub(whole.as_ptr().addr())?;
    (start + part.len() <= whole.len()).then_some(start..start + part.len())
}

/// A line for quoting in a sentence: no line number, and single spaces.
pub(crate) fn squeezed(line: &str) -> String {
    without_line_number(line).split_whitespace().collect::<Vec<_>>().join(" ")
}
