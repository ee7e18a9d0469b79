//! Routes TD, RD and WD to the device with that code.

mod disks;
mod fast;
mod protection;
mod rewind;
mod transfers;
mod unused;
mod views;
mod wiring;

use std::ops::Range;
use std::path::PathBuf;

use sicemu_driver_api::{Error, Readiness};
use sicemu_isa::Diagnostic;

pub(crate) use fast::FastBus;
pub(crate) use rewind::BusSnapshot;
pub(crate) use transfers::{Offer, Run};
pub use views::{BufferView, CacheView, DeviceView};

use super::call::Call;
use super::files::Sharing;
use super::port::Port;
use super::services::Services;
use super::storage::Storage;
use super::{DeviceFailure, Direction, Doorbell, Gravity, explain};
use crate::cpu::{Cause, Trap};
use crate::journal::Journal;
use crate::log::Log;
use crate::{CacheStats, Config, Cycles, DefaultDevices, DeviceCode, DeviceSpec, DeviceStats, Occupation};

/// One for every code, so that a transfer finds its buffer without following a pointer.
type Ports = [Port; DeviceCode::COUNT];

/// What TD found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Poll {
    Ready,
    Busy,
    /// Busy, until something arrives on a live source.
    NothingArrived,
}

pub(crate) struct Bus {
    ports: Box<Ports>,
    /// The devices that the user attached; in a replay, those of the recording.
    attached: Vec<DeviceCode>,
    default_devices: DefaultDevices,
    protected_files: Vec<PathBuf>,
    strict: bool,
    output_allowance: u64,
    activity: u64,
    polls: u64,
    storage: Storage,
    services: Services,
}

impl Bus {
    pub(crate) fn new(config: &Config) -> Bus {
        Bus {
            ports: Box::new(std::array::from_fn(|_| Port::default())),
            attached: config.devices.iter().map(DeviceSpec::code).collect(),
            default_devices: config.default_devices,
            protected_files: config.protected_files.clone(),
            strict: config.strict,
            output_allowance: config.limits.output_bytes.unwrap_or(u64::MAX),
            activity: 0,
            polls: 0,
            storage: Storage::new(config.cache),
            services: Services::new(&config.devices),
        }
    }

    pub(crate) fn doorbell(&self) -> &Doorbell {
        &self.services.outside.doorbell
    }

    pub(crate) fn set_notify(&mut self, notify: Box<dyn FnMut(&Diagnostic) + Send>) {
        self.services.outside.notify = notify;
    }

    pub(crate) fn notify(&mut self, notice: &Diagnostic) {
        self.services.outside.tell(notice);
    }

    #[inline]
    pub(crate) fn log(&self) -> Option<&Log> {
        self.services.log.as_deref()
    }

    pub(crate) fn log_mut(&mut self) -> Option<&mut Log> {
        self.services.log.as_deref_mut()
    }

    pub(crate) fn keep_log(&mut self) -> &mut Log {
        self.services.log.get_or_insert_default()
    }

    pub(crate) fn journal(&mut self) -> &mut Journal {
        &mut self.services.journal
    }

    pub(crate) fn is_at_output_limit(&self) -> bool {
        self.output_allowance == 0
    }

    /// Counts what `step` does with devices, other than polls whose answer only the outside world can change.
    pub(crate) fn activity(&self) -> u64 {
        self.activity
    }

    /// Counts the TDs that `step` has run.
    pub(crate) fn polls(&self) -> u64 {
        self.polls
    }

    pub(crate) fn stats(&self, now: Cycles) -> impl Iterator<Item = (DeviceCode, DeviceStats)> {
        (0..=u8::MAX).map(DeviceCode).zip(self.ports.iter()).filter_map(move |(code, port)| {
            let mut stats = port.stats(now);
            if let Some(cursor) = &port.cursor {
                stats.busy_cycles = self.storage.busy_cycles(cursor.disk, now);
            }
            // One that could not be opened is still listed.
            let unopened =
                self.services.spec(code).filter(|_| port.identity.is_none() && self.attached.contains(&code));
            stats.driver = unopened.map_or(stats.driver, |spec| spec.driver.prologue().name);
            (port.identity.is_some() || unopened.is_some() || stats.polls > 0).then_some((code, stats))
        })
    }

    pub(crate) fn unfinished_cycles(&self, code: DeviceCode, now: Cycles) -> Cycles {
        let port = &self.ports[code.index()];
        port.cursor.as_ref().map_or(port.ready_at, |cursor| self.storage.free_at(cursor.disk)) - now
    }

    pub(crate) fn cache_stats(&self) -> Option<CacheStats> {
        self.storage.stats()
    }

    /// What the TDs that found a device busy have cost.
    pub(crate) fn busy_poll_cycles(&self) -> Cycles {
        self.each_port().fold(Cycles(0), |sum, (_, port)| sum + port.busy_poll_cycles)
    }

