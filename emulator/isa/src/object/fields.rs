//! Splits a record into fields, whether they are packed in columns or have spaces between them.
//!
//! The reader has already turned every kind of separator into a space.

use crate::{Address, Diagnostic};

/// The width of an address, and the book's width for a name.
pub(super) const COLUMNS: usize = 6;
/// Of a section or an external symbol.
pub const MAX_NAME_CHARS: usize = 255;

/// What is left of a record.
#[derive(Clone, Copy)]
pub(super) struct Fields<'a>(&'a str);

impl<'a> Fields<'a> {
    pub(super) fn new(body: &'a str) -> Self {
        Fields(body.trim())
    }

    pub(super) fn rest(self) -> &'a str {
        self.0
    }

    /// The next `width` characters, or fewer if a space comes first.
    pub(super) fn take(&mut self, width: usize) -> &'a str {
        let mut ends = self.0.char_indices().enumerate();
        let end = ends.find(|&(count, (_, c))| count == width || c == ' ').map_or(self.0.len(), |(_, (at, _))| at);
        let (field, rest) = self.0.split_at(end);
        self.0 = rest.trim_start();
        field
    }

    /// The same from the right-hand end.
    pub(super) fn take_last(&mut self, width: usize) -> &'a str {
        let start = self.0.char_indices().rev().take(width).take_while(|&(_, c)| c != ' ').last();
        let (rest, field) = self.0.split_at(start.map_or(self.0.len(), |(at, _)| at));
        self.0 = rest.trim_end();
        field
    }

    pub(super) fn address(&mut self, what: &str) -> Result<Address, Diagnostic> {
        number(self.take(COLUMNS), what).map(Address::new)
    }
}

/// The value of up to six hex digits.
pub(super) fn hex(digits: &str) -> Option<u32> {
    let is_hex = digits.len() <= COLUMNS && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
    is_hex.then(|| u32::from_str_radix(digits, 16).ok())?
}

pub(super) fn number(digits: &str, what: &str) -> Result<u32, Diagnostic> {
    hex(digits).ok_or_else(|| match digits {
        "" => Diagnostic::error(format!("{what} is missing")),
        _ => Diagnostic::error(format!("{what} should be hex digits, not `{digits}`")),
    })
}

pub(super) fn name(text: &str) -> Result<String, Diagnostic> {
    if text.chars().count() > MAX_NAME_CHARS {
        Err(Diagnostic::error(format!("a name is longer than the limit of {MAX_NAME_CHARS} characters")))
    } else if text.contains(|c: char| c == ' ' || c.is_control()) {
        Err(Diagnostic::error(format!("`{text}` is not one name")))
    } else {
        Ok(text.to_owned())
    }
}
