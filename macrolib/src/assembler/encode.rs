//! Turns a section's statements into bytes and M records.

use sicemu_isa::object::{Field, Modification, Width};
use sicemu_isa::{Address, AddressField, Form, Instruction, MemoryOperand, Model, Opcode, Operands, Register, Word};

use super::addressing::{Base, Reach};
use super::evaluate::neither;
use super::reporter::Reporter;
use super::unit::{Action, Datum, Expression, Reference, Size, Unit};
use super::value::{Unknown, Value};
use super::{entry, lint, sictools};
use crate::mistake::Mistake;
use crate::source::LineId;

struct Encoder<'a, 'r, 'u> {
    unit: &'u mut Unit<'a>,
    reporter: &'u mut Reporter<'r>,
    base: Option<Base<'a>>,
    /// The address of the next byte.
    here: Address,
}

pub(super) fn section(unit: &mut Unit, reporter: &mut Reporter) {
    let mut encoder = Encoder { unit, reporter, base: None, here: Address::default() };
    for index in 0..encoder.unit.statements.len() {
        let statement = &mut encoder.unit.statements[index];
        encoder.here = statement.address();
        // Out of the way while expressions look at other statements.
        let action = std::mem::replace(&mut statement.action, Action::Nothing);
        let first = encoder.unit.code.len();
        encoder.statement(&action);
        let statement = &mut encoder.unit.statements[index];
        (statement.action, statement.code) = (action, first..encoder.unit.code.len());
    }
    unit.entry = entry::address(unit, reporter);
    lint::exports(unit, reporter);
}

impl<'a> Encoder<'a, '_, '_> {
    fn statement(&mut self, action: &Action<'a>) {
        let instruction = match *action {
            Action::Short(opcode, operands) => self.short(opcode, operands),
            Action::Memory(reference) => self.memory(reference),
            Action::Data(ref data) => return data.iter().for_each(|datum| self.datum(datum)),
            Action::Literal(_, ref datum) => return self.datum(datum),
            Action::Equate(symbol) => return self.unit.settle(symbol, self.reporter),
            Action::Base(operand) => {
                let base = |operand| Some(Base { operand, value: self.unit.meaningful_value(operand, self.reporter)? });
                self.base = operand.and_then(base);
                return;
            }
            _ => return,
        };
        self.unit.code.extend(instruction.into_iter().flat_map(Instruction::encode));
    }

    fn short(&mut self, opcode: Opcode, [first, second]: [Option<Expression<'a>>; 2]) -> Option<Instruction> {
        let operands = match opcode.form() {
            Form::Register => Operands::Register(self.register(first?)?),
            Form::Registers => Operands::Registers(self.register(first?)?, self.register(second?)?),
            Form::Shift => Operands::Shift(self.register(first?)?, self.in_range(second?, "the count", 1, 16)? as u8),
            Form::Number => Operands::Number(self.in_range(first?, "SVC", 0, 15)? as u8),
            Form::Bare | Form::Memory => Operands::Bare,
        };
        Instruction::new(opcode, operands)
    }

    fn register(&mut self, operand: Expression<'a>) -> Option<Register> {
        let value = self.unit.value(operand, self.reporter)?;
        let register = u8::try_from(value.number).ok().filter(|_| value.is_absolute()).and_then(Register::from_number);
        if register.is_none() {
            self.reporter.tell(operand.line, super::parse::no_register(operand.text));
        }
        register
    }

    fn in_range(&mut self, operand: Expression<'a>, user: &str, lowest: i64, highest: i64) -> Option<i64> {
        let number = self.unit.number(operand, user, self.reporter)?;
        self.check_range(number, operand, user, lowest, highest)
    }

    fn check_range(&mut self, number: i64, operand: Expression, user: &str, lowest: i64, highest: i64) -> Option<i64> {
        let fits = (lowest..=highest).contains(&number);
        if !fits {
            let message = format!("{number} is out of range: {user} takes {lowest} to {highest}");
            self.reporter.tell(operand.line, Mistake::error(operand.text, message));
        }
        fits.then_some(number)
    }

    fn memory(&mut self, reference: Reference<'a>) -> Option<Instruction> {
        let Reference { opcode, is_extended, mode, indexed, target } = reference;
        let field = match target {
            None if is_extended => AddressField::Extended(0),
            None if self.reporter.options.model == Model::Sic => AddressField::Sic(0),
            None => AddressField::Direct(0),
            Some(target) => {
                let value = self.unit.meaningful_value(target, self.reporter)?;
                let next = i64::from(self.here.value()) + if is_extended { 4 } else { 3 };
                let is_number = match self.reporter.follows_sictools(target.line) {
                    true => sictools::takes_for_absolute(self.unit, target, &value),
                    false => value.is_absolute(),
                };
                let reach = Reach { reference, target, value: &value, is_number, next, base: self.base.as_ref() };
                let (field, width) = reach.field(self.reporter)?;
                if let Some(width) = width {
                    self.relocate(Field { address: self.here.after(1), width }, &value, target.line);
                }
                field
            }
        };
        Instruction::new(opcode, Operands::Memory(MemoryOperand { mode, indexed, field }))
    }

    fn datum(&mut self, datum: &Datum<'a>) {
        let end = self.unit.code.len() + datum.length();
        match *datum {
            Datum::Bytes(ref bytes, _) => self.unit.code.extend(bytes),
            Datum::Computed(operand, Size::Byte) => {
                let byte = self.in_range(operand, "a byte", i8::MIN.into(), u8::MAX.into());
                self.unit.code.extend(byte.map(|byte| byte as u8));
            }
            Datum::Computed(operand, _) => {
                let word = self.word(operand).unwrap_or_default();
                self.unit.code.extend(word.to_bytes());
            }
        }
        self.unit.code.resize(end, 0);
        self.here = self.here.after(datum.length());
    }

    fn word(&mut self, operand: Expression<'a>) -> Option<Word> {
        let value = self.unit.value(operand, self.reporter)?;
        if !value.is_meaningful() {
            // M records can say it, so the word is right wherever the program is loaded.
            self.reporter.tell(operand.line, neither(operand, Mistake::warning));
        }
        self.relocate(Field { address: self.here, width: Width::Word }, &value, operand.line);
        self.check_range(value.number, operand, "a word", -(1 << 23), (1 << 24) - 1).map(Word::wrapping)
    }

    fn relocate(&mut self, field: Field, value: &Value, line: LineId) {
        let symbols = &self.unit.symbols;
        let externals = value.unknowns.iter().filter_map(|&(unknown, times)| match unknown {
            Unknown::External(symbol) => Some((Some(symbols[symbol].name), times)),
            Unknown::Block(_) => None,
        });
        for (name, times) in externals.chain([(None, value.addresses)]) {
            if !self.reporter.make_room_for_records(times.unsigned_abs() as usize, name, line) {
                return;
            }
            let modification = || Modification { field, subtract: times < 0, symbol: name.map(str::to_owned), line: 0 };
            self.unit.modifications.extend((0..times.abs()).map(|_| (modification(), line)));
        }
    }
}
