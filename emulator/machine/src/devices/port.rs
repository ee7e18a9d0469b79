//! One device: its timing, its counters, and the buffers that spare its driver a call for each byte.

use sicemu_driver_api::{CharDriver, Error, Host, Input, Readiness, Result};

use super::files::Sharing;
use super::spec::{END_OF_INPUT, LATENCY};
use crate::{Cycles, DeviceCode, DeviceSpec};

/// Batches start small, for devices that keep changing direction, and double while they are filled.
const FIRST_BATCH: usize = 64;
const LARGEST_BATCH: usize = 64 << 10;
/// A program that reads past the end this often will do so for ever.
const MAX_READS_PAST_END: u64 = 1 << 20;

/// What a program has done with one device.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeviceStats {
    /// The driver's name, or `none` if there is no device at this code.
    pub driver: &'static str,
    /// Bytes read, not counting reads at the end of input.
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
}

/// Aligned so that finding one by its code takes a shift, not a multiplication.
#[derive(Default)]
#[repr(align(256))]
pub(super) struct Port {
    pub(super) stats: DeviceStats,
    pub(super) ready_at: Cycles,
    latency: Cycles,
    /// `input[next_input..]` has been read ahead.
    input: Vec<u8>,
    next_input: usize,
    /// `output[..output_end]` is still to be written. It is empty unless a run of writes is under way.
    output: Vec<u8>,
    output_end: usize,
    is_at_end: bool,
    pub(super) has_failed: bool,
    end_of_input: u8,
    is_batched: bool,
    driver: Option<Box<dyn CharDriver>>,
    pub(super) spec: Option<Box<DeviceSpec>>,
    pub(super) neighbours: Vec<(DeviceCode, Sharing)>,
}

