//! Parses the operands of instructions.

use sicemu_isa::{Access, Form, Mode, Model, Opcode, Register};

use super::{Parsed, Parser};
use crate::assembler::symbols::Symbols;
use crate::assembler::unit::{Action, Expression, Reference, Token};
use crate::mistake::Mistake;
use crate::syntax::{self, Cursor, Fields};

pub(super) fn length(opcode: Opcode, fields: Fields) -> usize {
    match opcode.form() {
        Form::Bare => 1,
        Form::Memory if fields.name.starts_with('+') => 4,
        Form::Memory => 3,
        _ => 2,
    }
}

pub(super) fn needs_xe<'a>(part: &'a str, what: &str) -> Mistake<'a> {
    Mistake::error(part, format!("plain SIC does not have {what}")).help("leave out --sic to use SIC/XE")
}

pub(in crate::assembler) fn no_register(part: &str) -> Mistake<'_> {
    let error = Mistake::error(
        part,
        if part.is_empty() { "a register is missing".into() } else { format!("{part} is no register") },
    );
    error.help("the registers are A, X, L, B, S, T, F, PC and SW; load any other value into one first")
}

/// The format 2 instruction that `ADD S,A` stands for.
fn meant_for_registers(opcode: Opcode, operand: &str, symbols: &Symbols) -> Option<Opcode> {
    let mut cursor = Cursor::new(operand);
    let first = cursor.name();
    let are_registers =
        Register::from_name(first).is_some() && cursor.eat_comma() && Register::from_name(cursor.name()).is_some();
    (are_registers && opcode.form() == Form::Memory && symbols.find(first).is_none())
        .then(|| Opcode::from_mnemonic(&format!("{opcode}R")))?
}

/// Whether `text` starts like `(TABLE,X)`: its first comma is inside its first parenthesis.
fn is_wrapped_and_indexed(text: &str) -> bool {
    let Some((before, after)) = text.strip_prefix('(').and_then(|inside| inside.split_once(',')) else { return false };
    before.matches('(').count() == before.matches(')').count()
        && matches!(after.trim_start().as_bytes(), [b'X' | b'x', b')', ..])
}

/// An X after the operand that has a blank or a dot for its comma.
fn lost_index(rest: &str) -> Option<&str> {
    let after = rest.strip_prefix('.').or(rest.starts_with([' ', '\t']).then_some(rest))?;
    syntax::sole_word(after).filter(|word| matches!(*word, "X" | "(X)" | "[X]"))
}

