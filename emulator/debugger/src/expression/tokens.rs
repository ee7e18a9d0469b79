//! Cuts an expression into names, constants and signs.

use sicemu_isa::{Diagnostic, Word};

use super::Value;

/// The longer of two that start alike comes first.
const SIGNS: [&str; 25] = [
    "||", "&&", "==", "!=", "<>", "<=", ">=", "=", "<", ">", "|", "&", "+", "-", "*", "/", "%", "!", "#", "@", "(",
    ")", "[", "]", ",",
];
const MOST_TOKENS: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token<'a> {
    Name(&'a str),
    Constant(Value),
    Sign(&'static str),
}

pub(super) fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$' | '.')
}

/// Each token, with the text that is left from its start on.
pub(super) fn split(text: &str) -> Result<Vec<(Token<'_>, &str)>, Diagnostic> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim());
    while !rest.is_empty() {
        if tokens.len() == MOST_TOKENS {
            return Err(Diagnostic::error(format!("the expression has more than {MOST_TOKENS} parts")));
        }
        let (token, length) = first_token(rest)?;
        tokens.push((token, rest));
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

fn first_token(text: &str) -> Result<(Token<'_>, usize), Diagnostic> {
    let word = text.split(|character| !is_in_name(character)).next().unwrap_or_default();
    if let Some(quoted) = text[word.len()..].strip_prefix('\'') {
        let (inside, _) =
            quoted.split_once('\'').ok_or_else(|| Diagnostic::error(format!("{text} has no closing quote")))?;
        let length = word.len() + inside.len() + 2;
        let number = match word {
            "X" | "x" => hex(inside),
            "C" | "c" | "" => characters(inside),
            _ => None,
        };
        return number
            .map(|number| (Token::Constant(Value::Integer(number)), length))
            .ok_or_else(|| no_number(&text[..length]));
    }
    match SIGNS.into_iter().find(|sign| text.starts_with(sign)) {
        Some(sign) => Ok((Token::Sign(sign), sign.len())),
        None if word.starts_with(|first: char| first.is_ascii_digit()) => {
            Ok((Token::Constant(number(word).ok_or_else(|| no_number(word))?), word.len()))
        }
        None if word.is_empty() => Err(Diagnostic::error(format!("cannot read the expression at `{text}`"))),
        None => Ok((Token::Name(word), word.len())),
    }
}

/// A zero in front means hex, so that an address can be typed as it is shown.
fn number(word: &str) -> Option<Value> {
    match word.strip_prefix("0x").or(word.strip_prefix("0X")) {
        None if word.contains('.') => word.parse().ok().filter(|real: &f64| real.is_finite()).map(Value::Real),
        None if !word.starts_with('0') => word.replace('_', "").parse().ok().map(Value::Integer),
        digits => hex(digits.unwrap_or(word)).map(Value::Integer),
    }
}

/// What fits in a word has that word's sign, so that it equals a register that shows the same digits.
pub(super) fn hex(digits: &str) -> Option<i64> {
    let number =
        i64::from_str_radix(digits, 16).ok().filter(|_| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
    let word = Word::wrapping(number);
    Some(if i64::from(word.unsigned()) == number { word.signed() } else { number })
}

pub(crate) fn unescaped(text: &str) -> String {
    text.replace("\\n", "\n").replace("\\t", "\t").replace("\\r", "\r").replace("\\0", "\0")
}

fn characters(text: &str) -> Option<i64> {
    let bytes = unescaped(text).chars().map(|character| u8::try_from(character).ok()).collect::<Option<Vec<u8>>>()?;
    let number =
        (1..=Word::BYTES).contains(&bytes.len()).then(|| bytes.iter().fold(0, |all, &byte| all << 8 | u32::from(byte)));
    number.map(|bits| Word::new(bits).signed())
}

fn no_number(text: &str) -> Diagnostic {
    Diagnostic::error(format!("{text} is no number"))
        .help("write 26, 0x1A, 01A, X'1A', 2.5, or up to three characters as 'A'")
}
