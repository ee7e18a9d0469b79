//! The options of `sicemu bench`.

use std::path::PathBuf;

use clap::Args;

use super::sweep::Sweep;
use super::trial::Order;
use crate::arguments::RunArguments;
use crate::run::config;

#[derive(Args)]
#[command(mut_arg("programs", |programs| programs.help("Sources or object files; each is a program of its own")))]
#[command(mut_arg("profile", |profile| profile.help("Print where each program's cycles went, by line, macro call and subroutine")))]
#[command(mut_arg("report", |report| report.help("The same as --json")))]
#[command(mut_arg("dumps", |dumps| dumps.help("Compare LEN (decimal) bytes of memory too; repeatable")))]
#[command(mut_arg("trace", |trace| trace.hide(true)), mut_arg("screenshots", |screenshots| screenshots.hide(true)))]
#[command(mut_arg("screenshot_scale", |scale| scale.hide(true)), mut_arg("debug_on_fault", |flag| flag.hide(true)))]
#[command(mut_arg("record", |record| record.hide(true)), mut_arg("replay", |replay| replay.hide(true)))]
pub(crate) struct BenchArguments {
    /// Vary a device option or a cache setting: latency=0..1000, F1.latency=0..90:10, cache-buffers=1..64:x2,
    /// cache-policy=lru,fifo
    #[arg(long, value_name = "NAME=VALUES", value_parser = Sweep::parse, help_heading = "Comparison")]
    pub(super) sweep: Option<Sweep>,
    /// Link this source or object file with each program; repeatable
    #[arg(long = "link", value_name = "FILE", help_heading = "Comparison")]
    pub(super) linked: Vec<PathBuf>,
    /// Write a page with bars, curves, a timeline and the sources
    #[arg(long, value_name = "FILE", help_heading = "Comparison")]
    pub(super) html: Option<PathBuf>,
    /// Write every figure as JSON; - is standard output
    #[arg(long, value_name = "FILE", conflicts_with = "report", help_heading = "Comparison")]
    pub(super) json: Option<PathBuf>,
    /// Write a row for each run; - is standard output
    #[arg(long, value_name = "FILE", help_heading = "Comparison")]
    pub(super) csv: Option<PathBuf>,

    /// Makes this process one run of the comparison
    #[arg(long, hide = true, value_parser = |text: &str| serde_json::from_str::<Order>(text))]
    pub(super) trial: Option<Order>,

    #[command(flatten)]
    pub(super) run: RunArguments,
}

impl BenchArguments {
    /// The files of the program with this index.
    pub(super) fn files_of(&self, program: usize) -> Vec<PathBuf> {
        self.run.programs.get(program).into_iter().chain(&self.linked).cloned().collect()
    }

    pub(super) fn json_file(&self) -> Option<&PathBuf> {
        self.json.as_ref().or(self.run.report.as_ref())
    }

    /// The files for results, each with its option.
    pub(super) fn results(&self) -> impl Iterator<Item = (&'static str, &PathBuf)> {
        config::results(&self.run).chain(self.own_results())
    }

    /// Those that `run` does not have, each with its option.
    pub(super) fn own_results(&self) -> impl Iterator<Item = (&'static str, &PathBuf)> {
        let files = [("--html", &self.html), ("--json", &self.json), ("--csv", &self.csv)];
        files.into_iter().filter_map(|(option, path)| Some((option, path.as_ref()?)))
    }
}
