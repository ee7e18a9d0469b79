//! Parses literals, and gathers them in a pool until LTORG or the end of the section.

use foldhash::HashMap;
use sicemu_isa::{Access, Hex, Mode, Word};

use super::{Parsed, Parser};
use crate::assembler::symbols::{Meaning, SymbolId};
use crate::assembler::unit::{Action, Datum, Expression, Reference, Size, Token};
use crate::mistake::Mistake;
use crate::syntax::{self, Cursor};

/// Longer first, since a short one starts each.
const PREFIXES: [(&str, Size); 5] =
    [("WORD", Size::Word), ("BYTE", Size::Byte), ("FLOT", Size::Float), ("W", Size::Word), ("B", Size::Byte)];

/// What makes two literals one.
#[derive(PartialEq, Eq, Hash)]
enum Identity<'a> {
    Bytes(Vec<u8>, Option<Size>),
    Written(&'a str),
}

#[derive(Default)]
pub(super) struct Pool<'a> {
    waiting: Vec<(SymbolId, &'a str, Datum<'a>)>,
    known: HashMap<Identity<'a>, SymbolId>,
}

impl<'a> Parser<'a, '_> {
    /// Gives the literal's address.
    pub(super) fn literal(&mut self, cursor: &mut Cursor<'a>, user: Reference) -> Parsed<'a, Expression<'a>> {
        let start = *cursor;
        cursor.eat('=');
        cursor.skip_blanks();
        let datum = self.literal_value(cursor)?;
        let text = cursor.since(start);
        self.check_use(&datum, text, user);
        let identity = self.identity(&datum, text);
        let symbol = match identity.as_ref().and_then(|identity| self.pool.known.get(identity)) {
            Some(&symbol) => symbol,
            None => {
                let symbol = self.unit.symbols.declare("", self.line, Meaning::Unsettled).unwrap_or_else(|same| same);
                self.pool.known.extend(identity.map(|identity| (identity, symbol)));
                self.pool.waiting.push((symbol, text, datum));
                symbol
            }
        };
        Ok(self.single(Token::Symbol(symbol), text))
    }

    pub(super) fn place_pool(&mut self) {
        for (symbol, text, datum) in std::mem::take(&mut self.pool).waiting {
            self.unit.symbols[symbol].meaning = Meaning::Label(self.current());
            let length = datum.length();
            self.push(Action::Literal(text, datum), length);
        }
    }

    fn literal_value(&mut self, cursor: &mut Cursor<'a>) -> Parsed<'a, Datum<'a>> {
        let Some(size) = self.prefix(cursor) else {
            let digits = cursor.rest().trim_start_matches(['-', '+']);
            let after_digits = digits.trim_start_matches(|character: char| character.is_ascii_digit());
            let size = match cursor.rest().as_bytes() {
                [b'F' | b'f', b'\'', ..] => Size::Float,
                _ if matches!(after_digits.as_bytes(), [b'.', b'0'..=b'9', ..]) => Size::Float,
                _ => Size::Word,
            };
            return Ok(match self.datum(cursor, size)? {
                Datum::Bytes(bytes, Size::Word) if !self.reporter.is_sictools() => Datum::Bytes(bytes, Size::Byte),
                datum => datum,
            });
        };
        let start = *cursor;
        if !cursor.eat('\'') {
            return self.datum(cursor, size);
        }
        let datum = self.datum(cursor, size)?;
        cursor
            .eat('\'')
            .then_some(datum)
            .ok_or_else(|| Mistake::error(start.next_word(), "expected one value in quotes"))
    }

    /// The `WORD` of `=WORD 3` or the `W` of `=W'3'` and `=W3`, but not of `=WIDTH`.
    fn prefix(&self, cursor: &mut Cursor<'a>) -> Option<Size> {
        let word = { *cursor }.name();
        let is_symbol = || self.unit.symbols.find(word).is_some();
        let (after, size) = PREFIXES.iter().find_map(|&(prefix, size)| {
            let mut after = *cursor;
            after.eat_text(prefix).then_some((after, size))
        })?;
        let value = after.past_blanks();
        let is_quoted =
            matches!(value.rest().as_bytes(), [b'\'', ..] | [b'C' | b'c' | b'X' | b'x' | b'F', b'\'' | b'"', ..]);
        let is_apart = value.rest().len() < after.rest().len() && !syntax::is_over(value.rest());
        let is_number = value.rest().starts_with(|first: char| first.is_ascii_digit() || first == '-');
        if !(is_quoted || (is_number || is_apart) && !is_symbol()) {
            return None;
        }
        *cursor = value;
        Some(size)
    }

    /// `None` for one with `*`, which differs on every line.
    fn identity(&self, datum: &Datum, text: &'a str) -> Option<Identity<'a>> {
        let (bytes, size) = match *datum {
            Datum::Bytes(ref bytes, size) => (bytes.clone(), size),
            Datum::Computed(expression, size) => {
                let number = match *self.unit.tokens_of(expression) {
                    [Token::Number(number)] => number,
                    [Token::Number(number), Token::Negate] => -number,
                    ref tokens if tokens.iter().any(|token| matches!(token, Token::Here(_))) => return None,
                    _ => return Some(Identity::Written(text)),
                };
                let values = 1 << (8 * size as usize);
                if !(-values / 2..values).contains(&number) {
                    return None;
                }
                (Word::wrapping(number).to_bytes()[Size::Word as usize - size as usize..].to_vec(), size)
            }
        };
        let is_padded = bytes.len() < datum.length();
        Some(Identity::Bytes(bytes, (is_padded || self.reporter.is_sictools()).then_some(size)))
    }

    fn check_use(&mut self, datum: &Datum, text: &str, Reference { opcode, mode, indexed, .. }: Reference) {
        let length = datum.length();
        let is_number = matches!(datum, Datum::Computed(..));
        let warning = match opcode.access() {
            _ if mode != Mode::Simple || indexed => return,
            Access::Read(wanted) if length < wanted.into() => {
                let help = match (wanted, datum) {
                    (3, Datum::Bytes(bytes, _)) => format!("for that number, write =X'{:0>6}'", Hex(bytes).to_string()),
                    (3, _) => "write a word, as in =10".to_owned(),
                    _ => "write a float, as in =F'1.5'".to_owned(),
                };
                Mistake::warning(text, format!("{opcode} reads {wanted} bytes, but the literal has only {length}"))
                    .help(help)
            }
            Access::Read(1) if is_number && length > 1 => {
                Mistake::warning(text, format!("{opcode} reads only the first byte of this word"))
                    .help("write a literal of one byte, as in =X'05', or use an immediate operand")
            }
            Access::Write(_) => Mistake::warning(text, format!("{opcode} stores into a literal"))
                .help("other lines may share the literal; reserve a variable instead"),
            _ => return,
        };
        self.tell(warning);
    }
}
