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

const STANDARD_ERROR: &str = "02";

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
        // The outputs of the programs that have halted. Only those of the first to give each are needed.
        let mut groups: Vec<(Outputs, Vec<usize>)> = Vec::new();
        for (program, name) in self.names.iter().enumerate().take_while(|_| !self.runner.is_interrupted()) {
            if let Some(refusal) = &self.refusals[program] {
                round.runs.push(Run { outcome: Outcome::Failed(Status::BadFile, refusal.clone()), difference: None });
                continue;
            }
            let label = setting.map_or(name.clone(), |(key, value)| format!("{name} at {key}={value}"));
            let (outcome, outputs) = self.runner.run(&label, program, round.value.as_deref(), None)?;
            round.runs.push(Run { outcome, difference: None });
            if round.runs[program].status() == Status::Success {
                let differences = groups
                    .iter()
                    .map(|(theirs, others)| self.difference(&round, (program, &outputs), (others[0], theirs)));
                match differences.collect::<Result<Vec<_>, _>>()?.iter().position(Option::is_none) {
                    Some(group) => groups[group].1.push(program),
                    None => groups.push((outputs, vec![program])),
                }
            }
        }
        // The majority is taken to be right, and of equal groups the first.
        let Some((expected, right)) = groups.iter().rev().max_by_key(|(_, programs)| programs.len()) else {
            return Ok(round);
        };
        for (outputs, programs) in groups.iter().filter(|(_, programs)| programs != right) {
            let difference = self.difference(&round, (programs[0], outputs), (right[0], expected))?;
            programs.iter().for_each(|&program| round.runs[program].difference.clone_from(&difference));
        }
        let dumps = round.runs[right[0]].counts().into_iter().flat_map(|counts| counts.usage.memory.keys());
        round.outputs = expected.names().cloned().chain(dumps.map(|address| format!("memory at {address}"))).collect();
        Ok(round)
    }

    /// Each side is a program of the round, and what it has written.
    fn difference(
        &self,
        round: &Round,
        (program, outputs): (usize, &Outputs),
        (other, expected): (usize, &Outputs),
    ) -> Result<Option<String>, Diagnostic> {
        let in_files = outputs.difference(expected, &self.names[other]).map_err(|error| {
            Diagnostic::error(format!("cannot compare the output of {}: {error}", self.names[program]))
        })?;
        let counts = round.runs[program].counts().zip(round.runs[other].counts());
        Ok(in_files.or_else(|| counts.and_then(|(own, theirs)| in_counts(own, theirs, &self.names[other]))))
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

fn in_counts(own: &Counts, other: &Counts, other_name: &str) -> Option<String> {
    // What a file held before may stand in for output that is missing.
    let [written, expected] = [own, other].map(|counts| {
        let files =
            counts.usage.devices.iter().filter(|(code, device)| device.driver == "file" && *code != STANDARD_ERROR);
        files.map(|(_, device)| device.bytes_written).sum::<u64>()
    });
    if written != expected {
        return Some(format!("it writes {written} bytes to files, but {other_name} writes {expected}"));
    }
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
