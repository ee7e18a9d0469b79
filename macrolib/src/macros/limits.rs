//! What stops a runaway macro within a second or so. The manual lists these limits.

use sicemu_isa::Diagnostic;

use crate::syntax::Operation;

/// Of all files together, and of the whole program once expanded: more than it takes to fill memory.
pub(super) const MAX_LINES: usize = 2_000_000;
pub(super) const MAX_LINE_BYTES: usize = 1 << 20;
/// Of calls and includes together.
pub(super) const MAX_DEPTH: usize = 10_000;
/// For one line of the program's own file, with all that it calls, includes or repeats.
///
/// A fuzzer would spend all its time on runaways.
const MAX_WORK_MIB: usize = if cfg!(fuzzing) { 1 } else { 64 };
const MAX_TOTAL_WORK_MIB: usize = 256;
/// What it costs to visit a line, a variable or a term, in bytes of text.
pub(super) const STEP_COST: usize = 8;

/// Counts the text that has been read and made, each time round a loop.
#[derive(Default)]
pub(super) struct Work {
    total: usize,
    /// The furthest line of the program's own file so far, and the total when it was reached.
    furthest: (u32, usize),
}

impl Work {
    pub(super) fn add(&mut self, bytes: usize) {
        self.total += bytes;
    }

    /// A long program is no runaway as long as it gets on.
    pub(super) fn reach(&mut self, line_number: u32) {
        if line_number > self.furthest.0 {
            self.furthest = (line_number, self.total);
        }
    }

    pub(super) fn is_over_limit(&self) -> bool {
        self.total - self.furthest.1 > MAX_WORK_MIB << 20 || self.total > MAX_TOTAL_WORK_MIB << 20
    }

    /// Makes the next check fail, for a line that has grown without end.
    pub(super) fn exhaust(&mut self) {
        self.total += MAX_WORK_MIB << 20;
    }
}

pub(super) fn too_much_work() -> Diagnostic {
    let limits = format!(
        "the limits are {MAX_WORK_MIB} MiB of text read for one statement, {MAX_TOTAL_WORK_MIB} MiB in all, and {} MiB in a line",
        MAX_LINE_BYTES >> 20
    );
    Diagnostic::error("the expansion does not end")
        .help("check the condition that should end the loop or the recursion")
        .detail("note", limits)
}

pub(super) fn too_many_lines() -> Diagnostic {
    Diagnostic::error(format!("the program has more lines than the limit of {MAX_LINES}"))
        .help("if a macro makes them, check the condition that should end its loop")
}

pub(super) fn too_long() -> Diagnostic {
    Diagnostic::error(format!("the line is longer than the limit of {} MiB", MAX_LINE_BYTES >> 20)).help("split it")
}

pub(super) fn too_deep(name: &str) -> Diagnostic {
    Diagnostic::error(format!("calls are nested deeper than the limit of {MAX_DEPTH}")).help(match Operation::built_in(
        name,
    ) {
        Some(_) => format!("the macro {name} replaces the operation {name}, in its own body too; rename the macro"),
        None => "a macro that calls itself needs an IF that ends the recursion".to_owned(),
    })
}
