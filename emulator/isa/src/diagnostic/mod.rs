//! Messages for people: the place, the cause and the fix.

mod excerpt;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::text::{self, Printable};
use excerpt::Excerpt;

/// Longer lines of a message are cut, since they quote whatever the input held.
const MAX_LINE_CHARS: usize = 600;

/// A line of a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Place {
    /// The file's name, as the user gave it.
    pub file: Arc<str>,
    /// Counted from 1.
    pub line: usize,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

/// An error, a warning or a note. It prints with control characters escaped.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Diagnostic {
    severity: &'static str,
    message: String,
    excerpts: Vec<Excerpt>,
    details: Vec<(&'static str, String)>,
}

impl Diagnostic {
    /// Something failed.
    pub fn error(message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: "error", message: message.into(), excerpts: Vec::new(), details: Vec::new() }
    }

    /// Something is probably not what the user meant.
    pub fn warning(message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: "warning", ..Diagnostic::error(message) }
    }

    /// Something worth knowing happened.
    pub fn note(message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: "note", ..Diagnostic::error(message) }
    }

    /// Starts the message with the file, line or device that it is about.
    pub fn at(mut self, place: impl fmt::Display) -> Diagnostic {
        self.message = format!("{place}: {}", self.message);
        self
    }

    /// Quotes `line`, which stands at `place`, with carets and `label` under the bytes in `span`.
    ///
    /// The first excerpt is the place of the message, and any others explain it.
    pub fn excerpt(mut self, place: Place, line: &str, span: Range<usize>, label: &str) -> Diagnostic {
        self.excerpts.push(Excerpt::new(place, line, span, label));
        self
    }

    /// Adds a labelled line below the message.
    pub fn detail(mut self, label: &'static str, text: impl Into<String>) -> Diagnostic {
        self.details.push((label, text.into()));
        self
    }

    /// Adds the fix.
    pub fn help(self, text: impl Into<String>) -> Diagnostic {
        self.detail("help", text)
    }

    /// Asks "did you mean" if one of `known` is close to `wrong`.
    pub fn suggest<'a>(self, wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
        match text::nearest(wrong, known) {
            Some(name) => self.help(format!("did you mean {name}?")),
            None => self,
        }
    }

    /// Whether it is an error, not a warning or a note.
    pub fn is_error(&self) -> bool {
        self.severity == "error"
    }

    /// The same words, for a fault that the run survives.
    #[doc(hidden)]
    pub fn into_warning(self) -> Diagnostic {
        Diagnostic { severity: "warning", ..self }
    }

    /// The first line, without the severity.
    pub fn message(&self) -> &str {
        &self.message
    }
}

/// For callers that sum messages up, or that have other words for the options.
#[doc(hidden)]
impl Diagnostic {
    /// The place and the cause, on one line that is fit to print.
    pub fn headline(&self) -> String {
        let place = self.excerpts.first().map_or(String::new(), |excerpt| format!("{}: ", excerpt.place));
        fit_to_print(&(place + &self.message))
    }

    pub fn with_message(self, message: String) -> Diagnostic {
        Diagnostic { message, ..self }
    }

    pub fn without_help(mut self, is_unwanted: impl Fn(&str) -> bool) -> Diagnostic {
        self.details.retain(|(label, text)| *label != "help" || !is_unwanted(text));
        self
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.excerpts.is_empty() {
            return f.write_str(&excerpt::render(self));
        }
        write!(f, "{}: {}", self.severity, fit_to_print(&self.message))?;
        self.details.iter().try_for_each(|(label, text)| write!(f, "\n  {label}: {}", fit_to_print(text)))
    }
}

impl std::error::Error for Diagnostic {}

fn fit_to_print(text: &str) -> String {
    match text.char_indices().nth(MAX_LINE_CHARS) {
        Some((end, _)) => format!("{}...", Printable(&text[..end])),
        None => Printable(text).to_string(),
    }
}
