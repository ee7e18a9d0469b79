//! A source that is not in Unicode does not say which characters its constants hold.

use std::path::PathBuf;

use sicemu_isa::{Diagnostic, text};

/// A warning for each of `files` in which the guess matters.
pub fn doubts_about_code_page(files: &[PathBuf]) -> Vec<Diagnostic> {
    files.iter().filter_map(|file| text::doubt_about_code_page(file, between_quotes)).collect()
}

/// The characters of a line that may be stored in the program.
fn between_quotes(line: &str) -> &str {
    let quoted = || {
        let (before, rest) = line.split_once(['\'', '"'])?;
        let (inside, _) = rest.rsplit_once(['\'', '"'])?;
        (!before.contains(['.', ';', '/'])).then_some(inside)
    };
    quoted().unwrap_or_default()
}
