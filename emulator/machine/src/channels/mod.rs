//! The 16 channels, which run programs of their own while the CPU computes.
//!
//! Nothing is done for each cycle or each byte. A running channel knows the next cycle on which something happens
//! to it, and the run loop calls it then.

mod command;
mod program;
mod view;

use sicemu_isa::{Address, Word};

pub use command::Status;
pub use view::ChannelView;

use crate::cpu::memory::Memory;
use crate::cpu::status::Condition;
use crate::cpu::{Cause, Trap};
use crate::devices::{Bus, DeviceFailure, Gravity};
use crate::effect::{Author, Effect};
use crate::{ChannelNumber, Cycles, Occupation, Part};
use program::{ChannelProgram, Context, Ending, Next};

const FIRST_WORK_AREA: Address = Address::new(0x200);
const WORK_AREA_LENGTH: usize = 0x10;

/// What one channel has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChannelStats {
    /// How many programs SIO has started on it.
    pub programs: u64,
    /// How many of them have ended with a status from 3 to 6.
    pub failures: u64,
    /// Bytes moved from its devices to memory.
    pub bytes_read: u64,
    /// Bytes moved from memory to its devices.
    pub bytes_written: u64,
    /// Time for which it was running a program.
    pub busy_cycles: Cycles,
}

/// The words that the hardware writes for a channel.
pub(crate) struct WorkArea {
    pub(crate) program: Address,
    pub(crate) status: Address,
    pub(crate) count: Address,
}

impl WorkArea {
    pub(crate) fn of(channel: ChannelNumber) -> WorkArea {
        let program = FIRST_WORK_AREA.after(channel.index() * WORK_AREA_LENGTH);
        WorkArea { program, status: program.after(9), count: program.after(12) }
    }
}

/// A channel program that ended in an error.
#[derive(Clone)]
pub(crate) struct Failure {
    pub(crate) channel: ChannelNumber,
    pub(crate) status: Status,
    /// The address of the command.
    pub(crate) at: Address,
    pub(crate) command: Option<String>,
    pub(crate) is_first_command: bool,
    pub(crate) help: Option<String>,
    pub(crate) error: Option<DeviceFailure>,
}

#[derive(Clone)]
struct Running {
    number: ChannelNumber,
    program: ChannelProgram,
    first_command: Address,
    started: Cycles,
    /// `None` while it waits for a live source.
    due: Option<Cycles>,
}

#[derive(Clone)]
pub(crate) struct Channels {
    /// In order of number.
    running: Vec<Running>,
    statuses: [Status; ChannelNumber::COUNT],
    stats: [ChannelStats; ChannelNumber::COUNT],
    /// A bit for each channel whose interrupt has not been taken.
    pending: u16,
    /// For the run loop to collect.
    pub(crate) failures: Vec<Failure>,
    fetch_time: Cycles,
}

impl Channels {
    pub(crate) fn new(fetch_time: Cycles) -> Channels {
        Channels {
            running: Vec::new(),
            statuses: Default::default(),
            stats: Default::default(),
            pending: 0,
            failures: Vec::new(),
            fetch_time,
        }
    }

    pub(crate) fn stats(&self) -> impl Iterator<Item = (ChannelNumber, ChannelStats)> {
        ChannelNumber::all().zip(self.stats).filter(|(_, stats)| stats.programs > 0)
    }

    pub(crate) fn programs_started(&self, number: ChannelNumber) -> u64 {
        self.stats[number.index()].programs
    }

    pub(crate) fn running(&self) -> impl Iterator<Item = ChannelNumber> {
        self.running.iter().map(|running| running.number)
    }

    /// The next cycle on which a channel has something to do, and the lowest channel that has.
    #[inline]
    pub(crate) fn next_due(&self) -> Option<(Cycles, ChannelNumber)> {
        self.running.iter().filter_map(|running| Some((running.due?, running.number))).min()
    }

    pub(crate) fn due(&self, number: ChannelNumber) -> Option<Cycles> {
        self.running[self.position(number).ok()?].due
    }

    pub(crate) fn waits_for_input(&self) -> bool {
        self.running.iter().any(|running| running.due.is_none())
    }

    /// Has the channels that wait for a live source try again.
    pub(crate) fn look_for_input(&mut self, now: Cycles) {
        self.running.iter_mut().for_each(|running| _ = running.due.get_or_insert(now));
    }

    #[inline]
    pub(crate) fn pending_interrupt(&self) -> Option<ChannelNumber> {
        ChannelNumber::new(self.pending.trailing_zeros())
    }

    pub(crate) fn acknowledge(&mut self, number: ChannelNumber) {
        self.pending &= !(1 << number.index());
    }

    /// SIO.
    pub(crate) fn start(
        &mut self,
        number: ChannelNumber,
        at: Address,
        now: Cycles,
        memory: &mut Memory,
    ) -> Result<(), Cause> {
        let Err(index) = self.position(number) else { return Err(Cause::ChannelBusy(number)) };
        let area = WorkArea::of(number);
        memory.set_word(area.program, at.value());
        memory.set_word(area.count, 0);
        self.stats[number.index()].programs += 1;
        self.running.insert(
            index,
            Running {
                number,
                program: ChannelProgram::new(at),
                first_command: at,
                started: now,
                due: Some(now + self.fetch_time),
            },
        );
        Ok(())
    }

