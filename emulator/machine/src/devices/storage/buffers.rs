//! The buffers of the cache: which block each holds, and which is to be reused next.
//!
//! A hash table finds a block, and a ring keeps the order of reuse, so nothing here searches.

use foldhash::HashMap;
use sicemu_driver_api::BlockNumber;

use super::DiskId;
use crate::{CachePolicy, Cycles};

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct BlockId {
    pub(super) disk: DiskId,
    pub(super) number: BlockNumber,
}

/// A buffer's place in the cache.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Slot(u32);

/// Holds no block. It closes the ring, between the newest buffer and the oldest.
const ANCHOR: Slot = Slot(0);

#[derive(Clone, Default)]
pub(super) struct Buffer {
    pub(super) block: BlockId,
    pub(super) bytes: Vec<u8>,
    /// When the disk is done with it.
    pub(super) ready_at: Cycles,
    is_referenced: bool,
    older: Slot,
    newer: Slot,
}

#[derive(Clone)]
pub(super) struct Buffers {
    buffers: Vec<Buffer>,
    slots: HashMap<BlockId, Slot>,
    free: Vec<Slot>,
    capacity: usize,
    policy: CachePolicy,
}

impl Buffers {
    pub(super) fn new(capacity: usize, policy: CachePolicy) -> Buffers {
        Buffers { buffers: vec![Buffer::default()], slots: HashMap::default(), free: Vec::new(), capacity, policy }
    }

    pub(super) fn capacity(&self) -> usize {
        self.capacity
    }

    pub(super) fn find(&self, block: BlockId) -> Option<Slot> {
        self.slots.get(&block).copied()
    }

    pub(super) fn slots_of(&self, disk: DiskId) -> Vec<Slot> {
        self.slots.iter().filter(|(block, _)| block.disk == disk).map(|(_, &slot)| slot).collect()
    }

    pub(super) fn newest_first(&self) -> impl Iterator<Item = &Buffer> {
        let older = |slot: Slot| Some(self[slot].older).filter(|&older| older != ANCHOR);
        std::iter::successors(older(ANCHOR), move |&slot| older(slot)).map(|slot| &self[slot])
    }

    pub(super) fn bytes_mut(&mut self) -> impl Iterator<Item = &mut Vec<u8>> {
        self.buffers.iter_mut().map(|buffer| &mut buffer.bytes)
    }

    pub(super) fn note_use(&mut self, slot: Slot) {
        self[slot].is_referenced = true;
        if self.policy == CachePolicy::Lru {
            self.renew(slot);
        }
    }

    /// The buffer that must be released before another block can come in.
    pub(super) fn victim(&mut self) -> Option<Slot> {
        while self.slots.len() == self.capacity {
            let oldest = self[ANCHOR].newer;
            if self.policy != CachePolicy::Clock || !std::mem::take(&mut self[oldest].is_referenced) {
                return Some(oldest);
            }
            self.renew(oldest);
        }
        None
    }

    pub(super) fn release(&mut self, slot: Slot) {
        self.unlink(slot);
        let block = self[slot].block;
        self.slots.remove(&block);
        self.free.push(slot);
    }

    /// There must be no [`Buffers::victim`]. The bytes are whatever the buffer held before.
    pub(super) fn assign(&mut self, block: BlockId, size: usize, now: Cycles) -> Slot {
        let slot = self.free.pop().unwrap_or_else(|| {
            self.buffers.push(Buffer::default());
            Slot(self.buffers.len() as u32 - 1)
        });
        let buffer = &mut self[slot];
        (buffer.block, buffer.ready_at, buffer.is_referenced) = (block, now, true);
        buffer.bytes.resize(size, 0);
        self.slots.insert(block, slot);
        self.link_as_newest(slot);
        slot
    }

    pub(super) fn renew(&mut self, slot: Slot) {
        self.unlink(slot);
        self.link_as_newest(slot);
    }

    fn unlink(&mut self, slot: Slot) {
        let Buffer { older, newer, .. } = self[slot];
        self[older].newer = newer;
        self[newer].older = older;
    }

    fn link_as_newest(&mut self, slot: Slot) {
        let newest = std::mem::replace(&mut self[ANCHOR].older, slot);
        self[newest].newer = slot;
        (self[slot].older, self[slot].newer) = (newest, ANCHOR);
    }
}

impl std::ops::Index<Slot> for Buffers {
    type Output = Buffer;
    fn index(&self, slot: Slot) -> &Buffer {
        &self.buffers[slot.0 as usize]
    }
}

impl std::ops::IndexMut<Slot> for Buffers {
    fn index_mut(&mut self, slot: Slot) -> &mut Buffer {
        &mut self.buffers[slot.0 as usize]
    }
}
