//! The run loop's side of the log: whatever the host does in its own time is noted there, or is taken from there.

use std::path::PathBuf;

use sicemu_isa::{Address, Diagnostic, Register};

use super::events::next_in_hardware;
use super::{LAST_CYCLE, Limit, Machine, Stop};
use crate::devices::DeviceFailure;
use crate::effect::{Author, Effect};
use crate::log::{Conditions, Ending, Entry, Event, Log, Offset, Reader, Stamp, Writer};
use crate::{Config, Cycles, Recording};

/// A place in a run, between two turns of its loop. A later one is greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment {
    stamp: Stamp,
    pub(super) offset: Offset,
    steps: u64,
}

impl Moment {
    /// The time.
    pub fn cycles(self) -> Cycles {
        Cycles(self.stamp.cycles)
    }

    /// How many instructions have run, or have been tried and then given up for an interrupt.
    pub fn steps(self) -> u64 {
        self.steps
    }
}

/// What a snapshot must keep of the counting.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    turns: u64,
    given_up: u64,
    /// The last step that has been tried without going ahead.
    attempted: Option<u64>,
}

#[derive(Default)]
pub(super) struct Logged {
    pub(super) counts: Counts,
    /// The furthest that the run has come, while it is behind that.
    pub(super) frontier: Option<Moment>,
    /// The file is made only when the run starts.
    to_record: Option<(PathBuf, Conditions)>,
    /// The log has had its last entry.
    has_ended: bool,
}

impl Logged {
    #[inline]
    pub(super) fn count_turn(&mut self) {
        self.counts.turns += 1;
    }
}

impl Machine {
    pub(super) fn prepare_recording(&mut self, config: &Config) -> Result<(), Diagnostic> {
        let Some(recording) = &config.recording else { return Ok(()) };
        let conditions = Conditions::new(&self.program, config);
        let log = self.keep_log();
        match recording {
            Recording::Record(path) => self.logged.to_record = Some((path.clone(), conditions)),
            Recording::Replay(path) => log.replay(Reader::open(path, &conditions)?),
        }
        Ok(())
    }

    pub(super) fn start_recording(&mut self) -> Result<(), Stop> {
        if let Some((path, conditions)) = self.logged.to_record.take() {
            self.keep_log().record(Writer::create(&path, &conditions).map_err(Stop::DeviceError)?);
        }
        Ok(())
    }

    pub(super) fn keep_log(&mut self) -> &mut Log {
        self.fast.iter_mut().for_each(|fast| fast.give_up_compiling());
        self.cpu.bus.keep_log()
    }

    #[inline]
    pub(super) fn stamp(&self) -> Stamp {
        Stamp { cycles: self.cpu.cycles.0, turns: self.logged.counts.turns }
    }

    #[inline]
    pub(super) fn moment(&self) -> Moment {
        Moment {
            stamp: self.stamp(),
            offset: self.cpu.bus.log().map(Log::offset).unwrap_or_default(),
            steps: self.steps(),
        }
    }

    #[inline]
    pub(super) fn steps(&self) -> u64 {
        self.cpu.instructions + self.logged.counts.given_up
    }

    /// Whether the instruction at PC has been tried already, as one that waits for its device has.
    #[inline]
    pub(super) fn has_attempted(&self) -> bool {
        self.logged.counts.attempted == Some(self.steps())
    }

    pub(super) fn note_attempt(&mut self) {
        self.logged.count_turn();
        self.logged.counts.attempted = Some(self.steps());
    }

    #[inline]
    pub(super) fn note_interruption(&mut self) {
        self.logged.counts.given_up += u64::from(self.has_attempted());
    }

    /// Whether the outside world is to be left alone, since the log has all that it did.
    #[inline]
    pub(super) fn is_repeating(&self) -> bool {
        self.cpu.bus.log().is_some_and(|log| log.is_ahead() || self.logged.frontier.is_some() || self.logged.has_ended)
    }

