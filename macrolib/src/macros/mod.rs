//! The macro processor, for Beck's style and Dhamdhere's. It reads files and gives the assembler plain lines.

mod arguments;
mod attributes;
mod body;
mod catalogue;
mod control;
mod definition;
mod directives;
mod expander;
mod expression;
mod files;
mod limits;
mod output;
mod scope;
mod tables;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use sicemu_isa::Diagnostic;

pub(crate) use expander::{Expanded, TextKind, run};
pub(crate) use files::is_in_library;

use crate::{Options, Rejection};

/// A text with its macros expanded.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expansion {
    /// The lines, without definitions, and with each call as a comment.
    pub text: String,
    /// The macro processor's tables, if [`Options::tables`] asked for them.
    pub tables: Option<String>,
    /// What was doubtful.
    pub warnings: Vec<Diagnostic>,
    /// The text's own path, then those of the libraries and included files that were read.
    pub files: Vec<PathBuf>,
}

/// Expands the macros and includes of `text`, which came from `path` and need not be assembly source.
///
/// ```
/// let text = "TWICE MACRO &N\n ADD #&N\n ADD #&N\n MEND\n TWICE 7\n";
/// let expansion = sicemu_macrolib::expand("p.asm".as_ref(), text, &Default::default())?;
/// assert_eq!(expansion.text, ".TWICE 7\n ADD #7\n ADD #7\n");
/// # Ok::<(), sicemu_macrolib::Rejection>(())
/// ```
pub fn expand(path: &Path, text: &str, options: &Options) -> Result<Expansion, Rejection> {
    let Expanded { source, messages, tables, files, .. } = run(path, text, TextKind::Any, options)?;
    let warnings = messages.finish(&source)?;
    let tables = tables.map(|tables| tables.draw(&source, options));
    Ok(Expansion { text: output::text(&source, options), tables, warnings, files })
}

/// Names of macros and variables match in any letter case.
fn folded(name: &str) -> Cow<'_, str> {
    if name.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_lowercase()) {
        Cow::Borrowed(name)
    } else {
        Cow::Owned(name.to_uppercase())
    }
}
