//! The one opcode table. The assembler, the decoder, the disassembler and the cycle model all read it.

use std::fmt;

use crate::Model;

/// What follows the opcode in an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Format 1: nothing.
    Bare,
    /// Format 2 with one register.
    Register,
    /// Format 2 with two registers.
    Registers,
    /// Format 2 with a register and a count.
    Shift,
    /// Format 2 with a number.
    Number,
    /// Formats 3 and 4, and the plain SIC format.
    Memory,
}

/// What an instruction does with its target address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// It has none, or ignores it.
    None,
    /// It may continue there.
    Jump,
    /// It uses the address but not the bytes there.
    Locate,
    /// It reads this many bytes.
    Read(u8),
    /// It writes this many bytes.
    Write(u8),
}

struct Row {
    mnemonic: &'static str,
    code: u8,
    form: Form,
    access: Access,
    execution_time: u8,
    /// The smallest machine that has it.
    model: Model,
}

macro_rules! opcodes {
    ($($name:ident $code:literal $form:ident $access:ident $(($bytes:literal))? $time:literal $model:ident;)*) => {
        /// An operation, named by its mnemonic. `as usize` gives its position in [`Opcode::ALL`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Opcode {
            $(#[doc = concat!("Opcode `", stringify!($code), "`.")] $name,)*
        }

        impl Opcode {
            /// Every operation, in order of code.
            pub const ALL: [Opcode; 59] = [$(Opcode::$name,)*];
        }

        static TABLE: [Row; Opcode::ALL.len()] = [$(Row {
            mnemonic: stringify!($name),
            code: $code,
            form: Form::$form,
            access: Access::$access$(($bytes))?,
            execution_time: $time,
            model: Model::$model,
        },)*];
    };
}

opcodes! {
//  name    code  form       access  time  model
    LDA     0x00  Memory     Read(3)    1  Sic;
    LDX     0x04  Memory     Read(3)    1  Sic;
    LDL     0x08  Memory     Read(3)    1  Sic;
    STA     0x0C  Memory     Write(3)   1  Sic;
    STX     0x10  Memory     Write(3)   1  Sic;
    STL     0x14  Memory     Write(3)   1  Sic;
    ADD     0x18  Memory     Read(3)    1  Sic;
    SUB     0x1C  Memory     Read(3)    1  Sic;
    MUL     0x20  Memory     Read(3)    8  Sic;
    DIV     0x24  Memory     Read(3)   24  Sic;
    COMP    0x28  Memory     Read(3)    1  Sic;
    TIX     0x2C  Memory     Read(3)    1  Sic;
    JEQ     0x30  Memory     Jump       1  Sic;
    JGT     0x34  Memory     Jump       1  Sic;
    JLT     0x38  Memory     Jump       1  Sic;
    J       0x3C  Memory     Jump       1  Sic;
    AND     0x40  Memory     Read(3)    1  Sic;
    OR      0x44  Memory     Read(3)    1  Sic;
    JSUB    0x48  Memory     Jump       1  Sic;
    RSUB    0x4C  Memory     None       1  Sic;
    LDCH    0x50  Memory     Read(1)    1  Sic;
    STCH    0x54  Memory     Write(1)   1  Sic;
    ADDF    0x58  Memory     Read(6)    6  Xe;
    SUBF    0x5C  Memory     Read(6)    6  Xe;
    MULF    0x60  Memory     Read(6)   12  Xe;
    DIVF    0x64  Memory     Read(6)   36  Xe;
    LDB     0x68  Memory     Read(3)    1  Xe;
    LDS     0x6C  Memory     Read(3)    1  Xe;
    LDF     0x70  Memory     Read(6)    1  Xe;
    LDT     0x74  Memory     Read(3)    1  Xe;
    STB     0x78  Memory     Write(3)   1  Xe;
    STS     0x7C  Memory     Write(3)   1  Xe;
    STF     0x80  Memory     Write(6)   1  Xe;
    STT     0x84  Memory     Write(3)   1  Xe;
    COMPF   0x88  Memory     Read(6)    6  Xe;
    ADDR    0x90  Registers  None       1  Xe;
    SUBR    0x94  Registers  None       1  Xe;
    MULR    0x98  Registers  None       8  Xe;
    DIVR    0x9C  Registers  None      24  Xe;
    COMPR   0xA0  Registers  None       1  Xe;
    SHIFTL  0xA4  Shift      None       1  Xe;
    SHIFTR  0xA8  Shift      None       1  Xe;
    RMO     0xAC  Registers  None       1  Xe;
    SVC     0xB0  Number     None       1  Xe;
    CLEAR   0xB4  Register   None       1  Xe;
    TIXR    0xB8  Register   None       1  Xe;
    FLOAT   0xC0  Bare       None       4  Xe;
    FIX     0xC4  Bare       None       4  Xe;
    NORM    0xC8  Bare       None       4  Xe;
    LPS     0xD0  Memory     Read(30)   1  Xe;
    STI     0xD4  Memory     Read(3)    1  Xe;
    RD      0xD8  Memory     Read(1)    4  Sic;
    WD      0xDC  Memory     Read(1)    4  Sic;
    TD      0xE0  Memory     Read(1)    4  Sic;
    STSW    0xE8  Memory     Write(3)   1  Sic;
    SSK     0xEC  Memory     Locate     1  Xe;
    SIO     0xF0  Bare       None       8  Xe;
    HIO     0xF4  Bare       None       8  Xe;
    TIO     0xF8  Bare       None       8  Xe;
}

