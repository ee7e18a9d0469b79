//! Parses the statements of a section whose names have all been declared.

mod data;
mod expression;
mod instruction;
mod literal;

use std::collections::HashMap;

use sicemu_isa::Model;

pub(super) use instruction::no_register;

use super::outline;
use super::reporter::Reporter;
use super::symbols::{Meaning, SymbolId};
use super::unit::{Action, Block, Datum, Expression, Size, Statement, StatementId, Token, Unit};
use super::value::BlockId;
use crate::mistake::Mistake;
use crate::source::LineId;
use crate::syntax::{self, Cursor, Directive, Fields, Operation, is_blank};
use literal::Pool;

/// Of the bytes of a file's statements and the terms of its expressions together: several times what memory holds.
pub(super) const MAX_SIZE: usize = 4 << 20;

type Parsed<'a, T> = Result<T, Mistake<'a>>;

struct Parser<'a, 'u> {
    unit: &'u mut Unit<'a>,
    reporter: &'u mut Reporter<'a>,
    line: LineId,
    /// The bytes of its statements so far.
    size: usize,
    pool: Pool<'a>,
    blocks: HashMap<String, BlockId>,
}

/// Gives up, at the line that it returns, once going on would only use up the host's memory.
pub(super) fn sections<'a>(units: &mut [Unit<'a>], reporter: &mut Reporter<'a>) -> Result<(), LineId> {
    let mut size = 0;
    for unit in units {
        let lines = std::mem::take(&mut unit.lines);
        unit.statements.reserve(lines.len());
        let mut parser = Parser::new(unit, reporter);
        for (line, symbol) in lines {
            parser.statement(line, symbol);
            if size + parser.size + parser.unit.tokens.len() > MAX_SIZE {
                return Err(line);
            }
        }
        parser.place_pool();
        size += parser.size + parser.unit.tokens.len();
    }
    Ok(())
}

pub(super) fn entry<'a>(unit: &mut Unit<'a>, line: LineId, operand: &'a str, reporter: &mut Reporter<'a>) {
    let mut parser = Parser { line, ..Parser::new(unit, reporter) };
    match parser.sole_expression(operand) {
        Ok(operand) => parser.unit.entry_operand = Some(operand),
        Err(mistake) => parser.tell(mistake),
    }
}

impl<'a, 'u> Parser<'a, 'u> {
    fn new(unit: &'u mut Unit<'a>, reporter: &'u mut Reporter<'a>) -> Self {
        Parser { line: unit.head, size: 0, unit, reporter, pool: Pool::default(), blocks: HashMap::new() }
    }

    fn tell(&mut self, mistake: Mistake) {
        self.reporter.tell(self.line, mistake);
    }

    /// The statement that is being parsed.
    fn current(&self) -> StatementId {
        StatementId(self.unit.statements.len() as u32)
    }

    fn push(&mut self, action: Action<'a>, length: usize) {
        self.size += if let Action::Data(data) = &action { length.max(data.len()) } else { length };
        self.unit.statements.push(Statement { line: self.line, action, length, location: None, code: 0..0 });
    }

    fn statement(&mut self, line: LineId, symbol: Option<SymbolId>) {
        self.line = line;
        let fields = self.reporter.source.fields(line);
        if fields.directive() == Some(Directive::End) {
            self.place_pool();
        }
        if let Some(symbol) = symbol.filter(|_| fields.directive() != Some(Directive::Equ)) {
            self.unit.symbols[symbol].meaning = Meaning::Label(self.current());
        }
        let parsed = match fields.operation {
            Some(Operation::Instruction(opcode)) => self.instruction(opcode, fields),
            Some(Operation::Directive(directive)) => self.directive(directive, fields, symbol),
            None if !fields.name.is_empty() => {
                self.reporter.unknown_operation(line, fields);
                Ok(Action::Nothing)
            }
            _ => Ok(Action::Nothing),
        };
        let action = parsed.map_err(|mistake| self.tell(mistake)).unwrap_or(Action::Nothing);
        let length = match (&action, fields.operation) {
            (_, Some(Operation::Instruction(opcode))) => instruction::length(opcode, fields),
            (Action::Data(data), _) => data.iter().map(Datum::length).sum(),
            _ => 0,
        };
        self.push(action, length);
        if matches!(fields.operation, Some(Operation::Directive(Directive::Ltorg) | Operation::PoolLine)) {
            self.place_pool();
        }
    }

