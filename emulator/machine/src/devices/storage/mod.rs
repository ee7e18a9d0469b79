//! The buffer cache, which all block devices share.
//!
//! Writes are delayed until their buffer is reused or the device is synced. No buffer is ever pinned: a call copies
//! its bytes at once and gives the cycle on which it would have been done, so one buffer serves any number of devices.

mod buffers;
mod disk;
mod queue;

use sicemu_driver_api::{BlockNumber, Control, Error, Geometry};

use super::services::Services;
use super::{BufferView, CacheView, Direction};
use crate::{CacheConfig, Cycles, DeviceCode, DiskScheduler, Part};
use buffers::{BlockId, Buffers, Slot};
use disk::Disk;
use queue::{BlockSet, RequestQueue};

const MAX_BYTES: u64 = 1 << 30;
/// Enough to get past a few bad blocks, without trying every buffer for each miss on a full disk.
const MAX_FAILED_EVICTIONS: usize = 8;

/// What the buffer cache has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CacheStats {
    /// Times that a transfer entered a block that had a buffer.
    pub hits: u64,
    /// Times that it entered one that had none.
    pub misses: u64,
    /// Blocks asked for ahead of a transfer.
    pub readaheads: u64,
    /// Blocks written to their devices.
    pub writebacks: u64,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct DiskId(u8);

/// A byte of a block device.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub(super) disk: DiskId,
    pub(super) block: BlockNumber,
    pub(super) offset: usize,
}

/// The device is not always the caller's, since its block may need the buffer of another's.
pub(super) type Outcome<T> = Result<T, (DeviceCode, Error)>;

#[derive(Clone)]
pub(super) struct Storage {
    disks: Vec<Disk>,
    buffers: Buffers,
    scheduler: DiskScheduler,
    stats: CacheStats,
}

impl Storage {
    pub(super) fn new(config: CacheConfig) -> Storage {
        let buffers = Buffers::new(config.buffers.get() as usize, config.policy);
        Storage { disks: Vec::new(), buffers, scheduler: config.scheduler, stats: CacheStats::default() }
    }

    pub(super) fn add(&mut self, code: DeviceCode, geometry: Geometry, read_ahead: u32) -> Result<DiskId, Error> {
        let id = DiskId(self.disks.len() as u8);
        let (size, capacity) = (geometry.block_size, self.buffers.capacity() as u64);
        if !(1..=Geometry::MAX_BLOCK_SIZE).contains(&size) {
            return Err(Error::new(format!(
                "the driver's blocks have {size} bytes, not 1 to {}",
                Geometry::MAX_BLOCK_SIZE
            )));
        }
        let all = || self.disks.iter().map(|disk| disk.geometry).chain([geometry]);
        let size = all().map(|geometry| geometry.block_size).max().unwrap_or(size);
        if capacity.min(all().map(|geometry| u64::from(geometry.blocks)).sum()) * size as u64 > MAX_BYTES {
            return Err(Error::new(format!(
                "{capacity} buffers of {size} bytes are more than {} MiB",
                MAX_BYTES >> 20
            ))
            .with_help(format!("give --cache-buffers {} or fewer", MAX_BYTES / size as u64)));
        }
        self.disks.push(Disk {
            id,
            code,
            geometry,
            // With any more, blocks that have yet to be read would be the least recently used.
            read_ahead: read_ahead.min(capacity as u32 / 2),
            dirty: BlockSet::default(),
            queue: RequestQueue::new(self.scheduler),
            free_at: Cycles(0),
            busy_cycles: Cycles(0),
            writebacks: 0,
        });
        Ok(id)
    }

    /// `None` if no device uses the cache.
    pub(super) fn stats(&self) -> Option<CacheStats> {
        let writebacks = self.disks.iter().map(|disk| disk.writebacks).reduce(|sum, more| sum + more)?;
        Some(CacheStats { writebacks, ..self.stats })
    }

    /// A copy whose buffers are empty, so that snapshots can share the bytes.
    pub(super) fn without_bytes(&mut self) -> Storage {
        let bytes: Vec<_> = self.bytes_mut().map(std::mem::take).collect();
        let copy = self.clone();
        self.bytes_mut().zip(bytes).for_each(|(place, bytes)| *place = bytes);
        copy
    }

    pub(super) fn bytes_mut(&mut self) -> impl Iterator<Item = &mut Vec<u8>> {
        self.buffers.bytes_mut()
    }

