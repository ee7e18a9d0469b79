//! What `sicemu test` prints: the failures as they come, and then a summary by program.

use std::fmt::Write;

use sicemu_grader::{Graded, Outcome, Submission, Suite, Verdict};
use sicemu_isa::Diagnostic;
use sicemu_isa::text::Printable;

use super::TestArguments;
use super::report::{Report, Spool, Totals};
use crate::figures::grouped;
use crate::output::Output;

const WIDEST_NAME: usize = 50;
const LONGEST_REASON: usize = 70;

pub(super) struct Text {
    output: Output,
    is_quiet: bool,
    lists_passes: bool,
    /// Otherwise only a program's first failure is.
    explains_all: bool,
    is_class: bool,
    has_points: bool,
    name_width: usize,
    has_printed: bool,
    rows: Spool,
}

impl Text {
    pub(super) fn new(output: Output, arguments: &TestArguments, suite: &Suite, submissions: &[Submission]) -> Text {
        let widths = submissions.iter().map(|submission| submission.name(suite).chars().count());
        Text {
            output,
            is_quiet: arguments.quiet,
            lists_passes: arguments.verbose || submissions.len() == 1,
            explains_all: arguments.verbose || submissions.len() == 1 || arguments.programs.is_empty(),
            is_class: submissions.len() > 1,
            has_points: suite.cases.iter().any(|case| case.points != 1.0),
            name_width: widths.max().unwrap_or(0).clamp("program".len(), WIDEST_NAME),
            has_printed: false,
            rows: Spool::new(),
        }
    }

    fn cases(&self, name: &str, graded: &Graded) -> String {
        let (mut text, mut last_explained, mut last_warning) = (String::new(), None, None);
        let program = if self.is_class { format!("{}: ", Printable(name)) } else { String::new() };
        // A program that does not load fails every case for one reason.
        let is_same = |(_, one): &(_, Verdict), (_, other): &(_, Verdict)| {
            one.outcome == Outcome::Error && one.details == other.details
        };
        for alike in graded.verdicts.chunk_by(is_same) {
            let (case, verdict) = &alike[0];
            let others = if alike.len() > 1 { format!(", and {} more", alike.len() - 1) } else { String::new() };
            let title = format!("{program}{}{others}", Printable(&case.name));
            let word = if verdict.outcome == Outcome::Fail { "FAIL " } else { "ERROR" };
            let is_new_warning = !verdict.details.is_empty() && last_warning != Some(&verdict.details);
            let _ = match verdict.run {
                Some(run) if verdict.outcome == Outcome::Pass && (self.lists_passes || is_new_warning) => {
                    let lines =
                        verdict.details.lines().filter(|_| is_new_warning).map(|line| format!("      {line}\n"));
                    last_warning = Some(&verdict.details).filter(|_| is_new_warning).or(last_warning);
                    write!(text, "ok    {title}  ({} cycles)\n{}", grouped(run.cycles), lines.collect::<String>())
                }
                _ if verdict.outcome == Outcome::Pass => Ok(()),
                _ if last_explained == Some(&verdict.details) || last_explained.is_some() && !self.explains_all => {
                    writeln!(text, "{word} {title}: {}", verdict.message)
                }
                _ => {
                    last_explained = Some(&verdict.details);
                    writeln!(text, "{word} {title}\n      {}", verdict.details.replace('\n', "\n      "))
                }
            };
        }
        text
    }

    fn row(&self, [name, passed, points, cycles, reason]: [&str; 5]) -> String {
        let (width, points) =
            (self.name_width, if self.has_points { format!("  {points:>11}") } else { String::new() });
        format!("{name:width$}  {passed:>7}{points}  {cycles:>13}  {reason}").trim_end().to_owned()
    }
}

impl Report for Text {
    fn add(&mut self, name: &str, graded: &Graded) -> Result<(), Diagnostic> {
        let tally = graded.tally();
        let reason = graded.first_failure();
        let reason =
            reason.strip_prefix(name).and_then(|rest| rest.strip_prefix(':')).map_or(reason.to_owned(), |rest| {
                if rest.starts_with(' ') { rest.trim_start().to_owned() } else { format!("line {rest}") }
            });
        let reason = reason
            .char_indices()
            .nth(LONGEST_REASON)
            .map_or(reason.clone(), |(end, _)| format!("{}...", &reason[..end]));
        let row = self.row([
            &Printable(name).to_string(),
            &format!("{}/{}", tally.passed, tally.cases()),
            &format!("{}/{}", tally.points, tally.max_points),
            &if tally.is_perfect() { grouped(tally.cycles) } else { String::new() },
            &reason,
        ]);
        self.rows.add(row)?;
        let text = if self.is_quiet { String::new() } else { self.cases(name, graded) };
        self.has_printed |= !text.is_empty();
        self.output.write(text).and_then(|()| self.output.flush())
    }

    fn finish(self: Box<Self>, totals: &Totals) -> Result<(), Diagnostic> {
        let titles = self.row([
            "program",
            "passed",
            "points",
            "cycles",
            if totals.cases.is_perfect() { "" } else { "first failure" },
        ]);
        let Text { mut output, rows, has_printed, .. } = *self;
        if totals.programs > 0 {
            output.write(format_args!("{}{titles}\n", if has_printed { "\n" } else { "" }))?;
            rows.copy_to(&mut output)?;
        }
        let [perfect, programs, passed, cases, left] =
            [totals.perfect, totals.programs, totals.cases.passed, totals.cases.cases(), totals.not_graded]
                .map(grouped);
        if totals.programs > 1 {
            output.write(format_args!(
                "\n{perfect} of {programs} programs passed every case, and {passed} of {cases} cases passed.\n"
            ))?;
        }
        output.finish(match (totals.programs, totals.not_graded) {
            (0, 0) => "This shard has nothing to grade.\n".to_owned(),
            (_, 0) => String::new(),
            _ => format!("Stopped early. Programs that are not graded: {left}.\n"),
        })
    }
}
