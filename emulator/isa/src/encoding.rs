//! Instructions to bytes and back.

use crate::opcode::MODE_BITS;
use crate::{AddressField, Form, Instruction, MemoryOperand, Mode, Opcode, Operands, Register};

// The first byte's n and i bits.
const PLAIN_SIC: u8 = 0b00;
const IMMEDIATE: u8 = 0b01;
const INDIRECT: u8 = 0b10;
const SIMPLE: u8 = 0b11;

// The second and third bytes, taken as one 16-bit number.
const INDEXED: u16 = 0x8000;
const BASE_RELATIVE: u16 = 0x4000;
const PC_RELATIVE: u16 = 0x2000;
const EXTENDED: u16 = 0x1000;
const DISPLACEMENT: u16 = 0x0FFF;

/// Why some bytes are no instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// The bytes end before the instruction does.
    #[error("the instruction is cut short")]
    Truncated,
    /// No instruction starts with this byte.
    #[error("no instruction has the opcode {0:02X}")]
    UnknownOpcode(u8),
    /// No register has this number.
    #[error("no register has the number {0}")]
    UnknownRegister(u8),
    /// Both b and p are set.
    #[error("an address cannot be both base-relative and PC-relative")]
    BaseAndPcRelative,
    /// e is set with b or p.
    #[error("a format 4 address cannot be base-relative or PC-relative")]
    ExtendedAndRelative,
    /// An immediate operand has x set.
    #[error("an immediate operand cannot be indexed")]
    ImmediateAndIndexed,
}

impl Instruction {
    /// Decodes the instruction that `bytes` start with.
    #[inline(always)]
    pub fn decode(bytes: &[u8]) -> Result<Instruction, DecodeError> {
        let first = byte_at(bytes, 0)?;
        let opcode = Opcode::from_first_byte(first).ok_or(DecodeError::UnknownOpcode(first))?;
        let high = || byte_at(bytes, 1).map(|byte| byte >> 4);
        let low = || byte_at(bytes, 1).map(|byte| byte & 0xF);
        let register = |number| Register::from_number(number).ok_or(DecodeError::UnknownRegister(number));
        let operands = match opcode.form() {
            Form::Bare => Operands::Bare,
            Form::Register => Operands::Register(register(high()?)?),
            Form::Registers => Operands::Registers(register(high()?)?, register(low()?)?),
            Form::Shift => Operands::Shift(register(high()?)?, low()? + 1),
            Form::Number => Operands::Number(high()?),
            Form::Memory => Operands::Memory(decode_memory_operand(first, bytes)?),
        };
        Ok(Instruction { opcode, operands })
    }

    /// The instruction's bytes. A half-byte that format 2 does not use is zero.
    pub fn encode(self) -> Vec<u8> {
        let code = self.opcode.code();
        let format2 = |high: u8, low: u8| vec![code, high << 4 | low];
        match self.operands {
            Operands::Bare => vec![code],
            Operands::Register(register) => format2(register as u8, 0),
            Operands::Registers(first, second) => format2(first as u8, second as u8),
            Operands::Shift(register, count) => format2(register as u8, count - 1),
            Operands::Number(number) => format2(number, 0),
            Operands::Memory(operand) => encode_memory_operand(code, operand),
        }
    }
}

#[inline]
fn byte_at(bytes: &[u8], index: usize) -> Result<u8, DecodeError> {
    bytes.get(index).copied().ok_or(DecodeError::Truncated)
}

#[inline(always)]
fn decode_memory_operand(first: u8, bytes: &[u8]) -> Result<MemoryOperand, DecodeError> {
    let bits = u16::from_be_bytes([byte_at(bytes, 1)?, byte_at(bytes, 2)?]);
    let indexed = bits & INDEXED != 0;
    let mode = match first & MODE_BITS {
        PLAIN_SIC => {
            let field = AddressField::Sic(bits & !INDEXED);
            return Ok(MemoryOperand { mode: Mode::Simple, indexed, field });
        }
        IMMEDIATE if indexed => return Err(DecodeError::ImmediateAndIndexed),
        IMMEDIATE => Mode::Immediate,
        INDIRECT => Mode::Indirect,
        _ => Mode::Simple,
    };
    let displacement = bits & DISPLACEMENT;
    let field = match bits & (BASE_RELATIVE | PC_RELATIVE | EXTENDED) {
        0 => AddressField::Direct(displacement),
        BASE_RELATIVE => AddressField::BaseRelative(displacement),
        PC_RELATIVE => AddressField::PcRelative((displacement << 4) as i16 >> 4),
        EXTENDED => AddressField::Extended(u32::from(displacement) << 8 | u32::from(byte_at(bytes, 3)?)),
        flags if flags & EXTENDED != 0 => return Err(DecodeError::ExtendedAndRelative),
        _ => return Err(DecodeError::BaseAndPcRelative),
    };
    Ok(MemoryOperand { mode, indexed, field })
}

fn encode_memory_operand(code: u8, operand: MemoryOperand) -> Vec<u8> {
    let mode = match (operand.field, operand.mode) {
        (AddressField::Sic(_), _) => PLAIN_SIC,
        (_, Mode::Immediate) => IMMEDIATE,
        (_, Mode::Indirect) => INDIRECT,
        (_, Mode::Simple) => SIMPLE,
    };
    let (bits, fourth) = match operand.field {
        AddressField::Sic(address) | AddressField::Direct(address) => (address, None),
        AddressField::PcRelative(displacement) => (PC_RELATIVE | displacement as u16 & DISPLACEMENT, None),
        AddressField::BaseRelative(displacement) => (BASE_RELATIVE | displacement, None),
        AddressField::Extended(address) => (EXTENDED | (address >> 8) as u16, Some(address as u8)),
    };
    let [second, third] = (bits | if operand.indexed { INDEXED } else { 0 }).to_be_bytes();
    [code | mode, second, third].into_iter().chain(fourth).collect()
}
