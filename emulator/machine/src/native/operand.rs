//! What can be told of an instruction's operand before it runs.

use sicemu_isa::{Access, Address, AddressField, Instruction, MemoryOperand, Mode, Opcode, Operands, Register, Word};

use super::span::Span;

/// An instruction in its place.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub(super) instruction: Instruction,
    pub(super) pc: Address,
    /// What B is taken to hold, if the operand is relative to it.
    pub(super) base: Option<Word>,
    /// Whether the program stores into it, so that its address field is read each time.
    pub(super) is_patched: bool,
}

/// A read or a write of known bytes.
#[derive(Clone, Copy)]
pub(super) struct FixedAccess {
    pub(super) span: Span,
    pub(super) is_write: bool,
}

impl Placed {
    pub(super) fn opcode(self) -> Opcode {
        self.instruction.opcode()
    }

    pub(super) fn span(self) -> Span {
        Span::new(self.pc, self.instruction.length())
    }

    pub(super) fn next(self) -> Address {
        self.pc.after(self.instruction.length())
    }

    pub(super) fn operand(self) -> Option<MemoryOperand> {
        self.instruction.memory_operand().filter(|_| self.opcode() != Opcode::RSUB)
    }

    pub(super) fn is_jump(self) -> bool {
        self.opcode().access() == Access::Jump || self.opcode() == Opcode::RSUB
    }

    pub(super) fn is_write(self) -> bool {
        matches!(self.opcode().access(), Access::Write(_))
    }

    pub(super) fn is_base_relative(self) -> bool {
        self.operand().is_some_and(|operand| matches!(operand.field, AddressField::BaseRelative(_)))
    }

    pub(super) fn uses_f(self) -> bool {
        use Opcode::*;
        match self.instruction.operands() {
            Operands::Register(register) | Operands::Shift(register, _) => register == Register::F,
            Operands::Registers(first, second) => [first, second].contains(&Register::F),
            _ => matches!(self.opcode(), LDF | STF | ADDF | SUBF | MULF | DIVF | COMPF | FIX | FLOAT | NORM),
        }
    }

    /// How many bytes of memory the operand is, if any.
    pub(super) fn width(self) -> Option<usize> {
        match self.opcode().access() {
            Access::Read(_) if self.operand()?.mode == Mode::Immediate => None,
            Access::Read(width) | Access::Write(width) => Some(width.into()),
            _ => None,
        }
    }

    /// The address before indirection and indexing.
    pub(super) fn field(self) -> Option<Address> {
        let base = if self.is_base_relative() { self.base? } else { Word::ZERO };
        Some(self.operand().filter(|_| !self.is_patched)?.field.resolve(self.next(), base))
    }

    /// The target address, if it is the same every time.
    pub(super) fn fixed_target(self) -> Option<Address> {
        self.field().filter(|_| self.operand().is_some_and(|m| m.mode != Mode::Indirect && !m.indexed))
    }

    /// The reads by which patched code is checked: bytes, and then the word with the address field if there is one.
    pub(super) fn patch_reads(self) -> impl Iterator<Item = Span> {
        let length = if self.is_patched { self.instruction.length() } else { 0 };
        let bytes = length.checked_sub(Word::BYTES).unwrap_or(length);
        let word = (bytes < length).then(|| Span::new(self.pc.after(bytes), Word::BYTES));
        (0..bytes).map(move |offset| Span::new(self.pc.after(offset), 1)).chain(word)
    }

    pub(super) fn fixed_accesses(self) -> impl Iterator<Item = FixedAccess> {
        let is_indirect = self.operand().is_some_and(|operand| operand.mode == Mode::Indirect);
        let pointer = self.field().filter(|_| is_indirect).map(|at| Span::new(at, Word::BYTES));
        let operand = self.fixed_target().zip(self.width()).map(|(at, width)| Span::new(at, width));
        let reads = self.patch_reads().chain(pointer).map(|span| FixedAccess { span, is_write: false });
        reads.chain(operand.map(|span| FixedAccess { span, is_write: self.is_write() }))
    }
}
