//! Arithmetic that all engines share.

use std::cmp::Ordering;

use sicemu_isa::{Dialect, Float, Word};

use super::Cause;
use super::status::Condition;

const WORD_VALUES: f64 = (1 << 24) as f64;

#[inline]
pub(crate) fn compare(left: Word, right: Word) -> Condition {
    left.signed().cmp(&right.signed()).into()
}

/// Only SicTools' floats can fail to be numbers, and its simulator calls them equal to anything.
#[inline]
pub(crate) fn compare_floats(left: f64, right: f64) -> Condition {
    left.partial_cmp(&right).unwrap_or(Ordering::Equal).into()
}

/// Truncates toward zero. The quotient may not fit a word.
#[inline]
pub(crate) fn divide(dividend: Word, divisor: Word) -> Result<i64, Cause> {
    // Many hosts divide 32 bits faster than 64.
    (dividend.signed() as i32).checked_div(divisor.signed() as i32).map(i64::from).ok_or(Cause::DivisionByZero)
}

#[inline]
pub(crate) fn divide_floats(dividend: f64, divisor: f64) -> Result<f64, Cause> {
    if divisor == 0.0 { Err(Cause::DivisionByZero) } else { Ok(dividend / divisor) }
}

/// FLOAT.
#[inline]
pub(crate) fn float(word: Word, dialect: Dialect) -> Float {
    Float::from_value(word.signed() as f64, dialect).unwrap_or_default()
}

/// FIX: the integer part. One too large for an `i64` keeps its low 24 bits and stays too large for a word.
#[inline]
pub(crate) fn fix(value: f64) -> i64 {
    if value.abs() < i64::MAX as f64 { value as i64 } else { (value % WORD_VALUES + 2.0 * WORD_VALUES) as i64 }
}
