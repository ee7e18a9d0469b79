//! The assembler. Each step has a file: outline, parse, layout, encode, lint, and then the results.

mod addressing;
mod encode;
mod entry;
mod evaluate;
mod layout;
mod lint;
mod listing;
mod object;
mod outline;
mod parse;
mod reporter;
mod sictools;
mod symbols;
mod unit;
mod unknown;
mod value;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use sicemu_isa::Diagnostic;

use crate::macros::{self, Expanded};
use crate::{ObjectModule, Options, Rejection};
use reporter::Reporter;

/// An assembled source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assembly {
    /// Its control sections; at least one.
    pub modules: Vec<ObjectModule>,
    /// What was doubtful.
    pub warnings: Vec<Diagnostic>,
    /// The listing, if [`Options::listing`] asked for it.
    pub listing: Option<String>,
    /// The source's own path, then those of the libraries and included files that were read.
    pub files: Vec<PathBuf>,
}

impl Assembly {
    /// The text of its object file.
    pub fn object_text(&self) -> String {
        self.modules.iter().map(|module| module.section.to_string()).collect()
    }
}

/// Expands and assembles `text`. Its `path` names it in messages, and is where INCLUDE starts to look.
///
/// ```
/// let assembly = sicemu_macrolib::assemble("p.asm".as_ref(), "P START 100\nH J H\n END H\n", &Default::default())?;
/// assert_eq!(assembly.object_text(), "HP     000100000003\nT000100033F2FFD\nE000100\n");
/// # Ok::<(), sicemu_macrolib::Rejection>(())
/// ```
pub fn assemble(path: &Path, text: &str, options: &Options) -> Result<Assembly, Rejection> {
    let Expanded { source, messages, files, macro_names, .. } =
        macros::run(path, text, macros::TextKind::Source, options)?;
    let source = Arc::new(source);
    let mut reporter = Reporter::new(&source, options, messages, macro_names);
    let (mut units, ends) = outline::divide(&mut reporter)?;
    if let Err(line) = parse::sections(&mut units, &mut reporter) {
        let message =
            format!("the program is too big for memory: it passes the limit of {} bytes and terms", parse::MAX_SIZE);
        reporter.messages.add_last(&source, line, Diagnostic::error(message));
    } else {
        entry::parse(&mut units, &ends, &mut reporter);
        for unit in &mut units {
            layout::place(unit, &mut reporter);
            encode::section(unit, &mut reporter);
        }
        entry::supply_as_sictools_does(&mut units, options.dialect);
    }
    if !reporter.messages.has_errors() {
        lint::check(&units, &mut reporter);
    }
    let warnings = reporter.messages.finish(&source)?;
    if units.iter().flat_map(|unit| &unit.statements).all(|statement| statement.length == 0) {
        let error = Diagnostic::error("the file has no instructions and no data").at(path.display());
        return Err(Rejection { messages: [warnings, vec![error]].concat() });
    }
    let listing = options.listing.then(|| listing::text(&source, &units));
    Ok(Assembly { modules: object::modules(&source, units), warnings, listing, files })
}
