//! The register file.

use sicemu_isa::{Address, Dialect, Float, Hex, Opcode, Register, Word};

use super::RETURN_ADDRESS;
use super::status::StatusWord;

/// A, X, L, B, S and T: the registers that are plain words.
pub(crate) const GENERAL_REGISTERS: usize = 6;

/// The contents of all registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Registers {
    /// Indexed by register number.
    pub(crate) general: [Word; GENERAL_REGISTERS],
    pub(crate) f: Float,
    pub(crate) pc: Address,
    pub(crate) sw: StatusWord,
}

impl Registers {
    pub(crate) fn at_start(entry: Address, dialect: Dialect) -> Registers {
        let mut general = [Word::ZERO; GENERAL_REGISTERS];
        if dialect != Dialect::SicTools {
            general[Register::L as usize] = RETURN_ADDRESS.into();
        }
        Registers { general, f: Float::default(), pc: entry, sw: StatusWord::AT_START }
    }

    /// `bytes` are as memory would hold the register. Any other number of them is ignored.
    pub(crate) fn set(&mut self, register: Register, bytes: &[u8]) {
        match (register, bytes.try_into().map(Word::from_bytes)) {
            (Register::F, _) => self.f = bytes.try_into().map_or(self.f, Float::from_bytes),
            (Register::PC, Ok(word)) => self.pc = word.into(),
            (Register::SW, Ok(word)) => self.sw = StatusWord::loaded(word),
            (_, Ok(word)) => self.general[register as usize] = word,
            (_, Err(_)) => {}
        }
    }

    /// The contents of any register but F.
    pub fn word(&self, register: Register) -> Option<Word> {
        match register {
            Register::PC => Some(self.pc.into()),
            Register::SW => Some(self.sw.0),
            _ => self.general.get(register as usize).copied(),
        }
    }

    /// The contents of F.
    pub fn float(&self) -> Float {
        self.f
    }

    /// The address of the next instruction.
    pub fn pc(&self) -> Address {
        self.pc
    }

    /// The contents of `register` in hex: twelve digits for F, and six for the others.
    pub fn hex(&self, register: Register) -> String {
        self.word(register).map_or_else(|| Hex(&self.f.to_bytes()).to_string(), |word| word.to_string())
    }

    /// `NAME=HEX` for each register for which `is_shown` holds, with spaces between.
    #[doc(hidden)]
    pub fn list(&self, is_shown: impl Fn(Register) -> bool) -> String {
        let shown = Register::ALL.into_iter().filter(|&register| is_shown(register));
        shown.map(|register| format!("{register}={}", self.hex(register))).collect::<Vec<_>>().join(" ")
    }
}

/// The general register that a load or a store moves.
pub(crate) fn register_moved(opcode: Opcode) -> Register {
    match opcode {
        Opcode::LDX | Opcode::STX => Register::X,
        Opcode::LDL | Opcode::STL => Register::L,
        Opcode::LDB | Opcode::STB => Register::B,
        Opcode::LDS | Opcode::STS => Register::S,
        Opcode::LDT | Opcode::STT => Register::T,
        _ => Register::A,
    }
}

/// For the debugger. It is no part of the public interface.
#[doc(hidden)]
impl Registers {
    /// The condition code, as `=`, `<` or `>`.
    pub fn condition_sign(&self) -> u8 {
        b"=<>"[self.sw.condition() as usize]
    }

    /// The status word with another condition code, if `sign` is one.
    pub fn status_with(&self, sign: u8) -> Option<Word> {
        let mut status = self.sw;
        status.set_condition(matches!(sign, b'<'..=b'>').then(|| sign.cmp(&b'='))?.into());
        Some(status.0)
    }

    /// The ID, in user mode.
    pub fn user(&self) -> Option<impl std::fmt::Display + use<>> {
        self.sw.user()
    }
}
