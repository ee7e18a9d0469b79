//! What happens beside the instructions, kept in order of time for an observer.
//!
//! A disk knows at once when it will have finished, so entries are made ahead of the clock and wait here.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use sicemu_isa::Address;

use crate::effect::{Author, Effect};
use crate::{ChannelNumber, Cycles, DeviceCode};

/// The part of the machine in which something happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// An interrupt, or a wait for one.
    Cpu,
    /// A channel program or one of its commands.
    Channel(ChannelNumber),
    /// A call to this device's driver.
    Driver(DeviceCode),
    /// The buffer cache, with a block of this device.
    Cache(DeviceCode),
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self {
            Part::Cpu => "cpu".to_owned(),
            Part::Channel(number) => format!("channel {number}"),
            Part::Driver(code) => format!("driver {code}"),
            Part::Cache(code) => format!("cache {code}"),
        })
    }
}

/// Something other than an instruction.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Occurrence {
    /// When.
    pub cycle: Cycles,
    /// Where.
    pub part: Part,
    /// What, in words for people. They may change between releases.
    pub text: String,
}

/// What a [`Period`] was spent on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Occupation {
    /// The CPU waited in the RD or WD that is reported next.
    Stalled,
    /// The CPU waited for an interrupt, or for the channels to finish.
    Idle,
    /// This channel ran a program.
    Channel(ChannelNumber),
    /// This device was at work.
    Device(DeviceCode),
}

/// A stretch of time. A device's may still lie ahead when it is reported, and may outlast the run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Period {
    /// When.
    pub cycles: Range<Cycles>,
    /// What.
    pub occupation: Occupation,
}

#[derive(Default)]
pub(crate) struct Journal {
    pub(crate) is_kept: bool,
    entries: BTreeMap<(Cycles, u64), Occurrence>,
    count: u64,
    pub(crate) periods: Vec<Period>,
    /// For the debugger, which empties it after each turn of the run loop. `None` if there is none.
    pub(crate) effects: Option<Vec<Effect>>,
}

impl Journal {
    #[inline]
    pub(crate) fn note(&mut self, cycle: Cycles, part: Part, text: fmt::Arguments) {
        if self.is_kept {
            self.count += 1;
            self.entries.insert((cycle, self.count), Occurrence { cycle, part, text: text.to_string() });
        }
    }

    #[inline]
    pub(crate) fn note_period(&mut self, occupation: Occupation, cycles: Range<Cycles>) {
        if self.is_kept && !cycles.is_empty() {
            self.periods.push(Period { cycles, occupation });
        }
    }

    #[inline]
    pub(crate) fn note_effect(&mut self, effect: Effect) {
        if let Some(effects) = &mut self.effects {
            effects.push(effect);
        }
    }

    #[inline]
    pub(crate) fn note_store(&mut self, start: Address, length: usize, author: Author) {
        self.note_effect(Effect::Stored { bytes: start..start.after(length), author });
    }

    pub(crate) fn take_due(&mut self, now: Cycles) -> Option<Occurrence> {
        self.entries.first_entry().filter(|entry| entry.key().0 <= now).map(|entry| entry.remove())
    }
}
