//! JUnit XML: a `testsuite` for each program, and in it a `testcase` for each case.

use maud::{Markup, PreEscaped, html};
use sicemu_grader::{Case, Graded, Outcome, Verdict};
use sicemu_isa::Diagnostic;
use sicemu_isa::text::Printable;

use super::report::{Report, Spool, Totals};
use crate::output::Output;

pub(super) struct Junit {
    file: Output,
    suite: String,
    /// The totals come first.
    programs: Spool,
}

impl Junit {
    pub(super) fn new(file: Output, suite: &str) -> Junit {
        Junit { file, suite: legal(suite), programs: Spool::new() }
    }
}

impl Report for Junit {
    fn add(&mut self, name: &str, graded: &Graded) -> Result<(), Diagnostic> {
        let (name, tally) = (legal(name), graded.tally());
        let seconds: f64 = graded.verdicts.iter().map(|(_, verdict)| verdict.time.as_secs_f64()).sum();
        let element = html! {
            testsuite name=(name) tests=(tally.cases()) failures=(tally.failed) errors=(tally.errors) time=(format!("{seconds:.6}")) {
                @for (case, verdict) in &graded.verdicts { "\n  " (testcase(&name, case, verdict)) }
                "\n"
            }
        };
        self.programs.add(element.0)
    }

    fn finish(self: Box<Self>, totals: &Totals) -> Result<(), Diagnostic> {
        const GAP: &str = "\0";
        let (Junit { mut file, suite, mut programs }, mut tally) = (*self, totals.cases);
        if totals.not_graded > 0 {
            // Without it the report could look as if all had passed.
            let message = format!("stopped early; programs that are not graded: {}", totals.not_graded);
            tally.errors += 1;
            programs.add(
                html! {
                    testsuite name=(suite) tests="1" failures="0" errors="1" {
                        testcase classname=(suite) name="every program is graded" { error message=(message) {} }
                    }
                }
                .0,
            )?;
        }
        let root = html! {
            testsuites name=(suite) tests=(tally.cases()) failures=(tally.failed) errors=(tally.errors) { (PreEscaped(GAP)) }
        };
        let (start, end) = root.0.split_once(GAP).unwrap_or_default();
        file.write(format_args!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{start}\n"))?;
        programs.copy_to(&mut file)?;
        file.finish(format_args!("{end}\n"))
    }
}

fn testcase(program: &str, case: &Case, verdict: &Verdict) -> Markup {
    let message = legal(&verdict.message);
    let details = verdict.details.lines().map(legal).collect::<Vec<_>>().join("\n");
    html! {
        testcase classname=(program) name=(legal(&case.name)) time=(format!("{:.6}", verdict.time.as_secs_f64())) {
            @match verdict.outcome {
                Outcome::Pass => @if !details.is_empty() { system-err { (details) } },
                Outcome::Fail => failure message=(message) { (details) },
                Outcome::Error => error message=(message) { (details) },
            }
            @if let Some(run) = verdict.run {
                system-out { (run.cycles) " cycles, " (run.instructions) " instructions" }
            }
        }
    }
}

/// XML has no way to write most control characters, nor the two at the end of the first plane.
fn legal(text: &str) -> String {
    Printable(text).to_string().replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}
