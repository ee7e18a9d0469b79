//! Everything that is to happen at a later cycle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::cpu::Cpu;
use crate::{ChannelNumber, Cycles};

/// What the guest's hardware does by itself. The channels and the timer keep their own times.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Hardware {
    Channel(ChannelNumber),
    Timer,
}

#[inline]
pub(super) fn next_in_hardware(cpu: &Cpu) -> Option<(Cycles, Hardware)> {
    let channel = cpu.channels.next_due().map(|(time, number)| (time, Hardware::Channel(number)));
    channel.into_iter().chain(cpu.timer.due.map(|time| (time, Hardware::Timer))).min()
}

/// What the host does. Chores that are due at the same cycle happen in this order, after the hardware's events.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Chore {
    CycleLimit,
    /// The instruction limit may have been reached.
    InstructionLimit,
    /// The mapped device with this index has its turn.
    Tick(usize),
    /// Buffered output goes to its drivers, so that a long run shows progress.
    Flush,
}

#[derive(Default)]
pub(super) struct Chores(BinaryHeap<Reverse<(Cycles, Chore)>>);

impl Chores {
    pub(super) fn schedule(&mut self, time: Cycles, chore: Chore) {
        self.0.push(Reverse((time, chore)));
    }

    pub(super) fn reschedule(&mut self, time: Cycles, chore: Chore) {
        self.0.retain(|&Reverse((_, other))| other != chore);
        self.schedule(time, chore);
    }

    pub(super) fn bring_ticks_forward(&mut self, now: Cycles) {
        let moved = |Reverse((time, chore))| Reverse((if matches!(chore, Chore::Tick(_)) { now } else { time }, chore));
        self.0 = self.0.drain().map(moved).collect();
    }

    pub(super) fn next_time(&self) -> Option<Cycles> {
        self.0.peek().map(|&Reverse((time, _))| time)
    }

    pub(super) fn next_tick(&self) -> Option<Cycles> {
        self.0.iter().filter_map(|&Reverse((time, chore))| matches!(chore, Chore::Tick(_)).then_some(time)).min()
    }

    /// The earliest chore that is due by `now`.
    pub(super) fn take_due(&mut self, now: Cycles) -> Option<Chore> {
        self.next_time().filter(|&time| time <= now)?;
        self.0.pop().map(|Reverse((_, chore))| chore)
    }
}
