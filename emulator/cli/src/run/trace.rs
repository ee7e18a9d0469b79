//! `--trace`: a line for each instruction, with the operand that it used and the registers that it changed.

use std::io::{self, IsTerminal};
use std::path::Path;

use sicemu_isa::{Diagnostic, Hex, Register};
use sicemu_machine::{Executed, Observer};

use crate::output::{self, Output};

pub(super) struct Trace {
    output: Output,
    /// Someone may be watching, perhaps at a low speed or while the program waits for a key.
    is_watched: bool,
    has_failed: bool,
}

impl Trace {
    pub(super) fn create(path: &Path) -> Result<Trace, Diagnostic> {
        let mut output = Output::create(path)?;
        output.write(format_args!("{:>10}  {:6}  {:8}  {:20}  effect\n", "cycle", "pc", "code", "instruction"))?;
        if output::is_standard(path) {
            // Ahead of anything that the program writes there.
            output.flush()?;
        }
        let is_watched = output::is_standard(path) && io::stdout().is_terminal();
        Ok(Trace { output, is_watched, has_failed: false })
    }

    /// A failure that has already stopped the run is not reported again.
    pub(super) fn finish(self) -> Result<(), Diagnostic> {
        if self.has_failed { Ok(()) } else { self.output.finish("") }
    }
}

impl Observer for Trace {
    fn executed(&mut self, executed: &Executed) -> Result<(), Diagnostic> {
        let Executed { start, instruction, bytes, before, after, operand, .. } = *executed;
        let pc = before.pc();
        let changed = after.list(|register| match register {
            Register::PC => after.pc() != pc.after(instruction.length()),
            Register::F => after.float() != before.float(),
            _ => after.word(register) != before.word(register),
        });
        let operand = operand.map(|(address, bytes)| format!("[{address}]={} ", Hex(bytes))).unwrap_or_default();
        let line =
            format!("{start:>10}  {pc}  {:8}  {:20}  {operand}{changed}", Hex(bytes), instruction.display_at(pc));
        let mut written = self.output.write(format_args!("{}\n", line.trim_end()));
        if self.is_watched {
            written = written.and_then(|()| self.output.flush());
        }
        self.has_failed = written.is_err();
        written
    }
}
