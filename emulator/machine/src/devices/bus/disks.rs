//! Shows a block device as bytes at a position.
//!
//! A port's input is a copy of the rest of a block, and its output is bytes on their way into one, so that RD and WD
//! are as quick as on a file. Output is settled into its buffer before anything can take that buffer away.

use sicemu_driver_api::{BlockNumber, Control, Error, Geometry};

use super::Bus;
use crate::devices::DeviceFailure;
use crate::devices::port::{Cursor, Port};
use crate::devices::storage::{Outcome, Spot};
use crate::{Cycles, DeviceCode};

impl Cursor {
    /// `None` at the end of the device, or past it.
    fn spot(&self, geometry: Geometry) -> Option<Spot> {
        let size = geometry.block_size as u64;
        let (block, offset) = (BlockNumber((self.position / size) as u32), (self.position % size) as usize);
        (self.position < geometry.bytes()).then_some(Spot { disk: self.disk, block, offset })
    }
}

impl Bus {
    /// Gives the cycle on which the port has input. At the end of the device it gets none.
    pub(super) fn read_disk(&mut self, code: DeviceCode, now: Cycles) -> Result<Cycles, DeviceFailure> {
        if !self.port(code).input().is_empty() {
            return Ok(now);
        }
        self.settle_all();
        let Some((spot, _)) = self.spot(code) else { return Ok(now) };
        let port = &mut self.ports[code.index()];
        let outcome = self.storage.read(spot, now, &mut self.services).map(|(bytes, ready_at)| {
            port.set_input(bytes);
            (bytes.len(), ready_at)
        });
        let (count, ready_at) = self.checked(outcome)?;
        self.advance(code, count, None);
        Ok(ready_at)
    }

    /// How many bytes can be written before the next block starts.
    pub(super) fn room_in_block(&mut self, code: DeviceCode, now: Cycles) -> Result<(Spot, usize), DeviceFailure> {
        self.call(code, now, Port::stop_reading)?;
        self.settle(code);
        let Some((spot, geometry)) = self.spot(code) else {
            let file = self.port(code).identity.as_ref().and_then(|identity| identity.file.as_deref());
            let name = file.unwrap_or("the disk");
            let error = Error::refusal(format!("cannot write past the end of {name}"))
                .with_help("check the block number and the count, or use a disk with more blocks=");
            return Err(self.failure(code, &error));
        };
        self.call(code, now, |_, call| call.check_writable()).map(|()| (spot, geometry.block_size - spot.offset))
    }

    /// `bytes` must end within the block.
    pub(super) fn write_disk(&mut self, code: DeviceCode, bytes: &[u8], now: Cycles) -> Result<Cycles, DeviceFailure> {
        let (spot, room) = self.room_in_block(code, now)?;
        let is_entered = self.port(code).cursor.as_ref().is_some_and(|cursor| cursor.entered == Some(spot.block));
        let mut ready_at = now;
        if !(is_entered && self.storage.write_again(spot, bytes)) {
            self.settle_all();
            let outcome = self.storage.write(spot, bytes, now, &mut self.services);
            ready_at = self.checked(outcome)?;
        }
        self.advance(code, bytes.len(), Some(spot.block));
        self.port(code).open_output(room - bytes.len());
        Ok(ready_at)
    }

    /// Makes the next transfer a new one, which enters its block afresh.
    pub(super) fn leave_block(&mut self, code: DeviceCode, now: Cycles) -> Result<(), DeviceFailure> {
        let Some(cursor) = &mut self.port(code).cursor else { return Ok(()) };
        cursor.entered = None;
        self.settle(code);
        self.call(code, now, Port::stop_reading)
    }

    pub(super) fn seek(&mut self, code: DeviceCode, block: BlockNumber) {
        if let Some(cursor) = &mut self.ports[code.index()].cursor {
            cursor.position = u64::from(block.0) * self.storage.geometry(cursor.disk).block_size as u64;
        }
    }

    /// A sync, or else a command of the driver's own. Gives the cycle on which it is done.
    pub(super) fn command_disk(
        &mut self,
        code: DeviceCode,
        own: Option<Control>,
        now: Cycles,
    ) -> Result<Cycles, DeviceFailure> {
        let Some(&Cursor { disk, .. }) = self.port(code).cursor.as_deref() else { return Ok(now) };
        let outcome = match own {
            Some(control) => self.storage.control(disk, control, now, &mut self.services),
            None => self.storage.sync(disk, now, &mut self.services),
        };
        self.checked(outcome)
    }

    pub(super) fn close_disk(&mut self, code: DeviceCode, now: Cycles) -> Result<(), DeviceFailure> {
        self.settle(code);
        let Some(&Cursor { disk, .. }) = self.port(code).cursor.as_deref() else { return Ok(()) };
        let outcome = self.storage.close(disk, now, &mut self.services);
        self.checked(outcome)
    }

    /// Lets the disks do what they would have done by `now`. That changes no result, only when it is known.
    ///
    /// A log must not depend on whether anyone watches, so with one they stay behind.
    pub(crate) fn catch_up(&mut self, now: Cycles) {
        if self.services.log.is_none() {
            self.storage.catch_up(now, &mut self.services);
        }
    }

    fn spot(&self, code: DeviceCode) -> Option<(Spot, Geometry)> {
        let cursor = self.ports[code.index()].cursor.as_ref()?;
        let geometry = self.storage.geometry(cursor.disk);
        Some((cursor.spot(geometry)?, geometry))
    }

    fn advance(&mut self, code: DeviceCode, count: usize, written: Option<BlockNumber>) {
        if let Some(cursor) = &mut self.port(code).cursor {
            cursor.position += count as u64;
            cursor.entered = written;
        }
    }

    fn settle_all(&mut self) {
        for index in 0..self.attached.len() {
            self.settle(self.attached[index]);
        }
    }

    fn settle(&mut self, code: DeviceCode) {
        let port = &mut self.ports[code.index()];
        if port.cursor.is_some() {
            port.close_output(|cursor, bytes| {
                let spot = cursor.spot(self.storage.geometry(cursor.disk));
                let is_kept = spot.is_some_and(|spot| self.storage.write_again(spot, bytes));
                debug_assert!(is_kept, "a block keeps its buffer while a port has output for it");
                cursor.position += bytes.len() as u64;
            });
        }
    }

    fn checked<T>(&mut self, outcome: Outcome<T>) -> Result<T, DeviceFailure> {
        outcome.map_err(|(code, error)| self.failure(code, &error))
    }
}
