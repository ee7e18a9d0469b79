//! One device: its timing, its counters, and the buffers that spare its driver a call for each byte.

mod character;
mod loan;

use std::sync::Arc;

use sicemu_driver_api::{BlockNumber, ControlCommand, Error, Result};

pub(crate) use loan::{Loan, Usage};

use super::Direction;
use super::files::Sharing;
use super::storage::DiskId;
use crate::{Cycles, DeviceCode};

/// A program that reads past the end this often will do so for ever.
const MAX_READS_PAST_END: u64 = 1 << 20;
const NEVER: Cycles = Cycles(u64::MAX);

/// What a program has done with one device.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeviceStats {
    /// The driver's name, or `none` if there is no device at this code.
    pub driver: &'static str,
    /// Bytes read, by RD or by its channel, not counting reads at the end of input.
    pub bytes_read: u64,
    /// Bytes written.
    pub bytes_written: u64,
    /// Reads at the end of input.
    pub reads_past_end: u64,
    /// Every TD.
    pub polls: u64,
    /// Those that found the device busy.
    pub busy_polls: u64,
    /// Time for which RD and WD waited for the device.
    pub stall_cycles: Cycles,
    /// Time for which the device was at work. For a block device, that is the time that its driver took.
    pub busy_cycles: Cycles,
}

/// Where a program has got to on a block device.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub(super) disk: DiskId,
    /// Past the port's input, and before its output.
    pub(super) position: u64,
    /// The block that the run of writes under way has been counted into.
    pub(super) entered: Option<BlockNumber>,
}

/// What stays the same while a device is open.
pub(super) struct Identity {
    pub(super) driver: &'static str,
    pub(super) file: Option<String>,
    pub(super) controls: Vec<ControlCommand>,
}

/// Aligned so that finding one by its code takes a shift, not a multiplication.
#[derive(Clone, Default)]
#[repr(align(256))]
pub(super) struct Port {
    /// Its `busy_cycles` leave out the latency, which RD and WD have no time to add up.
    pub(super) stats: DeviceStats,
    pub(super) busy_poll_cycles: Cycles,
    pub(super) ready_at: Cycles,
    pub(super) latency: Cycles,
    /// `input[next_input..]` has been read ahead.
    input: Vec<u8>,
    next_input: usize,
    /// `output[..output_end]` is still to be written. It is empty unless a run of writes is under way.
    output: Vec<u8>,
    output_end: usize,
    is_at_end: bool,
    input_ends_record: bool,
    pub(super) is_touched: bool,
    /// Set with the error, when buffered bytes could not be written.
    pub(super) has_lost_output: bool,
    pub(super) end_of_input: u8,
    pub(super) is_batched: bool,
    pub(super) is_live: bool,
    pub(super) keeps_records: bool,
    has_open_record: bool,
    /// Whether the driver's last transfer was a write.
    pub(super) has_last_written: bool,
    pub(super) calls_on_trial: u8,
    /// An error of reading ahead, which waits until the input before it has been used.
    deferred: Option<Box<Error>>,
    /// The true `ready_at`, while a channel has the device and the CPU must find it busy.
    held: Option<Cycles>,
    /// How much of the input that channel is counting on.
    pub(super) promised: u32,
    /// Whether a character driver is open.
    pub(super) has_driver: bool,
    pub(super) cursor: Option<Box<Cursor>>,
    pub(super) identity: Option<Arc<Identity>>,
    pub(super) neighbours: Vec<(DeviceCode, Sharing)>,
}

/// The transfers that need no call to the driver. They answer `None`, and do nothing, for any other.
impl Port {
    #[inline(always)]
    pub(super) fn poll_buffered(&mut self, now: Cycles, cost: Cycles) -> Option<bool> {
        let is_ready = now >= self.ready_at;
        if !is_ready {
            if self.awaits_the_outside() {
                return None;
            }
            self.count_busy_poll(cost);
        } else if !self.is_buffering() {
            return None;
        }
        self.stats.polls += 1;
        Some(is_ready)
    }

    #[inline(always)]
    pub(super) fn read_buffered(&mut self, now: Cycles) -> Option<u8> {
        if now < self.ready_at { None } else { self.take_input(now) }
    }

    #[inline(always)]
    pub(super) fn write_buffered(&mut self, now: Cycles, byte: u8) -> Option<()> {
        if now < self.ready_at { None } else { self.put_output(now, byte) }
    }

    /// A poll that finds the device ready, and a `transfer`: both or neither.
    #[inline(always)]
    pub(super) fn after_ready_poll<T>(
        &mut self,
        now: Cycles,
        transfer: impl FnOnce(&mut Port) -> Option<T>,
    ) -> Option<T> {
        let result = if now < self.ready_at { None } else { transfer(self) }?;
        self.stats.polls += 1;
        Some(result)
    }

