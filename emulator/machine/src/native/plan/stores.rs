//! Guesses which bytes will change. A wrong guess costs a region, never a wrong result.

use foldhash::{HashMap, HashSet};
use sicemu_isa::Address;

use crate::blocks::Blocks;
use crate::cpu::Cpu;
use crate::native::operand::Placed;
use crate::native::profile::Profile;
use crate::native::span::Span;

/// After so many regions have been lost to stores, no data is taken for constant any more.
const MAX_LOSSES: u32 = 6;
/// Changes are remembered by the byte, so only for this many.
const MAX_CHANGED_BYTES: usize = 1 << 16;

/// The stores that have hit decoded or compiled bytes.
pub(in crate::native) struct Changes {
    /// What the program's files filled, in order.
    loaded: Vec<Span>,
    /// True for a byte that has been hit more than once.
    bytes: HashMap<Address, bool>,
    losses: u32,
}

impl Changes {
    pub(in crate::native) fn since_loading(runs: &[(Address, Vec<u8>)]) -> Changes {
        let loaded = runs.iter().map(|(start, bytes)| Span::new(*start, bytes.len())).collect();
        Changes { loaded, bytes: HashMap::default(), losses: 0 }
    }

    pub(in crate::native) fn note(&mut self, byte: Address, has_cost_a_region: bool) {
        if self.bytes.len() >= MAX_CHANGED_BYTES {
            self.bytes.clear();
        }
        self.bytes.entry(byte).and_modify(|is_repeated| *is_repeated = true).or_default();
        self.losses = self.losses.saturating_add(has_cost_a_region.into());
    }
}

pub(super) struct Stores<'a> {
    changes: &'a Changes,
    /// The bytes that some instruction names as the place to store.
    named: HashSet<Address>,
    /// Where the stores with computed addresses have been.
    reaches: Vec<Span>,
}

impl<'a> Stores<'a> {
    pub(super) fn known_to(profile: &Profile, changes: &'a Changes, blocks: &Blocks, cpu: &Cpu) -> Stores<'a> {
        let mut stores = Stores { changes, named: HashSet::default(), reaches: Vec::new() };
        let decoded = blocks.instructions().map(|(instruction, pc)| (instruction, pc, None, None));
        let seen =
            profile.sites.iter().filter_map(|(&(_, pc), site)| Some((cpu.fetch(pc).ok()?, pc, site.base, site.reach)));
        for (instruction, pc, base, reach) in decoded.chain(seen) {
            let placed = Placed { instruction, pc, base, is_patched: false };
            match placed.fixed_target().zip(placed.width()) {
                _ if !placed.is_write() => {}
                Some((address, width)) => stores.named.extend(Span::new(address, width).bytes()),
                None => stores.reaches.extend(reach),
            }
        }
        stores
    }

    /// For code, which may well have been loaded over other code once.
    pub(super) fn keeps_changing(&self, span: Span) -> bool {
        span.bytes().any(|byte| self.named.contains(&byte) || self.changes.bytes.get(&byte) == Some(&true))
    }

    /// Code is unlikely ever to be found anywhere else.
    pub(super) fn loaded(&self) -> impl Iterator<Item = Span> {
        self.changes.loaded.iter().copied()
    }

    /// For data.
    pub(super) fn seems_constant(&self, span: Span) -> bool {
        self.changes.losses < MAX_LOSSES
            && span.bytes().all(|byte| !self.named.contains(&byte) && !self.changes.bytes.contains_key(&byte))
            && !self.reaches.iter().any(|reach| reach.overlaps(span))
    }
}
