//! Recognises two classic slips with registers: a base that is never loaded, and a return address that is lost.

use std::collections::BTreeSet;

use sicemu_isa::{Address, AddressField, Mode, Opcode, Register, Word};

use super::{Finding, quote};
use crate::Program;
use crate::cpu::Cpu;

pub(super) const SAVE_L: &str =
    "JSUB overwrites L: save it with STL before the call, and restore it with LDL before RSUB";

pub(super) fn base_never_loaded(program: &Program, cpu: &Cpu) -> Option<Finding> {
    let code = program.code_map();
    let is_loaded = code.statements().any(|(_, statement)| statement.instruction.may_write(Register::B));
    if is_loaded || cpu.registers.word(Register::B) != Some(Word::ZERO) {
        return None;
    }
    // Only an instruction that has just run, or is about to: data can decode as base-relative too.
    let is_based = |address: &Address| {
        let operand = code.statement_at(*address).and_then(|statement| statement.instruction.memory_operand());
        operand.is_some_and(|operand| matches!(operand.field, AddressField::BaseRelative(_)))
    };
    let user = cpu.last_jump.map(|jump| jump.from).into_iter().chain([cpu.registers.pc]).find(is_based)?;
    let cause = format!("{} is base-relative, but nothing loads B", quote(program, user));
    Some(Finding { cause, fix: "BASE only tells the assembler; load the register too, with LDB #PLACE" })
}

/// Whether the program is going round from the address in L to an RSUB that leads back there.
pub(super) fn lost_return_address(program: &Program, cpu: &Cpu) -> Option<Finding> {
    let back = Address::from(cpu.registers.word(Register::L)?);
    let is_call = |length: &usize| {
        let call = cpu.fetch(back.offset(-(*length as i64)));
        call.is_ok_and(|call| call.opcode() == Opcode::JSUB && call.length() == *length)
    };
    let call = back.offset(-([3, 4].into_iter().find(is_call)? as i64));
    let mut path = BTreeSet::new();
    let mut address = back;
    while path.insert(address) && program.extent().contains(&address) {
        let instruction = cpu.fetch(address).ok()?;
        let next = address.after(instruction.length());
        let operand = instruction.memory_operand().filter(|operand| operand.mode != Mode::Indirect && !operand.indexed);
        address = match instruction.opcode() {
            Opcode::RSUB if path.contains(&cpu.registers.pc) => {
                let cause = format!(
                    "{} returns to just after {}, again and again",
                    quote(program, address),
                    quote(program, call)
                );
                return Some(Finding { cause, fix: SAVE_L });
            }
            Opcode::RSUB | Opcode::JSUB | Opcode::LPS => return None,
            Opcode::J => operand?.field.resolve(next, cpu.registers.word(Register::B)?),
            _ if instruction.may_write(Register::L) => return None,
            _ => next,
        };
    }
    None
}
