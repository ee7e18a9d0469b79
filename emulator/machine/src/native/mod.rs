//! The `native` engine: the hot parts of a program are compiled to host code, and `blocks` runs the rest.
//!
//! A warm program is stepped in short bursts, which fill in a [`Profile`]. A [`Plan`] takes from it a whole web of
//! loops, calls and returns, and `translate` makes one function of that. The function checks all that the plan has
//! assumed. Where a check fails it stops *before* the instruction, with exact counts, and the profile learns why.

mod code;
mod frame;
mod operand;
mod patience;
mod plan;
mod profile;
mod region;
mod regions;
mod span;
mod translate;

use std::cell::OnceCell;
use std::cmp::Reverse;

use sicemu_isa::Address;

use crate::blocks::Blocks;
use crate::cpu::Cpu;
use crate::cpu::memory::Memory;
use crate::cpu::status::Regime;
use crate::{Cycles, NativeStats};
use code::Compiler;
use patience::Patience;
use plan::{Changes, Members, Plan};
use profile::Profile;
use region::Region;
use regions::Regions;
use translate::Departure;

pub(crate) struct Native {
    /// Made when it is first needed. It holds `None` if the host runs no compiled code.
    compiler: OnceCell<Option<Compiler>>,
    regions: Regions,
    profile: Profile,
    changes: Changes,
    patience: Patience,
    stats: NativeStats,
}

impl Native {
    /// An eager engine compiles from the first instruction on.
    pub(crate) fn new(is_eager: bool, loaded: &[(Address, Vec<u8>)]) -> Native {
        Native {
            compiler: OnceCell::new(),
            regions: Regions::default(),
            profile: Profile::default(),
            changes: Changes::since_loading(loaded),
            patience: Patience::new(is_eager),
            stats: NativeStats::default(),
        }
    }

    pub(crate) fn stats(&self) -> NativeStats {
        self.stats
    }

    /// Takes note of a store into a watched byte.
    pub(crate) fn note_store(&mut self, byte: Address, blocks: &mut Blocks, memory: &mut Memory) {
        let relies_on_it = |region: &Region, _: &Memory| region.watched.binary_search(&byte).is_ok();
        let has_cost_a_region = self.regions.discard(relies_on_it, &mut self.profile, blocks, memory);
        self.changes.note(byte, has_cost_a_region);
    }

    /// Runs some instructions, perhaps none, that all end by `deadline`. It returns soon after `pause`.
    pub(crate) fn run(&mut self, blocks: &mut Blocks, cpu: &mut Cpu, pause: Cycles, deadline: Cycles) {
        if self.patience.outgrows_haste(cpu.instructions) {
            self.regions.discard(|_, _| true, &mut self.profile, blocks, &mut cpu.memory);
            self.profile = Profile::default();
        }
        while cpu.cycles < pause {
            if self.patience.is_in_burst() {
                return self.observe(blocks, cpu);
            }
            let place = (cpu.registers.sw.regime(), cpu.registers.pc);
            if self.patience.is_hasty() && !self.profile.sites.contains_key(&place) {
                self.profile.survey(cpu);
                self.compile(place, blocks, cpu);
            }
            match self.enter(place, blocks, cpu, deadline) {
                Some(Departure::Onward) => continue,
                Some(Departure::Baffled) => self.profile.learn(cpu),
                Some(Departure::OutOfTime) | None => {}
            }
            let stint = blocks.run(cpu, deadline);
            self.patience.lose(stint.instructions);
            if !stint.hands_over {
                return;
            }
        }
    }

    #[inline]
    fn enter(
        &mut self,
        place: (Regime, Address),
        blocks: &mut Blocks,
        cpu: &mut Cpu,
        deadline: Cycles,
    ) -> Option<Departure> {
        let (region, door) = self.regions.at(place)?;
        if cpu.cycles + region.entries[door.entry].need > deadline {
            return None;
        }
        if region.is_outdated(&cpu.memory) {
            self.regions.discard(Region::is_outdated, &mut self.profile, blocks, &mut cpu.memory);
            return None;
        }
        let before = cpu.instructions;
        let departure = region.run(door.entry, cpu, deadline);
        let instructions = cpu.instructions - before;
        self.stats.instructions += instructions;
        if departure != Some(Departure::OutOfTime) {
            self.patience.lose(region.toll());
        }
        if !door.keeps_paying(instructions, region.toll()) {
            self.regions.close(place, blocks, &cpu.memory);
            if departure.is_none() {
                self.profile.reopen(place.0, &[place.1]);
            }
        }
        departure
    }

    /// Looks at the instruction that `step` is about to run.
    fn observe(&mut self, blocks: &mut Blocks, cpu: &mut Cpu) {
        let known = self.profile.sites.len();
        self.profile.count(cpu);
        if self.patience.count_step(self.profile.sites.len() > known && self.profile.has_room()) {
            let wanting = self.profile.sites.iter().filter(|(_, site)| site.has_news && site.has_settled());
            let seed = wanting.min_by_key(|((regime, pc), site)| (site.compilations, Reverse(site.runs), *pc, *regime));
            let seed = seed.map(|(&place, _)| place);
            let searched =
                seed.filter(|_| self.patience.could_pay()).map_or(0, |place| self.compile(place, blocks, cpu));
            if self.patience.forgives() {
                self.regions.open_all(blocks, &cpu.memory);
                self.profile.sites.values_mut().for_each(|site| site.has_news |= !site.is_compiled);
            }
            self.patience.schedule_burst(seed.is_some(), self.profile.sites.len(), searched);
        }
    }

    /// Does so only if that seems worth it. Gives the weight of what it has considered.
    fn compile(&mut self, seed: (Regime, Address), blocks: &mut Blocks, cpu: &mut Cpu) -> usize {
        let (regime, members) = (seed.0, Members::around(seed, &self.profile, cpu));
        let compilations = self.profile.sites.get(&seed).map_or(0, |site| site.compilations);
        let mut region = None;
        if members.are_promising(regime, &self.profile) || self.patience.is_hasty() && members.weight > 0 {
            if !self.patience.pay(members.weight, compilations, self.stats.instructions) {
                return members.weight;
            }
            let plan = Plan::new((regime, &members.addresses), &self.profile, &self.changes, blocks, cpu);
            let compiler = self.compiler.get_or_init(Compiler::new).as_ref().filter(|_| !plan.nodes.is_empty());
            region = compiler.and_then(|compiler| Region::compile(&plan, compiler));
        }
        for &pc in members.addresses.iter().chain([&seed.1]) {
            self.profile.sites.entry((regime, pc)).and_modify(|site| {
                site.compilations += u32::from(std::mem::take(&mut site.has_news) && region.is_some());
                site.is_compiled |= region.is_some();
            });
        }
        if let Some(region) = region {
            self.stats.compilations += 1;
            self.regions.add(region, &mut self.profile, blocks, &mut cpu.memory);
        }
        members.weight
    }
}
