//! Notices a channel program that failed without the program ever finding out.
//!
//! `TIO; JEQ` waits for any ending, so it does not count. Reading the status word does, and so does a jump that tells
//! TIO's `<` from its `>`. Both are looked for by stepping, for a while after the ending and after each TIO.

use sicemu_isa::{Access, Diagnostic, Instruction, Opcode, Operands, Register, Word};

use crate::channels::{Failure, Status, WorkArea};
use crate::cpu::Cpu;
use crate::devices::Gravity;
use crate::{ChannelNumber, Program};

/// Under a second of stepping.
const INSTRUCTIONS_WATCHED: u64 = 10_000_000;
/// A program that goes on after device errors could otherwise fill the screen with them.
const MAX_ERRORS_TOLD: usize = 8;

#[derive(Clone, Default)]
pub(super) struct Unseen {
    /// Those whose status is still in its work area.
    current: Vec<Failure>,
    /// Those whose status has been replaced, without repeats.
    missed: Vec<Failure>,
    /// The channel that CC tells of.
    tested: Option<ChannelNumber>,
    until_instruction: u64,
    errors_told: Vec<Diagnostic>,
}

impl Unseen {
    #[inline]
    pub(super) fn is_watching(&self, cpu: &Cpu) -> bool {
        cpu.instructions < self.until_instruction
    }

    #[inline]
    pub(super) fn collect(&mut self, cpu: &mut Cpu) {
        while let Some(failure) = cpu.channels.failures.pop() {
            self.until_instruction = cpu.instructions + INSTRUCTIONS_WATCHED;
            self.tell_cause(&failure, cpu);
            self.current.push(failure);
        }
    }

    /// The program learns only the status, so the user is told why the device failed.
    fn tell_cause(&mut self, Failure { channel, status, command, error, .. }: &Failure, cpu: &mut Cpu) {
        let is_new =
            |message: &&Diagnostic| !self.errors_told.contains(message) && self.errors_told.len() < MAX_ERRORS_TOLD;
        if let Some(message) = error.as_ref().map(|error| &*error.message).filter(is_new) {
            let note = format!("channel {channel} ends with {status}, at `{}`", command.as_deref().unwrap_or_default());
            cpu.bus.notify(&message.clone().into_warning().detail("note", note));
            self.errors_told.push(message.clone());
        }
    }

    pub(super) fn note_tio(&mut self, channel: ChannelNumber, cpu: &Cpu) {
        if self.current.iter().any(|failure| failure.channel == channel) {
            self.until_instruction = cpu.instructions + INSTRUCTIONS_WATCHED;
            self.tested = Some(channel);
        }
    }

    /// TIO's answer goes into the work area with CC, beyond following, so the program gets the benefit of the doubt.
    pub(super) fn note_interrupt(&mut self) {
        self.current.retain(|failure| self.tested != Some(failure.channel));
        self.tested = None;
        self.rest_if_done();
    }

    pub(super) fn restart(&mut self, channel: ChannelNumber) {
        for failure in self.current.extract_if(.., |failure| failure.channel == channel) {
            if !self.missed.iter().any(|other| is_alike(other, &failure)) {
                self.missed.push(failure);
            }
        }
        self.rest_if_done();
    }

    /// Looks at the instruction that is about to run.
    pub(super) fn look(&mut self, cpu: &Cpu) {
        use Opcode::*;
        let Ok(instruction) = cpu.fetch(cpu.registers.pc) else { return };
        let told_of = self.tested.filter(|_| tells_less_from_greater(instruction));
        if matches!(instruction.opcode(), COMP | COMPR | COMPF | TIX | TIXR | TD | TIO | LPS) {
            self.tested = None;
        }
        let operand = cpu.operand_of(instruction).filter(|_| matches!(instruction.opcode().access(), Access::Read(_)));
        self.current.retain(|failure| {
            let status = WorkArea::of(failure.channel).status;
            let is_read = operand
                .is_some_and(|(start, length)| start < status.after(Word::BYTES) && status < start.after(length));
            !is_read && told_of != Some(failure.channel)
        });
        self.rest_if_done();
    }

    /// A device that did not work, if the program went on as though it had.
    pub(super) fn breakdown(&self) -> Option<Diagnostic> {
        let failure = self.all().find(|failure| is_breakdown(failure))?;
        Some(failure.error.clone()?.message.detail("note", summary(failure)))
    }

    /// For all other failures.
    pub(super) fn warnings(&self, program: &Program) -> impl Iterator<Item = Diagnostic> {
        self.all().filter(|failure| !is_breakdown(failure)).map(|failure| {
            let mut warning = Diagnostic::warning(summary(failure)).detail("at", program.describe(failure.at));
            warning = failure.command.iter().fold(warning, |warning, command| warning.detail("command", command));
            if !failure.is_first_command && failure.status != Status::DeviceError {
                warning =
                    warning.detail("note", "if that is data, the channel program lacks its end: CCEND, or WORD 0,0");
            }
            let place = WorkArea::of(failure.channel).status;
            let note =
                format!("after TIO, JGT jumps if the channel did not end well; the status is the word at {place}");
            failure.help.iter().fold(warning.detail("note", note), Diagnostic::help)
        })
    }

    fn all(&self) -> impl Iterator<Item = &Failure> {
        let is_new = |failure: &&Failure| !self.missed.iter().any(|other| is_alike(other, failure));
        self.missed.iter().chain(self.current.iter().filter(is_new))
    }

    fn rest_if_done(&mut self) {
        if self.current.is_empty() {
            (self.until_instruction, self.tested) = (0, None);
        }
    }
}

fn summary(Failure { channel, status, .. }: &Failure) -> String {
    format!("channel {channel} ended with {status}, and the program never looked")
}

fn is_breakdown(failure: &Failure) -> bool {
    failure.error.as_ref().is_some_and(|error| error.gravity == Gravity::Breakdown)
}

fn is_alike(one: &Failure, other: &Failure) -> bool {
    (one.channel, one.status, is_breakdown(one)) == (other.channel, other.status, is_breakdown(other))
}

fn tells_less_from_greater(instruction: Instruction) -> bool {
    matches!(instruction.opcode(), Opcode::JGT | Opcode::JLT | Opcode::STSW)
        || matches!(instruction.operands(), Operands::Registers(Register::SW, _))
}
