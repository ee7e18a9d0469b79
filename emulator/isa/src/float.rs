//! The floating-point accumulator and the 48-bit format.
//!
//! The book's format is a sign, an 11-bit exponent e and a 36-bit fraction f below 1, for the
//! value f x 2^(e-1024). SicTools keeps an IEEE double and stores its top 48 bits.

use crate::Dialect;

// Both formats are held left-aligned in 64 bits, which puts their signs and exponents in the same place.
const SIGN: u64 = 1 << 63;
const EXPONENT_SHIFT: u32 = 52;
const MAX_EXPONENT: u64 = 0x7FF;
const FRACTION: u64 = (1 << EXPONENT_SHIFT) - 1;
const LEADING_ONE: u64 = 1 << (EXPONENT_SHIFT - 1);
const NOT_STORED: u64 = 0xFFFF;
const IEEE_BIAS: i64 = 1023;
const BOOK_BIAS: i64 = 1024;
/// 1.m x 2^(e-1023) is 0.1m x 2^(e+2-1024).
const IEEE_TO_BOOK: i64 = 2;
/// A power of two that lifts the smallest numbers out of the IEEE subnormal range.
const LIFT: i64 = 64;

/// The contents of register F. What number they are depends on the [`Dialect`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Float(u64);

impl Float {
    /// The float that these bytes of memory hold.
    #[inline]
    pub fn from_bytes([a, b, c, d, e, f]: [u8; 6]) -> Float {
        Float(u64::from_be_bytes([a, b, c, d, e, f, 0, 0]))
    }

    /// The float as memory holds it.
    #[inline]
    pub fn to_bytes(self) -> [u8; 6] {
        let [a, b, c, d, e, f, _, _] = self.0.to_be_bytes();
        [a, b, c, d, e, f]
    }

    /// `value` as F holds it, or `None` if it is too large or not a number.
    ///
    /// The book's form is normalised and cut toward zero, and underflow gives zero.
    #[inline]
    pub fn from_value(value: f64, dialect: Dialect) -> Option<Float> {
        if !value.is_finite() {
            return None;
        }
        if dialect == Dialect::SicTools {
            return Some(Float(value.to_bits()));
        }
        let lift = if value.is_normal() { 0 } else { LIFT };
        let bits = (value * power_of_two(lift)).to_bits();
        let exponent = exponent_of(bits) + IEEE_TO_BOOK - lift;
        let Ok(exponent) = u64::try_from(exponent) else {
            return Some(Float::default());
        };
        let fraction = (LEADING_ONE | (bits & FRACTION) >> 1) & !NOT_STORED;
        (exponent <= MAX_EXPONENT).then_some(Float(bits & SIGN | exponent << EXPONENT_SHIFT | fraction))
    }

    /// The number that F holds. The conversion is exact.
    #[inline]
    pub fn value(self, dialect: Dialect) -> f64 {
        if dialect == Dialect::SicTools {
            return f64::from_bits(self.0);
        }
        // In two steps, since the whole scale can lie outside the range of a double.
        let scale = exponent_of(self.0) - BOOK_BIAS - i64::from(EXPONENT_SHIFT);
        let magnitude = (self.0 & FRACTION) as i64 as f64 * power_of_two(scale / 2) * power_of_two(scale - scale / 2);
        f64::from_bits(magnitude.to_bits() | self.0 & SIGN)
    }

    /// Whether the bits are as arithmetic leaves them: in the book's form, all zero or with a leading one.
    #[inline]
    pub fn is_normalised(self, dialect: Dialect) -> bool {
        dialect == Dialect::SicTools || self.0 & LEADING_ONE != 0 || self.0 == 0
    }
}

#[inline]
fn exponent_of(bits: u64) -> i64 {
    (bits >> EXPONENT_SHIFT & MAX_EXPONENT) as i64
}

#[inline]
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + IEEE_BIAS) as u64) << EXPONENT_SHIFT)
}
