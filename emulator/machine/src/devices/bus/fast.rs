//! The transfers that a device's buffer can serve.

use super::{Bus, Ports};
use crate::devices::port::{Loan, Port, Usage};
use crate::{Cycles, DeviceCode};

/// The bus for an engine's inner loop. It answers `None`, and does nothing, unless a buffer can serve.
pub(crate) struct FastBus<'a> {
    ports: &'a mut Ports,
    output_allowance: &'a mut u64,
}

impl FastBus<'_> {
    #[inline(always)]
    pub(crate) fn poll(&mut self, code: DeviceCode, now: Cycles, cost: Cycles) -> Option<bool> {
        self.ports[code.index()].poll_buffered(now, cost)
    }

    /// For how long after `now` a TD will find the device busy, if it does so now.
    #[inline(always)]
    pub(crate) fn time_until_ready(&self, code: DeviceCode, now: Cycles) -> Option<Cycles> {
        let port = &self.ports[code.index()];
        (now < port.ready_at && !port.awaits_the_outside()).then(|| port.ready_at - now)
    }

    /// For TDs that have been skipped, each of which would have cost so much.
    #[inline(always)]
    pub(crate) fn count_busy_polls(&mut self, code: DeviceCode, count: u64, cost: Cycles) {
        let port = &mut self.ports[code.index()];
        port.stats.polls += count;
        port.stats.busy_polls += count;
        port.busy_poll_cycles += cost * count;
    }

    #[inline(always)]
    pub(crate) fn read(&mut self, code: DeviceCode, now: Cycles) -> Option<u8> {
        self.ports[code.index()].read_buffered(now)
    }

    #[inline(always)]
    pub(crate) fn write(&mut self, code: DeviceCode, now: Cycles, byte: u8) -> Option<()> {
        self.within_output_limit(code, |port| port.write_buffered(now, byte))
    }

    /// A TD that finds the device ready at `polled_at`, and the RD after it.
    #[inline(always)]
    pub(crate) fn poll_and_read(&mut self, code: DeviceCode, polled_at: Cycles, now: Cycles) -> Option<u8> {
        self.ports[code.index()].after_ready_poll(polled_at, |port| port.take_input(now))
    }

    /// The same for WD.
    #[inline(always)]
    pub(crate) fn poll_and_write(&mut self, code: DeviceCode, polled_at: Cycles, now: Cycles, byte: u8) -> Option<()> {
        self.within_output_limit(code, |port| port.after_ready_poll(polled_at, |port| port.put_output(now, byte)))
    }

    /// The byte that reaches the limit also stops the run, so it is not written here.
    #[inline(always)]
    fn within_output_limit(&mut self, code: DeviceCode, write: impl FnOnce(&mut Port) -> Option<()>) -> Option<()> {
        let allowance = self.output_allowance.checked_sub(1).filter(|&left| left > 0)?;
        write(&mut self.ports[code.index()])?;
        *self.output_allowance = allowance;
        Some(())
    }
}

impl Bus {
    #[inline]
    pub(crate) fn fast(&mut self) -> FastBus<'_> {
        FastBus { ports: &mut self.ports, output_allowance: &mut self.output_allowance }
    }

    pub(crate) fn latency(&self, code: DeviceCode) -> Cycles {
        self.ports[code.index()].latency
    }

    /// One of so many `loans`, which together stay short of the output limit. Only [`Bus::take_back`] may follow.
    pub(crate) fn lend(&mut self, code: DeviceCode, loans: usize) -> Option<Loan<'_>> {
        let allowance = usize::try_from(self.output_allowance.saturating_sub(1)).unwrap_or(usize::MAX);
        self.ports[code.index()].lend(allowance / loans)
    }

    pub(crate) fn take_back(&mut self, code: DeviceCode, usage: &Usage) {
        self.output_allowance -= usage.bytes_written as u64;
        self.port(code).take_back(usage);
    }
}
