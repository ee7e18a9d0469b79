//! The observer, which charges each cycle to one instruction and one subroutine.

use std::collections::{BTreeMap, VecDeque};

use sicemu_isa::{Access, Address, Diagnostic, Instruction};
use sicemu_machine::{Cycles, Executed, Machine, Observer, Occupation, Period, Repetition};

use crate::calls::{CallId, Calls};
use crate::{Profile, Time, Timeline, lines};

/// What has happened at one address.
pub(crate) struct Tally {
    pub(crate) address: Address,
    /// The first that ran there.
    pub(crate) instruction: Instruction,
    pub(crate) runs: u64,
    pub(crate) time: Time,
}

/// One instruction that has run.
#[derive(Clone, Copy)]
struct Charge {
    tally: usize,
    call: CallId,
    time: Time,
    is_busy_poll: bool,
}

/// Give it to [`Machine::run`], and ask it for the results afterwards.
#[derive(Default)]
pub struct Profiler {
    tallies: Vec<Tally>,
    /// For each address, one more than the index of its tally, or 0.
    numbers: Vec<u32>,
    calls: Calls,
    /// The newest last.
    recent: VecDeque<Charge>,
    /// All cycles before this have been charged.
    charged_until: Cycles,
    /// Belongs to the next instruction.
    stalled: u64,
    timelines: Vec<Timeline>,
    /// The periods that the run may not outlast, by their end and their number.
    unfinished: BTreeMap<(Cycles, u64), Period>,
    periods: u64,
}

impl Profiler {
    /// One that also fills in these timelines.
    #[doc(hidden)]
    pub fn with_timelines(timelines: Vec<Timeline>) -> Profiler {
        Profiler { timelines, ..Profiler::default() }
    }

    /// The profile of the run of `machine`.
    pub fn profile(&mut self, machine: &Machine) -> Profile {
        // A run can end in an interrupt or a stall.
        let stalled = std::mem::take(&mut self.stalled);
        self.charge_to_last(Time { cycles: (machine.cycles() - self.charged_until).0, stalled, ..Time::default() });
        let (lines, macro_calls) = lines::gather(&self.tallies, machine.program().source_map());
        Profile { lines, macro_calls, subroutines: self.calls.subroutines(machine.program()) }
    }

    /// The timelines of the run of `machine`.
    #[doc(hidden)]
    pub fn into_timelines(mut self, machine: &Machine) -> Vec<Timeline> {
        for mut period in self.unfinished.into_values().filter(|period| period.cycles.start < machine.cycles()) {
            period.cycles.end = period.cycles.end.min(machine.cycles());
            self.timelines.iter_mut().for_each(|timeline| timeline.add(&period));
        }
        self.timelines.iter_mut().for_each(|timeline| timeline.finish(machine.cycles()));
        self.timelines
    }

    fn tally_at(&mut self, address: Address, instruction: Instruction) -> usize {
        if self.numbers.len() <= address.index() {
            self.numbers.resize(address.index() + 1, 0);
        }
        if self.numbers[address.index()] == 0 {
            self.tallies.push(Tally { address, instruction, runs: 0, time: Time::default() });
            self.numbers[address.index()] = self.tallies.len() as u32;
        }
        self.numbers[address.index()] as usize - 1
    }

    #[inline]
    fn charge(&mut self, Charge { tally, call, time, .. }: Charge, runs: u64) {
        self.tallies[tally].runs += runs;
        self.tallies[tally].time += time;
        self.calls.charge(call, time);
        self.charged_until += Cycles(time.cycles);
    }

    fn charge_to_last(&mut self, time: Time) {
        if let Some(&last) = self.recent.back() {
            self.charge(Charge { time, ..last }, 0);
        }
    }
}

impl Observer for Profiler {
    fn executed(&mut self, executed: &Executed) -> Result<(), Diagnostic> {
        let Executed { start, end, instruction, is_busy_poll, before, .. } = *executed;
        let follows_poll =
            instruction.opcode().access() == Access::Jump && self.recent.back().is_some_and(|last| last.is_busy_poll);
        let polling = if is_busy_poll || follows_poll { (end - start).0 } else { 0 };
        if polling > 0 {
            self.timelines.iter_mut().for_each(|timeline| timeline.add_polling(start..end, polling));
        }
        // It pays for the interrupt that led to it, too.
        let time =
            Time { cycles: (end - self.charged_until).0, polling, stalled: std::mem::take(&mut self.stalled), idle: 0 };
        let charge = Charge {
            tally: self.tally_at(before.pc(), instruction),
            call: self.calls.follow(executed),
            time,
            is_busy_poll,
        };
        self.charge(charge, 1);
        if self.recent.len() == Repetition::LONGEST_LAP {
            self.recent.pop_front();
        }
        self.recent.push_back(charge);
        Ok(())
    }

    fn passed(&mut self, period: &Period) {
        let cycles = (period.cycles.end - period.cycles.start).0;
        match period.occupation {
            Occupation::Stalled => self.stalled += cycles,
            Occupation::Idle => self.charge_to_last(Time { cycles, idle: cycles, ..Time::default() }),
            _ => {}
        }
        if self.timelines.is_empty() {
            return;
        }
        self.periods += 1;
        self.unfinished.insert((period.cycles.end, self.periods), period.clone());
        // Only a device's period is reported before it is over.
        let now =
            if matches!(period.occupation, Occupation::Device(_)) { self.charged_until } else { period.cycles.end };
        while let Some(over) =
            self.unfinished.first_entry().filter(|entry| entry.key().0 <= now).map(|entry| entry.remove())
        {
            self.timelines.iter_mut().for_each(|timeline| timeline.add(&over));
        }
    }

    fn repeated(&mut self, &Repetition { length, times, .. }: &Repetition) -> bool {
        let (start, mut polling) = (self.charged_until, 0);
        for index in self.recent.len().saturating_sub(length)..self.recent.len() {
            let once = self.recent[index];
            let time = Time { cycles: once.time.cycles * times, polling: once.time.polling * times, ..Time::default() };
            self.charge(Charge { time, ..once }, times);
            polling += time.polling;
        }
        self.calls.repeat(length, times);
        self.timelines.iter_mut().for_each(|timeline| timeline.add_polling(start..self.charged_until, polling));
        true
    }
}
