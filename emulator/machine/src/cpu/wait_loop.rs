//! Recognises the loops that do nothing but wait for a device, whose laps an engine can count instead of running.

use sicemu_isa::{Address, AddressField, Instruction, Mode, Opcode};

/// An instruction and its address.
pub(crate) type Located = (Instruction, Address);

/// How many instructions there are in a lap, if `first` starts `TD; JEQ first` or `TD; JLT on; J first`.
pub(crate) fn wait_loop_length((first, start): Located, [second, third]: [Option<Located>; 2]) -> Option<u8> {
    let goes_back = |jump: Option<Located>| jump.and_then(fixed_target) == Some(start);
    match (first.opcode(), second?.0.opcode(), third.map(|(third, _)| third.opcode())) {
        (Opcode::TD, Opcode::JEQ, _) if goes_back(second) => Some(2),
        (Opcode::TD, Opcode::JLT, Some(Opcode::J)) if fixed_target(second?).is_some() && goes_back(third) => Some(3),
        _ => None,
    }
}

fn fixed_target((jump, at): Located) -> Option<Address> {
    let operand = jump.memory_operand()?;
    let is_fixed = operand.mode != Mode::Indirect && !operand.indexed;
    (is_fixed && !matches!(operand.field, AddressField::BaseRelative(_)))
        .then(|| operand.field.resolve(at.after(jump.length()), Default::default()))
}
