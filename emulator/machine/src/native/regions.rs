//! The regions that are in use, and the entries that repay their toll.

use foldhash::HashMap;
use sicemu_isa::Address;

use super::profile::Profile;
use super::region::Region;
use crate::blocks::Blocks;
use crate::cpu::memory::Memory;
use crate::cpu::status::Regime;

/// Past either limit the oldest region goes. The first also keeps a byte's count of watchers within a byte.
const MAX_REGIONS: usize = 128;
const MAX_BYTES: usize = 16 << 20;
/// The instructions by which an entry may fall short of its tolls before it is closed.
const ALLOWANCE: u64 = 2048;

/// A way into a region.
pub(super) struct Door {
    region: usize,
    pub(super) entry: usize,
    allowance: u64,
}

impl Door {
    /// False once the code has too often come straight back.
    pub(super) fn keeps_paying(&mut self, instructions: u64, toll: u64) -> bool {
        self.allowance = (self.allowance + instructions).saturating_sub(toll).min(ALLOWANCE);
        self.allowance > 0
    }
}

#[derive(Default)]
pub(super) struct Regions {
    /// The oldest first.
    regions: Vec<Region>,
    doors: HashMap<(Regime, Address), Door>,
}

impl Regions {
    #[inline]
    pub(super) fn at(&mut self, place: (Regime, Address)) -> Option<(&mut Region, &mut Door)> {
        let door = self.doors.get_mut(&place)?;
        Some((&mut self.regions[door.region], door))
    }

    /// It replaces the regions that have nothing more to offer.
    pub(super) fn add(&mut self, new: Region, profile: &mut Profile, blocks: &mut Blocks, memory: &mut Memory) {
        let is_covered = |old: &Region| old.members.iter().all(|pc| new.members.binary_search(pc).is_ok());
        self.remove(|old, _| old.regime == new.regime && is_covered(old), blocks, memory);
        while self.regions.len() >= MAX_REGIONS || self.regions.iter().map(Region::size).sum::<usize>() > MAX_BYTES {
            let mut is_oldest = true;
            self.discard(|_, _| std::mem::take(&mut is_oldest), profile, blocks, memory);
        }
        new.watched.iter().for_each(|&byte| memory.watch(byte, 1));
        self.regions.push(new);
        self.open(self.regions.len() - 1, blocks, memory);
    }

    /// Gives the entries that have been closed another chance.
    pub(super) fn open_all(&mut self, blocks: &mut Blocks, memory: &Memory) {
        (0..self.regions.len()).for_each(|region| self.open(region, blocks, memory));
    }

    fn open(&mut self, region: usize, blocks: &mut Blocks, memory: &Memory) {
        let Region { regime, entries, .. } = &self.regions[region];
        for (entry, place) in entries.iter().map(|entry| (*regime, entry.pc)).enumerate() {
            self.doors.insert(place, Door { region, entry, allowance: ALLOWANCE });
            blocks.set_handover(place, true, memory);
        }
    }

    /// Removes regions whose instructions will want new code, and says whether there were any.
    pub(super) fn discard(
        &mut self,
        is_doomed: impl FnMut(&Region, &Memory) -> bool,
        profile: &mut Profile,
        blocks: &mut Blocks,
        memory: &mut Memory,
    ) -> bool {
        let removed = self.remove(is_doomed, blocks, memory);
        removed.iter().for_each(|region| profile.reopen(region.regime, &region.members));
        !removed.is_empty()
    }

    pub(super) fn close(&mut self, place: (Regime, Address), blocks: &mut Blocks, memory: &Memory) {
        self.doors.remove(&place);
        blocks.set_handover(place, false, memory);
    }

    fn remove(
        &mut self,
        mut is_doomed: impl FnMut(&Region, &Memory) -> bool,
        blocks: &mut Blocks,
        memory: &mut Memory,
    ) -> Vec<Region> {
        let mut removed = Vec::new();
        while let Some(index) = self.regions.iter().position(|region| is_doomed(region, memory)) {
            let region = self.regions.remove(index);
            region.watched.iter().for_each(|&byte| memory.unwatch(byte, 1));
            for (place, _) in self.doors.extract_if(|_, door| door.region == index) {
                blocks.set_handover(place, false, memory);
            }
            self.doors.values_mut().filter(|door| door.region > index).for_each(|door| door.region -= 1);
            removed.push(region);
        }
        removed
    }
}