/// The transfers that need no call to the driver. They answer `None`, and do nothing, for any other.
impl Port {
    #[inline(always)]
    pub(super) fn poll_buffered(&mut self, now: Cycles) -> Option<bool> {
        let is_ready = now >= self.ready_at;
        if !is_ready {
            self.stats.busy_polls += 1;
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
    fn is_buffering(&self) -> bool {
        self.next_input < self.input.len() || !self.output.is_empty()
    }

    #[inline(always)]
    fn count_write(&mut self, now: Cycles) {
        self.stats.bytes_written += 1;
        self.ready_at = now + self.latency;
    }
}

impl Port {
    pub(super) fn stats(&self) -> DeviceStats {
        DeviceStats { driver: self.spec.as_ref().map_or("none", |spec| spec.driver.prologue().name), ..self.stats }
    }

    pub(super) fn open(&mut self, host: &mut dyn Host) -> Result<()> {
        let Some(spec) = &self.spec else { return Ok(()) };
        self.latency = Cycles(spec.settings.get(LATENCY)?);
        self.end_of_input = spec.settings.get(END_OF_INPUT)?;
        self.is_batched = spec.driver.prologue().batched;
        self.driver = Some(spec.driver.open_character(&spec.settings, host)?);
        Ok(())
    }

    pub(super) fn is_used(&self) -> bool {
        self.has_failed || self.stats.bytes_read + self.stats.bytes_written + self.stats.reads_past_end > 0
    }

    /// A code with no device is ready: the transfer that follows can say what is missing.
    pub(super) fn readiness(&mut self, host: &mut dyn Host) -> Result<Readiness> {
        let needs_asking = !self.is_buffering() && !self.is_at_end;
        let readiness =
            self.driver.as_mut().filter(|_| needs_asking).map_or(Ok(Readiness::Ready), |d| d.ready(host))?;
        Ok(match readiness {
            Readiness::BusyUntil(cycle) if cycle <= host.now() => Readiness::Ready,
            other => other,
        })
    }

    /// The next byte, or `None` if it has not reached the host yet. The device must be ready.
    pub(super) fn read(&mut self, host: &mut dyn Host) -> Result<Option<u8>> {
        if self.next_input == self.input.len() && !self.is_at_end {
            self.stop_writing(host)?;
            if self.refill(host)? == Input::Pending {
                return Ok(None);
            }
        }
        if let Some(byte) = self.read_buffered(host.now()) {
            return Ok(Some(byte));
        }
        if self.stats.reads_past_end == MAX_READS_PAST_END {
            let error = Error::new(format!(
                "the program never tests for the end of its input: it has read past the end {MAX_READS_PAST_END} times"
            ));
            let end = self.end_of_input;
            return Err(
                error.with_help(format!("RD gives {end:02X} there; stop on that byte, or choose another with eof="))
            );
        }
        self.stats.reads_past_end += 1;
        Ok(Some(self.end_of_input))
    }

    fn refill(&mut self, host: &mut dyn Host) -> Result<Input> {
        let mut buffer = std::mem::take(&mut self.input);
        buffer.resize(self.batch_after(buffer.len()), 0);
        self.next_input = 0;
        let input = self.driver.as_mut().ok_or_else(closed)?.read(&mut buffer, host)?;
        let count = if let Input::Bytes(count) = input { count } else { 0 };
        if count > buffer.len() {
            return Err(overrun(count, buffer.len()));
        }
        buffer.truncate(count);
        self.input = buffer;
        self.is_at_end = count == 0 && input != Input::Pending && self.is_batched;
        Ok(input)
    }

    fn batch_after(&self, previous: usize) -> usize {
        if self.is_batched { (2 * previous).clamp(FIRST_BATCH, LARGEST_BATCH) } else { 1 }
    }

    /// The device must be ready. The first byte of a run goes to the driver at once, in case it refuses.
    pub(super) fn write(&mut self, byte: u8, host: &mut dyn Host) -> Result<()> {
        if self.output_end > 0 && self.output_end == self.output.len() {
            self.flush(host)?;
            self.output.resize(self.batch_after(self.output.len()), 0);
        }
        if self.write_buffered(host.now(), byte).is_none() {
            self.stop_reading(host)?;
            write_all(&mut self.driver, &[byte], host)?;
            self.count_write(host.now());
            if self.is_batched {
                self.output.resize(FIRST_BATCH, 0);
            }
        }
        Ok(())
    }

    /// After a failure the bytes are gone, so that nothing is written twice.
    pub(super) fn flush(&mut self, host: &mut dyn Host) -> Result<()> {
        let end = std::mem::take(&mut self.output_end);
        write_all(&mut self.driver, &self.output[..end], host)
    }

    pub(super) fn stop_writing(&mut self, host: &mut dyn Host) -> Result<()> {
        let flushed = self.flush(host);
        self.output.clear();
        flushed
    }

    /// Offers the driver what was read ahead.
    pub(super) fn stop_reading(&mut self, host: &mut dyn Host) -> Result<()> {
        self.is_at_end = false;
        let unused = &self.input[self.next_input..];
        if !unused.is_empty() && self.driver.as_mut().ok_or_else(closed)?.unread(unused, host)? {
            self.input.truncate(self.next_input);
        }
        Ok(())
    }

    pub(super) fn close(&mut self, host: &mut dyn Host) -> Result<()> {
        let flushed = self.stop_writing(host);
        let closed = self.driver.take().map_or(Ok(()), |mut driver| driver.close(host));
        flushed.and(closed)
    }
}

fn write_all(driver: &mut Option<Box<dyn CharDriver>>, mut bytes: &[u8], host: &mut dyn Host) -> Result<()> {
    while !bytes.is_empty() {
        match driver.as_mut().ok_or_else(closed)?.write(bytes, host)? {
            0 => return Err(Error::new("the driver accepts no more bytes")),
            count => bytes = bytes.get(count..).ok_or_else(|| overrun(count, bytes.len()))?,
        }
    }
    Ok(())
}

fn closed() -> Error {
    Error::new("the device is closed")
}

fn overrun(count: usize, capacity: usize) -> Error {
    Error::new(format!("the driver reported {count} bytes for a buffer of {capacity}"))
}
