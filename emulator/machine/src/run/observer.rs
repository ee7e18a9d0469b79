//! How a trace or a profile watches a run. Without an observer it costs nothing; with one, `step` runs everything.

use sicemu_isa::{Address, Diagnostic, Instruction, Opcode};

use crate::cpu::status::Condition;
use crate::cpu::{Cpu, Progress, Trap};
use crate::{Cycles, Occurrence, Period, Registers};

/// Watches a run.
pub trait Observer {
    /// Called after each instruction. An error ends the run as a device error does.
    fn executed(&mut self, executed: &Executed) -> Result<(), Diagnostic>;

    /// Called for interrupts, channel commands, driver calls and cache events, in order of time with the instructions.
    fn occurred(&mut self, _: &Occurrence) -> Result<(), Diagnostic> {
        Ok(())
    }

    /// Called for the time that the CPU waits, and that channels and devices work, as it becomes known.
    fn passed(&mut self, _: &Period) {}

    /// Offers to count the laps of a wait instead of running them. True accepts, and they are not reported otherwise.
    fn repeated(&mut self, _: &Repetition) -> bool {
        false
    }
}

/// The instructions that were reported last run so many more times, in the same way.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Repetition {
    /// How many instructions a lap has: at most [`Repetition::LONGEST_LAP`].
    pub length: usize,
    /// How many more laps there are.
    pub times: u64,
}

impl Repetition {
    /// The most instructions in a lap.
    pub const LONGEST_LAP: usize = 256;
}

/// An instruction that has been carried out.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Executed<'a> {
    /// The cycle on which it started.
    pub start: Cycles,
    /// The cycle on which it ended, after any stall.
    pub end: Cycles,
    /// Whether it is a TD or TIO that answered busy.
    pub is_busy_poll: bool,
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
    let Ok(instruction) = cpu.fetch(before.pc) else { return cpu.step() };
    let length = instruction.length();
    let mut bytes = [0; Instruction::MAX_LENGTH];
    bytes[..length].copy_from_slice(&cpu.memory.tail(before.pc)[..length]);
    let operand = cpu.operand_of(instruction);

    let progress = cpu.step()?;
    report_periods(cpu, observer);

    let operand = operand.and_then(|(address, width)| Some((address, cpu.memory.tail(address).get(..width)?)));
    observer.executed(&Executed {
        start,
        end: cpu.cycles,
        is_busy_poll: matches!(instruction.opcode(), Opcode::TD | Opcode::TIO)
            && cpu.registers.sw.condition() == Condition::Equal,
        instruction,
        bytes: &bytes[..length],
        before: &before,
        after: &cpu.registers,
        operand,
    })?;
    Ok(progress)
}

/// Passes on what has happened by `now`.
pub(super) fn report(cpu: &mut Cpu, now: Cycles, observer: &mut dyn Observer) -> Result<(), Diagnostic> {
    cpu.bus.catch_up(now.min(cpu.cycles));
    report_periods(cpu, observer);
    std::iter::from_fn(|| cpu.bus.journal().take_due(now)).try_for_each(|occurrence| observer.occurred(&occurrence))
}

#[inline]
fn report_periods(cpu: &mut Cpu, observer: &mut dyn Observer) {
    cpu.bus.journal().periods.drain(..).for_each(|period| observer.passed(&period));
}