    pub(crate) fn count_stall(&mut self, code: DeviceCode, cycles: Range<Cycles>) {
        self.port(code).stats.stall_cycles += cycles.end - cycles.start;
        self.journal().note_period(Occupation::Stalled, cycles);
    }

    /// For the time that bytes take to move. A block device is at work only when its driver is.
    pub(crate) fn note_transfer(&mut self, code: DeviceCode, cycles: Range<Cycles>) {
        if self.journal().is_kept && self.port(code).cursor.is_none() {
            self.journal().note_period(Occupation::Device(code), cycles);
        }
    }

    /// For an RD or WD that has ended at `now`, and that may have moved no byte.
    fn note_latency(&mut self, code: DeviceCode, now: Cycles) {
        let Port { ready_at, latency, .. } = *self.port(code);
        self.note_transfer(code, now..ready_at.min(now + latency));
    }

    /// If the answer to TD depends on the direction of the transfer that is to follow, the direction of the last.
    pub(crate) fn last_direction_if_live(&self, code: DeviceCode) -> Option<Direction> {
        let port = &self.ports[code.index()];
        port.is_live.then_some(if port.has_last_written { Direction::Write } else { Direction::Read })
    }

    pub(crate) fn poll(
        &mut self,
        code: DeviceCode,
        direction: Direction,
        now: Cycles,
        cost: Cycles,
    ) -> Result<Poll, DeviceFailure> {
        let poll = match self.fast().poll(code, now, cost) {
            Some(true) => Poll::Ready,
            Some(false) => Poll::Busy,
            None => {
                // A channel that has a live source may be waiting for the outside world.
                let is_held = self.port(code).is_held();
                let readiness = if is_held { Readiness::Waiting } else { self.readiness(code, now, direction)? };
                let port = self.port(code);
                port.stats.polls += 1;
                if readiness != Readiness::Ready {
                    port.count_busy_poll(cost);
                }
                match readiness {
                    Readiness::Ready => Poll::Ready,
                    Readiness::Waiting => self.flush(now).map(|()| Poll::NothingArrived)?,
                    _ => Poll::Busy,
                }
            }
        };
        self.activity += u64::from(poll == Poll::Busy);
        self.polls += 1;
        Ok(poll)
    }

    /// The byte, and the cycle on which RD ends after any stall.
    pub(crate) fn read(&mut self, code: DeviceCode, now: Cycles) -> Result<(u8, Cycles), Trap> {
        self.activity += 1;
        if let Some(byte) = self.fast().read(code, now) {
            self.note_latency(code, now);
            return Ok((byte, now));
        }
        let start = self.prepare(code, now, Direction::Read)?;
        let Some(start) = self.supply(code, 1, start)? else {
            // The input may be the answer to a prompt.
            self.flush(now)?;
            return Err(Trap::Wait);
        };
        let byte = self.call(code, start, |port, _| match port.take_input(start) {
            Some(byte) => Ok(byte),
            None => port
                .count_read_past_end(|end| {
                    format!("RD gives {end:02X} there; stop on that byte, or choose another with eof=")
                })
                .map(|()| port.end_of_input),
        })?;
        self.follow_transfer(code, start)?;
        self.count_stall(code, now..start);
        self.note_latency(code, start);
        Ok((byte, start))
    }

    /// The cycle on which WD ends after any stall.
    pub(crate) fn write(&mut self, code: DeviceCode, now: Cycles, byte: u8) -> Result<Cycles, Trap> {
        self.activity += 1;
        if self.fast().write(code, now, byte).is_some() {
            self.note_latency(code, now);
            return Ok(now);
        }
        let mut start = self.prepare(code, now, Direction::Write)?;
        if self.port(code).put_output(start, byte).is_none() {
            start = self.send(code, &[byte], start)?;
            self.port(code).count_write(start);
            self.follow_transfer(code, start)?;
        }
        self.count_stall(code, now..start);
        self.note_latency(code, start);
        self.output_allowance = self.output_allowance.saturating_sub(1);
        Ok(start)
    }

    /// Reads ahead towards `wanted` bytes, and gives the cycle on which they are there. `None` if the host lacks some.
    fn supply(&mut self, code: DeviceCode, wanted: usize, now: Cycles) -> Result<Option<Cycles>, DeviceFailure> {
        match self.port(code).cursor {
            Some(_) => self.read_disk(code, now).map(Some),
            None => Ok(self.call(code, now, |port, call| port.gather(wanted, call))?.then_some(now)),
        }
    }

