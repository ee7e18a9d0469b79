//! The requests that wait for one disk, and the order in which a scheduler takes them.

use std::collections::BTreeMap;

use sicemu_driver_api::BlockNumber;

use crate::DiskScheduler;

/// Blocks that can be taken in order of number or in order of arrival.
#[derive(Clone, Default)]
pub(super) struct BlockSet {
    by_number: BTreeMap<BlockNumber, u64>,
    by_arrival: BTreeMap<u64, BlockNumber>,
    arrivals: u64,
}

impl BlockSet {
    pub(super) fn len(&self) -> usize {
        self.by_number.len()
    }

    pub(super) fn contains(&self, block: BlockNumber) -> bool {
        self.by_number.contains_key(&block)
    }

    /// A block that is there already keeps its place.
    pub(super) fn insert(&mut self, block: BlockNumber) {
        self.by_number.entry(block).or_insert_with(|| {
            self.arrivals += 1;
            self.by_arrival.insert(self.arrivals, block);
            self.arrivals
        });
    }

    pub(super) fn remove(&mut self, block: BlockNumber) {
        self.by_number.remove(&block).and_then(|arrival| self.by_arrival.remove(&arrival));
    }

    pub(super) fn in_order_of_arrival(&self) -> impl Iterator<Item = BlockNumber> {
        self.by_arrival.values().copied()
    }
}

#[derive(Clone)]
pub(super) struct RequestQueue {
    pub(super) blocks: BlockSet,
    scheduler: DiskScheduler,
    head: BlockNumber,
    is_moving_up: bool,
}

impl RequestQueue {
    pub(super) fn new(scheduler: DiskScheduler) -> RequestQueue {
        RequestQueue { blocks: BlockSet::default(), scheduler, head: BlockNumber(0), is_moving_up: true }
    }

    pub(super) fn take_next(&mut self) -> Option<BlockNumber> {
        let above = || self.blocks.by_number.range(self.head..).next().map(|(&block, _)| block);
        let below = || self.blocks.by_number.range(..=self.head).next_back().map(|(&block, _)| block);
        let next = match self.scheduler {
            DiskScheduler::Fcfs => self.blocks.in_order_of_arrival().next(),
            DiskScheduler::Sstf => below().into_iter().chain(above()).min_by_key(|block| block.0.abs_diff(self.head.0)),
            DiskScheduler::Elevator if self.is_moving_up => above().or_else(below),
            DiskScheduler::Elevator => below().or_else(above),
        }?;
        if next != self.head {
            self.is_moving_up = next > self.head;
        }
        self.head = next;
        self.blocks.remove(next);
        Some(next)
    }
}