    /// `None` if no device uses the cache.
    pub(super) fn view(&self) -> Option<CacheView<'_>> {
        let buffers = self.buffers.newest_first().map(|buffer| {
            let (disk, block) = (&self.disks[buffer.block.disk.index()], buffer.block.number);
            let (is_dirty, is_queued) = (disk.dirty.contains(block), disk.queue.blocks.contains(block));
            BufferView { device: disk.code, block, is_dirty, is_queued, bytes: &buffer.bytes }
        });
        Some(CacheView { stats: self.stats()?, capacity: self.buffers.capacity(), buffers: Box::new(buffers) })
    }

    pub(super) fn geometry(&self, disk: DiskId) -> Geometry {
        self.disks[disk.index()].geometry
    }

    pub(super) fn busy_cycles(&self, disk: DiskId, now: Cycles) -> Cycles {
        let disk = &self.disks[disk.index()];
        disk.busy_cycles - (disk.free_at - now)
    }

    pub(super) fn free_at(&self, disk: DiskId) -> Cycles {
        self.disks[disk.index()].free_at
    }

    pub(super) fn catch_up(&mut self, now: Cycles, services: &mut Services) {
        self.disks.iter_mut().for_each(|disk| disk.catch_up(now, &mut self.buffers, services));
    }

    /// The rest of the block, and when it is there.
    pub(super) fn read(&mut self, spot: Spot, now: Cycles, services: &mut Services) -> Outcome<(&[u8], Cycles)> {
        let slot = self.enter(spot.into(), Direction::Read, now, services)?;
        self.read_ahead(spot.into(), slot, now, services);
        let buffer = &self.buffers[slot];
        Ok((&buffer.bytes[spot.offset..], buffer.ready_at.max(now)))
    }

    /// `bytes` must end within the block. Gives the cycle on which they are in its buffer.
    pub(super) fn write(&mut self, spot: Spot, bytes: &[u8], now: Cycles, services: &mut Services) -> Outcome<Cycles> {
        let is_whole = bytes.len() == self.geometry(spot.disk).block_size;
        let slot = self.enter(spot.into(), if is_whole { Direction::Write } else { Direction::Read }, now, services)?;
        self.write_again(spot, bytes);
        Ok(self.buffers[slot].ready_at.max(now))
    }

    /// Writes more of a block that has been entered. False if that has lost its buffer since.
    pub(super) fn write_again(&mut self, spot: Spot, bytes: &[u8]) -> bool {
        let disk = &mut self.disks[spot.disk.index()];
        let Some(slot) = self.buffers.find(spot.into()) else { return false };
        self.buffers[slot].bytes[spot.offset..][..bytes.len()].copy_from_slice(bytes);
        disk.dirty.insert(spot.block);
        true
    }

    /// Gives the cycle on which all of the device's blocks are safe.
    pub(super) fn sync(&mut self, id: DiskId, now: Cycles, services: &mut Services) -> Outcome<Cycles> {
        self.catch_up(now, services);
        let disk = &mut self.disks[id.index()];
        let written = disk.write_out(now, &mut self.buffers, services);
        written.and(disk.sync(services)).map(|()| disk.free_at).map_err(|error| (disk.code, error))
    }

    pub(super) fn control(
        &mut self,
        id: DiskId,
        control: Control,
        now: Cycles,
        services: &mut Services,
    ) -> Outcome<Cycles> {
        self.catch_up(now, services);
        let disk = &mut self.disks[id.index()];
        disk.write_out(now, &mut self.buffers, services).map_err(|error| (disk.code, error))?;
        self.buffers.slots_of(id).into_iter().for_each(|slot| self.buffers.release(slot));
        let mut call = services.for_call(disk.code, disk.free_at);
        let time = call.control(control).map_err(|error| (disk.code, error))?;
        disk.work_for(time, &mut call);
        Ok(disk.free_at)
    }

    /// Writes out and closes the device, whatever fails.
    pub(super) fn close(&mut self, id: DiskId, now: Cycles, services: &mut Services) -> Outcome<()> {
        self.catch_up(now, services);
        self.disks[id.index()].queue.blocks = BlockSet::default();
        let synced = self.sync(id, now, services);
        let disk = &mut self.disks[id.index()];
        let closed = services.for_call(disk.code, disk.free_at).close();
        synced.map_err(|(_, error)| with_losses(error, &disk.dirty)).and(closed).map_err(|error| (disk.code, error))
    }

    /// Counts a hit or a miss. After a miss the block is read, unless it is about to be written whole.
    fn enter(&mut self, block: BlockId, purpose: Direction, now: Cycles, services: &mut Services) -> Outcome<Slot> {
        self.catch_up(now, services);
        let (index, found) = (block.disk.index(), self.buffers.find(block));
        let (count, word) =
            if found.is_some() { (&mut self.stats.hits, "hit") } else { (&mut self.stats.misses, "miss") };
        *count += 1;
        services.journal.note(now, Part::Cache(self.disks[index].code), format_args!("{word} block {}", block.number));
        let slot = match found {
            Some(slot) => slot,
            None => self.make_room(now, services).map(|free_at| self.assign(block, purpose, free_at, services))?,
        };
        self.buffers.note_use(slot);
        let disk = &mut self.disks[index];
        if disk.queue.blocks.contains(block.number) {
            disk.wait_for(block.number, &mut self.buffers, services).map_err(|error| (disk.code, error))?;
        }
        Ok(slot)
    }

    fn read_ahead(&mut self, block: BlockId, in_use: Slot, now: Cycles, services: &mut Services) {
        let Disk { code, read_ahead, geometry, .. } = self.disks[block.disk.index()];
        for number in (block.number.0 + 1..geometry.blocks).take(read_ahead as usize).map(BlockNumber) {
            let ahead = BlockId { number, ..block };
            if self.buffers.find(ahead).is_some() {
                continue;
            }
            // A block that cannot be written back stays dirty, and is reported when someone needs it out.
            let free_at = match self.buffers.victim() {
                None => now,
                Some(victim)
                    if victim != in_use
                        && let Ok(free_at) = self.evict(victim, now, services) =>
                {
                    free_at
                }
                Some(_) => return,
            };
            self.assign(ahead, Direction::Read, free_at, services);
            self.stats.readaheads += 1;
            services.journal.note(now, Part::Cache(code), format_args!("read ahead block {number}"));
        }
    }

    /// Gives the cycle on which a buffer is free. One that cannot be written back goes to the end of the line.
    fn make_room(&mut self, now: Cycles, services: &mut Services) -> Outcome<Cycles> {
        let mut outcome = Ok(now);
        for _ in 0..self.buffers.capacity().min(MAX_FAILED_EVICTIONS) {
            let Some(victim) = self.buffers.victim() else { return Ok(now) };
            outcome = self.evict(victim, now, services);
            match outcome {
                Ok(_) => break,
                Err(_) => self.buffers.renew(victim),
            }
        }
        outcome
    }

    /// Gives `block` the buffer that is free from `free_at`, and queues the read if that is its purpose.
    fn assign(&mut self, block: BlockId, purpose: Direction, free_at: Cycles, services: &mut Services) -> Slot {
        let disk = &mut self.disks[block.disk.index()];
        if purpose == Direction::Read {
            disk.wake(free_at, &mut self.buffers, services);
        }
        let slot = self.buffers.assign(block, disk.geometry.block_size, free_at);
        if purpose == Direction::Read {
            disk.queue.blocks.insert(block.number);
        }
        slot
    }

    /// Gives the cycle on which the buffer is free.
    fn evict(&mut self, slot: Slot, now: Cycles, services: &mut Services) -> Outcome<Cycles> {
        let BlockId { disk, number } = self.buffers[slot].block;
        let disk = &mut self.disks[disk.index()];
        let is_dirty = disk.dirty.contains(number);
        let state = if is_dirty { "dirty" } else { "clean" };
        services.journal.note(now, Part::Cache(disk.code), format_args!("evict {state} block {number}"));
        if is_dirty {
            disk.wake(now, &mut self.buffers, services);
            disk.queue.blocks.insert(number);
            disk.wait_for(number, &mut self.buffers, services).map_err(|error| (disk.code, error))?;
        } else {
            disk.queue.blocks.remove(number);
        }
        self.buffers.release(slot);
        Ok(self.buffers[slot].ready_at.max(now))
    }
}

impl DiskId {
    fn index(self) -> usize {
        self.0.into()
    }
}

impl From<Spot> for BlockId {
    fn from(spot: Spot) -> BlockId {
        BlockId { disk: spot.disk, number: spot.block }
    }
}

fn with_losses(error: Error, dirty: &BlockSet) -> Error {
    let Some(first) = dirty.in_order_of_arrival().min() else { return error };
    let lost = match dirty.len() {
        1 => format!("block {first} was not written"),
        count => format!("{count} blocks were not written, from block {first} on"),
    };
    error.help().into_iter().fold(Error::new(format!("{error}; {lost}")), Error::with_help)
}
