//! What timing files and suites share: a limit on size, and messages about a place in the TOML.

use std::ops::Range;

use crate::{Diagnostic, Place};

/// The parser takes some 100 bytes of memory for each.
const MAX_TOKENS: usize = 2_000_000;

/// To be called before the text is parsed.
pub fn check_size(file: &str, text: &str) -> Result<(), Diagnostic> {
    let Some(token) = toml_parser::Source::new(text).lex().nth(MAX_TOKENS) else { return Ok(()) };
    let error = Diagnostic::error(format!("the file has more keys, values and signs than the limit of {MAX_TOKENS}"));
    Err(mark(error, file, text, token.span().start()..token.span().end())
        .help("write long data as one string, or in a file"))
}

/// Quotes the line of `text` in which `span` starts.
pub fn mark(message: Diagnostic, file: &str, text: &str, span: Range<usize>) -> Diagnostic {
    let line = line_round(text, span.start);
    let place = Place { file: file.into(), line: 1 + text[..line.start].matches('\n').count() };
    message.excerpt(place, &text[line.clone()], span.start - line.start..span.end.saturating_sub(line.start), "")
}

fn line_round(text: &str, offset: usize) -> Range<usize> {
    let (before, after) = text.split_at(text.floor_char_boundary(offset));
    before.rfind('\n').map_or(0, |index| index + 1)..before.len() + after.find('\n').unwrap_or(after.len())
}

/// `usual_help` is for when nothing in the line points to the way in which the file was typed or saved.
pub fn syntax_error(file: &str, text: &str, cause: &str, span: Option<Range<usize>>, usual_help: &str) -> Diagnostic {
    if text.contains('\0') || text.starts_with("{\\rtf") {
        return Diagnostic::error("this is not plain text").at(file).help("save it as plain text, in UTF-8");
    }
    let span = span.unwrap_or_default();
    let line = &text[line_round(text, span.start)];
    let is_odd = |character: &char| {
        matches!(character, '\u{A0}' | '\u{2000}'..='\u{202F}' | '\u{2060}' | '\u{2212}' | '\u{3000}')
    };
    let help = match line.chars().find(is_odd) {
        Some(odd) => {
            format!("the line has U+{:04X}, as word processors write; type a plain quote, space or dash", odd as u32)
        }
        None if cause.contains("escape") => "the escapes are \\n, \\t, \\r, \\x00 to \\x7F, \\\" and \\\\".to_owned(),
        None => usual_help.to_owned(),
    };
    mark(Diagnostic::error(format!("this is not TOML: {cause}")), file, text, span).help(help)
}
