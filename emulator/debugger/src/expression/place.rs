//! Places in code and in data. In both a label means its address, and a number that stands alone is in hex.

use std::sync::Arc;

use sicemu_isa::{Address, Diagnostic, Place, Register, Word};

use super::tokens::hex;
use super::{Expression, Scope, Value, bytes_at};
use crate::program::{Meaning, Variable, Width};

const ADDRESS_DIGITS: usize = 6;

/// What can be watched or set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Register(Register),
    Memory(Variable),
}

/// One or more instructions.
pub(crate) struct CodePlace {
    /// Never empty. A line in a macro has one for each call.
    pub(crate) addresses: Vec<Address>,
    /// The line that has them, if the user named a line.
    pub(crate) line: Option<Place>,
}

impl Scope<'_> {
    /// A register, or an address with perhaps `:LENGTH`.
    pub(crate) fn target(self, text: &str) -> Result<Target, Diagnostic> {
        match self.built_in(text.trim()) {
            Some(Expression::Register(register)) => Ok(Target::Register(register)),
            Some(Expression::ConditionCode) => Ok(Target::Register(Register::SW)),
            Some(_) => Err(Diagnostic::error(format!("{} is no register and no place in memory", text.trim()))),
            None => self.variable(text).map(Target::Memory),
        }
    }

    /// Here a register stands for the address in it, unless a label has its name.
    pub(crate) fn variable(self, text: &str) -> Result<Variable, Diagnostic> {
        let (place, length) = match text.rsplit_once(':').filter(|(_, length)| !length.contains('\'')) {
            Some((place, length)) => (place, Some(length.trim())),
            None => (text, None),
        };
        let mut variable = self.locate(place.trim())?;
        let length = match length.map(|length| length.parse().ok().filter(|&length| length > 0)) {
            None => crate::program::length(&variable.bytes).max(1),
            Some(length) => length.ok_or_else(|| Diagnostic::error("expected a length in decimal after the colon"))?,
        };
        bytes_at(variable.bytes.start, length, self.debuggee).map_err(|error| *error)?;
        variable.bytes.end = variable.bytes.start.after(length);
        Ok(variable)
    }

    /// `LABEL`, `FILE:LINE`, `LINE` or an address.
    pub(crate) fn code(self, text: &str) -> Result<CodePlace, Diagnostic> {
        let text = text.trim();
        if let Some(Place { file, line }) = self.line(text)? {
            let (line, addresses) = self.knowledge.sources.find(&file)?.code_from(line)?;
            return Ok(CodePlace { addresses: addresses.to_vec(), line: Some(Place { file, line }) });
        }
        let address = self.locate(text.strip_prefix('*').unwrap_or(text).trim())?.bytes.start;
        bytes_at(address, 1, self.debuggee).map_err(|error| *error)?;
        Ok(CodePlace { addresses: vec![address], line: None })
    }

    /// `FILE:LINE`, or a number that does not look like an address, in the file that the machine is in.
    pub(crate) fn line(self, text: &str) -> Result<Option<Place>, Diagnostic> {
        let number = |digits: &str| digits.parse().ok().filter(|&line| line > 0 && !digits.starts_with('+'));
        if let Some((name, digits)) = text.rsplit_once(':') {
            let line =
                number(digits.trim()).ok_or_else(|| Diagnostic::error("expected a line's number after the colon"))?;
            return Ok(Some(Place { file: self.knowledge.sources.find(name.trim())?.name.clone(), line }));
        }
        let line = number(text).filter(|_| !text.starts_with('0') && text.len() < ADDRESS_DIGITS);
        Ok(line.zip(self.file()).map(|(line, file)| Place { file, line }))
    }

    /// The source that the machine is in, or else the first.
    pub(crate) fn file(self) -> Option<Arc<str>> {
        let line = self.debuggee.program().source_map().line_at(self.near).map(|line| line.outermost().place().file);
        line.or_else(|| self.knowledge.sources.files().find(|file| !file.is_built_in).map(|file| file.name.clone()))
    }

    fn locate(self, text: &str) -> Result<Variable, Diagnostic> {
        let map = self.debuggee.program().source_map();
        if let Ok(Meaning::Label(variable)) = self.symbol(text.trim_start_matches(['#', '&'])) {
            return Ok(variable.clone());
        }
        let expression = match self.bare_address(text) {
            Some(number) => Expression::Constant(Value::Integer(number)),
            None => self.parse_address(text)?,
        };
        let (address, element) = match expression {
            Expression::Memory(address, width) => (*address, Some(width)),
            address => (address, None),
        };
        let number = address.evaluate(self.debuggee).map_err(|error| *error)?.integer();
        if Word::wrapping(number).signed() != number {
            return Err(Diagnostic::error(format!("{text} is not an address")));
        }
        let address = Word::wrapping(number).into();
        let element = element.unwrap_or_else(|| Width::declared_at(address, map));
        Ok(Variable { bytes: address..address.after(element.bytes()), element })
    }

    /// `1006` or `*1006`. Without a digit, it is more likely a misspelt label.
    fn bare_address(self, text: &str) -> Option<i64> {
        let digits = text.strip_prefix('*').unwrap_or(text).trim();
        hex(digits).filter(|_| digits.contains(|digit: char| digit.is_ascii_digit()) && self.symbol(digits).is_err())
    }
}
