//! A suite: its cases, each with a program, devices, a budget and what it expects.

mod case;
mod devices;
mod document;
mod setting;
mod values;

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use sicemu_driver_api::Driver;
use sicemu_isa::{Diagnostic, Dialect, Model};
use sicemu_machine::{DeviceSpec, Engine, Limits};

pub use case::Case;
pub(crate) use devices::Device;
pub(crate) use setting::{Build, Comparison};
pub(crate) use values::{Bytes, Stretch, Unit};

use document::{Document, Item};
use setting::Setting;

/// The newest that this release reads. A suite that does not say is of format 1.
const FORMAT: u64 = 1;
const MAX_CASES: usize = 10_000;

/// What the one who runs a suite has chosen. It wins over the suite.
#[derive(Clone, Default)]
pub struct Orders {
    /// For every case.
    pub budget: Limits,
    /// Whose conventions the programs follow.
    pub dialect: Option<Dialect>,
    /// SIC/XE or plain SIC.
    pub model: Option<Model>,
    /// Turns `strict` on.
    pub is_strict: bool,
    /// Turns `library` off.
    pub lacks_library: bool,
    /// Leaves warnings out of a failure's details.
    pub is_quiet: bool,
    /// The `-I` folders.
    pub folders: Vec<PathBuf>,
    /// How instructions are carried out.
    pub engine: Engine,
    /// The built-in drivers, and those of plugins.
    pub drivers: Vec<Driver>,
    /// Devices on the host, which every case opens anew.
    pub devices: Vec<DeviceSpec>,
}

/// A suite that has been checked.
pub struct Suite {
    /// At least one.
    pub cases: Vec<Case>,
    pub(crate) path: PathBuf,
    pub(crate) orders: Orders,
    /// The real paths of itself and of every file that it names. A submission may include none.
    pub files: Vec<PathBuf>,
    /// The same for itself and the expected output, which its own programs may not include either.
    pub(crate) answers: Vec<PathBuf>,
}

impl Suite {
    /// The files that `text` names lie relative to `path`.
    pub fn parse(path: &Path, text: &str, orders: Orders) -> Result<Suite, Diagnostic> {
        let document = Document::new(path, text);
        let root = document.parse()?;
        let entries = document.entries(&root);
        // A later format may have keys that this release would only stumble on.
        entries.iter().filter(|entry| entry.key() == "format").try_for_each(check_format)?;
        let (mut setting, mut list) = (Setting::default(), None);
        for entry in entries.iter().filter(|entry| entry.key() != "format") {
            match entry.key() {
                "case" => list = Some(entry),
                key if case::KEYS.contains(&key) => {
                    return Err(entry.key_error(format!("`{key}` belongs to a case")).help("put [[case]] above it"));
                }
                _ => setting.read(entry, &["case", "format"])?,
            }
        }
        let tables = list.map(|list| list.elements().ok_or_else(|| list.error("expected [[case]], with two brackets")));
        let tables = tables.transpose()?.unwrap_or_default();
        if tables.is_empty() {
            let error = Diagnostic::error("the suite has no cases").at(path.display());
            return Err(error.help("add [[case]], with a line such as `output = { 05 = \"hello\\n\" }`"));
        }
        if let Some(table) = tables.get(MAX_CASES) {
            return Err(table
                .error(format!("the suite has more cases than the limit of {MAX_CASES}"))
                .help("split it"));
        }
        let cases = tables.iter().zip(1..).map(|(table, number)| Case::read(table, number, &setting, &orders));
        let (mut cases, mut names) = (cases.collect::<Result<Vec<_>, _>>()?, HashSet::new());
        // The readers of JUnit take two cases of one name for one.
        for (case, number) in cases.iter_mut().zip(1..) {
            if !names.insert(case.name.clone()) {
                case.name += &format!(" (case {number})");
            }
        }
        let answers = cases.iter().flat_map(|case| &case.devices).filter_map(|device| device.output.as_ref()?.file());
        let answers = real_paths(answers.chain([path]));
        let files = real_paths(cases.iter().flat_map(Case::files).chain([path]));
        Ok(Suite { cases, path: path.to_owned(), orders, files, answers })
    }
}

fn real_paths<'a>(paths: impl Iterator<Item = &'a Path>) -> Vec<PathBuf> {
    paths.collect::<BTreeSet<_>>().into_iter().flat_map(Path::canonicalize).collect()
}

fn check_format(entry: &Item) -> Result<(), Diagnostic> {
    match entry.count()? {
        1..=FORMAT => Ok(()),
        other => Err(entry
            .error(format!("the suite has format {other}, and this sicemu reads up to format {FORMAT}"))
            .help("install a newer sicemu")),
    }
}
