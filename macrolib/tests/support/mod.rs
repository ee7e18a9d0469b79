//! What the tests of the language tools share.
#![allow(dead_code, unreachable_pub, reason = "each test file uses a part")]

use std::path::{Path, PathBuf};

use sicemu_isa::{Dialect, Model};
use sicemu_macrolib::{Assembly, Options, Rejection};

/// The files of a folder beside this one that have this ending; at least one.
pub fn files(folder: &str, ending: &str) -> Vec<PathBuf> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(folder).read_dir().unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let found: Vec<_> = paths.filter(|path| path.extension().is_some_and(|own| own == ending)).collect();
    assert!(!found.is_empty(), "no .{ending} files in {folder}");
    found
}

/// What the lines `. with: sic strict sictools` of a source ask for.
pub fn options(source: &str) -> Options {
    let mut options = Options::default();
    for word in source.lines().filter_map(|line| line.strip_prefix(". with:")).flat_map(str::split_whitespace) {
        match word {
            "sic" => options.model = Model::Sic,
            "strict" => options.strict = true,
            "sictools" => options.dialect = Dialect::SicTools,
            "tables" => options.tables = true,
            _ => panic!("no option {word}"),
        }
    }
    options
}

pub fn assemble(source: &str, options: &Options) -> Result<Assembly, Rejection> {
    sicemu_macrolib::assemble("p.asm".as_ref(), source, options)
}
