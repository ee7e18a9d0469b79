//! Cuts a line into words, and gives the two ways to read them: with a label and without.

use super::{Cursor, Directive, Operation, is_blank, is_name_character, is_over};

/// After a line number, so many spaces leave room for a label.
const EMPTY_LABEL_SPACES: usize = 7;

/// The parts of a statement. Each is a slice of its line.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fields<'a> {
    pub(crate) label: &'a str,
    /// The operation as written, with any `+`. Empty after a label that is alone on its line.
    pub(crate) name: &'a str,
    /// `None` if the name is empty or unknown.
    pub(crate) operation: Option<Operation>,
    /// All the rest, since only parsing it can tell where an unmarked comment starts.
    pub(crate) operand: &'a str,
}

impl Fields<'_> {
    pub(crate) fn directive(&self) -> Option<Directive> {
        match self.operation {
            Some(Operation::Directive(directive)) => Some(directive),
            _ => None,
        }
    }

    /// Adds the statement to `text`, in columns.
    pub(crate) fn write(&self, text: &mut String) {
        const SPACES: &str = "         ";
        let start = text.len();
        for (field, width) in [(self.label, 9), (self.name, 8)] {
            text.push_str(field);
            text.push_str(&SPACES[..(width - field.len().min(width)).max(1)]);
        }
        text.push_str(self.operand);
        text.truncate(start + text[start..].trim_ascii_end().len());
    }
}

/// The start of a line, before it is known which word is the operation.
#[derive(Clone, Copy)]
pub(crate) struct Words<'a> {
    /// After a line number, only a wide gap counts.
    pub(crate) is_indented: bool,
    /// How many blanks the line starts with.
    pub(super) indent: usize,
    pub(crate) first: &'a str,
    pub(crate) has_colon: bool,
    pub(crate) after_first: &'a str,
    /// Empty if a marked comment or nothing comes after the first.
    pub(crate) second: &'a str,
    pub(crate) after_second: &'a str,
}

impl<'a> Words<'a> {
    pub(crate) fn of(line: &'a str) -> Self {
        let mut cursor = Cursor::new(without_line_number(line));
        let number = cursor.since(Cursor::new(line));
        let gap = &number[number.trim_ascii_end().len()..];
        let is_indented = cursor.skip_blanks() || gap.len() >= EMPTY_LABEL_SPACES || gap.starts_with("\t\t");
        let first = word(&mut cursor);
        cursor.skip_blanks();
        let has_colon = cursor.eat(':');
        cursor.skip_blanks();
        let after_first = cursor.rest();
        let second = word(&mut cursor);
        let indent = line.len() - Cursor::new(line).past_blanks().rest().len();
        Words { is_indented, indent, first, has_colon, after_first, second, after_second: cursor.past_blanks().rest() }
    }

    /// As the line reads in a file whose labels stand `margin` blanks in.
    pub(super) fn past(self, margin: usize) -> Self {
        Words { is_indented: self.is_indented && (margin == 0 || self.indent > margin), ..self }
    }

    /// Whether the line is blank, or starts as some assembler's comments do.
    pub(crate) fn is_comment(&self) -> bool {
        self.first.is_empty() || self.first.starts_with(['#', '*', ':']) || self.first.starts_with("--")
    }

    pub(crate) fn with_label(&self, operation: Option<Operation>) -> Fields<'a> {
        Fields { label: self.first, name: self.second, operation, operand: self.after_second }
    }

    pub(crate) fn without_label(&self, operation: Option<Operation>) -> Fields<'a> {
        Fields { label: &self.first[..0], name: self.first, operation, operand: self.after_first }
    }
}

/// Some courses fill an empty field with one of these, so that every line has three words.
pub(super) fn is_placeholder(word: &str) -> bool {
    matches!(word, "-" | "--" | "**")
}

/// A name ends where an operand, a comment or a colon is written up against it. Anything else ends at a blank.
fn word<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let start = *cursor;
    if is_over(start.rest()) {
        return cursor.advance(0);
    }
    if cursor.eat('+') {
        cursor.skip_blanks();
    }
    let is_name = !cursor.name().is_empty();
    if !(is_name && (cursor.rest().starts_with([':', '#', '@', '=', '(']) || is_over(cursor.rest()))) {
        cursor.take_while(|character| !is_blank(character));
    }
    cursor.since(start)
}

/// Drops a line number such as `190a` or `12:`, and an address after it or in its place, as the book's figures have them.
pub(crate) fn without_line_number(line: &str) -> &str {
    let mut rest = line;
    for _ in 0..2 {
        let mut cursor = Cursor::new(rest).past_blanks();
        if !cursor.rest().as_bytes().first().is_some_and(u8::is_ascii_digit) {
            break;
        }
        let number = cursor.take_while(is_name_character);
        let letters = number.trim_start_matches(|c: char| c.is_ascii_digit());
        let is_number = letters.len() <= 1 || letters.bytes().all(|byte| byte.is_ascii_hexdigit());
        if matches!(cursor.rest().as_bytes(), [b'.' | b':' | b')', b' ' | b'\t', ..]) {
            cursor.advance(1);
        }
        if !is_number || !(cursor.skip_blanks() || is_over(cursor.rest())) {
            break;
        }
        rest = cursor.rest();
    }
    rest
}
