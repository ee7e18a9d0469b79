//! What the instructions that do not jump do, in the ordinary case.
//!
//! An action that answers `None` has changed nothing, and `step` takes over.

use std::marker::PhantomData;

use sicemu_isa::{Float, Register, Word};

use super::addressing::{Addressing, Slot};
use super::comparison::Comparison;
use super::op::{Context, Op};
use crate::cpu::alu;
use crate::cpu::status::Condition;
use crate::{Cycles, DeviceCode};

/// When an instruction runs. Only those that look at it work it out.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) start: Cycles,
    pub(super) end: Cycles,
}

pub(super) trait Action {
    fn act(context: &mut Context, op: &Op, a: &mut Word, time: Span) -> Option<()>;
}

/// Makes each body the [`Action`] of a type with that name.
macro_rules! actions {
    (|$context:ident, $op:ident, $a:ident, $time:ident| $($name:ident<$($part:ident: $bound:ident),*> $body:block)*) => {$(
        pub(super) struct $name<$($part),*>(PhantomData<($($part,)*)>);

        impl<$($part: $bound),*> Action for $name<$($part),*> {
            #[inline(always)]
            #[allow(unused_variables, reason = "no action needs all four")]
            fn act($context: &mut Context, $op: &Op, $a: &mut Word, $time: Span) -> Option<()> {
                $body
                Some(())
            }
        }
    )*};
}

actions! { |context, op, a, time|
    Load<R: Slot, M: Addressing> {
        let word = M::word(context, op)?;
        R::set(context, op, a, word);
    }
    Store<R: Slot, M: Addressing> {
        let (address, word) = (M::address(context, op)?, R::get(context, op, *a));
        context.memory.write(address, word.to_bytes())?;
    }
    LoadByte<M: Addressing> {
        *a = a.with_low_byte(M::byte(context, op)?);
    }
    StoreByte<M: Addressing> {
        let address = M::address(context, op)?;
        context.memory.write(address, [a.low_byte()])?;
    }
    Compute<O: Operator, M: Addressing> {
        *a = O::apply(*a, M::word(context, op)?)?;
    }
    Compare<M: Addressing> {
        context.comparison = Comparison::of(*a, M::word(context, op)?);
    }
    CountIndex<M: Addressing> {
        let limit = M::word(context, op)?;
        context.comparison = Comparison::of(increment_x(context), limit);
    }

    Clear<R: Slot> {
        R::set(context, op, a, Word::ZERO);
    }
    ComputeRegisters<O: Operator, R1: Slot, R2: Slot> {
        let result = O::apply(R2::get(context, op, *a), R1::get(context, op, *a))?;
        R2::set(context, op, a, result);
    }
    CompareRegisters<R1: Slot, R2: Slot> {
        context.comparison = Comparison::of(R1::get(context, op, *a), R2::get(context, op, *a));
    }
    CountIndexToRegister<R: Slot> {
        context.comparison = Comparison::of(increment_x(context), R::get(context, op, *a));
    }
    ShiftLeft<R: Slot> {
        let word = R::get(context, op, *a);
        R::set(context, op, a, word.rotate_left(op.count));
    }
    ShiftRight<R: Slot> {
        let word = R::get(context, op, *a);
        R::set(context, op, a, word.shift_right(op.count));
    }

    LoadFloat<M: Addressing> {
        context.f = M::float(context, op)?;
    }
    StoreFloat<M: Addressing> {
        let address = M::address(context, op)?;
        context.memory.write(address, context.f.to_bytes())?;
    }
    ComputeFloat<O: FloatOperator, M: Addressing> {
        let operand = M::float(context, op)?;
        let result = O::apply_float(number(context, context.f)?, number(context, operand)?)?;
        context.f = Float::from_value(result, context.dialect)?;
    }
    CompareFloat<M: Addressing> {
        let operand = M::float(context, op)?;
        context.comparison = alu::compare_floats(number(context, context.f)?, number(context, operand)?).into();
    }
    ToFloat<R: Slot> {
        context.f = alu::float(R::get(context, op, *a), context.dialect);
    }
    ToInteger<R: Slot> {
        let word = Word::wrapping(alu::fix(number(context, context.f)?));
        R::set(context, op, a, word);
    }

    TestDevice<M: Addressing> {
        let device = DeviceCode(M::byte(context, op)?);
        context.comparison = Condition::of_device(context.bus.poll(device, time.end, time.end - time.start)?).into();
    }
    ReadDevice<M: Addressing> {
        let device = DeviceCode(M::byte(context, op)?);
        *a = a.with_low_byte(context.bus.read(device, time.end)?);
    }
    WriteDevice<M: Addressing> {
        let device = DeviceCode(M::byte(context, op)?);
        context.bus.write(device, time.end, a.low_byte())?;
    }
}

#[inline(always)]
fn increment_x(context: &mut Context) -> Word {
    let x = context.register(Register::X);
    *x = Word::new(x.unsigned() + 1);
    *x
}

/// `step` warns of a float that is not normalised.
#[inline(always)]
fn number(context: &Context, float: Float) -> Option<f64> {
    float.is_normalised(context.dialect).then(|| float.value(context.dialect))
}

pub(super) trait Operator {
    fn apply(left: Word, right: Word) -> Option<Word>;
}

pub(super) trait FloatOperator {
    fn apply_float(left: f64, right: f64) -> Option<f64>;
}

macro_rules! operators {
    (|$left:ident, $right:ident| $($name:ident: $on_words:expr $(, $on_floats:expr)?;)*) => {$(
        pub(super) struct $name;

        impl Operator for $name {
            #[inline(always)]
            #[allow(unused_variables, reason = "a move ignores the old value")]
            fn apply($left: Word, $right: Word) -> Option<Word> {
                Some($on_words)
            }
        }

        $(impl FloatOperator for $name {
            #[inline(always)]
            fn apply_float($left: f64, $right: f64) -> Option<f64> {
                Some($on_floats)
            }
        })?
    )*};
}

operators! { |left, right|
    Add: Word::wrapping(left.signed() + right.signed()), left + right;
    Subtract: Word::wrapping(left.signed() - right.signed()), left - right;
    Multiply: Word::wrapping(left.signed() * right.signed()), left * right;
    Divide: Word::wrapping(alu::divide(left, right).ok()?), alu::divide_floats(left, right).ok()?;
    And: left & right;
    Or: left | right;
    Move: right;
}
