//! Chooses the op and the handler for an instruction.

use std::cell::Cell;

use sicemu_isa::{Access, Address, AddressField, Instruction, Mode, Opcode, Operands, Register, Word};

use super::actions::*;
use super::addressing::{Accumulator, Addressing, Constant, Direct, First, General, Offset, Pointer, Second, Slot};
use super::cache::NOT_DECODED;
use super::comparison::{Always, Call, Followed, IfEqual, IfGreater, IfLess};
use super::op::{Handler, Op, Price};
use super::polling::{Poll, Polled};
use super::threading::{Branch, Code, Dispatch, Do, leave};
use crate::cpu::{GENERAL_REGISTERS, Linkage, Located, register_moved};

/// An op at `pc` that needs no operands.
pub(super) fn bare_op(handler: Handler, pc: Address) -> Op {
    Op {
        handler,
        rest_of_block: Price::FREE,
        pc,
        field: Cell::default(),
        link: Cell::new(NOT_DECODED),
        first: Register::A,
        second: Register::A,
        count: 0,
        mode: Mode::Simple,
        is_base_relative: false,
        is_indexed: false,
    }
}

/// The op for `instruction`, not yet priced or fused with its neighbour.
pub(super) fn op_for(instruction: Instruction, pc: Address) -> Op {
    let mut op = bare_op(followed_by::<Dispatch>(instruction), pc);
    op.field.set(field_of(instruction, pc));
    match instruction.operands() {
        Operands::Bare | Operands::Number(_) => {}
        Operands::Register(register) => op.first = register,
        Operands::Registers(first, second) => (op.first, op.second) = (first, second),
        Operands::Shift(register, count) => (op.first, op.count) = (register, count),
        Operands::Memory(_) if instruction.opcode() == Opcode::RSUB => op.second = Register::L,
        Operands::Memory(operand) => {
            op.first = register_moved(instruction.opcode());
            op.second = if operand.indexed { Register::X } else { Register::B };
            op.mode = operand.mode;
            op.is_base_relative = matches!(operand.field, AddressField::BaseRelative(_));
            op.is_indexed = operand.indexed;
        }
    }
    op
}

/// The handler for a call or a return, where the debugger's call stack is kept.
pub(super) fn followed(instruction: Instruction) -> Option<Handler> {
    Linkage::of(instruction)?;
    Some(match instruction.opcode() {
        Opcode::JSUB if reach_of(instruction) == Some(Reach::Direct) => Branch::<Followed<Call>, Direct>::run,
        Opcode::JSUB => Branch::<Followed<Call>, General>::run,
        Opcode::RSUB => Branch::<Followed<Always, true>, Offset>::run,
        Opcode::JEQ => Branch::<Followed<IfEqual>, General>::run,
        Opcode::JGT => Branch::<Followed<IfGreater>, General>::run,
        Opcode::JLT => Branch::<Followed<IfLess>, General>::run,
        _ => Branch::<Followed<Always>, General>::run,
    })
}

/// The part of the target address that does not depend on a register.
#[inline(always)]
pub(super) fn field_of(instruction: Instruction, pc: Address) -> Address {
    let operand = instruction.memory_operand().filter(|_| instruction.opcode() != Opcode::RSUB);
    operand.map_or_else(Address::default, |operand| operand.field.resolve(pc.after(instruction.length()), Word::ZERO))
}

/// Which [`Addressing`] suits an instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    Constant,
    Direct,
    Offset,
    Pointer,
    General,
}

fn reach_of(instruction: Instruction) -> Option<Reach> {
    let operand = instruction.memory_operand()?;
    let is_read = matches!(instruction.opcode().access(), Access::Read(_));
    let registers_added = u8::from(operand.indexed) + u8::from(matches!(operand.field, AddressField::BaseRelative(_)));
    Some(match (operand.mode, registers_added) {
        (Mode::Immediate, 0) if is_read => Reach::Constant,
        (Mode::Simple | Mode::Immediate, 0) => Reach::Direct,
        (Mode::Simple, 1) => Reach::Offset,
        (Mode::Indirect, 0) => Reach::Pointer,
        _ => Reach::General,
    })
}

/// How many of the following instructions a handler can take in.
pub(super) const LOOKAHEAD: usize = 2;

/// One handler for an instruction and what follows it, where the sequence is a common one.
pub(super) fn fused_handler((first, pc): Located, following: [Option<Located>; LOOKAHEAD]) -> Option<Handler> {
    let [second, third] = following;
    let is_call_or_return = Linkage::of(first).is_some();
    let (second, _) = second.filter(|&(second, _)| reach_of(second) == Some(Reach::Direct) && !is_call_or_return)?;
    let transfer =
        third.filter(|&(third, at)| reach_of(third) == reach_of(first) && field_of(third, at) == field_of(first, pc));
    Some(match (first.opcode(), second.opcode(), transfer.map(|(third, _)| third.opcode()), reach_of(first)) {
        (Opcode::TD, Opcode::JEQ, Some(Opcode::RD), Some(Reach::Direct)) => Polled::<Direct, false>::run,
        (Opcode::TD, Opcode::JEQ, Some(Opcode::WD), Some(Reach::Direct)) => Polled::<Direct, true>::run,
        (Opcode::TD, Opcode::JEQ, Some(Opcode::RD), Some(Reach::Constant)) => Polled::<Constant, false>::run,
        (Opcode::TD, Opcode::JEQ, Some(Opcode::WD), Some(Reach::Constant)) => Polled::<Constant, true>::run,
        (_, Opcode::JEQ, ..) => followed_by::<Branch<IfEqual, Direct>>(first),
        (_, Opcode::JGT, ..) => followed_by::<Branch<IfGreater, Direct>>(first),
        (_, Opcode::JLT, ..) => followed_by::<Branch<IfLess, Direct>>(first),
        (_, Opcode::J, ..) => followed_by::<Branch<Always, Direct>>(first),
        (_, Opcode::STA, ..) => followed_by::<Do<Store<Accumulator, Direct>>>(first),
        _ => return None,
    })
}