    /// TIO.
    pub(crate) fn test(&self, number: ChannelNumber) -> Condition {
        match self.statuses[number.index()] {
            _ if self.position(number).is_ok() => Condition::Equal,
            Status::Done => Condition::Less,
            _ => Condition::Greater,
        }
    }

    /// HIO. Even a program that would have ended during the instruction raises no interrupt.
    pub(crate) fn halt(
        &mut self,
        number: ChannelNumber,
        now: Cycles,
        memory: &mut Memory,
        bus: &mut Bus,
    ) -> Result<(), Trap> {
        let Ok(index) = self.position(number) else { return Ok(()) };
        while let Some(due) = self.running[index].due.filter(|&due| due <= now) {
            match self.step(index, due, memory, bus)? {
                None => {}
                Some(Ending::With(_)) => return self.end(index, Ending::With(Status::Halted), due, memory, bus),
                Some(failure) => return self.end(index, failure, due, memory, bus),
            }
        }
        let (program, mut context) = self.parts(index, memory, bus);
        let ending = program.cut_short(now, &mut context).map_or_else(Ending::from, |()| Ending::With(Status::Halted));
        self.end(index, ending, now, memory, bus)
    }

    /// Does what is due on a channel. After [`Trap::Wait`] it is still due.
    pub(crate) fn advance(
        &mut self,
        number: ChannelNumber,
        due: Cycles,
        memory: &mut Memory,
        bus: &mut Bus,
    ) -> Result<(), Trap> {
        if let Ok(index) = self.position(number)
            && let Some(ending) = self.step(index, due, memory, bus)?
        {
            self.pending |= 1 << number.index();
            self.end(index, ending, due, memory, bus)?;
        }
        Ok(())
    }

    /// For the end of a run: moves the bytes whose time has passed, and gives the failures.
    pub(crate) fn abandon(&mut self, now: Cycles, memory: &mut Memory, bus: &mut Bus) -> Vec<DeviceFailure> {
        let indices = 0..self.running.len();
        let cut_short = |index: usize| {
            let Running { number, started, .. } = self.running[index];
            bus.journal().note_period(Occupation::Channel(number), started..now);
            let (program, mut context) = self.parts(index, memory, bus);
            context.stats.busy_cycles += now - started;
            program.cut_short(now, &mut context).err()
        };
        indices.filter_map(cut_short).collect()
    }

    fn position(&self, number: ChannelNumber) -> Result<usize, usize> {
        self.running.binary_search_by_key(&number, |running| running.number)
    }

    fn parts<'a>(
        &'a mut self,
        index: usize,
        memory: &'a mut Memory,
        bus: &'a mut Bus,
    ) -> (&'a mut ChannelProgram, Context<'a>) {
        let Running { number, ref mut program, .. } = self.running[index];
        (program, Context { number, memory, bus, stats: &mut self.stats[number.index()], fetch_time: self.fetch_time })
    }

    fn step(&mut self, index: usize, now: Cycles, memory: &mut Memory, bus: &mut Bus) -> Result<Option<Ending>, Trap> {
        let (program, mut context) = self.parts(index, memory, bus);
        self.running[index].due = match program.advance(now, &mut context) {
            Ok(Next::At(cycle)) => Some(cycle),
            Ok(Next::OnInput) => None,
            Ok(Next::Again) => return Err(Trap::Wait),
            Err(ending) => return Ok(Some(ending)),
        };
        Ok(None)
    }

    fn end(
        &mut self,
        index: usize,
        ending: Ending,
        now: Cycles,
        memory: &mut Memory,
        bus: &mut Bus,
    ) -> Result<(), Trap> {
        let Running { number, program, first_command, started, .. } = self.running.remove(index);
        self.stats[number.index()].busy_cycles += now - started;
        bus.journal().note_period(Occupation::Channel(number), started..now);
        let (status, help, error) = match ending {
            Ending::With(status) => (status, None, None),
            Ending::Mistake(status, help) => (status, Some(help), None),
            Ending::DeviceError(error) if error.gravity == Gravity::Fatal => return Err(error.into()),
            Ending::DeviceError(error) => (Status::DeviceError, None, Some(error)),
        };
        self.statuses[number.index()] = status;
        memory.set_word(WorkArea::of(number).status, status as u32);
        bus.journal().note_store(WorkArea::of(number).status, Word::BYTES, Author::Channel(number));
        bus.journal().note_effect(Effect::ChannelEnded { channel: number, status });
        bus.journal().note(now, Part::Channel(number), format_args!("ends with {status}"));
        if status.is_failure() {
            let command = program.command().map(|command| command.to_string());
            let (at, is_first_command) = (program.at, program.at == first_command);
            self.stats[number.index()].failures += 1;
            self.failures.push(Failure { channel: number, status, at, command, is_first_command, help, error });
        }
        Ok(())
    }
}