    /// Time must not pass this cycle before the log is looked at again.
    #[inline]
    pub(super) fn horizon(&self) -> Cycles {
        let Some(log) = self.cpu.bus.log() else { return LAST_CYCLE };
        let end = if log.trouble().is_some() { self.cpu.cycles } else { LAST_CYCLE };
        let event = log.next_event().map_or(end, |(stamp, _)| Cycles(stamp.cycles).min(end));
        self.logged.frontier.map_or(event, |frontier| frontier.cycles().min(event))
    }

    /// For an instruction that waits: whether the next event keeps time from passing, though it is not due.
    pub(super) fn is_stuck_in_log(&self) -> bool {
        let (next, now) = (self.cpu.bus.log().and_then(Log::next_event), self.stamp());
        next.is_some_and(|(stamp, _)| stamp.cycles <= now.cycles && stamp != now)
            && next_in_hardware(&self.cpu).is_none_or(|(due, _)| due > self.cpu.cycles)
    }

    pub(super) fn mismatch(&self) -> Stop {
        self.cpu.bus.log().map_or(Stop::Interrupted, |log| Stop::DeviceError(log.mismatch()))
    }

    /// Passes buffered output to its drivers. `is_for_sleep` has the log note that even if there is none.
    pub(super) fn flush(&mut self, is_for_sleep: bool) -> Result<(), Stop> {
        if self.is_repeating() {
            return Ok(());
        }
        if self.cpu.bus.log().is_some() && (is_for_sleep || self.cpu.bus.has_output()) {
            self.log_event(Event::Flush, &[]);
        }
        let flushed = self.cpu.bus.flush(self.cpu.cycles).map_err(DeviceFailure::into_stop);
        self.cpu.bus.log_mut().into_iter().for_each(Log::save);
        flushed
    }

    pub(super) fn look_for_input(&mut self) {
        if self.cpu.channels.waits_for_input() && !self.is_repeating() {
            self.log_event(Event::Look, &[]);
            self.cpu.channels.look_for_input(self.cpu.cycles);
        }
    }

    pub(super) fn log_event(&mut self, event: Event, bytes: &[u8]) {
        let entry = Entry::Event(self.stamp(), event);
        self.cpu.bus.log_mut().into_iter().for_each(|log| log.add(&entry, bytes));
    }

    /// Once the machine is back at the frontier, its devices are real again.
    #[inline]
    pub(super) fn check_frontier(&mut self) {
        if self.logged.frontier.is_some_and(|frontier| self.moment() >= frontier) {
            self.logged.frontier = None;
            self.cpu.bus.set_repeating(false);
        }
    }

    /// Carries out the log's next event, if that is due.
    pub(super) fn follow_log(&mut self) -> Result<bool, Stop> {
        self.check_frontier();
        let (now, is_behind) = (self.stamp(), self.logged.frontier.is_some());
        let Some(log) = self.cpu.bus.log_mut() else { return Ok(false) };
        let Some((stamp, event)) = log.next_event() else {
            return log
                .trouble()
                .filter(|_| !is_behind)
                .map_or(Ok(false), |error| Err(Stop::DeviceError(error.clone())));
        };
        match event {
            _ if stamp.cycles < now.cycles || stamp.turns < now.turns => Err(self.mismatch()),
            _ if stamp != now => Ok(false),
            Event::End(ending) => Err(ending.clone().into()),
            event => {
                let (event, bytes) = (event.clone(), log.take(|_, bytes| Some(bytes.to_vec())).unwrap_or_default());
                self.apply(event, &bytes).map(|()| true)
            }
        }
    }

    /// Does the flushes that came after the run had stopped.
    pub(super) fn follow_flushes(&mut self) -> Result<(), Stop> {
        let is_due = |machine: &Machine| matches!(machine.cpu.bus.log().and_then(Log::next_event), Some((stamp, Event::Flush)) if stamp == machine.stamp());
        while is_due(self) {
            self.follow_log()?;
        }
        self.check_frontier();
        Ok(())
    }

