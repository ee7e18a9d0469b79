//! Numbers, and the quoted constants `C'..'`, `C".."` and `X'..'`.

use super::{Cursor, is_blank};
use crate::mistake::Mistake;

/// The value of `12`, `0x0C`, `0o14`, `0b1100` or `0CH`.
pub(crate) fn number(word: &str) -> Option<i64> {
    let in_radix = |digits: &str, radix| i64::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'));
    match word.as_bytes() {
        [b'0'..=b'9', .., b'h' | b'H'] | [b'0'..=b'9', b'h' | b'H', ..] => in_radix(word.strip_suffix(['h', 'H'])?, 16),
        [b'0', b'x' | b'X', ..] => in_radix(&word[2..], 16),
        [b'0', b'o' | b'O', ..] => in_radix(&word[2..], 8),
        [b'0', b'b' | b'B', ..] => in_radix(&word[2..], 2),
        [b'0'..=b'9', ..] => in_radix(word, 10),
        _ => None,
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spelling {
    Characters,
    Hex,
    /// An odd number of hex digits, with a 0 supplied in front.
    OddHex,
}

pub(crate) struct Constant {
    pub(crate) bytes: Vec<u8>,
    pub(crate) spelling: Spelling,
}

impl Constant {
    /// Reads the constant that comes next, if one does. Quotes with no letter hold characters.
    pub(crate) fn read<'a>(cursor: &mut Cursor<'a>) -> Result<Option<Constant>, Mistake<'a>> {
        let (is_hex, quote) = match cursor.rest().as_bytes() {
            [b'X' | b'x', quote @ (b'\'' | b'"'), ..] => (true, *quote),
            [b'C' | b'c', quote @ (b'\'' | b'"'), ..] | [quote @ (b'\'' | b'"'), ..] => (false, *quote),
            _ => return Ok(None),
        };
        let start = *cursor;
        cursor.name();
        Constant::read_quoted(start, cursor, is_hex, quote.into()).map(Some)
    }

    /// The constant that is all of `text`.
    pub(crate) fn whole(text: &str) -> Option<Constant> {
        let mut cursor = Cursor::new(text);
        Constant::read(&mut cursor).ok().flatten().filter(|_| cursor.rest().is_empty())
    }

    /// Its value in an expression, if it has one to three bytes.
    pub(crate) fn number(&self) -> Option<i64> {
        let value = || self.bytes.iter().fold(0, |number, &byte| number << 8 | i64::from(byte));
        matches!(self.bytes.len(), 1..=3).then(value)
    }

    /// `cursor` stands at the opening `quote` of a constant that began at `start`.
    pub(crate) fn read_quoted<'a>(
        start: Cursor<'a>,
        cursor: &mut Cursor<'a>,
        is_hex: bool,
        quote: char,
    ) -> Result<Constant, Mistake<'a>> {
        cursor.next_character();
        let mut bytes = Vec::new();
        loop {
            let before = *cursor;
            match cursor.next_character() {
                None => {
                    let error = Mistake::error(start.rest(), "the constant has no closing quote");
                    return Err(error.help(format!("end it with {quote}")));
                }
                Some(character) if is_hex && character == quote => return Ok(from_hex_digits(bytes)),
                Some(character) if is_hex && is_blank(character) => {}
                Some(character) if is_hex => bytes.push(hex_digit(character, cursor.since(before))?),
                Some('\\') if quote == '"' => bytes.push(escape(before, cursor)?),
                // Two quotes are one, except in `C'''`, where the third closes the constant.
                Some('\'') if quote == '\'' && bytes.is_empty() && is_last_quote(*cursor) => bytes.push(b'\''),
                Some(character) if character == quote && !cursor.eat(quote) => {
                    return Ok(Constant { bytes, spelling: Spelling::Characters });
                }
                Some(character) => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            }
        }
    }
}

fn is_last_quote(mut cursor: Cursor) -> bool {
    cursor.eat('\'') && !cursor.rest().contains('\'')
}

fn hex_digit(character: char, place: &str) -> Result<u8, Mistake<'_>> {
    let fix = match character {
        'O' | 'o' => "write the digit 0, not the letter O",
        _ => "the hex digits are 0 to 9 and A to F; for text, write C'..'",
    };
    let error = || Mistake::error(place, format!("`{character}` is not a hex digit")).help(fix);
    character.to_digit(16).map(|digit| digit as u8).ok_or_else(error)
}

fn from_hex_digits(digits: Vec<u8>) -> Constant {
    let bytes = digits.rchunks(2).rev().map(|pair| pair.iter().fold(0, |byte, digit| byte << 4 | digit)).collect();
    Constant { bytes, spelling: if digits.len() % 2 == 1 { Spelling::OddHex } else { Spelling::Hex } }
}

/// `cursor` stands after the backslash at `start`.
fn escape<'a>(start: Cursor<'a>, cursor: &mut Cursor<'a>) -> Result<u8, Mistake<'a>> {
    let byte = match cursor.next_character() {
        Some(plain @ ('\\' | '"' | '\'')) => Some(plain as u8),
        Some('n') => Some(b'\n'),
        Some('r') => Some(b'\r'),
        Some('t') => Some(b'\t'),
        Some('b') => Some(0x08),
        Some('f') => Some(0x0C),
        Some('e') => Some(0x1B),
        Some('0') => Some(0),
        Some('x') => {
            let digits = cursor.rest().get(..2).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
            digits.and_then(|_| u8::from_str_radix(cursor.advance(2), 16).ok())
        }
        _ => None,
    };
    byte.ok_or_else(|| {
        Mistake::error(cursor.since(start), format!("`{}` is no escape", cursor.since(start)))
            .help(r#"the escapes are \n \r \t \b \f \e \0 \\ \" and \x with two hex digits"#)
    })
}
