//! Lends a port's buffers to compiled code, which moves the bytes itself and reports afterwards.

use super::Port;
use crate::Cycles;

/// What TD, RD and WD can do on a device with no call to its driver.
pub(crate) struct Loan<'a> {
    pub(crate) input: &'a [u8],
    pub(crate) room: &'a mut [u8],
    /// Whether TD can say ready even when the input has run out.
    pub(crate) is_writing: bool,
    pub(crate) ready_at: Cycles,
    pub(crate) latency: Cycles,
}

/// What was done with a [`Loan`].
pub(crate) struct Usage {
    pub(crate) bytes_read: usize,
    pub(crate) bytes_written: usize,
    pub(crate) polls: u64,
    pub(crate) busy_polls: u64,
    pub(crate) busy_poll_cycles: Cycles,
    pub(crate) stall_cycles: Cycles,
    /// `None` if it is as it was, or in the past either way.
    pub(crate) ready_at: Option<Cycles>,
}

impl Port {
    pub(in crate::devices) fn lend(&mut self, most_output: usize) -> Option<Loan<'_>> {
        let is_writing = !self.output.is_empty() && !self.is_live;
        let room = (self.output.len() - self.output_end).min(most_output);
        (!self.awaits_the_outside()).then(|| Loan {
            input: &self.input[self.next_input..],
            room: &mut self.output[self.output_end..][..room],
            is_writing,
            ready_at: self.ready_at,
            latency: self.latency,
        })
    }

    pub(in crate::devices) fn take_back(&mut self, usage: &Usage) {
        self.next_input += usage.bytes_read;
        self.output_end += usage.bytes_written;
        self.stats.bytes_read += usage.bytes_read as u64;
        self.stats.bytes_written += usage.bytes_written as u64;
        self.stats.polls += usage.polls;
        self.stats.busy_polls += usage.busy_polls;
        self.stats.stall_cycles += usage.stall_cycles;
        self.busy_poll_cycles += usage.busy_poll_cycles;
        self.ready_at = usage.ready_at.unwrap_or(self.ready_at);
    }
}