    fn directive(
        &mut self,
        directive: Directive,
        fields: Fields<'a>,
        symbol: Option<SymbolId>,
    ) -> Parsed<'a, Action<'a>> {
        let Fields { name, operand, .. } = fields;
        let has_operand = !syntax::is_over(operand);
        if name.starts_with('+') {
            return Err(Mistake::error(name, "a directive has no format 4").help("remove the +"));
        }
        if !has_operand && directive != Directive::Start && !Operation::Directive(directive).accepts(operand) {
            return Err(Mistake::error(name, format!("{name} needs an operand")));
        }
        Ok(match directive {
            Directive::Base | Directive::Nobase if self.reporter.options.model == Model::Sic => {
                return Err(instruction::needs_xe(name, "the base register"));
            }
            Directive::Start if has_operand => {
                self.unit.start_operand = Some(self.start(operand)?);
                Action::Nothing
            }
            Directive::Byte => Action::Data(self.data(operand, Size::Byte)?),
            Directive::Word => Action::Data(self.data(operand, Size::Word)?),
            Directive::Flot => Action::Data(self.data(operand, Size::Float)?),
            Directive::Resb => Action::Reserve(self.sole_expression(operand)?, Size::Byte),
            Directive::Resw => Action::Reserve(self.sole_expression(operand)?, Size::Word),
            Directive::Resf => Action::Reserve(self.sole_expression(operand)?, Size::Float),
            Directive::Base => Action::Base(Some(self.sole_expression(operand.strip_prefix('#').unwrap_or(operand))?)),
            Directive::Nobase => Action::Base(None),
            Directive::Org if is_prose(operand) && self.unit.symbols.find(Cursor::new(operand).name()).is_none() => {
                let warning =
                    Mistake::warning(operand, "this is read as a comment, since its first word is not defined");
                self.tell(warning.help("if it is one, start it with a dot"));
                Action::Org(None)
            }
            Directive::Org => Action::Org(has_operand.then(|| self.sole_expression(operand)).transpose()?),
            Directive::Equ => self.equate(fields, symbol)?,
            Directive::Use => Action::Use(self.block(operand)?),
            Directive::Extdef => self.export(operand),
            _ => Action::Nothing,
        })
    }

    /// Bare digits are hex here. Under SicTools they are decimal, unless they have a letter.
    fn start(&mut self, operand: &'a str) -> Parsed<'a, Expression<'a>> {
        let mut cursor = Cursor::new(operand);
        let digits = cursor.name();
        let is_alone = check_end(cursor).is_ok() && !self.is_compound(Cursor::new(operand), cursor);
        let is_other = self.unit.symbols.find(digits).is_some_and(|id| self.unit.symbols[id].name != self.unit.name)
            || self.reporter.is_sictools() && syntax::number(digits).is_some();
        match i64::from_str_radix(digits, 16) {
            Ok(address) if is_alone && !is_other => Ok(self.single(Token::Number(address), digits)),
            _ => self.sole_expression(operand),
        }
    }

    fn equate(&mut self, fields: Fields<'a>, symbol: Option<SymbolId>) -> Parsed<'a, Action<'a>> {
        let value = self.sole_expression(fields.operand)?;
        match symbol {
            Some(symbol) => {
                self.unit.symbols[symbol].meaning = Meaning::Equate(value);
                Ok(Action::Equate(symbol))
            }
            None if fields.label.is_empty() => {
                Err(Mistake::error(fields.name, "EQU needs a name to define").help("write `NAME EQU VALUE`"))
            }
            None => Ok(Action::Nothing),
        }
    }

