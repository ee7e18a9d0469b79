//! Notices a channel program that failed without the program ever finding out.
//!
//! `TIO; JEQ` waits for any ending, so it does not count. Reading the status word does, and so does a jump that tells
//! TIO's `<` from its `>`. Both are looked for by stepping, for a while after each occasion to do either.

use sicemu_isa::{Diagnostic, Instruction, Opcode, Operands, Register};

use crate::channels::{Failure, WorkArea};
use crate::cpu::Cpu;
use crate::{ChannelNumber, Program};

const INSTRUCTIONS_WATCHED: u64 = 10_000;
const STATUS_BYTES: usize = 3;

#[derive(Default)]
pub(super) struct Unseen {
    /// Those whose status is still in its work area.
    current: Vec<Failure>,
    /// The first of each channel whose status has been replaced.
    missed: Vec<Failure>,
    /// The channel that CC tells of.
    tested: Option<ChannelNumber>,
    until_instruction: u64,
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
            self.current.push(failure);
        }
    }

    /// For a TIO of `channel`, or its interrupt.
    pub(super) fn remind(&mut self, channel: ChannelNumber, is_in_condition_code: bool, cpu: &Cpu) {
        if self.current.iter().any(|failure| failure.channel == channel) {
            self.until_instruction = cpu.instructions + INSTRUCTIONS_WATCHED;
            self.tested = is_in_condition_code.then_some(channel);
        }
    }

    pub(super) fn restart(&mut self, channel: ChannelNumber) {
        for failure in self.current.extract_if(.., |failure| failure.channel == channel) {
            if self.missed.iter().all(|other| other.channel != channel) {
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
        let operand = cpu.operand_of(instruction);
        self.current.retain(|failure| {
            let status = WorkArea::of(failure.channel).status;
            let is_read = operand
                .is_some_and(|(start, length)| start < status.after(STATUS_BYTES) && status < start.after(length));
            !is_read && told_of != Some(failure.channel)
        });
        self.rest_if_done();
    }

    pub(super) fn warnings(&self, program: &Program) -> impl Iterator<Item = Diagnostic> {
        let is_first = |failure: &&Failure| self.missed.iter().all(|other| other.channel != failure.channel);
        self.missed.iter().chain(self.current.iter().filter(is_first)).map(
            |Failure { channel, status, at, command, help }| {
                let warning =
                    Diagnostic::warning(format!("channel {channel} ended with {status}, and the program never looked"));
                let warning = warning.detail("at", program.describe(*at));
                let warning = command.iter().fold(warning, |warning, command| warning.detail("command", command));
                let place = WorkArea::of(*channel).status;
                let note =
                    format!("after TIO, JGT jumps if the channel did not end well; the status is the word at {place}");
                help.iter().fold(warning.detail("note", note), Diagnostic::help)
            },
        )
    }

    fn rest_if_done(&mut self) {
        if self.current.is_empty() {
            (self.until_instruction, self.tested) = (0, None);
        }
    }
}

fn tells_less_from_greater(instruction: Instruction) -> bool {
    matches!(instruction.opcode(), Opcode::JGT | Opcode::JLT | Opcode::STSW)
        || matches!(instruction.operands(), Operands::Registers(Register::SW, _))
}
