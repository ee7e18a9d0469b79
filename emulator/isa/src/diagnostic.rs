//! Messages for people: the place, the cause and the fix.

use std::fmt::{self, Write};
use std::sync::Arc;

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
    details: Vec<(&'static str, String)>,
}

impl Diagnostic {
    /// Something failed.
    pub fn error(message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: "error", message: message.into(), details: Vec::new() }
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
        match nearest(wrong, known) {
            Some(name) => self.help(format!("did you mean {name}?")),
            None => self,
        }
    }

    /// The first line, without the severity.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", self.severity)?;
        write_escaped(f, &self.message)?;
        self.details.iter().try_for_each(|(label, text)| {
            write!(f, "\n  {label}: ")?;
            write_escaped(f, text)
        })
    }
}

impl std::error::Error for Diagnostic {}

fn write_escaped(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    for (index, character) in text.chars().enumerate() {
        match character {
            _ if index == MAX_LINE_CHARS => return f.write_str("..."),
            '\t' => f.write_char(' ')?,
            _ if character.is_control() => write!(f, "{}", character.escape_default())?,
            _ => f.write_char(character)?,
        }
    }
    Ok(())
}

/// The one of `known` that `wrong` is most likely a misspelling of.
fn nearest<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wrong = wrong.to_lowercase();
    let tolerance = (wrong.len() / 3).clamp(1, 3);
    known
        .into_iter()
        .filter(|name| name.len().abs_diff(wrong.len()) <= tolerance)
        .map(|name| (strsim::osa_distance(&wrong, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= tolerance)
        .min()
        .map(|(_, name)| name)
}
