//! What the writer of a driver needs: a folder that works from the start, and a check of the interface's rules.
//!
//! ```
//! use sicemu_driver_api::{CharDriver, Driver, Host, Open, Prologue, Result, Settings};
//! use sicemu_driver_kit::{Kit, Rule, Verdict};
//!
//! struct Boastful;
//!
//! impl Open for Boastful {
//!     fn prologue() -> Prologue {
//!         Prologue::character("boastful", "takes more than it is given")
//!     }
//!
//!     fn open(_: &Settings, _: &mut dyn Host) -> Result<Self> {
//!         Ok(Boastful)
//!     }
//! }
//!
//! impl CharDriver for Boastful {
//!     fn write(&mut self, bytes: &[u8], _: &mut dyn Host) -> Result<usize> {
//!         Ok(bytes.len() + 1)
//!     }
//! }
//!
//! let verdict = Kit::new(&Driver::character::<Boastful>()).check(Rule::ShortTransfers);
//! assert!(matches!(verdict, Verdict::Broken(finding) if finding.entry_point == "write"));
//! ```

mod bench;
mod block;
mod character;
mod common;
mod module;
mod rule;
mod scaffold;

use std::path::PathBuf;

use sicemu_driver_api::{Driver, Kind};

use bench::{Bench, Stop};
pub use rule::{Finding, Rule, Verdict};
#[doc(hidden)]
pub use scaffold::{Language, Scaffold, scaffold};

/// The conformance kit, for one driver or module. Its devices work on files in a temporary folder.
pub struct Kit<'a> {
    driver: &'a Driver,
    options: Vec<(String, String)>,
    sample: Option<PathBuf>,
    watcher: &'a dyn Fn(&'static str),
}

impl<'a> Kit<'a> {
    /// Devices are opened with the options of the prologue's example.
    pub fn new(driver: &'a Driver) -> Kit<'a> {
        let example = driver.prologue().example.split(',').filter(|part| !part.is_empty());
        let options = example
            .map(|part| part.split_once('=').unwrap_or((part, "")))
            .map(|(key, value)| (key.into(), value.into()));
        Kit { driver, options: options.collect(), sample: None, watcher: &|_| {} }
    }

    /// Adds an option, or changes one.
    #[must_use]
    pub fn option(mut self, key: &str, value: &str) -> Kit<'a> {
        self.options.push((key.into(), value.into()));
        self
    }

    /// Makes each device's target a copy of this file, for a driver that takes only files of its own format.
    #[must_use]
    pub fn target(self, sample: PathBuf) -> Kit<'a> {
        Kit { sample: Some(sample), ..self }
    }

    /// Has `watcher` told the name of each entry point before it is called, so that a crash can be placed.
    #[must_use]
    #[doc(hidden)]
    pub fn watched_by(self, watcher: &'a dyn Fn(&'static str)) -> Kit<'a> {
        Kit { watcher, ..self }
    }

    /// Tries one rule.
    pub fn check(&self, rule: Rule) -> Verdict {
        let outcome = Bench::new(self).and_then(|bench| match (rule, self.driver.prologue().kind) {
            (Rule::LifeCycle, _) => common::life_cycle(&bench),
            (Rule::BadOptions, _) => common::bad_options(&bench),
            (Rule::Determinism, _) => common::determinism(&bench),
            (Rule::Commands, _) => common::commands(&bench),
            (Rule::ShortTransfers, Kind::Character) => character::short_transfers(&bench),
            (Rule::EndOfInput, Kind::Character) => character::end_of_input(&bench),
            (Rule::Readiness, Kind::Character) => character::readiness(&bench),
            (Rule::ReadBack, Kind::Character) => character::read_back(&bench),
            (Rule::SaveAndRestore, Kind::Character) => character::save_and_restore(&bench),
            (Rule::WholeBlocks, Kind::Block) => block::whole_blocks(&bench),
            (Rule::ReadBack, Kind::Block) => block::read_back(&bench),
            (Rule::SaveAndRestore, Kind::Block) => block::save_and_restore(&bench),
            (Rule::ShortTransfers, Kind::Module) => module::short_transfers(&bench),
            (Rule::EndOfInput, Kind::Module) => module::end_of_input(&bench),
            (Rule::ReadBack, Kind::Module) => module::read_back(&bench),
            _ => Err(Stop::Skip("it is not for this kind")),
        });
        match outcome {
            Ok(()) => Verdict::Kept,
            Err(Stop::Skip(reason)) => Verdict::Skipped(reason.to_owned()),
            Err(Stop::Found(finding)) => Verdict::Broken(finding),
        }
    }

    /// Tries every rule for the driver's kind.
    pub fn check_all(&self) -> Vec<(Rule, Verdict)> {
        Rule::of(self.driver.prologue().kind).iter().map(|&rule| (rule, self.check(rule))).collect()
    }
}