    /// The device must be ready.
    #[inline(always)]
    pub(super) fn take_input(&mut self, now: Cycles) -> Option<u8> {
        let byte = *self.input.get(self.next_input)?;
        self.next_input += 1;
        self.stats.bytes_read += 1;
        self.ready_at = now + self.latency;
        Some(byte)
    }

    /// The device must be ready.
    #[inline(always)]
    pub(super) fn put_output(&mut self, now: Cycles, byte: u8) -> Option<()> {
        *self.output.get_mut(self.output_end)? = byte;
        self.output_end += 1;
        self.count_write(now);
        Some(())
    }

    #[inline(always)]
    pub(super) fn count_busy_poll(&mut self, cost: Cycles) {
        self.stats.busy_polls += 1;
        self.busy_poll_cycles += cost;
    }

    /// A channel that has a live source may be waiting for it, and then a TD must let the host sleep.
    #[inline(always)]
    pub(super) fn awaits_the_outside(&self) -> bool {
        self.is_live && self.is_held()
    }

    /// Room for output says nothing of whether a live source has input.
    #[inline(always)]
    fn is_buffering(&self) -> bool {
        self.next_input < self.input.len() || !self.output.is_empty() && !self.is_live
    }

    #[inline(always)]
    pub(super) fn count_write(&mut self, now: Cycles) {
        self.stats.bytes_written += 1;
        self.ready_at = now + self.latency;
    }
}

impl Port {
    pub(super) fn stats(&self, now: Cycles) -> DeviceStats {
        let latencies = self.latency * (self.stats.bytes_read + self.stats.bytes_written);
        DeviceStats {
            driver: self.identity.as_ref().map_or("none", |identity| identity.driver),
            busy_cycles: self.stats.busy_cycles + latencies - (self.ready_at - now),
            ..self.stats
        }
    }

    /// Whether it is any different from a port that the run has never named.
    pub(super) fn is_known(&self) -> bool {
        self.identity.is_some() || self.stats.polls > 0 || self.is_touched || self.is_held()
    }

    /// How many bytes are still to be written.
    pub(super) fn output_length(&self) -> usize {
        self.output_end
    }

    /// What a copy of it takes of the host's memory.
    pub(super) fn weight(&self) -> usize {
        size_of::<Port>() + self.input.len() + self.output.len()
    }

    pub(super) fn is_used(&self) -> bool {
        self.is_touched || self.stats.bytes_read + self.stats.bytes_written + self.stats.reads_past_end > 0
    }

    /// Whether other devices' output should go out before this transfer. Someone at a live source should have seen it.
    pub(super) fn wants_others_flushed(&mut self, direction: Direction) -> bool {
        let calls_driver = if direction == Direction::Read { self.input().is_empty() } else { self.output.is_empty() };
        let is_on_trial = self.calls_on_trial > 0;
        self.calls_on_trial -= u8::from(is_on_trial && calls_driver);
        calls_driver && (self.is_live || is_on_trial)
    }

    pub(super) fn hold(&mut self) {
        self.held = Some(std::mem::replace(&mut self.ready_at, NEVER));
    }

    pub(super) fn release(&mut self) {
        self.ready_at = self.held.take().unwrap_or(self.ready_at);
    }

    pub(super) fn is_held(&self) -> bool {
        self.held.is_some()
    }

    /// What has been read ahead.
    pub(super) fn input(&self) -> &[u8] {
        &self.input[self.next_input..]
    }

    pub(super) fn ends_record_after(&self, count: usize) -> bool {
        self.input_ends_record && count == self.input().len()
    }

    pub(super) fn set_input(&mut self, bytes: &[u8]) {
        bytes.clone_into(&mut self.input);
        self.next_input = 0;
    }

    /// There must be so many.
    pub(super) fn take_run(&mut self, count: usize) -> &[u8] {
        self.next_input += count;
        &self.input[self.next_input - count..self.next_input]
    }

    /// Lets so many bytes be written without a call.
    pub(super) fn open_output(&mut self, room: usize) {
        self.output.resize(room, 0);
    }

    /// Gives `take` what has been written since [`Port::open_output`], if anything has.
    pub(super) fn close_output(&mut self, take: impl FnOnce(&mut Cursor, &[u8])) {
        let end = std::mem::take(&mut self.output_end);
        if let Some(cursor) = self.cursor.as_mut().filter(|_| end > 0) {
            take(cursor, &self.output[..end]);
        }
        self.output.clear();
    }

    pub(super) fn count_read_past_end(&mut self, advice: impl FnOnce(u8) -> String) -> Result<()> {
        if self.stats.reads_past_end == MAX_READS_PAST_END {
            let error = Error::new(format!(
                "the program never tests for the end of its input: it has read past the end {MAX_READS_PAST_END} times"
            ));
            return Err(error.with_help(advice(self.end_of_input)));
        }
        self.stats.reads_past_end += 1;
        Ok(())
    }
}

const _: () = assert!(size_of::<Port>() == align_of::<Port>());
