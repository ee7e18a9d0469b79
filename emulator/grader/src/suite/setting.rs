//! The keys that may stand at the top of a suite, for all cases, or in one case.

use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use sicemu_isa::{Address, Diagnostic, Dialect, Model, text};
use sicemu_machine::{CacheConfig, CachePolicy, Cycles, DeviceCode, DiskScheduler, Limits, Timing};

use super::document::Item;
use super::{Orders, devices};

const KEYS: [&str; 20] = [
    "program",
    "caller",
    "link",
    "dialect",
    "sic",
    "strict",
    "library",
    "load_at",
    "timing",
    "devices",
    "cache_buffers",
    "cache_policy",
    "disk_scheduler",
    "max_cycles",
    "max_instructions",
    "max_output",
    "timeout",
    "compare",
    "tolerance",
    "points",
];
const MAX_POINTS: f64 = 1e6;

/// All that goes into a loaded program.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Build {
    pub(crate) program: Arc<[PathBuf]>,
    /// It comes first, and is the main program.
    pub(crate) caller: Arc<[PathBuf]>,
    pub(crate) linked: Arc<[PathBuf]>,
    pub(crate) dialect: Dialect,
    pub(crate) model: Model,
    pub(crate) is_strict: bool,
    pub(crate) lacks_library: bool,
    pub(crate) load_at: Option<Address>,
}

/// When an output is the expected one.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Comparison {
    #[default]
    Exact,
    Lines,
    Words,
    Contains,
}

/// The top of a suite is read once, and each case gets a copy.
#[derive(Clone, Default)]
pub(super) struct Setting<'a> {
    pub(super) build: Build,
    /// With its file.
    pub(super) timing: Option<Arc<(PathBuf, Timing)>>,
    pub(super) devices: BTreeMap<DeviceCode, Item<'a>>,
    pub(super) cache: CacheConfig,
    pub(super) budget: Limits,
    pub(super) comparison: Comparison,
    pub(super) tolerance: f64,
    pub(super) points: Option<f64>,
}

impl<'a> Setting<'a> {
    /// `other_keys` could also have stood there.
    pub(super) fn read(&mut self, entry: &Item<'a>, other_keys: &[&str]) -> Result<(), Diagnostic> {
        let Setting { build, cache, budget, .. } = self;
        match entry.key() {
            "program" => build.program = one_or_more(entry, Item::path)?,
            "caller" => build.caller = one_or_more(entry, Item::file)?,
            "link" => build.linked = one_or_more(entry, Item::file)?,
            "dialect" => build.dialect = entry.choice(&[("beck", Dialect::Beck), ("sictools", Dialect::SicTools)])?,
            "sic" => build.model = if entry.flag()? { Model::Sic } else { Model::Xe },
            "strict" => build.is_strict = entry.flag()?,
            "library" => build.lacks_library = !entry.flag()?,
            "load_at" => build.load_at = Some(address(entry)?),
            "timing" => {
                let path = entry.file()?;
                let timing = Timing::from_toml(&path.to_string_lossy(), &text::read_file(&path)?)?;
                self.timing = Some(Arc::new((path, timing)));
            }
            "devices" => self.devices.extend(devices::by_code(entry, "devices = { 10 = \"ramdisk:\" }")?),
            "cache_buffers" => cache.buffers = buffers(entry)?,
            "cache_policy" => {
                use CachePolicy::{Clock, Fifo, Lru};
                cache.policy = entry.choice(&[("lru", Lru), ("fifo", Fifo), ("clock", Clock)])?;
            }
            "disk_scheduler" => {
                use DiskScheduler::{Elevator, Fcfs, Sstf};
                cache.scheduler = entry.choice(&[("fcfs", Fcfs), ("sstf", Sstf), ("elevator", Elevator)])?;
            }
            "max_cycles" => budget.cycles = Some(Cycles(entry.count()?)),
            "max_instructions" => budget.instructions = Some(entry.count()?),
            "max_output" => budget.output_bytes = Some(entry.count()?),
            "timeout" => {
                let seconds = entry.real().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
                budget.timeout = Some(seconds.ok_or_else(|| entry.error("expected a number of seconds"))?);
            }
            "compare" => {
                use Comparison::{Contains, Exact, Lines, Words};
                let choices = [("exact", Exact), ("lines", Lines), ("words", Words), ("contains", Contains)];
                self.comparison = entry.choice(&choices)?;
            }
            "tolerance" => {
                let tolerance = entry.real().filter(|&tolerance| tolerance >= 0.0);
                self.tolerance = tolerance.ok_or_else(|| entry.error("expected a number such as 0.001"))?;
            }
            "points" => {
                let points = entry.real().filter(|points| (0.0..=MAX_POINTS).contains(points));
                self.points =
                    Some(points.ok_or_else(|| {
                        entry.error(format!("expected a number from 0 to {MAX_POINTS}, without quotes"))
                    })?);
            }
            _ => return Err(entry.unknown_key(&[other_keys, &KEYS].concat())),
        }
        Ok(())
    }

    pub(super) fn obey(&mut self, orders: &Orders) {
        let Setting { build, budget, .. } = self;
        build.dialect = orders.dialect.unwrap_or(build.dialect);
        build.model = orders.model.unwrap_or(build.model);
        build.is_strict |= orders.is_strict;
        build.lacks_library |= orders.lacks_library;
        budget.cycles = orders.budget.cycles.or(budget.cycles);
        budget.instructions = orders.budget.instructions.or(budget.instructions);
        budget.output_bytes = orders.budget.output_bytes.or(budget.output_bytes);
        budget.timeout = orders.budget.timeout.or(budget.timeout);
    }
}

fn one_or_more<'a>(
    entry: &Item<'a>,
    path: fn(&Item<'a>) -> Result<PathBuf, Diagnostic>,
) -> Result<Arc<[PathBuf]>, Diagnostic> {
    entry.elements().unwrap_or_else(|| vec![entry.clone()]).iter().map(path).collect()
}

/// A bare number is refused, since `1000` would be decimal here and hex everywhere else.
fn address(entry: &Item) -> Result<Address, Diagnostic> {
    let in_hex = entry.value().as_integer().filter(|integer| integer.radix() == 16).map(|integer| integer.as_str());
    let address = entry.value().as_str().or(in_hex).and_then(|digits| text::address(digits).ok());
    address.ok_or_else(|| entry.error("expected an address in hex, such as \"1000\" or 0x1000"))
}

fn buffers(entry: &Item) -> Result<NonZeroU32, Diagnostic> {
    CacheConfig::buffer_count(entry.count()?).map_err(|expected| entry.error(expected))
}