impl<'a> Parser<'a, '_> {
    pub(super) fn instruction(&mut self, opcode: Opcode, fields: Fields<'a>) -> Parsed<'a, Action<'a>> {
        let Fields { name, operand, .. } = fields;
        let is_extended = name.starts_with('+');
        if self.reporter.options.model == Model::Sic && (is_extended || !opcode.is_plain_sic()) {
            return Err(needs_xe(name, if is_extended { "format 4" } else { opcode.mnemonic() }));
        }
        if is_extended && opcode.form() != Form::Memory {
            return Err(Mistake::error(name, format!("{opcode} has no format 4")).help("remove the +"));
        }
        let reference = Reference { opcode, is_extended, mode: Mode::Simple, indexed: false, target: None };
        let example = match opcode.form() {
            Form::Bare => return Ok(Action::Short(opcode, [None, None])),
            Form::Memory if opcode.access() == Access::None => return Ok(Action::Memory(reference)),
            Form::Memory => "PLACE",
            Form::Register => "X",
            Form::Registers => "S,A",
            Form::Shift => "A,4",
            Form::Number => "1",
        };
        let usage = || format!("as in `{opcode} {example}`");
        if syntax::is_over(operand) {
            return Err(Mistake::error(name, format!("{opcode} needs an operand, {}", usage())));
        }
        if let Some(meant) = meant_for_registers(opcode, operand, &self.unit.symbols) {
            return Err(Mistake::error(name, format!("{opcode} works on A and memory"))
                .help(format!("for two registers, write {meant}")));
        }
        let mut cursor = Cursor::new(operand);
        let action = match opcode.form() {
            Form::Memory => Action::Memory(self.reference(reference, &mut cursor)?),
            Form::Number => Action::Short(opcode, [Some(self.count(&mut cursor)?), None]),
            Form::Register => Action::Short(opcode, [Some(self.register(&mut cursor)?), None]),
            form => {
                let first = self.register(&mut cursor)?;
                let follows_blank =
                    form == Form::Registers && Register::from_name(cursor.past_blanks().next_word()).is_some();
                if !(cursor.eat_comma() || follows_blank && cursor.skip_blanks()) {
                    return Err(Mistake::error(first.text, format!("{opcode} needs two operands, {}", usage())));
                }
                let second = if form == Form::Shift { self.count(&mut cursor) } else { self.register(&mut cursor) };
                Action::Short(opcode, [Some(first), Some(second?)])
            }
        };
        self.finish(cursor).map(|()| action)
    }

    fn count(&mut self, cursor: &mut Cursor<'a>) -> Parsed<'a, Expression<'a>> {
        cursor.eat('#');
        self.expression(cursor)
    }

    /// Its name, or as in the book its number, or a symbol that EQU gives that number.
    fn register(&mut self, cursor: &mut Cursor<'a>) -> Parsed<'a, Expression<'a>> {
        let (place, name) = (cursor.next_word(), cursor.name());
        let by_number = syntax::number(name).and_then(|number| Register::from_number(number.try_into().ok()?));
        if let Some(register) = by_number {
            let warning = Mistake::warning(name, format!("{name} is read as the number of register {register}"));
            self.tell(warning.help("this instruction works on registers only"));
        }
        let initial = name.get(..1).filter(|_| self.reporter.follows_sictools(self.line)).and_then(Register::from_name);
        let token = match (Register::from_name(name).or(by_number), self.unit.symbols.find(name), initial) {
            (Some(register), ..) => Token::Number(register as i64),
            (None, _, Some(register)) => {
                self.drop_as_sictools(Cursor::new(&name[1..]), "write only the register");
                Token::Number(register as i64)
            }
            (None, Some(symbol), None) => Token::Symbol(symbol),
            (None, None, None) => {
                return Err(no_register(if name.is_empty() { place.split(',').next().unwrap_or(place) } else { name }));
            }
        };
        Ok(self.single(token, name))
    }

    fn reference(&mut self, mut reference: Reference<'a>, cursor: &mut Cursor<'a>) -> Parsed<'a, Reference<'a>> {
        let start = *cursor;
        for (sign, mode, name) in
            [('#', Mode::Immediate, "immediate operands"), ('@', Mode::Indirect, "indirect addressing")]
        {
            if reference.mode == Mode::Simple && cursor.eat(sign) {
                reference.mode = mode;
                if self.reporter.options.model == Model::Sic {
                    return Err(needs_xe(cursor.since(start), name));
                }
            }
        }
        cursor.skip_blanks();
        // This is how an indexed operand gets through a macro call as one argument.
        let is_wrapped = is_wrapped_and_indexed(cursor.rest()) && cursor.eat('(');
        let target = match cursor.peek() {
            Some('=') => self.literal(cursor, reference)?,
            _ => self.address(cursor, reference)?,
        };
        if cursor.eat_comma() {
            let (place, register) = (cursor.next_word(), cursor.name());
            if !register.eq_ignore_ascii_case("X") {
                let help =
                    if register.is_empty() { "remove the comma, or add X" } else { "for indexing, write PLACE,X" };
                return Err(Mistake::error(place, "only X can follow the comma").help(help));
            }
            reference.indexed = true;
        } else if let Some(index) = lost_index(cursor.rest()) {
            self.tell(
                Mistake::warning(index, "this is read as a comment")
                    .help(format!("for indexing, write {},X", target.text)),
            );
        }
        if is_wrapped {
            cursor.eat(')');
        }
        self.check_mode(reference, cursor.since(start))?;
        Ok(Reference { target: Some(target), ..reference })
    }

    fn address(&mut self, cursor: &mut Cursor<'a>, reference: Reference) -> Parsed<'a, Expression<'a>> {
        if let Some(mut term) = self.first_term_only(cursor) {
            return self.expression(&mut term);
        }
        let target = self.expression(cursor)?;
        let is_constant = self.unit.tokens_of(target).len() == 1 && target.text.ends_with(['\'', '"']);
        if is_constant && reference.mode == Mode::Simple && matches!(reference.opcode.access(), Access::Read(1)) {
            let warning = Mistake::warning(target.text, "this constant is read as an address");
            self.tell(warning.help(format!("for its value, write ={}", target.text)));
        }
        Ok(target)
    }

    fn check_mode(&mut self, reference: Reference, operand: &'a str) -> Parsed<'a, ()> {
        let Reference { opcode, mode, indexed, .. } = reference;
        match (mode, opcode.access()) {
            (Mode::Immediate, _) if indexed => {
                return Err(
                    Mistake::error(operand, "an immediate operand cannot be indexed").help("remove the # or the ,X")
                );
            }
            (Mode::Indirect, _) if indexed && self.reporter.options.strict => {
                return Err(Mistake::error(operand, "the book's machine cannot index an indirect operand")
                    .help("add X to the pointer first, or leave out --strict"));
            }
            (Mode::Immediate, Access::Write(_)) => {
                let warning = Mistake::warning(operand, format!("{opcode} cannot store into an immediate value"));
                self.tell(warning.note("it will store at that address, and fault under --strict").help("remove the #"));
            }
            _ => {}
        }
        Ok(())
    }
}
