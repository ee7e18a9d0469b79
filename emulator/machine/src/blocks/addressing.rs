//! Where an op finds its operands. Each choice is a type, so that handlers are compiled for one alone.

use sicemu_isa::{Address, Float, Mode, Register, Word};

use super::op::{Context, Op};
use crate::cpu::alu;

/// A way to reach a memory operand. `None` leaves the instruction to `step`.
pub(super) trait Addressing {
    /// Whether the address is the op's field as it stands, so that a jump can remember where it leads.
    const IS_FIXED: bool = false;

    fn address(context: &mut Context, op: &Op) -> Option<Address>;

    #[inline(always)]
    fn is_immediate(_: &Op) -> bool {
        false
    }

    #[inline(always)]
    fn word(context: &mut Context, op: &Op) -> Option<Word> {
        let address = Self::address(context, op)?;
        if Self::is_immediate(op) { Some(address.into()) } else { context.memory.read(address).map(Word::from_bytes) }
    }

    #[inline(always)]
    fn byte(context: &mut Context, op: &Op) -> Option<u8> {
        let address = Self::address(context, op)?;
        if Self::is_immediate(op) {
            Some(Word::from(address).low_byte())
        } else {
            context.memory.read(address).map(|[b]| b)
        }
    }

    #[inline(always)]
    fn float(context: &mut Context, op: &Op) -> Option<Float> {
        let address = Self::address(context, op)?;
        match Self::is_immediate(op) {
            true => Some(alu::float(address.into(), context.dialect)),
            false => context.memory.read(address).map(Float::from_bytes),
        }
    }
}

/// `#value`
pub(super) struct Constant;

impl Addressing for Constant {
    #[inline(always)]
    fn address(_: &mut Context, op: &Op) -> Option<Address> {
        Some(op.field.get())
    }

    #[inline(always)]
    fn is_immediate(_: &Op) -> bool {
        true
    }
}

/// An address that is known when the instruction is decoded.
pub(super) struct Direct;

impl Addressing for Direct {
    const IS_FIXED: bool = true;

    #[inline(always)]
    fn address(_: &mut Context, op: &Op) -> Option<Address> {
        Some(op.field.get())
    }
}

/// A known address plus one register: X or B, or L for RSUB.
pub(super) struct Offset;

impl Addressing for Offset {
    #[inline(always)]
    fn address(context: &mut Context, op: &Op) -> Option<Address> {
        Some(op.field.get().indexed(*context.register(op.second)))
    }
}

/// `@pointer`, with the pointer at a known address.
pub(super) struct Pointer;

impl Addressing for Pointer {
    #[inline(always)]
    fn address(context: &mut Context, op: &Op) -> Option<Address> {
        Direct::word(context, op).map(Address::from)
    }
}

/// Every other combination.
pub(super) struct General;

impl Addressing for General {
    #[inline(always)]
    fn address(context: &mut Context, op: &Op) -> Option<Address> {
        let mut address = op.field.get();
        if op.is_base_relative {
            address = address.indexed(*context.register(Register::B));
        }
        if op.mode == Mode::Indirect {
            address = Word::from_bytes(context.memory.read(address)?).into();
        }
        Some(if op.is_indexed { address.indexed(*context.register(Register::X)) } else { address })
    }

    #[inline(always)]
    fn is_immediate(op: &Op) -> bool {
        op.mode == Mode::Immediate
    }
}

/// A way to reach a register operand.
pub(super) trait Slot {
    fn get(context: &mut Context, op: &Op, a: Word) -> Word;
    fn set(context: &mut Context, op: &Op, a: &mut Word, word: Word);
}

pub(super) struct Accumulator;

impl Slot for Accumulator {
    #[inline(always)]
    fn get(_: &mut Context, _: &Op, a: Word) -> Word {
        a
    }

    #[inline(always)]
    fn set(_: &mut Context, _: &Op, a: &mut Word, word: Word) {
        *a = word;
    }
}

/// The op's first or second register, which is not A.
pub(super) struct Named<const IS_FIRST: bool>;
pub(super) type First = Named<true>;
pub(super) type Second = Named<false>;

impl<const IS_FIRST: bool> Slot for Named<IS_FIRST> {
    #[inline(always)]
    fn get(context: &mut Context, op: &Op, _: Word) -> Word {
        *context.register(if IS_FIRST { op.first } else { op.second })
    }

    #[inline(always)]
    fn set(context: &mut Context, op: &Op, _: &mut Word, word: Word) {
        *context.register(if IS_FIRST { op.first } else { op.second }) = word;
    }
}