fn followed_by<Then: Code>(instruction: Instruction) -> Handler {
    let is_general = |register: Register| (register as usize) < GENERAL_REGISTERS;
    let opcode = instruction.opcode();
    match instruction.operands() {
        Operands::Bare if opcode == Opcode::FLOAT => Do::<ToFloat<Accumulator>, Then>::run,
        Operands::Bare if opcode == Opcode::FIX => Do::<ToInteger<Accumulator>, Then>::run,
        Operands::Register(register) | Operands::Shift(register, _) if is_general(register) => match register {
            Register::A => on_register::<Accumulator, Then>(opcode),
            _ => on_register::<First, Then>(opcode),
        },
        Operands::Registers(first, second) if is_general(first) && is_general(second) => match (first, second) {
            (Register::A, Register::A) => on_registers::<Accumulator, Accumulator, Then>(opcode),
            (Register::A, _) => on_registers::<Accumulator, Second, Then>(opcode),
            (_, Register::A) => on_registers::<First, Accumulator, Then>(opcode),
            _ => on_registers::<First, Second, Then>(opcode),
        },
        Operands::Memory(_) if opcode == Opcode::RSUB => Branch::<Always, Offset>::run,
        _ => match reach_of(instruction) {
            Some(Reach::Constant) => on_memory::<Constant, Then>(opcode),
            Some(Reach::Direct) => on_memory::<Direct, Then>(opcode),
            Some(Reach::Offset) => on_memory::<Offset, Then>(opcode),
            Some(Reach::Pointer) => on_memory::<Pointer, Then>(opcode),
            Some(Reach::General) => on_memory::<General, Dispatch>(opcode),
            None => leave,
        },
    }
}

fn on_register<R: Slot, Then: Code>(opcode: Opcode) -> Handler {
    match opcode {
        Opcode::CLEAR => Do::<Clear<R>, Then>::run,
        Opcode::TIXR => Do::<CountIndexToRegister<R>, Then>::run,
        Opcode::SHIFTL => Do::<ShiftLeft<R>, Then>::run,
        Opcode::SHIFTR => Do::<ShiftRight<R>, Then>::run,
        _ => leave,
    }
}

fn on_registers<R1: Slot, R2: Slot, Then: Code>(opcode: Opcode) -> Handler {
    match opcode {
        Opcode::RMO => Do::<ComputeRegisters<Move, R1, R2>, Then>::run,
        Opcode::ADDR => Do::<ComputeRegisters<Add, R1, R2>, Then>::run,
        Opcode::SUBR => Do::<ComputeRegisters<Subtract, R1, R2>, Then>::run,
        Opcode::MULR => Do::<ComputeRegisters<Multiply, R1, R2>, Then>::run,
        Opcode::DIVR => Do::<ComputeRegisters<Divide, R1, R2>, Then>::run,
        Opcode::COMPR => Do::<CompareRegisters<R1, R2>, Then>::run,
        _ => leave,
    }
}

fn on_memory<M: Addressing, Then: Code>(opcode: Opcode) -> Handler {
    match opcode {
        Opcode::LDA => Do::<Load<Accumulator, M>, Then>::run,
        Opcode::LDX | Opcode::LDL | Opcode::LDB | Opcode::LDS | Opcode::LDT => Do::<Load<First, M>, Then>::run,
        Opcode::STA => Do::<Store<Accumulator, M>, Then>::run,
        Opcode::STX | Opcode::STL | Opcode::STB | Opcode::STS | Opcode::STT => Do::<Store<First, M>, Then>::run,
        Opcode::LDCH => Do::<LoadByte<M>, Then>::run,
        Opcode::STCH => Do::<StoreByte<M>, Then>::run,
        Opcode::ADD => Do::<Compute<Add, M>, Then>::run,
        Opcode::SUB => Do::<Compute<Subtract, M>, Then>::run,
        Opcode::MUL => Do::<Compute<Multiply, M>, Then>::run,
        Opcode::DIV => Do::<Compute<Divide, M>, Then>::run,
        Opcode::AND => Do::<Compute<And, M>, Then>::run,
        Opcode::OR => Do::<Compute<Or, M>, Then>::run,
        Opcode::COMP => Do::<Compare<M>, Then>::run,
        Opcode::TIX => Do::<CountIndex<M>, Then>::run,
        Opcode::J => Branch::<Always, M>::run,
        Opcode::JEQ => Branch::<IfEqual, M>::run,
        Opcode::JGT => Branch::<IfGreater, M>::run,
        Opcode::JLT => Branch::<IfLess, M>::run,
        Opcode::JSUB => Branch::<Call, M>::run,
        Opcode::LDF => Do::<LoadFloat<M>>::run,
        Opcode::STF => Do::<StoreFloat<M>>::run,
        Opcode::ADDF => Do::<ComputeFloat<Add, M>>::run,
        Opcode::SUBF => Do::<ComputeFloat<Subtract, M>>::run,
        Opcode::MULF => Do::<ComputeFloat<Multiply, M>>::run,
        Opcode::DIVF => Do::<ComputeFloat<Divide, M>>::run,
        Opcode::COMPF => Do::<CompareFloat<M>>::run,
        Opcode::TD => Poll::<M, Then>::run,
        Opcode::RD => Do::<ReadDevice<M>, Then>::run,
        Opcode::WD => Do::<WriteDevice<M>, Then>::run,
        _ => leave,
    }
}
