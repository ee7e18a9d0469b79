//! Links a region's instructions, and decides where its code can be entered and where it looks at the time.
//!
//! It looks on every way round a loop, and otherwise only when a path has grown long. Each look makes sure of the
//! longest path to the next one, so no instruction can end after an event.

use std::cmp::Reverse;

use sicemu_isa::{Address, Opcode};

use super::{Data, Home, Node, NodeId};
use crate::Cycles;
use crate::cpu::status::{Condition, Regime};

/// About this much time before an event is left to the interpreter.
const LONGEST_UNCHECKED: Cycles = Cycles(128);
/// A computed jump with more targets than this compares its address only with those that outweigh the rest.
const MAX_COMPARED: usize = 3;
/// More instructions than this cost more to run and undo than a jump that the host mispredicts.
const MAX_SKIPPED: usize = 10;
/// A jump that changes its mind once in so many runs, or more often, counts as unpredictable.
const RUNS_PER_FLIP: u32 = 4;

#[derive(Clone, Copy)]
pub(in crate::native) struct Edge {
    pub(in crate::native) to: NodeId,
    pub(in crate::native) runs: u32,
    /// Whether the code looks at the time here.
    pub(in crate::native) is_checked: bool,
}

pub(super) fn connect(nodes: &mut Vec<Node>, data: &Data, regime: Regime) {
    (0..nodes.len()).for_each(|id| link(nodes, id));
    super::inlining::inline_calls(nodes);
    for id in 0..nodes.len() {
        if nodes[id].placed.fixed_target().is_none() && !nodes[id].is_copy {
            sort_out_targets(nodes, id);
        }
    }
    place_checks(nodes);
    let mut ways_in = vec![0; nodes.len()];
    nodes.iter().flat_map(edges).for_each(|edge| ways_in[edge.to] += 1);
    for (node, &ways) in nodes.iter_mut().zip(&ways_in) {
        node.is_entry |= ways == 0;
        node.is_merge = node.is_entry || ways > 1;
    }
    for id in 0..nodes.len() {
        if let Some(skipped) = skippable(nodes, id, data, regime) {
            let to = nodes[id].jumps[0].to;
            ways_in[to] -= 1;
            nodes[to].is_merge = nodes[to].is_entry || ways_in[to] > 1;
            nodes[id].skipped = skipped;
        }
    }
}

pub(super) fn edges<'a>(node: &'a Node) -> impl Iterator<Item = Edge> + 'a {
    node.fall.into_iter().chain(node.jumps.iter().copied())
}

fn link(nodes: &mut [Node], id: NodeId) {
    let Node { placed, site, .. } = nodes[id];
    let edge = |(pc, runs): (Address, u32)| {
        Some(Edge { to: nodes.binary_search_by_key(&pc, |node| node.placed.pc).ok()?, runs, is_checked: false })
    };
    let can_fall = !placed.is_jump() || Condition::tested_by(placed.opcode()).is_some();
    let fall = edge((placed.next(), site.falls.unwrap_or(0))).filter(|_| can_fall);
    let mut jumps: Vec<_> = match placed.fixed_target() {
        _ if !placed.is_jump() => Vec::new(),
        Some(to) => edge((to, site.runs.saturating_sub(site.falls.unwrap_or(0)))).into_iter().collect(),
        None => site.targets.iter().copied().filter_map(edge).collect(),
    };
    jumps.retain(|edge| edge.to != id);
    jumps.sort_by_key(|edge| Reverse(edge.runs));
    (nodes[id].fall, nodes[id].jumps) = (fall, jumps);
}

/// For a computed jump. Its targets are also where the program comes back from code outside the region.
fn sort_out_targets(nodes: &mut [Node], id: NodeId) {
    let mut jumps = std::mem::take(&mut nodes[id].jumps);
    jumps.iter().for_each(|edge| nodes[edge.to].is_entry = true);
    if jumps.len() > MAX_COMPARED {
        let runs_from = |index: usize| jumps[index..].iter().map(|edge| u64::from(edge.runs)).sum::<u64>();
        let likely = (0..MAX_COMPARED).take_while(|&index| u64::from(jumps[index].runs) > runs_from(index + 1)).count();
        jumps.iter().for_each(|edge| nodes[edge.to].is_landing = true);
        jumps.truncate(likely);
        nodes[id].is_switched = true;
    }
    nodes[id].jumps = jumps;
}

/// A depth-first walk, in which an edge to a node that is still open closes a loop.
fn place_checks(nodes: &mut [Node]) {
    let (mut is_met, mut is_done) = (vec![false; nodes.len()], vec![false; nodes.len()]);
    let mut stack: Vec<NodeId> = Vec::new();
    for root in 0..nodes.len() {
        stack.extend(Some(root).filter(|&root| !is_met[root]));
        while let Some(&id) = stack.last() {
            is_met[id] = true;
            if let Some(edge) = edges(&nodes[id]).find(|edge| !is_met[edge.to]) {
                stack.push(edge.to);
                continue;
            }
            let (mut fall, mut jumps) = (nodes[id].fall, std::mem::take(&mut nodes[id].jumps));
            let mut longest = Cycles(0);
            for edge in fall.iter_mut().chain(&mut jumps) {
                let to = &mut nodes[edge.to];
                to.is_entry |= !is_done[edge.to];
                edge.is_checked = !is_done[edge.to] || to.need > LONGEST_UNCHECKED;
                longest = if edge.is_checked { longest } else { longest.max(to.need) };
            }
            (nodes[id].fall, nodes[id].jumps, nodes[id].need) = (fall, jumps, nodes[id].cost + longest);
            is_done[id] = true;
            stack.pop();
        }
    }
}

/// The instructions between an unpredictable jump and its target, if they can be undone.
fn skippable(nodes: &[Node], id: NodeId, data: &Data, regime: Regime) -> Option<Vec<NodeId>> {
    let Node { placed, site, .. } = nodes[id];
    let is_unpredictable = site.flips > 1 && site.flips >= site.runs / RUNS_PER_FLIP;
    let to = nodes[id].jumps.first().filter(|_| is_unpredictable && placed.fixed_target().is_some())?.to;
    let (mut skipped, mut edge) = (Vec::new(), nodes[id].fall?);
    while edge.to != to {
        let node = &nodes[edge.to];
        if node.is_merge || skipped.len() == MAX_SKIPPED || !can_be_undone(node, data, regime) {
            return None;
        }
        skipped.push(edge.to);
        edge = node.fall?;
    }
    let has_checks = skipped.iter().chain([&id]).any(|&id| edges(&nodes[id]).any(|edge| edge.is_checked));
    Some(skipped).filter(|skipped| !skipped.is_empty() && !has_checks)
}

/// Whether it can neither fail nor change anything but general registers and variables.
fn can_be_undone(Node { placed, .. }: &Node, data: &Data, regime: Regime) -> bool {
    use Opcode::*;
    let is_plain = match placed.opcode() {
        ADD | SUB | MUL | ADDR | SUBR | MULR => !regime.forbids_overflow,
        LDA | LDX | LDL | LDB | LDS | LDT | LDCH | AND | OR | RMO | CLEAR | SHIFTL | SHIFTR => true,
        STA | STX | STL | STB | STS | STT => {
            placed.fixed_accesses().all(|access| matches!(data.home(access.span), Home::Frame(_)))
        }
        _ => false,
    };
    let has_fixed_operand = placed.operand().is_none() || placed.fixed_target().is_some() && !placed.is_base_relative();
    is_plain && has_fixed_operand && !placed.is_patched && !placed.uses_f()
}
