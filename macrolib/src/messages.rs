//! Collects the errors and warnings of a source, and gives each its line, carets and chain of calls.

use std::collections::HashSet;
use std::fmt;
use std::ops::Range;

use sicemu_isa::Diagnostic;

use crate::mistake::Mistake;
use crate::source::{FileId, LineId, Origin, Role, Source};
use crate::syntax;

const MAX_ERRORS: usize = 500;
const MAX_WARNINGS: usize = 20;
/// A suggestion searches every name, so a file with a mistake on every line gets them for its first few.
const MAX_SUGGESTIONS: usize = 50;
/// Of a longer chain, the innermost calls and the outermost one are shown.
const MAX_CALLS_SHOWN: usize = 6;

/// Why a source was refused: its errors and warnings, in the order of its lines.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rejection {
    /// At least one is an error.
    pub messages: Vec<Diagnostic>,
}

impl From<Diagnostic> for Rejection {
    fn from(error: Diagnostic) -> Rejection {
        Rejection { messages: vec![error] }
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.messages.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n\n"))
    }
}

impl std::error::Error for Rejection {}

struct Entry {
    line: LineId,
    span: Range<usize>,
    message: Diagnostic,
}

#[derive(Default)]
pub(crate) struct Messages {
    entries: Vec<Entry>,
    /// A mistake in a macro's body is told once, however often the macro is called.
    told: HashSet<(Origin, String)>,
    errors: usize,
    warnings: usize,
    suggestions: usize,
}

impl Messages {
    /// `mistake` is about a part of `source.text(line)`.
    pub(crate) fn add(&mut self, source: &Source, line: LineId, mistake: Mistake) {
        self.add_within(source, line, source.text(line), mistake);
    }

    /// `mistake` is about a part of `copy`, which has the same text as `line`.
    pub(crate) fn add_within(&mut self, source: &Source, line: LineId, copy: &str, mistake: Mistake) {
        let Mistake { part, message } = mistake;
        let (count, limit) = match message.is_error() {
            true => (&mut self.errors, MAX_ERRORS),
            false => (&mut self.warnings, MAX_WARNINGS),
        };
        if *count < limit {
            let user_origin = source[source.user_line(line)].origin;
            // Once the library has refused an argument, the lines that it spoils are no news.
            let refusal = (user_origin, String::new());
            if self.told.contains(&refusal) && source.is_built_in(line)
                || !self.told.insert((user_origin, message.message().to_owned()))
            {
                return;
            }
            if message.is_error() && source.is_built_in(line) && source[line].role == Role::Hidden {
                self.told.insert(refusal);
            }
            let span = syntax::position(part, copy).unwrap_or_else(|| source.extent(line));
            self.entries.push(Entry { line, span, message });
        }
        *count += 1;
    }

    /// Adds an error that ends the work, even if there are too many already.
    pub(crate) fn add_last(&mut self, source: &Source, line: LineId, message: Diagnostic) {
        self.errors += 1;
        self.entries.push(Entry { line, span: source.extent(line), message });
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.errors > 0
    }

    pub(crate) fn may_suggest(&mut self) -> bool {
        self.suggestions += 1;
        self.suggestions <= MAX_SUGGESTIONS
    }

    /// The warnings, unless there are errors too.
    pub(crate) fn finish(mut self, source: &Source) -> Result<Vec<Diagnostic>, Rejection> {
        self.entries.sort_by_key(|entry| (entry.line, entry.span.start));
        let shown_errors = self.entries.iter().filter(|entry| entry.message.is_error()).count();
        let shown_warnings = self.entries.len() - shown_errors;
        let mut messages: Vec<_> = self.entries.into_iter().map(|entry| with_excerpts(source, entry)).collect();
        for (hidden, kind) in [(self.errors - shown_errors, "errors"), (self.warnings - shown_warnings, "warnings")] {
            if hidden > 0 {
                let note = Diagnostic::note(format!("more {kind} are not shown: {hidden}"));
                messages.push(note.at(source.file_name(FileId::MAIN)));
            }
        }
        if self.errors > 0 { Err(Rejection { messages }) } else { Ok(messages) }
    }
}

fn with_excerpts(source: &Source, Entry { line, span, mut message }: Entry) -> Diagnostic {
    let user_line = source.user_line(line);
    let text = source.text(user_line);
    if user_line == line {
        message = message.excerpt(source.place(line), text, span, "");
    } else {
        // The library is taken to be right, so the call is to blame, and in it perhaps one argument.
        let blamed = source.text(line).get(span.clone()).filter(|part| !part.is_empty());
        let found = blamed.and_then(|part| text.rfind(part).map(|start| start..start + part.len()));
        message = message.excerpt(source.place(user_line), text, found.unwrap_or_else(|| source.extent(user_line)), "");
        if source[line].role == Role::Statement {
            message = message.excerpt(source.place(line), source.text(line), span, "in this line of the library");
        }
    }
    let callers: Vec<LineId> = source.chain(user_line).skip(1).collect();
    let left_out = callers.len().saturating_sub(MAX_CALLS_SHOWN);
    for (index, &caller) in callers.iter().enumerate() {
        if index + 1 < MAX_CALLS_SHOWN || index + 1 == callers.len() {
            let label = match source[caller].role {
                Role::Include => "included here".to_owned(),
                _ => format!("in this call of {}", source.fields(caller).name),
            };
            message = message.excerpt(source.place(caller), source.text(caller), source.extent(caller), &label);
        }
    }
    let written = syntax::tidy(source.as_written(source[user_line].origin));
    if source.is_generated(user_line) && written != text {
        message = message.detail("note", format!("the macro has `{}`", syntax::squeezed(&written)));
    }
    if left_out > 0 {
        message = message.detail("note", format!("the chain has {left_out} more calls"));
    }
    message
}
