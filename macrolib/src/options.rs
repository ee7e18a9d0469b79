//! What can be chosen about expanding and assembling a source.

use std::path::PathBuf;

use sicemu_isa::{Dialect, Model};

use crate::Confinement;

/// How to read a source. The default is SIC/XE as the book has it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Whose conventions the source follows.
    pub dialect: Dialect,
    /// Under plain SIC, the features of XE are errors.
    pub model: Model,
    /// Makes errors of the addressing that the book's assembler would refuse.
    pub strict: bool,
    /// Where to look for included files and for `.mac` libraries.
    pub folders: Vec<PathBuf>,
    /// Whether unknown operations are looked up in the built-in library.
    pub built_in_library: bool,
    /// What starts a comment line, in place of `.`, `;` and `//`.
    pub comment_marker: Option<String>,
    /// What starts the name of a parameter or a macro-time variable.
    pub parameter_sign: char,
    /// Whether [`assemble`](crate::assemble) makes a listing.
    pub listing: bool,
    /// Whether [`expand`](crate::expand) draws the macro processor's tables.
    pub tables: bool,
    #[doc(hidden)]
    pub confinement: Option<Confinement>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            dialect: Dialect::default(),
            model: Model::default(),
            strict: false,
            folders: Vec::new(),
            built_in_library: true,
            comment_marker: None,
            parameter_sign: '&',
            listing: false,
            tables: false,
            confinement: None,
        }
    }
}

impl Options {
    pub(crate) fn starts_comment(&self, text: &str) -> bool {
        match &self.comment_marker {
            Some(marker) => text.starts_with(marker),
            None => crate::syntax::starts_comment(text),
        }
    }
}
