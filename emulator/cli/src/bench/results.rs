//! What a comparison has found.

use std::collections::BTreeSet;

use sicemu_profile::{Profile, Timeline};

use super::trial::{Counts, Measurement};
use crate::figures::{fraction, grouped};
use crate::run::profile;
use crate::status::Status;

pub(super) enum Outcome {
    Measured(Box<Measurement>),
    /// The program did not load, or the run did not come to an orderly end.
    Failed(Status, String),
}

/// One program under one setting.
pub(super) struct Run {
    pub(super) outcome: Outcome,
    /// How its output differs from that of most programs that halted.
    pub(super) difference: Option<String>,
}

/// Every program under one setting, in order. After Ctrl-C the last are missing.
#[derive(Default)]
pub(super) struct Round {
    /// Of the sweep.
    pub(super) value: Option<String>,
    pub(super) runs: Vec<Run>,
    /// What has been compared.
    pub(super) outputs: BTreeSet<String>,
}

/// What a second, watched run of a program has added.
pub(super) struct Study {
    pub(super) profile: Profile,
    /// The whole run, and a close-up if that is shorter.
    pub(super) timelines: Vec<Timeline>,
    /// Whether it stopped sooner than the run that was timed.
    pub(super) is_partial: bool,
}

pub(super) struct Results {
    /// As the user gave them.
    pub(super) programs: Vec<String>,
    /// Without the folders that they have in common.
    pub(super) names: Vec<String>,
    /// With the options as they were given.
    pub(super) plain: Round,
    pub(super) sweep: Option<(String, Vec<Round>)>,
    /// One for each of the plain runs, or none at all.
    pub(super) studies: Vec<Option<Study>>,
    pub(super) is_interrupted: bool,
}

impl Run {
    pub(super) fn measurement(&self) -> Option<&Measurement> {
        match &self.outcome {
            Outcome::Measured(measurement) => Some(measurement),
            Outcome::Failed(..) => None,
        }
    }

    pub(super) fn counts(&self) -> Option<&Counts> {
        self.measurement().map(|measurement| &measurement.counts)
    }

    pub(super) fn status(&self) -> Status {
        match &self.outcome {
            Outcome::Measured(measurement) => measurement.status,
            Outcome::Failed(status, _) => *status,
        }
    }

    pub(super) fn message(&self) -> Option<&str> {
        match &self.outcome {
            Outcome::Measured(measurement) => measurement.message.as_deref(),
            Outcome::Failed(_, message) => Some(message),
        }
    }

    /// `None` unless it halted.
    pub(super) fn cycles(&self) -> Option<u64> {
        self.counts().filter(|_| self.status() == Status::Success).map(|counts| counts.cycles)
    }

    /// `None` unless it did the job, since only then do its cycles compare.
    pub(super) fn score(&self) -> Option<u64> {
        self.cycles().filter(|_| self.difference.is_none())
    }
}

impl Counts {
    /// The bytes read or the bytes written, whichever are more, so that a copied byte counts once.
    pub(super) fn bytes(&self) -> u64 {
        let devices = || self.usage.devices.values();
        devices().map(|device| device.bytes_read).sum::<u64>().max(devices().map(|device| device.bytes_written).sum())
    }

    pub(super) fn cycles_per_byte(&self) -> Option<f64> {
        (self.bytes() > 0).then(|| fraction(self.cycles, self.bytes()))
    }

    pub(super) fn cache_hit_rate(&self) -> Option<f64> {
        let (hits, misses) = (self.usage.cache.hits, self.usage.cache.misses);
        (hits + misses > 0).then(|| fraction(hits, hits + misses))
    }

    pub(super) fn mips(&self) -> f64 {
        self.instructions as f64 / self.host_seconds.max(f64::EPSILON) / 1e6
    }

    /// With the names of [`CPU_STATES`].
    pub(super) fn cpu(&self) -> [u64; 4] {
        let cpu = &self.usage.cpu;
        [cpu.computing, cpu.polling, cpu.stalled, cpu.idle]
    }

    /// The devices that it used and then the channels, each with its busy cycles.
    pub(super) fn units(&self) -> impl Iterator<Item = (Unit, u64)> {
        let used = self
            .usage
            .devices
            .iter()
            .filter(|(_, device)| device.bytes_read + device.bytes_written + device.busy_cycles > 0);
        let devices = used.map(|(code, device)| (Unit::Device(code.clone()), device.busy_cycles));
        devices.chain(
            self.usage.channels.iter().map(|(number, channel)| (Unit::Channel(number.clone()), channel.busy_cycles)),
        )
    }

    pub(super) fn busy_cycles(&self, unit: &Unit) -> Option<u64> {
        self.units().find(|(own, _)| own == unit).map(|(_, cycles)| cycles)
    }
}

pub(super) const CPU_STATES: [&str; 4] = ["computing", "polling", "stalled", "idle"];

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Unit {
    Device(String),
    Channel(String),
}

pub(super) fn units<'a>(runs: impl IntoIterator<Item = &'a Run>) -> BTreeSet<Unit> {
    runs.into_iter().flat_map(Run::counts).flat_map(Counts::units).map(|(unit, _)| unit).collect()
}

impl Study {
    pub(super) fn title(&self, program: &str) -> String {
        match self.is_partial {
            true => format!("{program}, in its first {} cycles", grouped(profile::total(&self.profile))),
            false => program.to_owned(),
        }
    }
}

impl Round {
    pub(super) fn best(&self) -> Option<u64> {
        self.runs.iter().filter_map(Run::score).min()
    }
}

impl Results {
    pub(super) fn rounds(&self) -> impl Iterator<Item = &Round> {
        [&self.plain].into_iter().chain(self.sweep.iter().flat_map(|(_, rounds)| rounds))
    }

    /// `None` if there has been nothing to compare.
    pub(super) fn do_outputs_agree(&self) -> Option<bool> {
        let differs = self.rounds().flat_map(|round| &round.runs).any(|run| run.difference.is_some());
        let has_compared =
            |round: &Round| round.runs.iter().flat_map(Run::cycles).count() > 1 && !round.outputs.is_empty();
        (differs || self.rounds().any(has_compared)).then_some(!differs)
    }

    /// That of the first run that did not halt, or else 1 if any output differs.
    pub(super) fn status(&self) -> Status {
        let differs = (self.do_outputs_agree() == Some(false)).then_some(Status::BadFile);
        let failure =
            self.rounds().flat_map(|round| &round.runs).map(Run::status).find(|&status| status != Status::Success);
        self.is_interrupted.then_some(Status::Interrupted).or(failure).or(differs).unwrap_or(Status::Success)
    }
}