    pub(super) fn apply(&mut self, event: Event, bytes: &[u8]) -> Result<(), Stop> {
        match event {
            Event::Flush => return self.cpu.bus.flush(self.cpu.cycles).map_err(DeviceFailure::into_stop),
            Event::Look => self.cpu.channels.look_for_input(self.cpu.cycles),
            Event::Store(address) => self.cpu.store_from_outside(Address::new(address), bytes, Author::MappedDevice),
            Event::SetMemory(address) => self.cpu.store_from_outside(Address::new(address), bytes, Author::User),
            Event::SetRegister(number) => {
                let register = Register::from_number(number).ok_or_else(|| self.mismatch())?;
                self.cpu.registers.set(register, bytes);
                self.cpu.bus.journal().note_effect(Effect::Set(register));
                if matches!(register, Register::PC | Register::SW) {
                    return self.follow_status_word();
                }
            }
            Event::End(_) => {}
        }
        self.note_change_by_hardware();
        Ok(())
    }

    /// Only the closing of the devices follows. The error is for a replay that has halted where its recording did not.
    ///
    /// A driver that was told to give up has failed for that reason, which `stop` becomes in a replay.
    pub(super) fn log_end(&mut self, stop: &mut Stop) -> Option<Diagnostic> {
        self.logged.has_ended = true;
        if !self.cpu.bus.log()?.is_from_file() {
            let reason = self.host.check().err().filter(|_| self.cpu.bus.doorbell().has_cut_short.get());
            self.log_event(Event::End(reason.as_ref().unwrap_or(stop).into()), &[]);
            return None;
        }
        let failure = self.follow_flushes().err();
        let (now, log) = (self.stamp(), self.cpu.bus.log_mut()?);
        let ending = log.take(|entry, _| match entry {
            Entry::Event(stamp, Event::End(ending)) if *stamp == now => Some(ending.clone()),
            _ => None,
        });
        log.is_left = ending.is_none();
        let mismatch = (log.is_left && *stop == Stop::Halt).then(|| log.mismatch());
        if let (Stop::DeviceError(error), Some(reason @ (Ending::Interrupted | Ending::Timeout(_)))) = (&*stop, ending)
        {
            self.cpu.bus.notify(&error.clone().into_warning());
            *stop = reason.into();
        }
        if let Some(Stop::DeviceError(error)) = failure { Some(error) } else { mismatch }
    }
}

impl From<&Stop> for Ending {
    fn from(stop: &Stop) -> Ending {
        match stop {
            Stop::Interrupted => Ending::Interrupted,
            Stop::Limit(Limit::Timeout(time)) => Ending::Timeout(*time),
            Stop::Limit(Limit::Cycles(cycles)) => Ending::CycleLimit(cycles.0),
            Stop::Limit(Limit::Instructions(count)) => Ending::InstructionLimit(*count),
            Stop::DeviceError(error) => Ending::Other(error.message().to_owned()),
            Stop::Halt | Stop::Fault(_) | Stop::Limit(Limit::OutputBytes(_)) => Ending::Other(String::new()),
        }
    }
}

impl From<Ending> for Stop {
    fn from(ending: Ending) -> Stop {
        match ending {
            Ending::Interrupted => Stop::Interrupted,
            Ending::Timeout(time) => Stop::Limit(Limit::Timeout(time)),
            Ending::CycleLimit(cycles) => Stop::Limit(Limit::Cycles(Cycles(cycles))),
            Ending::InstructionLimit(count) => Stop::Limit(Limit::Instructions(count)),
            Ending::Other(cause) => {
                Stop::DeviceError(Diagnostic::error(format!("the recorded run ended here: {cause}")))
            }
        }
    }
}
