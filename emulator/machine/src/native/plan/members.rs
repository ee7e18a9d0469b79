//! Chooses the instructions of a region.

use std::collections::BinaryHeap;

use foldhash::HashSet;
use sicemu_isa::{Address, Opcode, Operands, Register};

use crate::cpu::status::{Condition, Regime};
use crate::cpu::{Cpu, has_same_shape};
use crate::native::operand::Placed;
use crate::native::profile::{Profile, Site};
use crate::native::span::Span;

/// Compile time and memory grow faster than size.
const MAX_WEIGHT: usize = 4500;
/// A place to which a computed jump leads costs as much as so many instructions.
const LANDING_WEIGHT: usize = 5;
/// Code that is left after fewer instructions than this, on average, does not repay the way in and out.
const SHORTEST_STAY: u64 = 30;

pub(in crate::native) struct Members {
    /// In order.
    pub(in crate::native) addresses: Vec<Address>,
    /// What they cost to compile, in plain instructions.
    pub(in crate::native) weight: usize,
}

impl Members {
    /// What has been seen to follow `seed`.
    ///
    /// If that is too much, it leaves out what has its code already, so that a large program is compiled in pieces.
    pub(in crate::native) fn around(seed: (Regime, Address), profile: &Profile, cpu: &Cpu) -> Members {
        let all = Members::busiest(seed, profile, cpu, |_| true);
        if all.weight < MAX_WEIGHT { all } else { Members::busiest(seed, profile, cpu, |site| !site.is_compiled) }
    }

    pub(in crate::native) fn are_promising(&self, regime: Regime, profile: &Profile) -> bool {
        let (mut inside, mut ways_out) = (0, 0);
        for (pc, site) in self.addresses.iter().filter_map(|&pc| Some((pc, profile.sites.get(&(regime, pc))?))) {
            let leaving = site.successors(pc).filter(|(next, _)| self.addresses.binary_search(next).is_err());
            inside += u64::from(site.runs);
            ways_out += match changes_control(site.instruction.opcode()) {
                true => site.runs.into(),
                false => leaving.map(|(_, runs)| u64::from(runs)).sum::<u64>(),
            };
        }
        inside > SHORTEST_STAY * ways_out
    }

    fn busiest(
        (regime, seed): (Regime, Address),
        profile: &Profile,
        cpu: &Cpu,
        is_wanted: fn(&Site) -> bool,
    ) -> Members {
        let mut members = Members { addresses: Vec::new(), weight: 0 };
        let (mut frontier, mut taken) = (BinaryHeap::from([(0, seed, 1)]), HashSet::default());
        while members.weight < MAX_WEIGHT
            && let Some((_, pc, weight)) = frontier.pop()
        {
            if let Some(site) = profile.sites.get(&(regime, pc))
                && site.has_settled()
                && is_wanted(site)
                && cpu.fetch(pc).is_ok_and(|instruction| has_same_shape(site.instruction, instruction))
                && taken.insert(pc)
            {
                members.addresses.push(pc);
                members.weight += weight;
                let weight = if site.targets.len() > 1 { LANDING_WEIGHT } else { 1 };
                for (next, runs) in site.successors(pc) {
                    frontier.extend((!taken.contains(&next)).then_some((runs, next, weight)));
                }
            }
        }
        members.addresses.sort_unstable();
        members
    }
}

/// False for what changes the machine's control, is rare, or is sure to fault or halt.
pub(super) fn can_compile(placed: Placed, regime: Regime, cpu: &Cpu) -> bool {
    let opcode = placed.opcode();
    let is_writable = |register| !matches!(register, Register::PC | Register::SW);
    let has_plain_operands = match placed.instruction.operands() {
        // Its conversion could fail after X has changed.
        Operands::Register(Register::F) if opcode == Opcode::TIXR => false,
        Operands::Register(register) | Operands::Shift(register, _) | Operands::Registers(_, register) => {
            is_writable(register)
        }
        Operands::Memory(operand) => cpu.check_addressing(opcode, operand).is_ok(),
        Operands::Bare | Operands::Number(_) => true,
    };
    let can_touch = |span: Span| {
        span.end <= cpu.memory.bytes().len()
            && regime.user.is_none_or(|user| cpu.keys.check(user, span.address(), span.length()).is_ok())
    };
    let halts = placed.is_jump() && Condition::tested_by(opcode).is_none() && placed.fixed_target() == Some(placed.pc);
    let is_forbidden = opcode.is_privileged() && regime.user.is_some();
    has_plain_operands
        && !(halts || changes_control(opcode) || is_forbidden)
        && placed.fixed_accesses().map(|access| access.span).chain([placed.span()]).all(can_touch)
}

fn changes_control(opcode: Opcode) -> bool {
    use Opcode::*;
    matches!(opcode, SIO | HIO | TIO | LPS | STI | SSK | SVC)
}
