//! An error or a warning that knows its part of a line, but not yet which line that is.

use sicemu_isa::Diagnostic;

/// A message about `part`, which is a slice of the line in hand. Any other text stands for the whole line.
pub(crate) struct Mistake<'a> {
    pub(crate) part: &'a str,
    pub(crate) message: Diagnostic,
}

impl<'a> Mistake<'a> {
    pub(crate) fn error(part: &'a str, message: impl Into<String>) -> Mistake<'a> {
        Mistake { part, message: Diagnostic::error(message) }
    }

    pub(crate) fn warning(part: &'a str, message: impl Into<String>) -> Mistake<'a> {
        Mistake { part, message: Diagnostic::warning(message) }
    }

    pub(crate) fn help(self, text: impl Into<String>) -> Mistake<'a> {
        Mistake { message: self.message.help(text), ..self }
    }

    pub(crate) fn note(self, text: impl Into<String>) -> Mistake<'a> {
        Mistake { message: self.message.detail("note", text), ..self }
    }

    pub(crate) fn suggest<'b>(self, wrong: &str, known: impl IntoIterator<Item = &'b str>) -> Mistake<'a> {
        Mistake { message: self.message.suggest(wrong, known), ..self }
    }

    pub(crate) fn about(self, part: &str) -> Mistake<'_> {
        Mistake { part, message: self.message }
    }
}
