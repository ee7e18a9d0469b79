//! Chooses the instructions of a region.

use std::collections::BinaryHeap;

use foldhash::HashSet;
use sicemu_isa::{Address, Opcode, Operands, Register};

use crate::cpu::status::{Condition, Regime};
use crate::cpu::{Cpu, has_same_shape};
use crate::native::operand::Placed;
use crate::native::profile::Profile;
use crate::native::span::Span;

/// Compile time grows faster than size.
const MAX_INSTRUCTIONS: usize = 1500;

/// What has been seen to follow `seed`, in order of address. If that is too much, the busiest paths.
pub(in crate::native) fn members((regime, seed): (Regime, Address), profile: &Profile, cpu: &Cpu) -> Vec<Address> {
    let (mut members, mut met) = (Vec::new(), HashSet::default());
    let mut frontier = BinaryHeap::from([(0, seed)]);
    while members.len() < MAX_INSTRUCTIONS
        && let Some((_, pc)) = frontier.pop()
    {
        if met.insert(pc)
            && let Some(site) = profile.sites.get(&(regime, pc))
            && site.has_settled()
            && cpu.fetch(pc).is_ok_and(|instruction| has_same_shape(site.instruction, instruction))
        {
            members.push(pc);
            frontier.extend(site.successors(pc).map(|(next, runs)| (runs, next)));
        }
    }
    members.sort_unstable();
    members
}

/// False for what changes the machine's control, is rare, or is sure to fault or halt.
pub(super) fn can_compile(placed: Placed, regime: Regime, cpu: &Cpu) -> bool {
    use Opcode::*;
    let opcode = placed.opcode();
    let is_writable = |register| !matches!(register, Register::PC | Register::SW);
    let has_plain_operands = match placed.instruction.operands() {
        // Its conversion could fail after X has changed.
        Operands::Register(Register::F) if opcode == TIXR => false,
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
    let changes_control = matches!(opcode, SIO | HIO | TIO | LPS | STI | SSK | SVC);
    let is_forbidden = opcode.is_privileged() && regime.user.is_some();
    has_plain_operands
        && !(halts || changes_control || is_forbidden)
        && placed.fixed_accesses().map(|access| access.span).chain([placed.span()]).all(can_touch)
}
