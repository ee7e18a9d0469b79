//! Everything that is to happen at a later cycle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Cycles;

/// Events that are due at the same cycle happen in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Event {
    CycleLimit,
    /// The instruction limit may have been reached.
    InstructionLimit,
    /// Buffered output goes to its drivers, so that a long run shows progress.
    Flush,
    /// Ctrl-C, the timeout and the chosen speed get their turn.
    HostCheck,
}

#[derive(Default)]
pub(super) struct EventQueue(BinaryHeap<Reverse<(Cycles, Event)>>);

impl EventQueue {
    pub(super) fn schedule(&mut self, time: Cycles, event: Event) {
        self.0.push(Reverse((time, event)));
    }

    pub(super) fn next_time(&self) -> Option<Cycles> {
        self.0.peek().map(|&Reverse((time, _))| time)
    }

    /// The earliest event that is due by `now`.
    pub(super) fn take_due(&mut self, now: Cycles) -> Option<Event> {
        self.next_time().filter(|&time| time <= now)?;
        self.0.pop().map(|Reverse((_, event))| event)
    }
}