/// The n and i bits, which share the first byte with a format 3 or 4 opcode.
pub(crate) const MODE_BITS: u8 = 0b11;

static BY_FIRST_BYTE: [Option<Opcode>; 256] = {
    let mut opcodes = [None; 256];
    let mut index = 0;
    while index < TABLE.len() {
        let row = &TABLE[index];
        let last_mode = if matches!(row.form, Form::Memory) { MODE_BITS } else { 0 };
        let mut mode = 0;
        while mode <= last_mode {
            opcodes[(row.code | mode) as usize] = Some(Opcode::ALL[index]);
            mode += 1;
        }
        index += 1;
    }
    opcodes
};

impl Opcode {
    /// The operation of an instruction that starts with `byte`.
    #[inline]
    pub(crate) fn from_first_byte(byte: u8) -> Option<Opcode> {
        BY_FIRST_BYTE[usize::from(byte)]
    }

    /// The operation with this mnemonic, in any letter case.
    pub fn from_mnemonic(name: &str) -> Option<Opcode> {
        Opcode::ALL.into_iter().find(|opcode| opcode.mnemonic().eq_ignore_ascii_case(name))
    }

    #[inline]
    fn row(self) -> &'static Row {
        &TABLE[self as usize]
    }

    /// The name in upper case.
    pub fn mnemonic(self) -> &'static str {
        self.row().mnemonic
    }

    /// The first byte of the instruction, with n and i clear.
    pub fn code(self) -> u8 {
        self.row().code
    }

    /// What follows the opcode.
    #[inline]
    pub fn form(self) -> Form {
        self.row().form
    }

    /// What the instruction does with its target address.
    #[inline]
    pub fn access(self) -> Access {
        self.row().access
    }

    /// Cycles spent executing, on top of fetching the instruction and moving its operand.
    pub fn execution_time(self) -> u8 {
        self.row().execution_time
    }

    /// Whether it is a fault in user mode.
    #[inline]
    pub fn is_privileged(self) -> bool {
        use Opcode::*;
        matches!(self, TD | RD | WD | SIO | HIO | TIO | LPS | STI | SSK | STSW)
    }

    /// Whether the plain SIC machine has this operation too.
    #[inline]
    pub fn is_plain_sic(self) -> bool {
        matches!(self.row().model, Model::Sic)
    }
}

impl fmt::Display for Opcode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.mnemonic())
    }
}
