//! Parses the values of BYTE, WORD and FLOT.

use sicemu_isa::{Float, Hex};

use super::{Parsed, Parser};
use crate::assembler::unit::{Datum, Size};
use crate::mistake::Mistake;
use crate::syntax::{self, Constant, Cursor, Spelling};

impl<'a> Parser<'a, '_> {
    pub(super) fn data(&mut self, operand: &'a str, size: Size) -> Parsed<'a, Vec<Datum<'a>>> {
        let mut cursor = Cursor::new(operand);
        let mut data = Vec::with_capacity(1);
        while data.is_empty() || cursor.eat_comma() && !syntax::is_over(cursor.rest()) {
            cursor.take_while(|character| matches!(character, '#' | '='));
            let start = cursor;
            let datum = self.datum(&mut cursor, size)?;
            self.doubt_padding(&datum, cursor.since(start));
            data.push(datum);
            if cursor.past_blanks().peek() == Some(',') && self.reporter.follows_sictools(self.line) {
                self.drop_as_sictools(cursor, "give each value a line of its own");
                return Ok(data);
            }
        }
        let rest = cursor.rest().trim();
        if matches!(data.last(), Some(Datum::Bytes(..)))
            && cursor.rest().starts_with([' ', '\t'])
            && syntax::continues_expression(rest)
        {
            self.tell(Mistake::warning(rest, "this is read as a comment").help("if it is one, start it with a dot"));
        } else if !rest.is_empty() && rest.split_whitespace().all(|word| word.len() < 6 && word.parse::<i64>().is_ok())
        {
            self.tell(Mistake::warning(rest, "this is read as a comment").help("put commas between values"));
        }
        self.finish(cursor).map(|()| data)
    }

    pub(super) fn datum(&mut self, cursor: &mut Cursor<'a>, size: Size) -> Parsed<'a, Datum<'a>> {
        let start = *cursor;
        if cursor.eat_text("F'") {
            let bytes = self.float(cursor)?;
            let unclosed = || Mistake::error(start.next_word(), "the float has no closing quote");
            return cursor.eat('\'').then_some(Datum::Bytes(bytes, size)).ok_or_else(unclosed);
        }
        let is_cut = self.reporter.follows_sictools(self.line);
        match self.constant(cursor)? {
            // As in `C'A'+1`.
            Some(_) if size != Size::Float && !is_cut && self.is_compound(start, *cursor) => *cursor = start,
            Some(constant) => return Ok(Datum::Bytes(self.checked(constant, cursor.since(start)), size)),
            None if size == Size::Float => return Ok(Datum::Bytes(self.float(cursor)?, size)),
            None => {}
        }
        // SicTools has no symbols in data, so it has no say in a value that starts with one.
        let mut first_term = (!syntax::starts_name(cursor.rest())).then(|| self.first_term_only(cursor)).flatten();
        Ok(Datum::Computed(self.expression(first_term.as_mut().unwrap_or(cursor))?, size))
    }

    /// Here a blank may follow the letter, as in `C 'EOF'`.
    fn constant(&self, cursor: &mut Cursor<'a>) -> Parsed<'a, Option<Constant>> {
        let (start, mut ahead) = (*cursor, *cursor);
        let letter = ahead.name();
        if ahead.skip_blanks() && ahead.peek() == Some('\'') && matches!(letter, "C" | "c" | "X" | "x") {
            *cursor = ahead;
            return Constant::read_quoted(start, cursor, matches!(letter, "X" | "x"), '\'').map(Some);
        }
        Constant::read(cursor)
    }

    fn checked(&mut self, Constant { bytes, spelling }: Constant, text: &str) -> Vec<u8> {
        let unusual = text.chars().find(|character| !character.is_ascii());
        if spelling == Spelling::OddHex {
            let warning = Mistake::warning(text, "a byte takes two hex digits, so a 0 is put in front");
            self.tell(warning.help(format!("write X'{}'", Hex(&bytes))));
        } else if let Some(character) = unusual {
            let message = format!("`{character}` is not ASCII, and takes {} bytes of UTF-8", character.len_utf8());
            self.tell(Mistake::warning(text, message).help("for another encoding, write the bytes with X'..'"));
        } else if bytes.is_empty() {
            self.tell(Mistake::warning(text, "the constant is empty"));
        }
        bytes
    }

    /// Other assemblers read `WORD X'05'` as the number 5.
    fn doubt_padding(&mut self, datum: &Datum, text: &str) {
        if let Datum::Bytes(bytes, Size::Word) = datum
            && bytes.len() < Size::Word as usize
            && bytes.iter().any(|&byte| byte != 0)
            && text.starts_with(['X', 'x'])
            && !self.reporter.is_sictools()
        {
            let message =
                format!("a short constant is padded on the right, so this word is {:0<6}", Hex(bytes).to_string());
            self.tell(Mistake::warning(text, message).help(format!("for the number, write 0x{}", Hex(bytes))));
        }
    }

    fn float(&mut self, cursor: &mut Cursor<'a>) -> Parsed<'a, Vec<u8>> {
        let start = *cursor;
        let mut previous = 'e';
        let text = cursor.take_while(|character| {
            let follows_exponent = matches!(std::mem::replace(&mut previous, character), 'e' | 'E');
            character.is_ascii_alphanumeric() || character == '.' || matches!(character, '+' | '-') && follows_exponent
        });
        let whole = || syntax::number(text).map(|number| number as f64);
        let Some(number) = text.parse().ok().filter(|_| text.contains(|c: char| c.is_ascii_digit())).or_else(whole)
        else {
            return Err(Mistake::error(start.next_word(), "expected a float, such as 3, -1.5 or 6.02e23"));
        };
        let float = Float::from_value(number, self.reporter.options.dialect);
        float.map(|float| float.to_bytes().to_vec()).ok_or_else(|| Mistake::error(text, "the float is too large"))
    }
}
