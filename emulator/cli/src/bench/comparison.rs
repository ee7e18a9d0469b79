//! Runs every program under every setting, and compares what they write.

use std::path::{Path, PathBuf};

use sicemu_isa::Diagnostic;

use super::BenchArguments;
use super::results::{Outcome, Results, Round, Run, Study};
use super::runner::Runner;
use super::scratch::{Outputs, Scratch};
use super::trial::Counts;
use crate::status::Status;

/// A close-up is long enough for this many channel programs or, where there are none, for this many bytes.
const CLOSE_UP_PROGRAMS: u64 = 20;
const CLOSE_UP_BYTES: u64 = 24;

struct Comparison<'a> {
    runner: Runner,
    names: Vec<String>,
    /// For each program, why it does not load.
    refusals: &'a [Option<String>],
}

pub(super) fn carry_out(
    arguments: &BenchArguments,
    refusals: &[Option<String>],
    scratch: Scratch,
) -> Result<Results, Diagnostic> {
    let wants_studies = arguments.html.is_some() || arguments.run.profile.is_some();
    let values = arguments.sweep.as_ref().map_or(&[][..], |sweep| &sweep.values);
    let runs =
        refusals.iter().filter(|refusal| refusal.is_none()).count() * (1 + values.len() + usize::from(wants_studies));
    let comparison =
        Comparison { runner: Runner::new(scratch, runs), names: short_names(&arguments.run.programs), refusals };

    let plain = comparison.round(None)?;
    let mut sweep = None;
    if let Some(name) = arguments.sweep.as_ref().map(|sweep| &sweep.name) {
        let rounds = values
            .iter()
            .take_while(|_| !comparison.runner.is_interrupted())
            .map(|value| comparison.round(Some((name, value))));
        sweep = Some((name.clone(), rounds.collect::<Result<_, _>>()?));
    }
    let lengths = if arguments.html.is_some() { timeline_lengths(&plain) } else { Vec::new() };
    let studied = plain.runs.iter().enumerate().filter(|_| wants_studies);
    let studies = studied.map(|(program, run)| comparison.study(program, run, &lengths)).collect::<Result<_, _>>()?;
    Ok(Results {
        programs: arguments.run.programs.iter().map(|path| path.display().to_string()).collect(),
        is_interrupted: comparison.runner.is_interrupted(),
        names: comparison.names,
        plain,
        sweep,
        studies,
    })
}

impl Comparison<'_> {
    /// `setting` is the sweep's name and value.
    fn round(&self, setting: Option<(&str, &str)>) -> Result<Round, Diagnostic> {
        let mut round = Round { value: setting.map(|(_, value)| value.to_owned()), ..Round::default() };
        let mut reference: Option<(usize, Outputs)> = None;
        for (program, name) in self.names.iter().enumerate().take_while(|_| !self.runner.is_interrupted()) {
            if let Some(refusal) = &self.refusals[program] {
                round.runs.push(Run { outcome: Outcome::Failed(Status::BadFile, refusal.clone()), difference: None });
                continue;
            }
            let label = setting.map_or(name.clone(), |(key, value)| format!("{name} at {key}={value}"));
            let (outcome, outputs) = self.runner.run(&label, program, round.value.as_deref(), None)?;
            let mut run = Run { outcome, difference: None };
            match (&reference, run.counts().filter(|_| run.status() == Status::Success)) {
                (_, None) => {}
                (None, Some(counts)) => {
                    let dumps = counts.usage.memory.keys().map(|address| format!("memory at {address}"));
                    round.outputs = outputs.names().cloned().chain(dumps).collect();
                    reference = Some((program, outputs));
                }
                (Some((first, expected)), Some(counts)) => {
                    let in_files = outputs
                        .difference(expected, &self.names[*first])
                        .map_err(|error| Diagnostic::error(format!("cannot compare the output of {label}: {error}")))?;
                    run.difference =
                        in_files.or_else(|| in_memory(counts, round.runs[*first].counts()?, &self.names[*first]));
                }
            }
            round.runs.push(run);
        }
        Ok(round)
    }

    fn study(&self, program: usize, run: &Run, lengths: &[u64]) -> Result<Option<Study>, Diagnostic> {
        let Some(timed) = run.counts().filter(|_| !self.runner.is_interrupted()) else { return Ok(None) };
        let label = format!("the profile of {}", self.names[program]);
        let (Outcome::Measured(watched), _) = self.runner.run(&label, program, None, Some(lengths))? else {
            return Ok(None);
        };
        let (is_partial, timelines) = (watched.counts.cycles < timed.cycles, watched.timelines);
        Ok(watched.profile.map(|profile| Study { profile, timelines, is_partial }))
    }
}

fn in_memory(own: &Counts, other: &Counts, other_name: &str) -> Option<String> {
    let (address, _) =
        own.usage.memory.iter().find(|&(address, bytes)| other.usage.memory.get(address) != Some(bytes))?;
    Some(format!("the memory at {address} differs from that of {other_name}"))
}

/// All programs get the same, so that their timelines compare: the longest run, and a close-up.
fn timeline_lengths(round: &Round) -> Vec<u64> {
    let has_scores = round.best().is_some();
    let all = || round.runs.iter().filter(|run| run.status() == Status::Success || !has_scores).flat_map(Run::counts);
    let whole = all().map(|counts| counts.cycles).max().unwrap_or(0);
    let time_for = |wanted: u64, count: fn(&Counts) -> u64| {
        all().filter_map(|counts| Some(counts.cycles.checked_div(count(counts))?.saturating_mul(wanted))).max()
    };
    let close_up =
        time_for(CLOSE_UP_PROGRAMS, |counts| counts.usage.channels.values().map(|channel| channel.programs).sum())
            .filter(|&length| length < whole / 2)
            .or_else(|| time_for(CLOSE_UP_BYTES, Counts::bytes));
    [whole].into_iter().chain(close_up.filter(|&length| 0 < length && length < whole / 2)).collect()
}

fn short_names(paths: &[PathBuf]) -> Vec<String> {
    let mut folders = paths.first().into_iter().flat_map(|path| path.ancestors().skip(1));
    let shared = folders
        .find(|folder| paths.iter().all(|path| path.starts_with(folder) && path != folder))
        .unwrap_or(Path::new(""));
    paths.iter().map(|path| path.strip_prefix(shared).unwrap_or(path).display().to_string()).collect()
}
