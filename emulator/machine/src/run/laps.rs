//! Recognises a loop that does nothing but poll, so that the host can sleep or skip ahead.
//!
//! After a poll in vain, the next few instructions are stepped. If they lead to the same poll with the
//! same registers and memory and have moved no byte, they would do so until something else happens.

use sicemu_isa::Address;

use crate::cpu::{Cpu, wait_loop_length};
use crate::{Cycles, DeviceCode, Registers, Repetition};

/// The longest polling loop that is recognised, in instructions.
const LONGEST_LOOP: u64 = Repetition::LONGEST_LAP as u64;
/// After a loop that was not one, so many instructions pass before another is watched, since stepping is slow.
const REST: u64 = 16 * LONGEST_LOOP;

#[derive(PartialEq)]
struct State {
    registers: Registers,
    memory: u64,
    device_activity: u64,
}

/// Counters as they stand, or what one time round a loop adds to them.
#[derive(Clone, Copy)]
pub(super) struct Lap {
    cycles: Cycles,
    instructions: u64,
    channel_polling: Cycles,
    device_polls: u64,
}

impl Lap {
    fn so_far(cpu: &Cpu) -> Lap {
        let Cpu { cycles, instructions, channel_polling, .. } = *cpu;
        Lap { cycles, instructions, channel_polling, device_polls: cpu.bus.polls() }
    }

    pub(super) fn length(self) -> usize {
        self.instructions as usize
    }

    fn since(self, start: Lap) -> Lap {
        Lap {
            cycles: self.cycles - start.cycles,
            instructions: self.instructions - start.instructions,
            channel_polling: self.channel_polling - start.channel_polling,
            device_polls: self.device_polls - start.device_polls,
        }
    }

    /// Counts as many laps as end by `deadline`, without running them, if `is_accepted` says so.
    ///
    /// A TD's answer may change, so its loop is run.
    pub(super) fn repeat_until(
        self,
        deadline: Cycles,
        cpu: &mut Cpu,
        is_accepted: impl FnOnce(&Repetition) -> bool,
    ) -> u64 {
        let times =
            (deadline - cpu.cycles).0.checked_div(self.cycles.0).filter(|_| self.device_polls == 0).unwrap_or(0);
        if times == 0 || !is_accepted(&Repetition { length: self.length(), times }) {
            return 0;
        }
        cpu.cycles += self.cycles * times;
        cpu.instructions += self.instructions * times;
        cpu.channel_polling += self.channel_polling * times;
        times
    }
}

/// Finds the waits for a device in a run that only `step` takes part in. The other engines find their own.
#[derive(Default)]
pub(super) struct DeviceWait {
    /// The last TD that found its device busy.
    last: Option<(Address, Lap)>,
}

impl DeviceWait {
    /// To be called after each such TD, which was at `pc`.
    pub(super) fn skip(
        &mut self,
        (device, pc): (DeviceCode, Address),
        deadline: Cycles,
        cpu: &mut Cpu,
        is_accepted: impl FnOnce(&Repetition) -> bool,
    ) -> Option<()> {
        let (_, start) = self.last.replace((pc, Lap::so_far(cpu))).filter(|&(last, _)| last == pc)?;
        let lap = Lap { device_polls: 0, ..Lap::so_far(cpu).since(start) };
        let at = |pc: Address| Some((cpu.fetch(pc).ok()?, pc));
        let (test, second) = (at(pc)?, at(cpu.registers.pc));
        let third = second.and_then(|(second, pc)| at(pc.after(second.length())));
        let length = wait_loop_length(test, [second, third]).filter(|&length| u64::from(length) == lap.instructions)?;
        let costs = [Some(test), second, third].into_iter().flatten().take(length.into());
        let time = costs.fold(Cycles(0), |sum, (instruction, _)| sum + cpu.timing.cost(instruction));
        // Otherwise an interrupt, or code that has just been stored, has taken a part of the lap.
        (time == lap.cycles).then_some(())?;

        let last_busy = cpu.cycles + cpu.bus.fast().time_until_ready(device, cpu.cycles)? - Cycles(1);
        let laps = lap.repeat_until(deadline.min(last_busy), cpu, is_accepted);
        cpu.bus.fast().count_busy_polls(device, laps, cpu.timing.cost(test.0));
        self.last = None;
        Some(())
    }
}

#[derive(Default)]
pub(super) struct LapWatch {
    start: Option<(State, Lap)>,
    until_instruction: u64,
}

impl LapWatch {
    /// While this holds, only `step` may run: other engines do not keep the fingerprints.
    #[inline]
    pub(super) fn is_watching(&self, cpu: &Cpu) -> bool {
        cpu.instructions < self.until_instruction
    }

    /// For when something has happened that a loop could notice.
    #[inline]
    pub(super) fn forget(&mut self) {
        *self = LapWatch::default();
    }

    /// To be called after each poll in vain. Gives the lap that has just ended, if the next would be the same.
    pub(super) fn lap(&mut self, cpu: &Cpu) -> Option<Lap> {
        let state =
            State { registers: cpu.registers, memory: cpu.memory.fingerprint(), device_activity: cpu.bus.activity() };
        match &self.start {
            Some((earlier, _)) if earlier.device_activity != state.device_activity => {}
            Some((earlier, start)) if self.is_watching(cpu) => {
                let lap = (*earlier == state).then(|| Lap::so_far(cpu).since(*start))?;
                self.forget();
                return Some(lap);
            }
            Some(_) if cpu.instructions < self.until_instruction + REST => return None,
            _ => {}
        }
        *self = LapWatch { start: Some((state, Lap::so_far(cpu))), until_instruction: cpu.instructions + LONGEST_LOOP };
        None
    }
}
