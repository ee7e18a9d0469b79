//! Reads a line from left to right. Everything that it gives is a slice of the line, so messages can point at it.

use super::{is_blank, is_name_character};

#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Cursor(text)
    }

    pub(crate) fn rest(self) -> &'a str {
        self.0
    }

    pub(crate) fn peek(self) -> Option<char> {
        self.0.chars().next()
    }

    pub(crate) fn advance(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.0.split_at(bytes);
        self.0 = rest;
        taken
    }

    pub(crate) fn next_character(&mut self) -> Option<char> {
        let character = self.peek()?;
        self.advance(character.len_utf8());
        Some(character)
    }

    pub(crate) fn eat(&mut self, character: char) -> bool {
        self.0.strip_prefix(character).map(|rest| self.0 = rest).is_some()
    }

    /// Takes `text` if it comes next, in any letter case.
    pub(crate) fn eat_text(&mut self, text: &str) -> bool {
        let is_next = self.0.get(..text.len()).is_some_and(|next| next.eq_ignore_ascii_case(text));
        if is_next {
            self.advance(text.len());
        }
        is_next
    }

    /// Takes a comma and the blanks round it, or nothing.
    pub(crate) fn eat_comma(&mut self) -> bool {
        self.past_blanks().0.strip_prefix(',').map(|rest| *self = Cursor(rest).past_blanks()).is_some()
    }

    pub(crate) fn take_while(&mut self, mut is_wanted: impl FnMut(char) -> bool) -> &'a str {
        self.advance(self.0.find(|character| !is_wanted(character)).unwrap_or(self.0.len()))
    }

    /// Faster than decoding characters, for what every line is made of.
    fn take_ascii(&mut self, is_wanted: impl Fn(u8) -> bool) -> &'a str {
        self.advance(self.0.bytes().take_while(|&byte| byte.is_ascii() && is_wanted(byte)).count())
    }

    /// A name or a number; empty if neither comes next.
    pub(crate) fn name(&mut self) -> &'a str {
        let start = *self;
        self.take_ascii(|byte| is_name_character(byte.into()));
        if self.0.as_bytes().first().is_some_and(|byte| !byte.is_ascii()) {
            self.take_while(is_name_character);
        }
        self.since(start)
    }

    pub(crate) fn skip_blanks(&mut self) -> bool {
        !self.take_ascii(|byte| is_blank(byte.into())).is_empty()
    }

    pub(crate) fn past_blanks(mut self) -> Self {
        self.skip_blanks();
        self
    }

    /// What comes next, up to a blank.
    pub(crate) fn next_word(mut self) -> &'a str {
        self.take_while(|character| !is_blank(character))
    }

    /// What has been read since the cursor stood at `start`.
    pub(crate) fn since(self, start: Self) -> &'a str {
        &start.0[..start.0.len() - self.0.len()]
    }
}
