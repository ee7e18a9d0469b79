//! Decides what a region holds, and what its code may assume.

mod data;
mod flow;
mod inlining;
mod members;
mod stores;

use sicemu_isa::{Address, Dialect};

pub(super) use data::{Data, Home, Variable};
pub(super) use flow::Edge;
pub(super) use members::Members;
pub(super) use stores::Changes;

use super::frame::MAX_DEVICES;
use super::operand::Placed;
use super::profile::{Profile, Site};
use super::span::Span;
use crate::blocks::Blocks;
use crate::cpu::Cpu;
use crate::cpu::status::Regime;
use crate::{Cycles, DeviceCode};
use stores::Stores;

/// An index into [`Plan::nodes`].
pub(super) type NodeId = usize;

/// An instruction of the region.
#[derive(Clone)]
pub(super) struct Node<'a> {
    pub(super) placed: Placed,
    pub(super) site: &'a Site,
    pub(super) cost: Cycles,
    /// See [`Data::unwatched_window`].
    pub(super) unwatched: Option<Span>,
    /// `None` if the next instruction is not in the region.
    pub(super) fall: Option<Edge>,
    /// The targets that are in the region, the likeliest first.
    pub(super) jumps: Vec<Edge>,
    /// Whether it is a jump with more targets than those, and whether it is such a target.
    pub(super) is_switched: bool,
    is_landing: bool,
    /// The longest that the code can run from here without looking at the time. That much is always left.
    pub(super) need: Cycles,
    /// Whether it belongs to one call of a subroutine alone.
    is_copy: bool,
    pub(super) is_entry: bool,
    /// Whether it can be reached in more than one way.
    pub(super) is_merge: bool,
    /// The instructions that an unpredictable jump passes over, which run either way and are undone if it is taken.
    pub(super) skipped: Vec<NodeId>,
}

pub(super) struct Plan<'a> {
    pub(super) regime: Regime,
    pub(super) dialect: Dialect,
    pub(super) is_strict: bool,
    pub(super) memory: &'a [u8],
    pub(super) nodes: Vec<Node<'a>>,
    pub(super) data: Data,
    pub(super) devices: Vec<DeviceCode>,
    /// Whether any of them has a latency.
    pub(super) is_timed: bool,
}

impl<'a> Plan<'a> {
    /// For the addresses of some [`Members`].
    pub(super) fn new(
        (regime, members): (Regime, &[Address]),
        profile: &'a Profile,
        changes: &Changes,
        blocks: &Blocks,
        cpu: &'a Cpu,
    ) -> Plan<'a> {
        let stores = Stores::known_to(profile, changes, blocks, cpu);
        let node = |&pc: &Address| {
            let (site, instruction) = (profile.sites.get(&(regime, pc))?, cpu.fetch(pc).ok()?);
            let mut placed = Placed { instruction, pc, base: site.base, is_patched: false };
            placed.is_patched = stores.keeps_changing(placed.span());
            members::can_compile(placed, regime, cpu).then(|| Node {
                placed,
                site,
                cost: cpu.timing.cost(instruction),
                unwatched: None,
                fall: None,
                jumps: Vec::new(),
                need: Cycles(0),
                is_switched: false,
                is_landing: false,
                is_copy: false,
                is_entry: false,
                is_merge: false,
                skipped: Vec::new(),
            })
        };
        let mut nodes: Vec<_> = members.iter().filter_map(node).collect();
        let data = Data::new(&nodes, &stores, cpu);
        for id in 0..nodes.len() {
            nodes[id].unwatched = data.unwatched_window(&nodes[id], &nodes, &stores, &cpu.memory);
        }
        flow::connect(&mut nodes, &data, regime);

        let mut devices: Vec<_> = nodes.iter().flat_map(|node| node.site.devices.iter().copied()).collect();
        devices.sort_unstable();
        devices.dedup();
        devices.truncate(MAX_DEVICES);
        let is_timed = devices.iter().any(|&code| cpu.bus.latency(code) > Cycles(0));
        let (dialect, is_strict, memory) = (cpu.dialect, cpu.strict, cpu.memory.bytes());
        Plan { regime, dialect, is_strict, memory, nodes, data, devices, is_timed }
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = NodeId> {
        (0..self.nodes.len()).filter(|&id| self.nodes[id].is_entry)
    }

    /// In order of address.
    pub(super) fn landings(&self) -> impl Iterator<Item = NodeId> {
        (0..self.nodes.len()).filter(|&id| self.nodes[id].is_landing)
    }

    pub(super) fn uses_floats(&self) -> bool {
        self.nodes.iter().any(|node| node.placed.uses_f())
    }
}
