//! What has come of a case, and of all the cases of a program.

use std::ops::AddAssign;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use sicemu_machine::Stop;

use crate::{Case, Submission};

/// How a run has ended.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs, reason = "they are those of a report")]
pub enum Ending {
    Halt,
    Fault,
    Limit,
    DeviceError,
}

impl Ending {
    pub(crate) const ALL: [Ending; 4] = [Ending::Halt, Ending::Fault, Ending::Limit, Ending::DeviceError];

    pub(crate) fn of(stop: &Stop) -> Ending {
        match stop {
            Stop::Halt => Ending::Halt,
            Stop::Fault(_) => Ending::Fault,
            Stop::Limit(_) => Ending::Limit,
            _ => Ending::DeviceError,
        }
    }

    /// As `stop` has it.
    pub fn name(self) -> &'static str {
        match self {
            Ending::Halt => "halt",
            Ending::Fault => "fault",
            Ending::Limit => "limit",
            Ending::DeviceError => "device-error",
        }
    }
}

/// Whether a case has passed.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    /// It did all that was expected.
    Pass,
    /// It ran, and did something else.
    Fail,
    /// It did not load, or its process was lost.
    Error,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[allow(missing_docs, reason = "the fields say what they are")]
pub struct Run {
    pub ending: Ending,
    pub cycles: u64,
    pub instructions: u64,
}

/// Its texts are fit to print.
#[derive(Clone, Serialize, Deserialize)]
pub struct Verdict {
    /// Whether it has passed.
    pub outcome: Outcome,
    /// `None` if it did not run.
    pub run: Option<Run>,
    /// The first reason, on one line.
    pub message: String,
    /// All of them, with differences and hints. A pass has any warnings of its run.
    pub details: String,
    /// On the host.
    pub time: Duration,
}

impl Verdict {
    pub(crate) fn error(message: String, details: String) -> Verdict {
        Verdict { outcome: Outcome::Error, run: None, message, details, time: Duration::ZERO }
    }
}

/// A program with all its verdicts.
pub struct Graded<'a> {
    /// Whose they are.
    pub submission: &'a Submission,
    /// In the suite's order.
    pub verdicts: Vec<(&'a Case, Verdict)>,
}

/// Verdicts, counted.
#[derive(Clone, Copy, Default, Serialize)]
#[allow(missing_docs, reason = "the fields say what they are")]
pub struct Tally {
    pub passed: u64,
    pub failed: u64,
    pub errors: u64,
    pub points: f64,
    pub max_points: f64,
    pub cycles: u64,
}

impl Tally {
    /// How many there were.
    pub fn cases(&self) -> u64 {
        self.passed + self.failed + self.errors
    }

    /// Whether every case has passed.
    pub fn is_perfect(&self) -> bool {
        self.passed == self.cases()
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Tally) {
        // Ten cases of 0.1 are worth 1.
        let sum = |one: f64, other: f64| ((one + other) * 1e9).round() / 1e9;
        self.passed += other.passed;
        self.failed += other.failed;
        self.errors += other.errors;
        (self.points, self.max_points) = (sum(self.points, other.points), sum(self.max_points, other.max_points));
        self.cycles = self.cycles.saturating_add(other.cycles);
    }
}

impl Graded<'_> {
    /// Its message; empty if there is none.
    pub fn first_failure(&self) -> &str {
        let failure = self.verdicts.iter().find(|(_, verdict)| verdict.outcome != Outcome::Pass);
        failure.map_or("", |(_, verdict)| &verdict.message)
    }

    /// Of all its cases.
    pub fn tally(&self) -> Tally {
        let mut tally = Tally::default();
        for (case, verdict) in &self.verdicts {
            let count = |outcome| u64::from(verdict.outcome == outcome);
            tally += Tally {
                passed: count(Outcome::Pass),
                failed: count(Outcome::Fail),
                errors: count(Outcome::Error),
                points: case.points_for(verdict),
                max_points: case.points,
                cycles: verdict.run.map_or(0, |run| run.cycles),
            };
        }
        tally
    }
}

impl Case {
    /// All of them, or none.
    pub fn points_for(&self, verdict: &Verdict) -> f64 {
        if verdict.outcome == Outcome::Pass { self.points } else { 0.0 }
    }
}
