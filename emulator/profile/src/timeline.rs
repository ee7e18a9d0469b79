//! What the CPU, the channels and the devices were doing, slot by slot.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};
use sicemu_machine::{Cycles, Occupation, Period};

/// The start of a run, in slots of equal length. Each list has the cycles that something took of each slot.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Timeline {
    /// The length of a slot.
    pub slot_cycles: u64,
    /// With the next three, all of the CPU's time.
    pub computing: Vec<u64>,
    /// See [`Time`](crate::Time).
    pub polling: Vec<u64>,
    /// See [`Time`](crate::Time).
    pub stalled: Vec<u64>,
    /// See [`Time`](crate::Time).
    pub idle: Vec<u64>,
    /// By hex digit.
    pub channels: BTreeMap<String, Vec<u64>>,
    /// By device code.
    pub devices: BTreeMap<String, Vec<u64>>,
}

impl Timeline {
    /// An empty one that covers at least `length`, in at most so many slots.
    pub fn new(length: Cycles, slots: usize) -> Timeline {
        let slot_cycles = length.0.div_ceil(slots.max(1) as u64).max(1);
        let [computing, polling, stalled, idle] =
            std::array::from_fn(|_| vec![0; length.0.div_ceil(slot_cycles) as usize]);
        Timeline { slot_cycles, computing, polling, stalled, idle, channels: BTreeMap::new(), devices: BTreeMap::new() }
    }

    fn length(&self) -> Cycles {
        Cycles(self.slot_cycles) * self.idle.len() as u64
    }

    pub(crate) fn add(&mut self, Period { cycles, occupation, .. }: &Period) {
        if cycles.start >= self.length() {
            return;
        }
        let empty = || vec![0; self.computing.len()];
        let lane = match occupation {
            Occupation::Stalled => &mut self.stalled,
            Occupation::Idle => &mut self.idle,
            Occupation::Channel(number) => self.channels.entry(number.to_string()).or_insert_with(empty),
            Occupation::Device(code) => self.devices.entry(code.to_string()).or_insert_with(empty),
            _ => return,
        };
        spread(lane, self.slot_cycles, cycles, (cycles.end - cycles.start).0);
    }

    /// For `amount` cycles that lie evenly over `cycles`.
    pub(crate) fn add_polling(&mut self, cycles: Range<Cycles>, amount: u64) {
        spread(&mut self.polling, self.slot_cycles, &cycles, amount);
    }

    /// What is left of the CPU's time is computing.
    pub(crate) fn finish(&mut self, end: Cycles) {
        for slot in 0..self.computing.len() {
            let time = (end - Cycles(self.slot_cycles) * slot as u64).0.min(self.slot_cycles);
            self.computing[slot] = time.saturating_sub(self.polling[slot] + self.stalled[slot] + self.idle[slot]);
        }
    }
}

fn spread(
    lane: &mut [u64],
    slot_cycles: u64,
    Range { start: Cycles(start), end: Cycles(end) }: &Range<Cycles>,
    amount: u64,
) {
    let before = |cycle: u64| match cycle.clamp(*start, *end) - start {
        elapsed if amount == end - start => elapsed,
        elapsed => (u128::from(elapsed) * u128::from(amount) / u128::from(end - start)) as u64,
    };
    for slot in start / slot_cycles..end.div_ceil(slot_cycles).min(lane.len() as u64) {
        lane[slot as usize] += before(slot_cycles.saturating_mul(slot + 1)) - before(slot_cycles * slot);
    }
}
