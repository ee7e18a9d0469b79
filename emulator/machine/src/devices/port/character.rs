//! A port's calls to a character driver. A block device has none, and its output is left for the bus to settle.

use sicemu_driver_api::{Control, Input, Readiness, Result};

use super::Port;
use crate::devices::Direction;
use crate::devices::call::Call;

/// Batches start small, for devices that keep changing direction, and double while they are filled.
const FIRST_BATCH: usize = 64;
const LARGEST_BATCH: usize = 64 << 10;
/// From this size, a call of its own costs less than a copy into a batch.
const LARGE_TRANSFER: usize = 16 << 10;

impl Port {
    /// A code with no device is ready: the transfer that follows can say what is missing.
    pub(in crate::devices) fn readiness(&mut self, direction: Direction, call: &mut Call) -> Result<Readiness> {
        let is_live_output = self.is_live && direction == Direction::Write;
        if self.is_buffering() || self.is_at_end || is_live_output {
            return Ok(Readiness::Ready);
        }
        if self.is_live {
            // The input may be the answer to it.
            self.end_record(call)?;
        }
        self.ask(call)
    }

    /// Asks the driver even if there is input in hand, and notes until when it is busy.
    pub(in crate::devices) fn ask(&mut self, call: &mut Call) -> Result<Readiness> {
        let readiness = if self.has_driver { call.ready()? } else { Readiness::Ready };
        self.is_touched |= readiness == Readiness::Waiting;
        let Readiness::BusyUntil(cycle) = readiness else { return Ok(readiness) };
        let otherwise_ready_at = self.ready_at.max(call.now);
        if cycle > otherwise_ready_at {
            call.trace(format_args!("busy until {cycle}"));
            call.note_work(otherwise_ready_at..cycle);
            self.stats.busy_cycles += cycle - otherwise_ready_at;
            self.ready_at = cycle;
        }
        Ok(if cycle <= call.now { Readiness::Ready } else { readiness })
    }

    /// Reads ahead until `wanted` bytes are in hand or no more will come. False if more has yet to reach the host.
    pub(in crate::devices) fn gather(&mut self, wanted: usize, call: &mut Call) -> Result<bool> {
        let wanted = if self.is_batched { wanted } else { 1 };
        while self.input().len() < wanted && !self.is_at_end && (self.input().is_empty() || !self.input_ends_record) {
            self.end_record(call)?;
            self.stop_writing(call)?;
            (self.is_touched, self.has_last_written) = (true, false);
            let outcome = self
                .deferred
                .take()
                .map_or_else(|| self.read_more(wanted - self.input().len(), call), |error| Err(*error));
            match outcome {
                Ok(None) => return Ok(false),
                Ok(Some(0)) => break,
                Ok(Some(_)) => {}
                Err(error) if self.input().is_empty() || error.is_defect() => return Err(error),
                Err(error) => {
                    self.deferred = Some(error.into());
                    break;
                }
            }
        }
        Ok(true)
    }

    fn read_more(&mut self, missing: usize, call: &mut Call) -> Result<Option<usize>> {
        let kept = self.input().len();
        let room = if missing >= LARGE_TRANSFER { missing } else { missing.max(self.batch_after(self.input.len())) };
        self.input.copy_within(self.next_input.., 0);
        self.next_input = 0;
        self.input.resize(kept + room, 0);
        let outcome = call.read(&mut self.input[kept..]);
        let count = if let Ok(Input::Bytes(count) | Input::Record(count)) = outcome { count } else { 0 };
        self.input.truncate(kept + count);
        let input = outcome?;
        if input == Input::Pending {
            return Ok(None);
        }
        self.input_ends_record = matches!(input, Input::Record(_));
        self.is_at_end = count == 0 && !self.input_ends_record && self.is_batched;
        match count {
            0 => call.trace(format_args!("read: end of input")),
            _ => call.trace(format_args!("read {count} of {room} bytes")),
        }
        Ok(Some(count))
    }

    fn batch_after(&self, previous: usize) -> usize {
        if self.is_batched { (2 * previous).clamp(FIRST_BATCH, LARGEST_BATCH) } else { 1 }
    }

    /// The first bytes of a run go to the driver at once, in case it refuses.
    pub(in crate::devices) fn write(&mut self, bytes: &[u8], call: &mut Call) -> Result<()> {
        let is_under_way = !self.output.is_empty();
        (self.has_last_written, self.has_open_record) = (true, self.keeps_records);
        if !is_under_way {
            self.stop_reading(call)?;
        } else if bytes.len() > self.output.len() - self.output_end || bytes.len() >= LARGE_TRANSFER {
            self.flush(call)?;
            self.output.resize(self.batch_after(self.output.len()), 0);
        }
        match self.output[self.output_end..].get_mut(..bytes.len()).filter(|_| bytes.len() < LARGE_TRANSFER) {
            Some(room) => {
                room.copy_from_slice(bytes);
                self.output_end += bytes.len();
            }
            None => write_all(bytes, call)?,
        }
        if !is_under_way && self.is_batched {
            self.output.resize(FIRST_BATCH, 0);
        }
        Ok(())
    }

    /// After a failure the bytes are gone, so that nothing is written twice.
    pub(in crate::devices) fn flush(&mut self, call: &mut Call) -> Result<()> {
        if self.cursor.is_some() {
            return Ok(());
        }
        let end = std::mem::take(&mut self.output_end);
        write_all(&self.output[..end], call).inspect_err(|_| self.has_lost_output = true)
    }

    pub(in crate::devices) fn stop_writing(&mut self, call: &mut Call) -> Result<()> {
        let flushed = self.flush(call);
        if self.cursor.is_none() {
            self.output.clear();
        }
        flushed
    }

    /// Gives back what was read ahead, apart from what a channel is counting on.
    pub(in crate::devices) fn stop_reading(&mut self, call: &mut Call) -> Result<()> {
        self.is_at_end = false;
        let end = self.next_input + if self.is_held() { self.promised as usize } else { 0 };
        let Some(unused) = self.input.get(end..).filter(|unused| !unused.is_empty()) else { return Ok(()) };
        if let Some(cursor) = &mut self.cursor {
            cursor.position -= unused.len() as u64;
        } else if !call.unread(unused)? {
            return Ok(());
        }
        self.input.truncate(end);
        self.input_ends_record = false;
        Ok(())
    }

    pub(in crate::devices) fn end_record(&mut self, call: &mut Call) -> Result<()> {
        if !std::mem::take(&mut self.has_open_record) {
            return Ok(());
        }
        self.stop_writing(call)?;
        call.end_record()
    }

    pub(in crate::devices) fn control(&mut self, control: Control, call: &mut Call) -> Result<()> {
        self.stop_writing(call)?;
        self.stop_reading(call)?;
        call.control(control).map(drop)
    }

    pub(in crate::devices) fn close(&mut self, call: &mut Call) -> Result<()> {
        let flushed = self.end_record(call).and(self.stop_writing(call));
        let closed = if std::mem::take(&mut self.has_driver) { call.close() } else { Ok(()) };
        flushed.and(closed)
    }
}

fn write_all(mut bytes: &[u8], call: &mut Call) -> Result<()> {
    while !bytes.is_empty() {
        let count = call.write(bytes)?;
        call.trace(format_args!("write {count} of {} bytes", bytes.len()));
        bytes = &bytes[count..];
    }
    Ok(())
}
