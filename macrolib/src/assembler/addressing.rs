//! Chooses how an instruction's address field reaches its operand.

use sicemu_isa::object::Width;
use sicemu_isa::{AddressField, Mode, Model, Word};

use super::reporter::Reporter;
use super::unit::{Expression, Reference};
use super::value::Value;
use crate::mistake::Mistake;

const PC_REACH: std::ops::Range<i64> = -2048..2048;

/// What a BASE statement promised.
pub(super) struct Base<'a> {
    pub(super) operand: Expression<'a>,
    pub(super) value: Value,
}

/// An instruction and its operand's value.
pub(super) struct Reach<'a> {
    pub(super) reference: Reference<'a>,
    pub(super) target: Expression<'a>,
    pub(super) value: &'a Value,
    /// Whether the value itself is tried first in format 3.
    pub(super) is_number: bool,
    /// The address of the next instruction.
    pub(super) next: i64,
    pub(super) base: Option<&'a Base<'a>>,
}

impl Reach<'_> {
    /// The field, and its width if the loader has to adjust it. `None` once an error has been told.
    pub(super) fn field(&self, reporter: &mut Reporter) -> Option<(AddressField, Option<Width>)> {
        let field = match reporter.options.model {
            Model::Sic => self.whole(Width::Sic).ok_or_else(|| self.too_large(Width::Sic)),
            Model::Xe if self.reference.is_extended => self.extended(reporter),
            Model::Xe => self.format3(reporter),
        };
        let field = field.map_err(|error| reporter.tell(self.target.line, error)).ok()?;
        let width = match field {
            AddressField::Sic(_) => Some(Width::Sic),
            AddressField::Direct(_) => Some(Width::Direct),
            AddressField::Extended(_) => Some(Width::Extended),
            AddressField::PcRelative(_) | AddressField::BaseRelative(_) => None,
        };
        Some((field, width))
    }

    fn extended(&self, reporter: &mut Reporter) -> Result<AddressField, Mistake<'_>> {
        let field = self.whole(Width::Extended).or_else(|| self.negative(Width::Extended, reporter));
        field.ok_or_else(|| self.too_large(Width::Extended))
    }

    fn format3(&self, reporter: &mut Reporter) -> Result<AddressField, Mistake<'_>> {
        let (is_absolute, is_strict) = (self.value.is_absolute(), reporter.options.strict);
        let number = || self.whole(Width::Direct).or_else(|| self.negative(Width::Direct, reporter));
        let relative = |is_loose| self.pc_relative(is_loose).or_else(|| self.base_relative(is_loose));
        // SicTools reaches even a number relative to PC, which holds only until the program is moved.
        if let Some(field) = self.is_number.then(number).flatten().or_else(|| relative(reporter.is_sictools())) {
            return Ok(field);
        }
        let plain_sic = || self.whole(Width::Sic).filter(|_| self.reference.mode == Mode::Simple);
        let fallback = self.whole(Width::Direct).or_else(plain_sic);
        // A number is a fair base for an address, as `LDB #4096` makes it, if the program stays where it is.
        let fixed = relative(true).filter(|_| fallback.is_none() || is_strict || !is_absolute);
        let (field, doubt) = match (fixed, fallback) {
            (Some(field), _) => (field, is_absolute.then(|| self.moves_with_program())),
            (None, Some(_)) if is_strict => {
                return Err(self.out_of_reach(Mistake::error).note("without --strict, its whole address is used"));
            }
            (None, Some(field)) => {
                let is_doubtful = self.value.is_external() || self.base.is_some() && !is_absolute;
                let bits =
                    if matches!(field, AddressField::Sic(_)) { "15 bits, in the plain SIC format" } else { "12 bits" };
                let note = format!("its whole address is used instead, and has to fit {bits}");
                (field, is_doubtful.then(|| self.out_of_reach(Mistake::warning).note(note)))
            }
            (None, None) if is_absolute => return Err(self.too_large(Width::Direct)),
            (None, None) => return Err(self.out_of_reach(Mistake::error)),
        };
        doubt.into_iter().for_each(|warning| reporter.tell(self.target.line, warning));
        Ok(field)
    }

    /// The value itself as the field. `EXTERNAL-3` is a small negative number until the loader adds to it.
    fn whole(&self, width: Width) -> Option<AddressField> {
        let values = 1 << width.bits();
        let lowest = if self.value.is_external() { -values / 16 } else { 0 };
        (lowest..values).contains(&self.value.number).then(|| low_bits(self.value.number, width))
    }

    fn negative(&self, width: Width, reporter: &mut Reporter) -> Option<AddressField> {
        let (number, values) = (self.value.number, 1 << width.bits());
        if self.reference.mode != Mode::Immediate || !self.value.is_absolute() || !(-values / 2..0).contains(&number) {
            return None;
        }
        let message = format!("an immediate operand has no sign, so the machine will load {}", values + number);
        let help = format!("for {number}, use a literal: `{} ={number}`", self.reference.opcode);
        reporter.tell(self.target.line, Mistake::warning(self.target.text, message).help(help));
        Some(low_bits(number, width))
    }

    /// `is_loose` lets the value be absolute.
    fn pc_relative(&self, is_loose: bool) -> Option<AddressField> {
        let is_fit = self.value.is_relative() || is_loose && self.value.is_absolute();
        let distance = self.value.number.checked_sub(self.next).filter(|distance| PC_REACH.contains(distance));
        distance.filter(|_| is_fit).map(|distance| AddressField::PcRelative(distance as i16))
    }

    /// `is_loose` lets one of the value and the base be absolute and the other relative.
    fn base_relative(&self, is_loose: bool) -> Option<AddressField> {
        let base = &self.base?.value;
        let loosely = || self.value.number.checked_sub(base.number).filter(|_| self.value.unknowns == base.unknowns);
        let distance = self.value.distance_from(base).or_else(|| is_loose.then(loosely).flatten())?;
        (0..1 << Width::Direct.bits()).contains(&distance).then_some(AddressField::BaseRelative(distance as u16))
    }

    fn in_format4(&self) -> String {
        format!("write +{} for format 4", self.reference.opcode)
    }

    fn out_of_reach<'a>(&'a self, make: fn(&'a str, String) -> Mistake<'a>) -> Mistake<'a> {
        let (text, number) = (self.target.text, self.value.number);
        if self.value.is_external() {
            return make(text, format!("{text} is external, so it may lie anywhere")).help(self.in_format4());
        }
        let from_pc = format!("it is {} bytes from PC, which reaches -2048 to 2047", number.saturating_sub(self.next));
        let mistake = match self.base {
            None => make(text, format!("{text} is out of reach of format 3")).note(from_pc),
            Some(Base { operand, value }) => {
                let distance = number.saturating_sub(value.number);
                let from_base = format!("it is {distance} bytes from BASE {}, which reaches 0 to 4095", operand.text);
                make(text, format!("{text} is out of reach of PC and of BASE")).note(from_pc).note(from_base)
            }
        };
        mistake.help(match text.starts_with('=') {
            true => format!("{}, or put LTORG after a jump nearby", self.in_format4()),
            false => {
                format!("{}, or load B with an address just below it and declare that with BASE", self.in_format4())
            }
        })
    }

    fn too_large(&self, width: Width) -> Mistake<'_> {
        let (number, opcode) = (self.value.number, self.reference.opcode);
        let message = format!("{number} does not fit the instruction, which holds 0 to {}", (1 << width.bits()) - 1);
        let error = Mistake::error(self.target.text, message);
        match self.reference.mode {
            _ if width == Width::Direct && (0..1 << Width::Extended.bits()).contains(&number) => {
                error.help(self.in_format4())
            }
            _ if self.value.is_relative() => {
                error.help(format!("{} lies too high; start the program lower, or reserve less", self.target.text))
            }
            Mode::Immediate => error.help(format!("use a literal: `{opcode} ={number}`")),
            _ => error.help(format!("the operand is an address; for the value, use a literal: `{opcode} ={number}`")),
        }
    }

    fn moves_with_program(&self) -> Mistake<'_> {
        let message = format!("{} does not fit 12 bits, so it is encoded as a relative address", self.value.number);
        Mistake::warning(self.target.text, message).note("it changes if the program is moved").help(self.in_format4())
    }
}

fn low_bits(number: i64, width: Width) -> AddressField {
    let bits = Word::wrapping(number).unsigned() & ((1 << width.bits()) - 1);
    match width {
        Width::Direct => AddressField::Direct(bits as u16),
        Width::Sic => AddressField::Sic(bits as u16),
        Width::Extended | Width::Word => AddressField::Extended(bits),
    }
}
