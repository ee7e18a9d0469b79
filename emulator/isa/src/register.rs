//! Register names and numbers.

use std::fmt;

/// A register, with the number that format 2 gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Register {
    /// The accumulator.
    A = 0,
    /// The index register.
    X = 1,
    /// The linkage register: JSUB leaves the return address here.
    L = 2,
    /// The base register.
    B = 3,
    /// A general register.
    S = 4,
    /// A general register.
    T = 5,
    /// The 48-bit floating-point accumulator.
    F = 6,
    /// The program counter.
    PC = 8,
    /// The status word.
    SW = 9,
}

impl Register {
    /// Every register, in order of number.
    pub const ALL: [Register; 9] = {
        use Register::*;
        [A, X, L, B, S, T, F, PC, SW]
    };

    /// The register with this number, if there is one.
    #[inline]
    pub fn from_number(number: u8) -> Option<Register> {
        Register::ALL.into_iter().find(|register| *register as u8 == number)
    }

    /// The register with this name, in any letter case.
    pub fn from_name(name: &str) -> Option<Register> {
        use Register::*;
        Some(match *name.as_bytes() {
            [letter] => [A, X, L, B, S, T, F][b"AXLBSTF".iter().position(|own| own.eq_ignore_ascii_case(&letter))?],
            _ if name.eq_ignore_ascii_case("PC") => PC,
            _ if name.eq_ignore_ascii_case("SW") => SW,
            _ => return None,
        })
    }
}

impl fmt::Display for Register {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}
