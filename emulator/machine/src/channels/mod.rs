//! The 16 channels, which run programs of their own while the CPU computes.
//!
//! Nothing is done for each cycle or each byte. A running channel knows the next cycle on which something happens
//! to it, and the run loop calls it then.

mod command;
mod program;

use sicemu_isa::{Address, Diagnostic};

pub(crate) use command::Status;

use crate::cpu::memory::Memory;
use crate::cpu::status::Condition;
use crate::cpu::{Cause, Trap};
use crate::devices::Bus;
use crate::{ChannelNumber, Cycles, Part};
use program::{Context, Ending, Next, Program};

const FIRST_WORK_AREA: Address = Address::new(0x200);
const WORK_AREA_LENGTH: usize = 0x10;
/// A program that goes on after device errors could otherwise fill the screen with them.
const MAX_DEVICE_ERRORS_TOLD: usize = 8;

/// What one channel has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChannelStats {
    /// How many programs SIO has started on it.
    pub programs: u64,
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
pub(crate) struct Failure {
    pub(crate) channel: ChannelNumber,
    pub(crate) status: Status,
    /// The address of the command.
    pub(crate) at: Address,
    pub(crate) command: Option<String>,
    pub(crate) help: Option<String>,
}

struct Running {
    number: ChannelNumber,
    program: Program,
    started: Cycles,
    /// `None` while it waits for a live source.
    due: Option<Cycles>,
}

pub(crate) struct Channels {
    /// In order of number.
    running: Vec<Running>,
    statuses: [Status; ChannelNumber::COUNT],
    stats: [ChannelStats; ChannelNumber::COUNT],
    /// A bit for each channel whose interrupt has not been taken.
    pending: u16,
    /// For the run loop to collect.
    pub(crate) failures: Vec<Failure>,
    device_errors_told: Vec<Diagnostic>,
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
            device_errors_told: Vec::new(),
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
            Running { number, program: Program::new(at), started: now, due: Some(now + self.fetch_time) },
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
    pub(crate) fn abandon(&mut self, now: Cycles, memory: &mut Memory, bus: &mut Bus) -> Vec<Diagnostic> {
        let indices = 0..self.running.len();
        let cut_short = |index: usize| {
            let Running { started, .. } = self.running[index];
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
    ) -> (&'a mut Program, Context<'a>) {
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
        let Running { number, program, started, .. } = self.running.remove(index);
        self.stats[number.index()].busy_cycles += now - started;
        let (status, help) = match ending {
            Ending::With(status) => (status, None),
            Ending::Mistake(status, help) => (status, Some(help)),
            Ending::DeviceError(error) => {
                self.tell(error, number, bus);
                (Status::DeviceError, None)
            }
            Ending::Fatal(error) => return Err(error.into()),
        };
        self.statuses[number.index()] = status;
        memory.set_word(WorkArea::of(number).status, status as u32);
        bus.journal().note(now, Part::Channel(number), format_args!("ends with {status}"));
        if status.is_failure() {
            let command = program.command().map(|command| command.to_string());
            self.failures.push(Failure { channel: number, status, at: program.at, command, help });
        }
        Ok(())
    }

    /// The program learns only the status, so the user is told the cause.
    fn tell(&mut self, error: Diagnostic, number: ChannelNumber, bus: &mut Bus) {
        if self.device_errors_told.len() < MAX_DEVICE_ERRORS_TOLD && !self.device_errors_told.contains(&error) {
            let outcome = format!("the program on channel {number} ends with {}", Status::DeviceError);
            bus.notify(&error.clone().into_warning().detail("note", outcome));
            self.device_errors_told.push(error);
        }
    }
}
