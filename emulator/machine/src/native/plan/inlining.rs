//! Gives each call of a short subroutine a copy of its own, whose return is then no harder to predict than a jump.

use sicemu_isa::{Opcode, Operands, Register};

use super::flow::edges;
use super::{Edge, Node, NodeId};

const MAX_LEAF_LENGTH: usize = 24;
const MAX_COPIES: usize = 600;

/// `nodes` must be linked, and in order of address.
pub(super) fn inline_calls(nodes: &mut Vec<Node>) {
    let originals = nodes.len();
    let mut is_copied = vec![false; originals];
    for call in 0..originals {
        let Node { placed, site, .. } = nodes[call];
        if placed.opcode() == Opcode::JSUB
            && placed.fixed_target().is_some()
            && let Some(&Edge { to: first, .. }) = nodes[call].jumps.first()
            && let Ok(back) = nodes[..originals].binary_search_by_key(&placed.next(), |node| node.placed.pc)
            && let Some(leaf) = leaf_at(first, nodes).filter(|leaf| nodes.len() + leaf.len() <= originals + MAX_COPIES)
            // An RSUB that returns to itself halts.
            && !(leaf.contains(&back) && nodes[back].placed.opcode() == Opcode::RSUB)
        {
            let start = nodes.len();
            for &id in &leaf {
                let mut copy = nodes[id].clone();
                if copy.placed.opcode() == Opcode::RSUB {
                    copy.jumps = vec![Edge { to: back, runs: site.runs, is_checked: false }];
                } else {
                    for edge in copy.fall.iter_mut().chain(&mut copy.jumps) {
                        edge.to = leaf.iter().position(|&id| id == edge.to).map_or(edge.to, |index| start + index);
                    }
                }
                copy.is_copy = true;
                is_copied[id] = true;
                nodes.push(copy);
            }
            nodes[call].jumps[0].to = start;
        }
    }
    drop_unreached(nodes, &is_copied);
}

/// The instructions up to each RSUB, if they are few, and neither loop, call nor change L.
fn leaf_at(first: NodeId, nodes: &[Node]) -> Option<Vec<NodeId>> {
    let mut leaf = vec![first];
    for index in 0..=MAX_LEAF_LENGTH {
        let Some(node) = leaf.get(index).map(|&id| &nodes[id]) else { return Some(leaf) };
        let names_l = match node.placed.instruction.operands() {
            Operands::Register(register) | Operands::Shift(register, _) | Operands::Registers(_, register) => {
                register == Register::L
            }
            _ => matches!(node.placed.opcode(), Opcode::LDL | Opcode::JSUB),
        };
        if node.placed.opcode() == Opcode::RSUB {
            continue;
        }
        if names_l || node.placed.is_jump() && node.placed.fixed_target().is_none() {
            return None;
        }
        for Edge { to, .. } in edges(node) {
            (nodes[to].placed.pc > node.placed.pc).then_some(())?;
            leaf.extend(Some(to).filter(|to| !leaf.contains(to)));
        }
    }
    None
}

/// Removes the originals that nothing leads to any more.
fn drop_unreached(nodes: &mut Vec<Node>, is_copied: &[bool]) {
    let mut is_kept: Vec<_> = (0..nodes.len()).map(|id| is_copied.get(id) != Some(&true)).collect();
    let mut open: Vec<_> = (0..nodes.len()).filter(|&id| is_kept[id]).collect();
    while let Some(id) = open.pop() {
        open.extend(edges(&nodes[id]).map(|edge| edge.to).filter(|&to| !std::mem::replace(&mut is_kept[to], true)));
    }
    let kept: Vec<_> = (0..nodes.len()).filter(|&id| is_kept[id]).collect();
    let mut verdicts = is_kept.into_iter();
    nodes.retain(|_| verdicts.next() == Some(true));
    for edge in nodes.iter_mut().flat_map(|node| node.fall.iter_mut().chain(&mut node.jumps)) {
        edge.to = kept.partition_point(|&id| id < edge.to);
    }
}
