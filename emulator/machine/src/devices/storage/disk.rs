//! One block device: its request queue, and the time until which it is busy.
//!
//! A request for a dirty block is a write, and any other is a read. Requests are served when someone waits for one,
//! or when the clock is found to have passed their turn; either way each starts on the cycle at which the disk is free.

use sicemu_driver_api::{BlockNumber, Geometry, Result, Transfer};

use super::DiskId;
use super::buffers::{BlockId, Buffers};
use super::queue::{BlockSet, RequestQueue};
use crate::devices::call::Call;
use crate::devices::services::Services;
use crate::{Cycles, DeviceCode};

#[derive(Clone)]
pub(super) struct Disk {
    pub(super) id: DiskId,
    pub(super) code: DeviceCode,
    pub(super) geometry: Geometry,
    pub(super) read_ahead: u32,
    /// The blocks whose buffers are newer than the device. Only a write that succeeds takes one out.
    pub(super) dirty: BlockSet,
    pub(super) queue: RequestQueue,
    pub(super) free_at: Cycles,
    pub(super) busy_cycles: Cycles,
    pub(super) writebacks: u64,
}

impl Disk {
    /// Serves what would have started by `now`.
    pub(super) fn catch_up(&mut self, now: Cycles, buffers: &mut Buffers, services: &mut Services) {
        // Only reads ahead are left in the queue. If one fails, the read that needs its block will say so.
        while self.free_at <= now && self.serve_next(buffers, services).is_some() {}
    }

    /// Makes ready for requests that arrive at `now`.
    pub(super) fn wake(&mut self, now: Cycles, buffers: &mut Buffers, services: &mut Services) {
        if now > self.free_at {
            self.catch_up(now, buffers, services);
            self.free_at = self.free_at.max(now);
        }
    }

    /// Serves requests up to the one for `block`.
    pub(super) fn wait_for(
        &mut self,
        block: BlockNumber,
        buffers: &mut Buffers,
        services: &mut Services,
    ) -> Result<()> {
        let mut served = std::iter::from_fn(|| self.serve_next(buffers, services));
        served.find(|&(other, _)| other == block).map_or(Ok(()), |(_, outcome)| outcome)
    }

    /// Tries every dirty block, whatever fails, and gives the first failure.
    pub(super) fn write_out(&mut self, now: Cycles, buffers: &mut Buffers, services: &mut Services) -> Result<()> {
        self.wake(now, buffers, services);
        self.dirty.in_order_of_arrival().for_each(|block| self.queue.blocks.insert(block));
        let mut first_failure = Ok(());
        while let Some((block, outcome)) = self.serve_next(buffers, services) {
            if self.dirty.contains(block) {
                first_failure = first_failure.and(outcome);
            }
        }
        first_failure
    }

    pub(super) fn sync(&mut self, services: &mut Services) -> Result<()> {
        let mut call = services.for_call(self.code, self.free_at);
        call.trace(format_args!("sync"));
        call.sync()
    }

    pub(super) fn work_for(&mut self, time: Cycles, call: &mut Call) {
        call.note_work(self.free_at..self.free_at + time);
        self.free_at += time;
        self.busy_cycles += time;
    }

    fn serve_next(&mut self, buffers: &mut Buffers, services: &mut Services) -> Option<(BlockNumber, Result<()>)> {
        let number = self.queue.take_next()?;
        let slot = buffers.find(BlockId { disk: self.id, number })?;
        let (buffer, is_write) = (&mut buffers[slot], self.dirty.contains(number));
        let transfer = if is_write { Transfer::Write(&buffer.bytes) } else { Transfer::Read(&mut buffer.bytes) };
        let verb = if is_write { "write" } else { "read" };
        let mut call = services.for_call(self.code, self.free_at);
        let outcome = call.strategy(number, transfer);
        match outcome {
            Ok(time) => {
                call.trace(format_args!("{verb} block {number}: {time} cycles"));
                self.work_for(time, &mut call);
                buffer.ready_at = self.free_at;
                self.dirty.remove(number);
                self.writebacks += u64::from(is_write);
            }
            Err(ref error) => {
                call.trace(format_args!("{verb} block {number}: {error}"));
                if !is_write {
                    buffers.release(slot);
                }
            }
        }
        Some((number, outcome.map(drop)))
    }
}
