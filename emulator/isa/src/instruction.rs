//! An instruction taken apart into its fields.

use crate::{Address, Form, Opcode, Register, Word};

/// How the target address gives the operand: the n and i bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// The operand is at the target address.
    Simple,
    /// `#`: the operand is the target address itself.
    Immediate,
    /// `@`: the word at the target address is the operand's address.
    Indirect,
}

/// The address field, with the meaning that the format and the b and p bits give it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AddressField {
    /// The plain SIC format: a 15-bit address.
    Sic(u16),
    /// Format 3: a 12-bit address or value.
    Direct(u16),
    /// Format 3: -2048 to 2047 bytes from the next instruction.
    PcRelative(i16),
    /// Format 3: 0 to 4095 bytes from the address in B.
    BaseRelative(u16),
    /// Format 4: a 20-bit address or value.
    Extended(u32),
}

impl AddressField {
    /// The address that the field stands for, given the next instruction's address and register B.
    #[inline]
    pub fn resolve(self, next: Address, base: Word) -> Address {
        match self {
            AddressField::Sic(address) | AddressField::Direct(address) => Address::new(address.into()),
            AddressField::PcRelative(displacement) => next.offset(displacement.into()),
            AddressField::BaseRelative(displacement) => Address::new(displacement.into()).indexed(base),
            AddressField::Extended(address) => Address::new(address),
        }
    }

    /// Whether it is as assemblers leave it for RSUB, which has no operand.
    #[doc(hidden)]
    pub fn is_blank(self) -> bool {
        matches!(self, AddressField::Sic(0) | AddressField::Direct(0) | AddressField::Extended(0))
    }

    fn is_in_range(self) -> bool {
        match self {
            AddressField::Sic(address) => address < 1 << 15,
            AddressField::Direct(bits) | AddressField::BaseRelative(bits) => bits < 1 << 12,
            AddressField::PcRelative(displacement) => (-2048..2048).contains(&displacement),
            AddressField::Extended(address) => address < 1 << 20,
        }
    }
}

/// The operand of a format 3, format 4 or plain SIC instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemoryOperand {
    /// Simple, immediate or indirect.
    pub mode: Mode,
    /// Whether X is added.
    pub indexed: bool,
    /// The address or displacement.
    pub field: AddressField,
}

impl MemoryOperand {
    fn is_legal(self) -> bool {
        let mode_fits = match self.mode {
            Mode::Simple => true,
            _ if matches!(self.field, AddressField::Sic(_)) => false,
            Mode::Immediate => !self.indexed,
            Mode::Indirect => true,
        };
        mode_fits && self.field.is_in_range()
    }
}

/// An instruction's operands: one variant for each [`Form`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operands {
    /// Format 1.
    Bare,
    /// One register.
    Register(Register),
    /// r1 and r2.
    Registers(Register, Register),
    /// A register and a count from 1 to 16.
    Shift(Register, u8),
    /// A number from 0 to 15.
    Number(u8),
    /// A reference to memory.
    Memory(MemoryOperand),
}

/// An operation with operands that suit it, so that it can always be encoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub(crate) opcode: Opcode,
    pub(crate) operands: Operands,
}

impl Instruction {
    /// The length of the longest instruction, in bytes.
    pub const MAX_LENGTH: usize = 4;

    /// `None` if the operands are of the wrong form, out of range, or an illegal combination.
    pub fn new(opcode: Opcode, operands: Operands) -> Option<Instruction> {
        let fits = match (opcode.form(), operands) {
            (Form::Bare, Operands::Bare)
            | (Form::Register, Operands::Register(_))
            | (Form::Registers, Operands::Registers(..)) => true,
            (Form::Shift, Operands::Shift(_, count)) => (1..=16).contains(&count),
            (Form::Number, Operands::Number(number)) => number < 16,
            (Form::Memory, Operands::Memory(operand)) => operand.is_legal(),
            _ => false,
        };
        fits.then_some(Instruction { opcode, operands })
    }

    /// The operation.
    #[inline]
    pub fn opcode(self) -> Opcode {
        self.opcode
    }

    /// The operands.
    #[inline]
    pub fn operands(self) -> Operands {
        self.operands
    }

    /// The operand, unless this is format 1 or 2.
    #[inline]
    pub fn memory_operand(self) -> Option<MemoryOperand> {
        match self.operands {
            Operands::Memory(operand) => Some(operand),
            _ => None,
        }
    }

    /// The length in bytes.
    #[inline]
    pub fn length(self) -> usize {
        match self.operands {
            Operands::Bare => 1,
            Operands::Memory(MemoryOperand { field: AddressField::Extended(_), .. }) => 4,
            Operands::Memory(_) => 3,
            _ => 2,
        }
    }

    /// Whether the plain SIC machine has both this operation and this format.
    #[inline]
    pub fn is_plain_sic(self) -> bool {
        self.opcode.is_plain_sic()
            && matches!(self.operands, Operands::Memory(MemoryOperand { field: AddressField::Sic(_), .. }))
    }
}

impl Instruction {
    /// Whether it changes `register`. That is certain for any register but PC. SW stands for the condition code.
    #[doc(hidden)]
    pub fn may_write(self, register: Register) -> bool {
        use Opcode::*;
        use Register::{A, B, F, L, PC, S, SW, T, X};
        let named = match self.operands() {
            Operands::Register(named) | Operands::Shift(named, _) | Operands::Registers(_, named) => named,
            _ => A,
        };
        let written: &[Register] = match self.opcode() {
            LDA | LDCH | ADD | SUB | MUL | DIV | AND | OR | RD | FIX => &[A],
            LDX => &[X],
            LDL => &[L],
            LDB => &[B],
            LDS => &[S],
            LDT => &[T],
            LDF | ADDF | SUBF | MULF | DIVF | FLOAT | NORM => &[F],
            ADDR | SUBR | MULR | DIVR | SHIFTL | SHIFTR | RMO | CLEAR => &[named],
            COMP | COMPR | COMPF | TD | TIO => &[SW],
            TIX | TIXR => &[X, SW],
            J | JEQ | JGT | JLT | RSUB => &[PC],
            JSUB => &[L, PC],
            LPS => &Register::ALL,
            STA | STX | STL | STB | STS | STT | STF | STCH | STSW | WD | SIO | HIO | STI | SSK | SVC => &[],
        };
        written.contains(&register)
    }
}
