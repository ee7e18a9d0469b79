//! The condition code as ops keep it: the sign of a number, which is cheaper to make and to test.

use std::marker::PhantomData;

use sicemu_isa::Word;

use crate::cpu::Linkage;
use crate::cpu::status::Condition;

const SIGN_BIT: u32 = 0x80_0000;

#[derive(Clone, Copy)]
pub(super) struct Comparison(i32);

impl Comparison {
    #[inline(always)]
    pub(super) fn of(left: Word, right: Word) -> Comparison {
        // Flipping the sign bit keeps the signed order, in fewer steps than extending it.
        Comparison((left.unsigned() ^ SIGN_BIT) as i32 - (right.unsigned() ^ SIGN_BIT) as i32)
    }
}

impl From<Condition> for Comparison {
    #[inline(always)]
    fn from(condition: Condition) -> Comparison {
        Comparison(condition.sign())
    }
}

impl From<Comparison> for Condition {
    fn from(comparison: Comparison) -> Condition {
        comparison.0.cmp(&0).into()
    }
}

/// When a jump is taken.
pub(super) trait Test {
    /// Whether it leaves a return address in L.
    const IS_CALL: bool = false;
    /// What it does to the debugger's call stack, if that is kept.
    const LINKAGE: Option<Linkage> = None;

    fn holds(_: Comparison) -> bool {
        true
    }
}

pub(super) struct Always;
pub(super) struct Call;
/// Holds if the comparison has this sign.
pub(super) struct If<const SIGN: i32>;
pub(super) type IfLess = If<-1>;
pub(super) type IfEqual = If<0>;
pub(super) type IfGreater = If<1>;

/// The same test, for a jump that the call stack follows. It returns for certain if `IS_RETURN`.
pub(super) struct Followed<T, const IS_RETURN: bool = false>(PhantomData<T>);

impl<T: Test, const IS_RETURN: bool> Test for Followed<T, IS_RETURN> {
    const IS_CALL: bool = T::IS_CALL;
    const LINKAGE: Option<Linkage> = Some(match (T::IS_CALL, IS_RETURN) {
        (true, _) => Linkage::Call,
        (false, true) => Linkage::Return,
        (false, false) => Linkage::Leap,
    });

    #[inline(always)]
    fn holds(comparison: Comparison) -> bool {
        T::holds(comparison)
    }
}

impl Test for Always {}

impl Test for Call {
    const IS_CALL: bool = true;
}

impl<const SIGN: i32> Test for If<SIGN> {
    #[inline(always)]
    fn holds(comparison: Comparison) -> bool {
        match SIGN {
            ..0 => comparison.0 < 0,
            0 => comparison.0 == 0,
            1.. => comparison.0 > 0,
        }
    }
}
