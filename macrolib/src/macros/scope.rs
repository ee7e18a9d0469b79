//! Substitution: parameters and variables, list items, functions, attributes and `$` labels.

use std::collections::HashMap;

use sicemu_isa::Model;

use super::catalogue::Catalogue;
use super::definition::{Definition, Kind};
use super::limits::{MAX_LINE_BYTES, STEP_COST, Work};
use super::{arguments, folded};
use crate::Options;
use crate::mistake::Mistake;
use crate::syntax::{self, Context, Cursor, MAX_NESTING, is_blank, is_name_character};

const ARROWS: [&str; 2] = ["->", "\u{2192}"];
const FUNCTIONS: [&str; 5] = ["NITEMS", "LENGTH", "UPPER", "ISHEX", "SIC"];
const LABEL_DIGITS: &[u8; 36] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
/// The label, the operation and the operand.
const FIELDS: usize = 3;

/// The variables of the call that is being expanded.
#[derive(Clone, Copy)]
pub(super) struct Locals<'s> {
    pub(super) definition: &'s Definition,
    pub(super) values: &'s [String],
    /// How many calls came before it.
    pub(super) serial: usize,
}

/// All that the text of one line can refer to.
pub(super) struct Scope<'s> {
    pub(super) options: &'s Options,
    pub(super) locals: Option<Locals<'s>>,
    pub(super) globals: &'s HashMap<String, String>,
    pub(super) catalogue: &'s mut Catalogue,
    pub(super) work: &'s mut Work,
    pub(super) depth: usize,
    /// The first name that was read as 0 because nothing ever sets it.
    pub(super) unknown: Option<String>,
}

