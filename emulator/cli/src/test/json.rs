//! The JSON of `sicemu test`, with a line for each program. Keys may be added, but none removed or changed.

use serde::Serialize;
use serde_json::{Value, json};
use sicemu_grader::{Graded, Outcome, Tally};
use sicemu_isa::Diagnostic;

use super::report::{Report, Totals};
use crate::output::Output;

const FORMAT: u32 = 1;

pub(super) struct Json {
    file: Output,
    /// What must come before the first program.
    opening: Option<String>,
}

#[derive(Serialize)]
struct Program<'a> {
    program: &'a str,
    #[serde(flatten)]
    tally: Tally,
    cases: Vec<Case<'a>>,
}

#[derive(Serialize)]
struct Case<'a> {
    name: &'a str,
    result: Outcome,
    points: f64,
    max_points: f64,
    stop: Option<&'static str>,
    cycles: Option<u64>,
    instructions: Option<u64>,
    #[serde(skip_serializing_if = "str::is_empty")]
    message: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    details: &'a str,
}

impl Json {
    pub(super) fn new(file: Output, suite: &str) -> Json {
        Json { file, opening: Some(format!("{{\"format\":{FORMAT},\"suite\":{},\"programs\":[", Value::from(suite))) }
    }
}

impl Report for Json {
    fn add(&mut self, name: &str, graded: &Graded) -> Result<(), Diagnostic> {
        let cases = graded.verdicts.iter().map(|(case, verdict)| Case {
            name: &case.name,
            result: verdict.outcome,
            points: case.points_for(verdict),
            max_points: case.points,
            stop: verdict.run.map(|run| run.ending.name()),
            cycles: verdict.run.map(|run| run.cycles),
            instructions: verdict.run.map(|run| run.instructions),
            message: &verdict.message,
            details: &verdict.details,
        });
        let program = Program { program: name, tally: graded.tally(), cases: cases.collect() };
        let line = serde_json::to_string(&program).map_err(|error| Diagnostic::error(error.to_string()))?;
        self.file.write(format_args!("{}\n{line}", self.opening.take().unwrap_or(",".to_owned())))?;
        self.file.flush()
    }

    fn finish(self: Box<Self>, totals: &Totals) -> Result<(), Diagnostic> {
        let summary = json!({
            "programs": totals.programs,
            "programs_passed": totals.perfect,
            "programs_not_graded": totals.not_graded,
            "passed": totals.cases.passed,
            "failed": totals.cases.failed,
            "errors": totals.cases.errors,
        });
        self.file.finish(format_args!("{}\n],\"summary\":{summary}}}\n", self.opening.unwrap_or_default()))
    }
}
