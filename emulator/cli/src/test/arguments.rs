//! The options of `sicemu test`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use serde::{Deserialize, Serialize};
use sicemu_driver_api::Target;
use sicemu_grader::{Orders, Shard};
use sicemu_isa::{Diagnostic, Model};
use sicemu_machine::{Cycles, DeviceSpec, Limits};

use crate::arguments::{EngineName, LanguageArguments};
use crate::run::config;
use crate::status::{Failure, OrStatus, Status};
use crate::{driver, values};

#[derive(Args)]
pub(crate) struct TestArguments {
    /// The cases, in TOML
    pub(super) suite: PathBuf,
    /// Sources, object files or folders of them; each is graded on its own [default: the suite's program]
    #[arg(value_name = "PROGRAM")]
    pub(super) programs: Vec<PathBuf>,

    /// Run only the cases with this in their name; repeatable
    #[arg(long = "case", value_name = "TEXT")]
    pub(super) case_names: Vec<String>,
    /// Do only part I of N, counted from 1: of the programs, or of a single program's cases
    #[arg(long, value_name = "I/N")]
    pub(super) shard: Option<Shard>,
    /// How many cases run at once [default: one for each core, or 1 with a --dev on the host]
    #[arg(short, long, value_name = "N", value_parser = values::jobs)]
    pub(super) jobs: Option<NonZeroUsize>,

    /// Print only the summary
    #[arg(short, long, conflicts_with = "verbose", help_heading = "Results")]
    pub(super) quiet: bool,
    /// For a class too, list every case and explain every failure
    #[arg(short, long, help_heading = "Results")]
    pub(super) verbose: bool,
    /// Write JUnit XML; - is standard output
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    pub(super) junit: Option<PathBuf>,
    /// Write every verdict as JSON; - is standard output
    #[arg(long, visible_alias = "report", value_name = "FILE", help_heading = "Results")]
    pub(super) json: Option<PathBuf>,
    /// Write a row for each program, for a gradebook; - is standard output
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    pub(super) csv: Option<PathBuf>,

    #[command(flatten)]
    pub(super) rules: RuleArguments,
}

// What the workers need too.
#[derive(Args, Clone, Serialize, Deserialize)]
pub(super) struct RuleArguments {
    /// The cycles that each case may take [default: the suite's, or 100M]
    #[arg(long, value_name = "N", value_parser = values::count, help_heading = "Limits")]
    max_cycles: Option<u64>,
    /// The same for instructions
    #[arg(long, value_name = "N", value_parser = values::count, help_heading = "Limits")]
    max_instructions: Option<u64>,
    /// The same for output [default: the suite's, or 1 MiB more than it expects]
    #[arg(long, value_name = "BYTES", value_parser = values::count, help_heading = "Limits")]
    max_output: Option<u64>,
    /// The same for host time [default: the suite's, or 60]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, help_heading = "Limits")]
    timeout: Option<Duration>,

    /// Give every case a device that a suite may not name, such as 20=tcp:connect=7000
    #[arg(long = "dev", value_name = "ID=SPEC", help_heading = "Machine")]
    devices: Vec<std::ffi::OsString>,
    /// Let the suite and --dev use the drivers of this shared library; repeatable
    #[arg(long = "plugin", value_name = "FILE", help_heading = "Machine")]
    pub(super) plugins: Vec<PathBuf>,
    /// How to run instructions; the results are the same
    #[arg(long, default_value = "auto", help_heading = "Machine")]
    engine: EngineName,

    #[command(flatten)]
    language: LanguageArguments,
}

impl TestArguments {
    /// The files for results, each with its option.
    pub(super) fn results(&self) -> impl Iterator<Item = (&'static str, &PathBuf)> {
        let files = [("--junit", &self.junit), ("--json", &self.json), ("--csv", &self.csv)];
        files.into_iter().filter_map(|(option, path)| Some((option, path.as_ref()?)))
    }
}

impl RuleArguments {
    /// It loads the plugins.
    pub(super) fn orders(&self) -> Result<Orders, Failure> {
        let (drivers, language) = (driver::with_plugins(&self.plugins)?, &self.language);
        let devices = config::devices(&self.devices, &drivers).or_status(Status::Usage)?;
        devices.iter().try_for_each(check_device).or_status(Status::Usage)?;
        if let Some(folder) = language.folders.iter().find(|folder| !folder.is_dir()) {
            return Err(Status::Usage
                .because(Diagnostic::error("there is no such folder").at(folder.display()).help("check -I")));
        }
        let mut budget = Limits::default();
        (budget.cycles, budget.instructions) = (self.max_cycles.map(Cycles), self.max_instructions);
        (budget.output_bytes, budget.timeout) = (self.max_output, self.timeout);
        Ok(Orders {
            budget,
            dialect: language.dialect.map(Into::into),
            model: language.sic.then_some(Model::Sic),
            is_strict: language.strict,
            lacks_library: language.no_library,
            is_quiet: language.no_warnings,
            folders: language.folders.clone(),
            engine: self.engine.into(),
            drivers,
            devices,
        })
    }
}

/// One program could change a file for the next, and the built-in drivers have no need of one.
fn check_device(device: &DeviceSpec) -> Result<(), Diagnostic> {
    let (prologue, code) = (device.driver().prologue(), device.code());
    let is_built_in = sicemu_drivers::all().iter().any(|driver| driver.prologue().name == prologue.name);
    if device.uses_standard_streams() || is_built_in && prologue.target != Target::None {
        let error = Diagnostic::error("a graded program gets no host file or stream").at(format_args!("device {code}"));
        return Err(error.help(format!("give it a copy in the suite: input = {{ {code} = {{ file = \"in.txt\" }} }}")));
    }
    Ok(())
}
