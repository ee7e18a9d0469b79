//! The one way to watch a run. Without an observer it costs nothing; with one, `step` runs everything.

use sicemu_isa::{Access, Address, Diagnostic, Instruction, Mode};

use crate::cpu::{Cpu, Progress, Trap};
use crate::{Cycles, Registers};

/// Watches a run.
pub trait Observer {
    /// Called after each instruction. An error ends the run as a device error does.
    fn executed(&mut self, executed: &Executed) -> Result<(), Diagnostic>;
}

/// An instruction that has been carried out.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Executed<'a> {
    /// The cycle on which it started.
    pub start: Cycles,
    /// What it was.
    pub instruction: Instruction,
    /// Its bytes, as they were fetched.
    pub bytes: &'a [u8],
    /// The registers before it; PC is its address.
    pub before: &'a Registers,
    /// The registers after it.
    pub after: &'a Registers,
    /// The memory operand that it read or wrote, and what is there now.
    pub operand: Option<(Address, &'a [u8])>,
}

pub(super) fn step(cpu: &mut Cpu, observer: &mut dyn Observer) -> Result<Progress, Trap> {
    let (before, start) = (cpu.registers, cpu.cycles);
    let instruction = cpu.fetch(before.pc)?;
    let length = instruction.length();
    let mut bytes = [0; Instruction::MAX_LENGTH];
    bytes[..length].copy_from_slice(&cpu.memory.tail(before.pc)[..length]);
    let operand = instruction.memory_operand().and_then(|operand| {
        let width = match instruction.opcode().access() {
            Access::Read(width) if operand.mode != Mode::Immediate => width,
            Access::Write(width) => width,
            _ => return None,
        };
        Some((cpu.target_address(operand, before.pc.after(length)).ok()?, usize::from(width)))
    });

    let progress = cpu.step()?;

    let operand = operand.and_then(|(address, width)| Some((address, cpu.memory.tail(address).get(..width)?)));
    observer.executed(&Executed {
        start,
        instruction,
        bytes: &bytes[..length],
        before: &before,
        after: &cpu.registers,
        operand,
    })?;
    Ok(progress)
}
