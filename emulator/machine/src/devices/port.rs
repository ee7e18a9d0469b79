//! One device: its timing, its counters, and the buffers that spare its driver a call for each byte.

use sicemu_driver_api::{CharDriver, Error, Host, Input, Readiness, Result};

use super::files::Sharing;
use super::spec::{END_OF_INPUT, LATENCY};
use crate::{Cycles, DeviceCode, DeviceSpec};

const BATCH_BYTES: usize = 64 << 10;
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

#[derive(Default)]
pub(super) struct Port {
    pub(super) stats: DeviceStats,
    pub(super) ready_at: Cycles,
    latency: Cycles,
    /// `input[next_input..input_end]` has been read ahead.
    input: Box<[u8]>,
    next_input: usize,
    input_end: usize,
    /// `output[..output_end]` is still to be written, and it may grow to `output_room`.
    output: Box<[u8]>,
    output_end: usize,
    output_room: usize,
    is_at_end: bool,
    end_of_input: u8,
    batch_bytes: usize,
    driver: Option<Box<dyn CharDriver>>,
    pub(super) spec: Option<DeviceSpec>,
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
        if now < self.ready_at || self.next_input >= self.input_end {
            return None;
        }
        let byte = *self.input.get(self.next_input)?;
        self.next_input += 1;
        self.stats.bytes_read += 1;
        self.ready_at = now + self.latency;
        Some(byte)
    }

    #[inline(always)]
    pub(super) fn write_buffered(&mut self, now: Cycles, byte: u8) -> Option<()> {
        if now < self.ready_at || self.output_end >= self.output_room {
            return None;
        }
        *self.output.get_mut(self.output_end)? = byte;
        self.output_end += 1;
        self.count_write(now);
        Some(())
    }

    #[inline(always)]
    fn is_buffering(&self) -> bool {
        self.next_input < self.input_end || self.output_room > 0
    }

    #[inline(always)]
    fn count_write(&mut self, now: Cycles) {
        self.stats.bytes_written += 1;
        self.ready_at = now + self.latency;
    }
}

impl Port {
    pub(super) fn vacant() -> Port {
        Port { stats: DeviceStats { driver: "none", ..DeviceStats::default() }, ..Port::default() }
    }

    pub(super) fn open(&mut self, host: &mut dyn Host) -> Result<()> {
        let Some(spec) = &self.spec else { return Ok(()) };
        self.latency = Cycles(spec.settings.get(LATENCY)?);
        self.end_of_input = spec.settings.get(END_OF_INPUT)?;
        self.batch_bytes = if spec.driver.prologue().batched { BATCH_BYTES } else { 1 };
        self.driver = Some(spec.driver.open_character(&spec.settings, host)?);
        Ok(())
    }

    pub(super) fn is_used(&self) -> bool {
        self.stats.bytes_read + self.stats.bytes_written + self.stats.reads_past_end > 0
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
        if self.next_input == self.input_end && !self.is_at_end {
            self.stop_writing(host)?;
            if self.input.is_empty() {
                self.input = vec![0; self.batch_bytes].into();
            }
            match self.driver.as_mut().ok_or_else(closed)?.read(&mut self.input, host)? {
                Input::Pending => return Ok(None),
                Input::Bytes(count) if count > self.input.len() => return Err(overrun(count, self.input.len())),
                Input::Bytes(count @ 1..) => (self.next_input, self.input_end) = (0, count),
                _ => self.is_at_end = self.batch_bytes > 1,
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

    /// The device must be ready. The first byte of a run goes to the driver at once, in case it refuses.
    pub(super) fn write(&mut self, byte: u8, host: &mut dyn Host) -> Result<()> {
        if self.output_room > 0 && self.output_end == self.output_room {
            self.flush(host)?;
        }
        if self.write_buffered(host.now(), byte).is_none() {
            self.stop_reading(host)?;
            write_all(&mut self.driver, &[byte], host)?;
            self.count_write(host.now());
            if self.batch_bytes > 1 {
                if self.output.is_empty() {
                    self.output = vec![0; self.batch_bytes].into();
                }
                self.output_room = self.batch_bytes;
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
        self.output_room = 0;
        self.flush(host)
    }

    /// Offers the driver what was read ahead.
    pub(super) fn stop_reading(&mut self, host: &mut dyn Host) -> Result<()> {
        self.is_at_end = false;
        let unused = &self.input[self.next_input..self.input_end];
        if !unused.is_empty() && self.driver.as_mut().ok_or_else(closed)?.unread(unused, host)? {
            self.next_input = self.input_end;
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
