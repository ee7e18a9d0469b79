//! Time in which the CPU does nothing. Simulated time is skipped, and the host sleeps only for the outside world.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::events::next_in_hardware;
use super::laps::Lap;
use super::{Activity, Machine, Observer, Phase, Stop};
use crate::cpu::InterruptClass;
use crate::{Cycles, Occupation, Part, Repetition};

/// What a poll in vain was for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Awaited {
    Input,
    Channel,
}

impl Machine {
    pub(super) fn start_waiting(&mut self, activity: Activity) -> Result<(), Stop> {
        self.activity = activity;
        self.halt_if_finished()?;
        self.cpu.bus.journal().note(self.cpu.cycles, Part::Cpu, format_args!("idle"));
        Ok(())
    }

    pub(super) fn halt_if_finished(&self) -> Result<(), Stop> {
        if self.is_over() && self.cpu.channels.running().next().is_none() { Err(Stop::Halt) } else { Ok(()) }
    }

    /// Whether the CPU has run its last instruction.
    pub(super) fn is_over(&self) -> bool {
        match self.activity {
            Activity::Computing => false,
            Activity::Idle => !self.cpu.expects_interrupt(),
            Activity::Returned => true,
        }
    }

    pub(super) fn idle(&mut self, at_most: Cycles, observer: &mut Option<&mut dyn Observer>) -> Result<(), Stop> {
        self.report(self.cpu.cycles, observer).map_err(Stop::DeviceError)?;
        if self.horizon() <= self.cpu.cycles {
            return Err(self.mismatch());
        }
        let cycles = self.pass_time(at_most)?;
        self.idle_time += cycles.end - cycles.start;
        self.cpu.bus.journal().note_period(Occupation::Idle, cycles);
        Ok(())
    }

    /// Moves the clock to the hardware's next event, or as far as the host allows, and gives the time passed.
    pub(super) fn pass_time(&mut self, at_most: Cycles) -> Result<Range<Cycles>, Stop> {
        let start = self.cpu.cycles;
        if self.cpu.channels.waits_for_input() && self.sleep_if_only_input_can_come(false)? {
            return Ok(start..start);
        }
        // A stalled instruction is tried again after each pause, so the speed would change its cycles.
        let pause =
            self.host.pace_interval().filter(|_| self.activity != Activity::Computing).map(|interval| start + interval);
        let times =
            next_in_hardware(&self.cpu).map(|(time, _)| time).into_iter().chain(pause).chain([at_most, self.horizon()]);
        self.cpu.cycles = times.fold(self.cycle_limit(), Cycles::min).max(start);
        Ok(start..self.cpu.cycles)
    }

    /// For a TD or TIO that found its device or channel busy.
    pub(super) fn note_poll(&mut self, awaited: Awaited, observer: &mut Option<&mut dyn Observer>) -> Result<(), Stop> {
        if let Some(lap) = self.lap_to_skip(awaited)? {
            let is_fast = self.fast.is_some();
            let is_accepted = |laps: &Repetition| observer.as_mut().map_or(is_fast, |observer| observer.repeated(laps));
            lap.repeat_until(self.deadline(), &mut self.cpu, is_accepted);
        }
        Ok(())
    }

    /// The lap of a loop that only polls, unless the host is to sleep instead.
    pub(super) fn lap_to_skip(&mut self, awaited: Awaited) -> Result<Option<Lap>, Stop> {
        let Some(lap) = self.laps.lap(&self.cpu) else { return Ok(None) };
        let is_asleep = (awaited == Awaited::Input || self.cpu.channels.waits_for_input())
            && self.sleep_if_only_input_can_come(true)?;
        Ok((!is_asleep).then_some(lap))
    }

    /// The timer, or a mapped device, may end the wait too. It is given its length in host time, or else its ticks
    /// would keep the host busy.
    pub(super) fn sleep_if_only_input_can_come(&mut self, can_look_at_memory: bool) -> Result<bool, Stop> {
        let is_heard = self.cpu.registers.sw.allows(InterruptClass::Timer) && self.activity != Activity::Returned;
        let tick = self.chores.next_tick().filter(|_| can_look_at_memory);
        let at_most = match self.cpu.timer.due.filter(|_| is_heard).into_iter().chain(tick).min() {
            _ if self.cpu.channels.next_due().is_some() || self.is_repeating() => return Ok(false),
            Some(due) if self.slept_for_timer == due || self.host.pace_interval().is_some() => return Ok(false),
            Some(due) => {
                self.slept_for_timer = due;
                let seconds = (due - self.cpu.cycles).0 as f64 / self.cpu.timing.clock_hz().get() as f64;
                Duration::try_from_secs_f64(seconds).ok()
            }
            None => None,
        };
        self.flush(true)?;
        self.wait_for_input(at_most).map(|()| true)
    }

    /// The run loop sleeps at its next turn.
    pub(super) fn wait_for_input(&mut self, at_most: Option<Duration>) -> Result<(), Stop> {
        if !self.refresh_mapped(true)? && !self.is_repeating() {
            self.phase = Phase::WaitingForInput(at_most.and_then(|length| Instant::now().checked_add(length)));
        }
        Ok(())
    }

    pub(super) fn is_waiting_for_input(&self) -> bool {
        matches!(self.phase, Phase::WaitingForInput(_))
    }

    pub(super) fn sleep(&mut self, until: Option<Instant>) -> Result<(), Stop> {
        if self.host.wait_for_input(until, self.cpu.bus.doorbell())? {
            self.phase = Phase::Running;
            self.look_for_input();
        }
        Ok(())
    }
}
