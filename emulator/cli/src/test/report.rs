//! What the reports share. Each gets one program at a time, so none keeps a whole class in memory.

use std::fmt::Display;
use std::io::{self, BufRead, BufReader, Seek, Write};

use sicemu_grader::{Graded, Tally};
use sicemu_isa::Diagnostic;
use tempfile::SpooledTempFile;

use crate::output::Output;

const SPOOL_BYTES: usize = 256 << 10;

pub(super) trait Report {
    fn add(&mut self, name: &str, graded: &Graded) -> Result<(), Diagnostic>;

    fn finish(self: Box<Self>, totals: &Totals) -> Result<(), Diagnostic>;
}

#[derive(Default)]
pub(super) struct Totals {
    pub(super) programs: u64,
    /// Those that have passed every case.
    pub(super) perfect: u64,
    /// Those that Ctrl-C has left.
    pub(super) not_graded: u64,
    pub(super) cases: Tally,
}

impl Totals {
    pub(super) fn add(&mut self, graded: &Graded) {
        let tally = graded.tally();
        self.programs += 1;
        self.perfect += u64::from(tally.is_perfect());
        self.cases += tally;
    }
}

/// Lines that must wait for what comes before them. Many go to a temporary file.
pub(super) struct Spool(SpooledTempFile);

impl Spool {
    pub(super) fn new() -> Spool {
        Spool(SpooledTempFile::new(SPOOL_BYTES))
    }

    pub(super) fn add(&mut self, line: impl Display) -> Result<(), Diagnostic> {
        self.0.write_all(format!("{line}\n").as_bytes()).map_err(failure)
    }

    pub(super) fn copy_to(mut self, output: &mut Output) -> Result<(), Diagnostic> {
        self.0.rewind().map_err(failure)?;
        BufReader::new(self.0).lines().try_for_each(|line| output.write(format_args!("{}\n", line.map_err(failure)?)))
    }
}

fn failure(error: io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot use a temporary file in {}: {error}", std::env::temp_dir().display()))
        .help("make room there, or choose another folder with TMPDIR (on Windows, TMP)")
}