    /// Gives the cycle on which the device has taken `bytes`.
    fn send(&mut self, code: DeviceCode, bytes: &[u8], now: Cycles) -> Result<Cycles, DeviceFailure> {
        self.check_first_write(code)?;
        match self.port(code).cursor {
            Some(_) => self.write_disk(code, bytes, now),
            None => self.call(code, now, |port, call| port.write(bytes, call)).map(|()| now),
        }
    }

    /// Learns at once if a transfer has made the device busy, so that all of that time is counted.
    fn follow_transfer(&mut self, code: DeviceCode, now: Cycles) -> Result<(), DeviceFailure> {
        let Port { is_batched, is_live, .. } = *self.port(code);
        if is_batched || is_live { Ok(()) } else { self.call(code, now, Port::ask).map(drop) }
    }

    pub(crate) fn flush(&mut self, now: Cycles) -> Result<(), DeviceFailure> {
        self.codes().into_iter().try_for_each(|code| self.call(code, now, Port::flush))
    }

    /// Whether [`Bus::flush`] would call a driver.
    pub(crate) fn has_output(&self) -> bool {
        self.ports.iter().any(|port| port.output_length() > 0 && port.cursor.is_none())
    }

    /// Closes every device, whatever fails, and gives the failures.
    pub(crate) fn close(&mut self, now: Cycles) -> Vec<DeviceFailure> {
        let codes = self.codes();
        let close = |code| match self.port(code).cursor {
            Some(_) => self.close_disk(code, now),
            None => self.call(code, now, Port::close),
        };
        let failures = codes.into_iter().map(close).filter_map(Result::err).collect();
        self.close_strays(now);
        failures
    }

    fn each_port(&self) -> impl Iterator<Item = (DeviceCode, &Port)> {
        (0..=u8::MAX).map(DeviceCode).zip(self.ports.iter()).filter(|(_, port)| port.is_known())
    }

    fn codes(&self) -> Vec<DeviceCode> {
        self.each_port().map(|(code, _)| code).collect()
    }

    fn port(&mut self, code: DeviceCode) -> &mut Port {
        &mut self.ports[code.index()]
    }

    fn call<T>(
        &mut self,
        code: DeviceCode,
        now: Cycles,
        action: impl FnOnce(&mut Port, &mut Call) -> Result<T, Error>,
    ) -> Result<T, DeviceFailure> {
        let outcome = action(&mut self.ports[code.index()], &mut self.services.for_call(code, now));
        outcome.map_err(|error| self.failure(code, &error))
    }

    fn failure(&mut self, code: DeviceCode, error: &Error) -> DeviceFailure {
        let is_stopping = self.doorbell().has_cut_short.get();
        let port = self.port(code);
        port.is_touched = true;
        let gravity = match std::mem::take(&mut port.has_lost_output) || error.is_defect() || is_stopping {
            true => Gravity::Fatal,
            false if error.is_refusal() => Gravity::Refusal,
            false => Gravity::Breakdown,
        };
        DeviceFailure { message: Box::new(explain(error).at(format_args!("device {code}"))), gravity }
    }

    /// Asks the driver, once devices on the same file or stream have emptied their buffers.
    fn readiness(&mut self, code: DeviceCode, now: Cycles, direction: Direction) -> Result<Readiness, DeviceFailure> {
        self.open_default_stream(code, now)?;
        if self.port(code).wants_others_flushed(direction) {
            self.flush(now)?;
        }
        for index in 0..self.port(code).neighbours.len() {
            let (other, sharing) = self.port(code).neighbours[index];
            if sharing == Sharing::File || direction == Direction::Write {
                self.call(other, now, Port::stop_writing)?;
            }
            if sharing == Sharing::File || direction == Direction::Read {
                self.call(other, now, Port::stop_reading)?;
            }
        }
        self.call(code, now, |port, call| port.readiness(direction, call))
    }

    /// Makes sure that there is a device, and gives the cycle on which it is ready.
    fn prepare(&mut self, code: DeviceCode, now: Cycles, direction: Direction) -> Result<Cycles, Trap> {
        if self.port(code).is_held() {
            return Err(if self.strict { Cause::DeviceBusy(code).into() } else { Trap::Held(code) });
        }
        let after_latency = now.max(self.port(code).ready_at);
        let readiness = self.readiness(code, after_latency, direction)?;
        if !self.open_default_file(code, now, direction)? {
            let error = self.nothing_attached(code, direction);
            return Err(self.failure(code, &error).into());
        }
        let start = now.max(self.port(code).ready_at);
        let lacks_input = readiness == Readiness::Waiting && direction == Direction::Read;
        match (self.strict, start > now, lacks_input) {
            (true, true, _) | (true, _, true) => Err(Cause::DeviceBusy(code).into()),
            (false, _, true) => Err(self.flush(now).map_or_else(Trap::from, |()| Trap::NoInput(code))),
            _ => Ok(start),
        }
    }
}
