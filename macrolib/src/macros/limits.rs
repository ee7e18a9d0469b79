//! What stops a runaway macro within a second or so. The manual lists these limits.

use sicemu_isa::Diagnostic;

/// Of a file, and of the whole program once expanded: more than it takes to fill memory.
pub(super) const MAX_LINES: usize = 2_000_000;
pub(super) const MAX_LINE_BYTES: usize = 1 << 20;
/// Of calls and includes together.
pub(super) const MAX_DEPTH: usize = 10_000;
const MAX_WORK_MIB: usize = 64;
/// What it costs to visit a line, or to set up a variable, in bytes of text.
pub(super) const STEP_COST: usize = 8;

/// Counts the text that has been read and made, each time round a loop.
#[derive(Default)]
pub(super) struct Work(usize);

impl Work {
    pub(super) fn add(&mut self, bytes: usize) {
        self.0 += bytes;
    }

    pub(super) fn is_over_limit(&self) -> bool {
        self.0 > MAX_WORK_MIB << 20
    }

    /// Makes the next check fail, for a line that has grown without end.
    pub(super) fn exhaust(&mut self) {
        self.0 += MAX_WORK_MIB << 20;
    }
}

pub(super) fn too_much_work() -> Diagnostic {
    let message = format!(
        "the expansion does not end: it passed the limit of {MAX_WORK_MIB} MiB of text, or of {} MiB in one line",
        MAX_LINE_BYTES >> 20
    );
    Diagnostic::error(message).help("check the condition that should end the loop or the recursion")
}

pub(super) fn too_many_lines() -> Diagnostic {
    Diagnostic::error(format!("the program has more lines than the limit of {MAX_LINES}"))
        .help("if a macro makes them, check the condition that should end its loop")
}

pub(super) fn too_deep() -> Diagnostic {
    Diagnostic::error(format!("calls are nested deeper than the limit of {MAX_DEPTH}"))
        .help("a macro that calls itself needs an IF that ends the recursion")
}
