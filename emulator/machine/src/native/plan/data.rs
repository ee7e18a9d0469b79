//! Decides where a region keeps the data that its instructions name.
//!
//! A guest word is three bytes with the high one first, which takes the host five instructions to load. So constants
//! are built into the code, and the busiest variables are moved into the frame while the region runs. An access
//! with a computed address is confined to a window of memory that has none of those variables in it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use sicemu_isa::{Address, Mode, Word};

use super::Node;
use super::stores::Stores;
use crate::cpu::Cpu;
use crate::cpu::memory::Memory;
use crate::native::frame::{self, MAX_VARIABLES};
use crate::native::span::Span;

/// A word or a float that lives in the frame.
#[derive(Clone, Copy)]
pub(in crate::native) struct Variable {
    pub(in crate::native) span: Span,
    pub(in crate::native) is_written: bool,
}

/// Where some named bytes are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::native) enum Home {
    Constant,
    /// An index into [`Data::variables`].
    Frame(usize),
    Memory,
}

/// Both lists are in order of address.
pub(in crate::native) struct Data {
    pub(in crate::native) constants: Vec<Span>,
    pub(in crate::native) variables: Vec<Variable>,
    memory_size: usize,
}

impl Data {
    /// `nodes` must be in order of address.
    pub(super) fn new(nodes: &[Node], stores: &Stores, cpu: &Cpu) -> Data {
        let mut named: BTreeMap<Span, (u64, bool)> = BTreeMap::new();
        let mut computed: Vec<(Span, bool)> = Vec::new();
        for Node { placed, site, .. } in nodes {
            for access in placed.fixed_accesses() {
                let (runs, is_written) = named.entry(access.span).or_default();
                *runs += u64::from(site.runs);
                *is_written |= access.is_write;
            }
            let has_pointer = placed.operand().is_some_and(|operand| operand.mode == Mode::Indirect);
            computed.extend(site.pointer_reach.filter(|_| has_pointer && placed.field().is_none()).zip(Some(false)));
            computed.extend(site.reach.filter(|_| placed.fixed_target().is_none()).zip(Some(placed.is_write())));
        }

        // Moving a variable in and out costs about as much as two accesses save.
        let is_outside = |pc: Address| nodes.binary_search_by_key(&pc, |node| node.placed.pc).is_err();
        let ways_out =
            nodes.iter().flat_map(|node| node.site.successors(node.placed.pc)).filter(|&(pc, _)| is_outside(pc));
        let fewest_runs = 2 * ways_out.map(|(_, runs)| u64::from(runs)).sum::<u64>();

        let overlapping = |span: Span| named.iter().filter(move |(other, _)| other.overlaps(span));
        let (mut constants, mut candidates) = (Vec::new(), Vec::new());
        for (&span, &(runs, is_written)) in &named {
            let is_reached = computed.iter().any(|&(reach, is_write)| (is_write || is_written) && reach.overlaps(span));
            if stores.seems_constant(span) && overlapping(span).all(|(_, (_, is_written))| !is_written) {
                constants.push(span);
            } else if span.length() >= Word::BYTES
                && overlapping(span).count() == 1
                && !is_reached
                && runs >= fewest_runs
                && frame::host_form(&cpu.memory.bytes()[span.start..span.end], cpu.dialect).is_some()
            {
                candidates.push((Reverse(runs), Variable { span, is_written }));
            }
        }
        candidates.sort_by_key(|&(runs, _)| runs);
        let mut variables: Vec<_> = candidates.into_iter().take(MAX_VARIABLES).map(|(_, variable)| variable).collect();
        variables.sort_by_key(|variable| variable.span);
        Data { constants, variables, memory_size: cpu.memory.bytes().len() }
    }

    pub(in crate::native) fn home(&self, span: Span) -> Home {
        match self.variables.binary_search_by_key(&span, |variable| variable.span) {
            Ok(index) => Home::Frame(index),
            Err(_) if self.constants.binary_search(&span).is_ok() => Home::Constant,
            Err(_) => Home::Memory,
        }
    }

    /// The stretch round `reach` in which memory is up to date for a read, or is all that a write has to change.
    pub(in crate::native) fn window(&self, reach: Option<Span>, is_write: bool) -> Span {
        let obstacles = self.variables.iter().filter(|variable| is_write || variable.is_written);
        let all = Span { start: 0, end: self.memory_size };
        all.gap_at(reach.map_or(all.end, |reach| reach.start), obstacles.map(|variable| variable.span))
    }

    /// A window for a store that has kept to reserved space, in which it need not look for watchers.
    pub(super) fn unwatched_window(
        &self,
        node: &Node,
        nodes: &[Node],
        stores: &Stores,
        memory: &Memory,
    ) -> Option<Span> {
        let reach = node.site.reach.filter(|_| node.placed.is_write() && node.placed.fixed_target().is_none())?;
        let built_in = nodes.iter().map(|node| node.placed.span()).chain(self.constants.iter().copied());
        let window = self.window(Some(reach), true).gap_at(reach.start, stores.loaded().chain(built_in));
        let nearest = [
            memory.watched_in(window.start..reach.start).next_back(),
            memory.watched_in(reach.start..window.end).next(),
        ];
        let watched = nearest.into_iter().flatten().map(|start| Span { start, end: start + 1 });
        Some(window.gap_at(reach.start, watched)).filter(|window| window.covers(reach))
    }
}
