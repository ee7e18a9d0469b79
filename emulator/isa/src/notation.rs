//! How bytes and instructions are shown to people.

use std::fmt;

use crate::{Access, Address, AddressField, Instruction, MemoryOperand, Mode, Operands, Word};

/// Prints bytes as upper-case hex digits with nothing between them.
#[derive(Clone, Copy, Debug)]
pub struct Hex<'a>(pub &'a [u8]);

impl fmt::Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const DIGITS: &[u8; 16] = b"0123456789ABCDEF";
        const SPACES: &str = "                ";
        // Listings and traces are mostly hex, and `{:02X}` for each byte is several times slower.
        for bytes in self.0.chunks(16) {
            let mut digits = [0; 32];
            for (pair, byte) in digits.as_chunks_mut().0.iter_mut().zip(bytes) {
                *pair = [DIGITS[usize::from(byte >> 4)], DIGITS[usize::from(byte & 0xF)]];
            }
            f.write_str(str::from_utf8(&digits[..2 * bytes.len()]).unwrap_or_default())?;
        }
        let padding = f.width().unwrap_or(0).saturating_sub(2 * self.0.len());
        (0..padding).step_by(SPACES.len()).try_for_each(|done| f.write_str(&SPACES[..SPACES.len().min(padding - done)]))
    }
}

impl Instruction {
    /// The mnemonic, with the `+` of format 4.
    #[doc(hidden)]
    pub fn operation_text(self) -> String {
        let prefix = if self.length() == 4 { "+" } else { "" };
        format!("{prefix}{}", self.opcode)
    }

    /// The operands in assembly notation, with `target` standing for the address field.
    #[doc(hidden)]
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

/// A line of a hex dump. `width` is how many bytes a full row has.
#[doc(hidden)]
pub fn dump_row(address: Address, bytes: &[u8], width: usize) -> String {
    let hex: Vec<_> = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
    let text: String =
        bytes.iter().map(|&byte| if (b' '..=b'~').contains(&byte) { char::from(byte) } else { '.' }).collect();
    format!("{address}  {:room$} {text}", hex.join(" "), room = 3 * width)
}
