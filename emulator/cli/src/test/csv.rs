//! A row for each program, for a gradebook.

use sicemu_grader::Graded;
use sicemu_isa::Diagnostic;

use super::report::{Report, Totals};
use crate::figures::path_cell;
use crate::output::Output;

const TITLES: &str = "program,passed,failed,errors,points,max_points,cycles,first_failure\n";

pub(super) struct Csv {
    file: Output,
    titles: &'static str,
}

impl Csv {
    pub(super) fn new(file: Output) -> Csv {
        Csv { file, titles: TITLES }
    }
}

impl Report for Csv {
    fn add(&mut self, name: &str, graded: &Graded) -> Result<(), Diagnostic> {
        let (tally, mut row) = (graded.tally(), Vec::new());
        let counts = [tally.passed, tally.failed, tally.errors].map(|count| count.to_string());
        let rest = [
            tally.points.to_string(),
            tally.max_points.to_string(),
            tally.cycles.to_string(),
            path_cell(graded.first_failure()),
        ];
        let written =
            csv::Writer::from_writer(&mut row).write_record([path_cell(name)].into_iter().chain(counts).chain(rest));
        written.map_err(|error| Diagnostic::error(error.to_string()))?;
        self.file.write(format_args!("{}{}", std::mem::take(&mut self.titles), String::from_utf8_lossy(&row)))?;
        self.file.flush()
    }

    fn finish(self: Box<Self>, _: &Totals) -> Result<(), Diagnostic> {
        self.file.finish(self.titles)
    }
}
