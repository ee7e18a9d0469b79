//! How bytes and instructions are shown to people.

use std::fmt;

use crate::{Access, Address, AddressField, Instruction, MemoryOperand, Mode, Operands, Word};

/// Prints bytes as upper-case hex digits with nothing between them.
#[derive(Clone, Copy, Debug)]
pub struct Hex<'a>(pub &'a [u8]);

impl fmt::Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02X}"))?;
        let padding = f.width().unwrap_or(0).saturating_sub(2 * self.0.len());
        write!(f, "{:padding$}", "")
    }
}

impl Instruction {
    /// The mnemonic, with the `+` of format 4.
    pub fn operation_text(self) -> String {
        let prefix = if self.length() == 4 { "+" } else { "" };
        format!("{prefix}{}", self.opcode)
    }

    /// The operands in assembly notation, with `target` standing for the address field.
    pub fn operand_text(self, target: &str) -> String {
        match self.operands {
            Operands::Bare => String::new(),
            Operands::Register(register) => register.to_string(),
            Operands::Registers(first, second) => format!("{first},{second}"),
            Operands::Shift(register, count) => format!("{register},{count}"),
            Operands::Number(number) => number.to_string(),
            Operands::Memory(_) if self.opcode.access() == Access::None => String::new(),
            Operands::Memory(MemoryOperand { mode, indexed, .. }) => {
                let prefix = match mode {
                    Mode::Simple => "",
                    Mode::Immediate => "#",
                    Mode::Indirect => "@",
                };
                format!("{prefix}{target}{}", if indexed { ",X" } else { "" })
            }
        }
    }

    /// The instruction as traces and messages show it when it stands at `address`.
    ///
    /// Addresses have six hex digits, immediate constants are decimal, and `(B)+00A` is base-relative.
    pub fn display_at(self, address: Address) -> String {
        let target = self.memory_operand().map_or_else(String::new, |operand| {
            let target = operand.field.resolve(address.after(self.length()), Word::ZERO);
            match (operand.field, operand.mode) {
                (AddressField::BaseRelative(displacement), _) => format!("(B)+{displacement:03X}"),
                (AddressField::Direct(_) | AddressField::Extended(_), Mode::Immediate) => target.value().to_string(),
                _ => target.to_string(),
            }
        });
        format!("{} {}", self.operation_text(), self.operand_text(&target)).trim_end().to_owned()
    }
}
