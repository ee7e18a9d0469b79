//! The machine's 24-bit quantities: words and addresses.

use std::fmt;
use std::ops::{BitAnd, BitOr};

use crate::Hex;

const BITS: u32 = 24;
const MASK: u32 = (1 << BITS) - 1;
const SPARE_BITS: u32 = u32::BITS - BITS;

/// A 24-bit two's complement integer. It prints as six hex digits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Word(u32);

impl Word {
    /// All bits clear.
    pub const ZERO: Word = Word(0);

    /// Its length in memory.
    pub const BYTES: usize = 3;

    /// The low 24 bits of `bits`.
    #[inline]
    pub const fn new(bits: u32) -> Word {
        Word(bits & MASK)
    }

    /// `value` modulo 2^24.
    #[inline]
    pub const fn wrapping(value: i64) -> Word {
        Word::new(value as u32)
    }

    /// The value from 0 to 2^24 - 1.
    #[inline]
    pub const fn unsigned(self) -> u32 {
        self.0
    }

    /// The value from -2^23 to 2^23 - 1, in a type that holds any product of two words.
    #[inline]
    pub const fn signed(self) -> i64 {
        (((self.0 << SPARE_BITS) as i32) >> SPARE_BITS) as i64
    }

    /// The word that these bytes of memory hold.
    #[inline]
    pub const fn from_bytes([high, middle, low]: [u8; 3]) -> Word {
        Word(u32::from_be_bytes([0, high, middle, low]))
    }

    /// The word as memory holds it, high byte first.
    #[inline]
    pub const fn to_bytes(self) -> [u8; 3] {
        let [_, high, middle, low] = self.0.to_be_bytes();
        [high, middle, low]
    }

    /// The rightmost byte.
    #[inline]
    pub const fn low_byte(self) -> u8 {
        self.0 as u8
    }

    /// This word with another rightmost byte.
    #[inline]
    pub const fn with_low_byte(self, byte: u8) -> Word {
        Word(self.0 & !0xFF | byte as u32)
    }

    /// The circular shift of SHIFTL.
    #[inline]
    pub const fn rotate_left(self, count: u8) -> Word {
        let count = count as u32 % BITS;
        Word::new(self.0 << count | self.0 >> (BITS - count))
    }

    /// The sign-filling shift of SHIFTR.
    #[inline]
    pub fn shift_right(self, count: u8) -> Word {
        Word::wrapping(self.signed() >> u32::from(count).min(BITS))
    }
}

impl BitAnd for Word {
    type Output = Word;
    #[inline]
    fn bitand(self, other: Word) -> Word {
        Word(self.0 & other.0)
    }
}

impl BitOr for Word {
    type Output = Word;
    #[inline]
    fn bitor(self, other: Word) -> Word {
        Word(self.0 | other.0)
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Hex(&self.to_bytes()).fmt(f)
    }
}

/// A target address. It is computed modulo 2^24, so it may lie past the end of memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(u32);

impl Address {
    /// The low 24 bits of `bits`.
    #[inline]
    pub const fn new(bits: u32) -> Address {
        Address(bits & MASK)
    }

    /// The address as a number.
    #[inline]
    pub const fn value(self) -> u32 {
        self.0
    }

    /// The address as an index into memory.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The address `bytes` further on, modulo 2^24.
    #[inline]
    pub const fn offset(self, bytes: i64) -> Address {
        Address::new(self.0.wrapping_add(bytes as u32))
    }

    /// The address just past `length` bytes that start here.
    #[inline]
    pub const fn after(self, length: usize) -> Address {
        self.offset(length as i64)
    }

    /// This address plus the contents of an index or base register.
    #[inline]
    pub const fn indexed(self, register: Word) -> Address {
        Address::new(self.0 + register.0)
    }

    /// How many bytes this address lies after `origin`; negative if it lies before.
    pub const fn distance_from(self, origin: Address) -> i64 {
        self.0 as i64 - origin.0 as i64
    }
}

impl From<Word> for Address {
    #[inline]
    fn from(word: Word) -> Address {
        Address(word.0)
    }
}

impl From<Address> for Word {
    #[inline]
    fn from(address: Address) -> Word {
        Word(address.0)
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Word(self.0).fmt(f)
    }
}
