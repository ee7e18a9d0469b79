//! Tells object files from sources by their content.

use super::fields::COLUMNS;
use super::reader::{self, CARETS, OTHER_SEPARATORS};
use crate::Opcode;

const LINES_SAMPLED: usize = 50;

/// Whether `text` is meant as an object file, sound or not. `HALT J HALT` starts with an H too.
pub fn is_object_text(text: &str) -> bool {
    has_records(text) || starts_with_record_letter(text) && reader::read("", text).is_ok()
}

pub(super) fn looks_like_source(text: &str) -> bool {
    let is_operation = |word| is_directive(word) || Opcode::from_mnemonic(word).is_some();
    !has_records(text) && first_lines(text).flat_map(str::split_whitespace).any(is_operation)
}

fn first_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('.')).take(LINES_SAMPLED)
}

fn starts_with_record_letter(text: &str) -> bool {
    first_lines(text).next().is_some_and(|first| first.starts_with(['H', 'h', 'T', 't']))
}

/// Whether an H or T record has more hex digits than a statement would.
fn has_records(text: &str) -> bool {
    let is_separator = |c: &char| c.is_whitespace() || CARETS.contains(c) || OTHER_SEPARATORS.contains(c);
    let is_record = |line: &str| {
        let backwards = || line.chars().rev().filter(|c| !is_separator(c));
        let digits = backwards().take_while(char::is_ascii_hexdigit).count();
        let decimal_digits = backwards().take(digits).filter(char::is_ascii_digit).count();
        match line.chars().next() {
            _ if decimal_digits < COLUMNS || line.split_whitespace().skip(1).any(is_directive) => false,
            Some('H' | 'h') => digits >= 2 * COLUMNS,
            Some('T' | 't') => digits > COLUMNS + 2 && backwards().count() == digits + 1,
            _ => false,
        }
    };
    starts_with_record_letter(text) && first_lines(text).any(is_record)
}

fn is_directive(word: &str) -> bool {
    ["START", "WORD", "BYTE", "RESW", "RESB", "EQU"].iter().any(|name| name.eq_ignore_ascii_case(word))
}
