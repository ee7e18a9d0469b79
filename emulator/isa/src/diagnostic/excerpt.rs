//! Source lines with carets under them, as compilers print them.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::{Diagnostic, Place, fit_to_print};
use crate::text::Printable;

/// How much of a long line is quoted before the carets, above them, and after them.
const CONTEXT_BYTES: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Excerpt {
    pub(super) place: Place,
    line: String,
    span: Range<usize>,
    label: String,
}

impl Excerpt {
    pub(super) fn new(place: Place, line: &str, span: Range<usize>, label: &str) -> Excerpt {
        let start = line.floor_char_boundary(span.start);
        let end = line.floor_char_boundary(span.end.clamp(start, start + CONTEXT_BYTES));
        let first = line.floor_char_boundary(start.saturating_sub(CONTEXT_BYTES));
        let last = line.floor_char_boundary(end + CONTEXT_BYTES);
        let ellipsis = |is_cut| if is_cut { "..." } else { "" };
        let before = format!("{}{}", ellipsis(first > 0), Printable(&line[first..start]));
        let marked = Printable(&line[start..end]).to_string();
        let after = format!("{}{}", Printable(&line[end..last]), ellipsis(last < line.len()));
        let span = before.len()..before.len() + marked.len();
        Excerpt { place, line: before + &marked + &after, span, label: fit_to_print(label) }
    }
}

pub(super) fn render(diagnostic: &Diagnostic) -> String {
    let snippets = diagnostic.excerpts.iter().enumerate().map(|(index, Excerpt { place, line, span, label })| {
        let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        let carets = kind.span(span.clone()).label((!label.is_empty()).then_some(label));
        Snippet::source(line).path(fit_to_print(&place.file)).line_start(place.line).annotation(carets)
    });
    let details =
        diagnostic.details.iter().map(|(label, text)| Level::NOTE.with_name(*label).message(fit_to_print(text)));
    let title = Level::ERROR.with_name(diagnostic.severity).primary_title(fit_to_print(&diagnostic.message));
    // Lines have been cut already, so the renderer never has to.
    Renderer::plain().term_width(usize::from(u16::MAX)).render(&[title.elements(snippets).elements(details)])
}
