//! What a channel asks of a device. It moves bytes in runs: an offer says how many and how fast, and they move when
//! their time has passed. Input stays in the port until then, so that HIO loses none.

use sicemu_driver_api::{BlockNumber, Control, ControlCommand, Readiness};

use super::Bus;
use crate::devices::port::Port;
use crate::devices::{DeviceFailure, Direction, Gravity};
use crate::{Cycles, DeviceCode};

const SEEK: ControlCommand = ControlCommand { code: 3, summary: "seek to the block in the address field" };
const SYNC: ControlCommand = ControlCommand { code: 4, summary: "write the cache out and sync" };

/// Bytes that move one after another.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub(crate) count: usize,
    pub(crate) start: Cycles,
    /// The time of each.
    pub(crate) pace: Cycles,
    pub(crate) ends_record: bool,
}

pub(crate) enum Offer {
    Run(Run),
    /// The device is busy until then.
    Later(Cycles),
    EndOfInput,
    /// A live source has nothing yet.
    NothingArrived,
    /// The input exists, but has not reached the host.
    Pending,
}

impl Bus {
    /// Readies a device for a command. False if there is none.
    pub(crate) fn connect(
        &mut self,
        code: DeviceCode,
        direction: Direction,
        now: Cycles,
    ) -> Result<bool, DeviceFailure> {
        self.open_default_stream(code, now)?;
        if !self.open_default_file(code, now, direction)? {
            return Ok(false);
        }
        // What WD has written is no part of this command's record.
        self.call(code, now, Port::end_record)?;
        self.leave_block(code, now).map(|()| true)
    }

    /// Makes the device busy for the CPU, until [`Bus::release`]. No other call may come between.
    pub(crate) fn hold(&mut self, code: DeviceCode) {
        self.port(code).hold();
    }

    pub(crate) fn release(&mut self, code: DeviceCode) {
        self.port(code).release();
    }

    /// `now`, or the later cycle on which the device is ready.
    pub(crate) fn ready_at(
        &mut self,
        code: DeviceCode,
        direction: Direction,
        now: Cycles,
    ) -> Result<Cycles, DeviceFailure> {
        if self.port(code).ready_at <= now {
            self.readiness(code, now, direction)?;
        }
        Ok(self.port(code).ready_at.max(now))
    }

    pub(crate) fn offer(
        &mut self,
        code: DeviceCode,
        direction: Direction,
        wanted: usize,
        now: Cycles,
    ) -> Result<Offer, DeviceFailure> {
        let ready_at = self.ready_at(code, direction, now)?;
        if ready_at > now {
            return Ok(Offer::Later(ready_at));
        }
        let run = Run { count: wanted, start: now, pace: self.port(code).latency.max(Cycles(1)), ends_record: false };
        match direction {
            Direction::Read => self.offer_input(code, run),
            Direction::Write => {
                let room = match self.port(code) {
                    Port { cursor: Some(_), .. } => self.room_in_block(code, now)?.1,
                    Port { is_batched: true, .. } => wanted,
                    _ => 1,
                };
                Ok(Offer::Run(Run { count: self.allowed(wanted.min(room)).max(1), ..run }))
            }
        }
    }

    fn offer_input(&mut self, code: DeviceCode, run: Run) -> Result<Offer, DeviceFailure> {
        let is_live = |bus: &mut Bus| bus.call(code, run.start, Port::ask).map(|answer| answer == Readiness::Waiting);
        let is_silent = self.port(code).input().is_empty() && is_live(self)?;
        let supplied = if is_silent { None } else { self.supply(code, run.count, run.start)? };
        let count = self.port(code).input().len().min(run.count);
        self.port(code).promised = count as u32;
        Ok(match supplied {
            Some(ready_at) if ready_at > run.start => {
                self.port(code).ready_at = ready_at;
                Offer::Later(ready_at)
            }
            Some(_) if count == 0 => Offer::EndOfInput,
            // A run must not depend on how a pipe happens to cut up its bytes.
            None if !is_silent && !is_live(self)? => self.flush(run.start).map(|()| Offer::Pending)?,
            None if count == 0 => self.flush(run.start).map(|()| Offer::NothingArrived)?,
            _ => Offer::Run(Run { count, ends_record: self.port(code).ends_record_after(count), ..run }),
        })
    }

    /// Takes the first `count` bytes of a run of input.
    pub(crate) fn deliver(&mut self, code: DeviceCode, count: usize) -> &[u8] {
        let port = self.port(code);
        port.stats.bytes_read += count as u64;
        port.stats.busy_cycles += beyond_latency(port, count);
        port.take_run(count)
    }

    /// Writes as many of `bytes` as the limit on output allows, and says how many.
    pub(crate) fn accept(&mut self, code: DeviceCode, bytes: &[u8], now: Cycles) -> Result<usize, DeviceFailure> {
        let count = self.allowed(bytes.len());
        if count > 0 {
            self.readiness(code, now, Direction::Write)?;
            let ready_at = self.send(code, &bytes[..count], now)?;
            let port = self.port(code);
            port.ready_at = port.ready_at.max(ready_at);
            port.stats.bytes_written += count as u64;
            port.stats.busy_cycles += beyond_latency(port, count);
            self.output_allowance -= count as u64;
        }
        Ok(count)
    }

    /// A read or write command is over, however it ended.
    pub(crate) fn disconnect(
        &mut self,
        code: DeviceCode,
        direction: Direction,
        now: Cycles,
    ) -> Result<(), DeviceFailure> {
        if direction == Direction::Write {
            self.call(code, now, Port::end_record)?;
        }
        self.follow_transfer(code, now)?;
        self.leave_block(code, now)
    }

    pub(crate) fn count_empty_read(&mut self, code: DeviceCode, now: Cycles) -> Result<(), DeviceFailure> {
        let advice = |_| "stop when the channel's status is 1, or its count is 0".to_owned();
        self.call(code, now, |port, _| port.count_read_past_end(advice))
            .map_err(|failure| DeviceFailure { gravity: Gravity::Fatal, ..failure })
    }

    /// The commands from 3 to F that the device has.
    pub(crate) fn controls(&mut self, code: DeviceCode) -> impl Iterator<Item = ControlCommand> {
        let port = &*self.port(code);
        let of_the_cache = [SEEK, SYNC].into_iter().filter(|_| port.cursor.is_some());
        of_the_cache.chain(port.identity.iter().flat_map(|identity| identity.controls.iter().copied()))
    }

    pub(crate) fn control(&mut self, code: DeviceCode, control: Control, now: Cycles) -> Result<(), DeviceFailure> {
        let port = self.port(code);
        port.is_touched = true;
        let own = match (&port.cursor, control.command) {
            (None, _) => {
                // There is no telling which of a driver's commands write.
                self.check_first_write(code)?;
                self.output_allowance = self.output_allowance.saturating_sub(1);
                return self.call(code, now, |port, call| port.control(control, call));
            }
            (Some(_), SEEK) => {
                self.seek(code, BlockNumber(control.argument));
                return Ok(());
            }
            (Some(_), command) => (command != SYNC).then_some(control),
        };
        self.port(code).ready_at = self.command_disk(code, own, now)?;
        Ok(())
    }

    fn allowed(&self, count: usize) -> usize {
        (count as u64).min(self.output_allowance) as usize
    }
}

/// A byte takes a cycle even on a device without latency.
fn beyond_latency(port: &Port, count: usize) -> Cycles {
    Cycles(if port.latency == Cycles(0) { count as u64 } else { 0 })
}
