//! `--trace`: a line for each instruction, with the operand that it used, the registers that it changed, and its source.
//! What channels, drivers, the cache and interrupts do comes between them, in order of cycle.

use std::io::{self, IsTerminal};
use std::path::Path;

use sicemu_isa::text::Printable;
use sicemu_isa::{Diagnostic, Hex, Register};
use sicemu_machine::{Executed, Observer, Occurrence};
use sicemu_macrolib::SourceMap;

use crate::output::{self, Output};

/// A word of memory and a register.
const EFFECT_WIDTH: usize = 24;

pub(super) struct Trace {
    output: Output,
    pub(super) source_map: SourceMap,
    /// Someone may be watching, perhaps at a low speed or while the program waits for a key.
    is_watched: bool,
    has_failed: bool,
}

impl Trace {
    pub(super) fn create(path: &Path, source_map: SourceMap) -> Result<Trace, Diagnostic> {
        let mut output = Output::create(path)?;
        let last =
            if source_map.is_empty() { "effect".to_owned() } else { format!("{:EFFECT_WIDTH$}  source", "effect") };
        output.write(format_args!("{:>10}  {:6}  {:8}  {:20}  {last}\n", "cycle", "pc", "code", "instruction"))?;
        if output::is_standard(path) {
            // Ahead of anything that the program writes there.
            output.flush()?;
        }
        let is_watched = output::is_standard(path) && io::stdout().is_terminal();
        Ok(Trace { output, source_map, is_watched, has_failed: false })
    }

    fn write(&mut self, line: &str) -> Result<(), Diagnostic> {
        if self.has_failed {
            return Ok(());
        }
        let mut written = self.output.write(format_args!("{line}\n"));
        if self.is_watched {
            written = written.and_then(|()| self.output.flush());
        }
        self.has_failed = written.is_err();
        written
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
        let source = self.source_map.line_at(pc).map(|line| {
            let mark = if line.call().is_some() { "+" } else { ":" };
            format!("{}{mark} {}", line.outermost().place(), line.text())
        });
        let (text, effect, source) = (instruction.display_at(pc), operand + &changed, source.unwrap_or_default());
        let line =
            format!("{start:>10}  {pc}  {:8}  {text:20}  {effect:EFFECT_WIDTH$}  {}", Hex(bytes), Printable(&source));
        self.write(line.trim_end())
    }

    fn occurred(&mut self, Occurrence { cycle, part, text, .. }: &Occurrence) -> Result<(), Diagnostic> {
        self.write(&format!("{cycle:>10}  {part:16}  {}", Printable(text)))
    }
}