impl Scope<'_> {
    /// Substitutes in a model statement. An unknown name stays as it is in quotes and comments, and outside macros.
    pub(super) fn substitute<'t>(&mut self, text: &'t str) -> Result<String, Mistake<'t>> {
        let mut result = String::with_capacity(text.len() + STEP_COST);
        let mut cursor = Cursor::new(text);
        let mut quote = None;
        let mut field = 0;
        let code = syntax::without_line_number(text);
        result.push_str(cursor.advance(text.len() - code.len()));
        while let Some(character) = cursor.peek() {
            let is_code = self.locals.is_some() && quote.is_none() && field < FIELDS;
            if self.reference(&mut cursor, &mut result, is_code)? {
                continue;
            }
            match character {
                _ if is_name_character(character) => self.word(&mut cursor, &mut result, quote.is_none()),
                _ if is_blank(character) => {
                    let follows_comma = result.ends_with(',');
                    let has_lost_operand = is_code && self.ends_with_bare_operation(&result);
                    let blanks = cursor.take_while(is_blank);
                    let column = text.len() - cursor.rest().len();
                    // A run of spaces between fields gives or takes, so that the columns stay as they were written.
                    match is_code && blanks.len() > 1 && !blanks.contains('\t') && !cursor.rest().is_empty() {
                        true => result.extend(std::iter::repeat_n(' ', column.saturating_sub(result.len()).max(1))),
                        false => result.push_str(blanks),
                    }
                    if has_lost_operand && !syntax::is_over(cursor.rest()) {
                        // Or the first word of the comment would take its place.
                        result.push_str(". ");
                    }
                    field += usize::from(quote.is_none() && !follows_comma);
                    field += if self.options.starts_comment(cursor.rest()) { FIELDS } else { 0 };
                }
                _ => {
                    if matches!(character, '\'' | '"') && quote.is_none_or(|open| open == character) {
                        quote = quote.xor(Some(character));
                    }
                    result.extend(cursor.next_character());
                }
            }
        }
        Ok(result)
    }

    /// Whether an operation and blanks are followed by an operand that came to nothing.
    fn ends_with_bare_operation(&self, result: &str) -> bool {
        let last_word = || result.split_ascii_whitespace().next_back();
        result.ends_with(is_blank) && last_word().is_some_and(|word| self.catalogue.operation(word).is_some())
    }

    /// Copies the name or number that comes next, making a `$` label unique to the call.
    pub(super) fn word(&self, cursor: &mut Cursor, result: &mut String, is_code: bool) {
        let start = *cursor;
        cursor.next_character();
        cursor.take_while(|character| is_name_character(character) && character != self.options.parameter_sign);
        let word = cursor.since(start);
        let starts_word = is_code && !result.ends_with(is_name_character);
        match (word.strip_prefix('$'), self.locals) {
            (Some(stem), Some(locals)) if starts_word && (!stem.is_empty() || self.is_at_variable(*cursor)) => {
                *result += &unique_prefix(locals.serial);
                result.push_str(stem);
            }
            _ => result.push_str(word),
        }
    }

    fn is_at_variable(&self, cursor: Cursor) -> bool {
        cursor.peek() == Some(self.options.parameter_sign)
    }

    /// If a variable, function or attribute comes next, moves past it and adds its value to `result`.
    pub(super) fn reference<'t>(
        &mut self,
        cursor: &mut Cursor<'t>,
        result: &mut String,
        unknown_is_zero: bool,
    ) -> Result<bool, Mistake<'t>> {
        let mut ahead = *cursor;
        skip_arrow(&mut ahead);
        let value = match ahead.rest().as_bytes() {
            _ if self.is_at_variable(ahead) => self.variable(&mut ahead, unknown_is_zero)?,
            [b'T' | b'L' | b'S' | b't' | b'l' | b's', b'\'', ..] if unknown_is_zero => self.attribute(&mut ahead)?,
            _ => None,
        };
        let value = match value {
            None if cursor.peek() == Some('%') => {
                ahead = *cursor;
                self.function(&mut ahead)?
            }
            value => value,
        };
        let Some(value) = value else { return Ok(false) };
        skip_arrow(&mut ahead);
        self.work.add(value.len() + STEP_COST);
        if result.len() + value.len() > MAX_LINE_BYTES {
            self.work.exhaust();
        }
        if self.work.is_over_limit() {
            return Err(Mistake::error(ahead.since(*cursor), "this grows without end"));
        }
        result.push_str(&value);
        *cursor = ahead;
        Ok(true)
    }

    fn variable<'t>(&mut self, cursor: &mut Cursor<'t>, unknown_is_zero: bool) -> Result<Option<String>, Mistake<'t>> {
        let sign = self.options.parameter_sign;
        cursor.eat(sign);
        let name = cursor.take_while(|character| is_name_character(character) && character != sign);
        let value = match self.value_of(name) {
            Some(value) => value.to_owned(),
            None if name.is_empty() || !unknown_is_zero => return Ok(None),
            None => {
                self.unknown.get_or_insert_with(|| name.to_owned());
                "0".to_owned()
            }
        };
        let bracket = *cursor;
        if !cursor.eat('[') {
            return Ok(Some(value));
        }
        self.work.add(value.len());
        let index = self.nested(bracket.rest(), |scope| scope.number(cursor))?;
        cursor.skip_blanks();
        if !cursor.eat(']') {
            return Err(Mistake::error(cursor.since(bracket), "the index has no closing ]"));
        }
        let items = arguments::items(&value);
        let item = usize::try_from(index).ok().and_then(|index| items.get(index.checked_sub(1)?));
        Ok(Some(item.map_or("", |item| arguments::value(item)).to_owned()))
    }

    fn value_of(&self, name: &str) -> Option<&str> {
        let slot = self.locals.and_then(|locals| Some((locals, locals.definition.slot(name)?)));
        let global = || self.globals.get(&*folded(name)).map(String::as_str);
        match slot {
            Some((locals, slot)) if locals.definition.variables[slot].kind == Kind::Global => global().or(Some("0")),
            Some((locals, slot)) => Some(&locals.values[slot]),
            None => global(),
        }
    }

    fn attribute<'t>(&mut self, cursor: &mut Cursor<'t>) -> Result<Option<String>, Mistake<'t>> {
        let letter = cursor.advance(2);
        cursor.skip_blanks();
        let argument = if self.is_at_variable(*cursor) { self.variable(cursor, true)? } else { None };
        // `L'&A'` is a constant of someone else's language.
        let Some(argument) = argument.filter(|_| cursor.peek() != Some('\'')) else { return Ok(None) };
        let attributes = self.attributes(&argument);
        Ok(Some(match letter.as_bytes()[0].to_ascii_uppercase() {
            b'T' => attributes.kind.to_string(),
            b'L' => attributes.length.to_string(),
            _ => attributes.size.to_string(),
        }))
    }

    fn function<'t>(&mut self, cursor: &mut Cursor<'t>) -> Result<Option<String>, Mistake<'t>> {
        let start = *cursor;
        cursor.eat('%');
        let name = folded(cursor.name());
        if !FUNCTIONS.contains(&&*name) || !cursor.eat('(') {
            return Ok(None);
        }
        let mut depth = 1_usize;
        let inside = cursor.take_while(|character| {
            depth = depth + usize::from(character == '(') - usize::from(character == ')');
            depth > 0
        });
        if !cursor.eat(')') {
            return Err(Mistake::error(start.rest(), format!("the parenthesis of %{name} is never closed")));
        }
        self.work.add(inside.len());
        let argument = self.nested(start.rest(), |scope| scope.substitute(inside.trim()))?;
        let is_hex = !argument.is_empty() && argument.bytes().all(|byte| byte.is_ascii_hexdigit());
        Ok(Some(match &*name {
            "NITEMS" => arguments::items(&argument).len().to_string(),
            "LENGTH" => argument.chars().count().to_string(),
            "UPPER" => argument.to_uppercase(),
            "ISHEX" => u8::from(is_hex).to_string(),
            _ => u8::from(self.options.model == Model::Sic).to_string(),
        }))
    }

    /// Goes one level deeper, unless `place` nests too far.
    pub(super) fn nested<'t, T>(
        &mut self,
        place: &'t str,
        inner: impl FnOnce(&mut Self) -> Result<T, Mistake<'t>>,
    ) -> Result<T, Mistake<'t>> {
        if self.depth == MAX_NESTING {
            return Err(Mistake::error(place, format!("this nests deeper than the limit of {MAX_NESTING}")));
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }
}

fn skip_arrow(cursor: &mut Cursor) {
    ARROWS.iter().any(|arrow| cursor.eat_text(arrow));
}

/// `$AA` to `$99`, and then a form that none of those can start like.
fn unique_prefix(serial: usize) -> String {
    let digit = |index: usize| LABEL_DIGITS.get(index).map(|&digit| char::from(digit));
    match digit(serial / LABEL_DIGITS.len()).zip(digit(serial % LABEL_DIGITS.len())) {
        Some((high, low)) => format!("${high}{low}"),
        None => format!("$${serial}$"),
    }
}