    fn block(&mut self, operand: &'a str) -> Parsed<'a, BlockId> {
        let mut cursor = Cursor::new(operand);
        let name = cursor.name();
        self.finish(cursor)?;
        if name.is_empty() {
            return Ok(BlockId::default());
        }
        let next = BlockId(self.unit.blocks.len() as u32);
        let key = if self.reporter.is_sictools() { name.to_owned() } else { name.to_uppercase() };
        let block = *self.blocks.entry(key).or_insert(next);
        if block == next {
            self.unit.blocks.push(Block { name, extent: Default::default() });
        }
        Ok(block)
    }

    fn export(&mut self, operand: &'a str) -> Action<'a> {
        let (names, comment) = outline::names(operand, self.line, self.reporter);
        if comment.split_whitespace().next().is_some()
            && comment.split_whitespace().all(|word| self.unit.symbols.find(word).is_some())
        {
            self.tell(Mistake::warning(comment.trim(), "this is read as a comment").help("put commas between names"));
        }
        for name in names {
            match self.unit.symbols.find(name) {
                Some(symbol) if self.unit.symbols[symbol].exported_by.replace(self.line).is_none() => {
                    self.unit.exports.push(symbol);
                    self.unit.uses.push((symbol, self.line));
                }
                Some(_) => {}
                None => self.reporter.undefined(self.line, name, &self.unit.symbols),
            }
        }
        Action::Nothing
    }

    fn sole_expression(&mut self, operand: &'a str) -> Parsed<'a, Expression<'a>> {
        let mut cursor = Cursor::new(operand);
        let expression = self.expression(&mut cursor)?;
        self.finish(cursor).map(|()| expression)
    }

    /// For SicTools, a comment starts wherever it stops reading an operand.
    fn finish(&mut self, cursor: Cursor<'a>) -> Parsed<'a, ()> {
        match check_end(cursor) {
            Err(_) if self.reporter.follows_sictools(self.line) => {
                self.drop_as_sictools(cursor, "remove it, or put a dot before it");
                Ok(())
            }
            outcome => outcome,
        }
    }

    fn drop_as_sictools(&mut self, rest: Cursor, fix: &str) {
        let warning = Mistake::warning(rest.rest().trim(), "this is read as a comment, as SicTools reads it");
        self.tell(warning.help(format!("{fix}; or leave out --dialect sictools")));
    }
}

/// Whether it starts with two words.
pub(super) fn is_prose(operand: &str) -> bool {
    let mut cursor = Cursor::new(operand);
    syntax::starts_name(cursor.name()) && cursor.skip_blanks() && syntax::starts_name(cursor.rest())
}

/// Checks that the operand ends here. After a blank, anything but a comma is a comment.
fn check_end(cursor: Cursor<'_>) -> Parsed<'_, ()> {
    let next = cursor.past_blanks();
    match cursor.rest().as_bytes() {
        [b'.', b'0'..=b'9', ..] => Err(Mistake::error(cursor.next_word(), "this is not a whole number")
            .help("a float is declared with FLOT, or written as the literal =F'1.5'")),
        _ if next.peek() == Some(',') => {
            Err(Mistake::error(next.next_word(), "there are too many operands").help("start a comment with a dot"))
        }
        _ if syntax::is_over(cursor.rest()) || cursor.peek().is_some_and(is_blank) => Ok(()),
        rest => {
            let help = match rest {
                [b'(' | b'[', ..] => "for indexing, write PLACE,X",
                _ if cursor.next_word().contains('\'') => "write a quote inside a constant twice, as in C'it''s'",
                _ => "a comment starts with a dot",
            };
            Err(Mistake::error(cursor.next_word(), format!("unexpected `{}` after the operand", cursor.next_word()))
                .help(help))
        }
    }
}
