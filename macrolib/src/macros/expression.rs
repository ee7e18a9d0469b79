//! Macro-time expressions. A value is text, which arithmetic reads as a number.

use std::cmp::Ordering;

use super::limits::STEP_COST;
use super::scope::Scope;
use crate::mistake::Mistake;
use crate::syntax::{self, Constant, Cursor, is_name_character};

#[derive(Clone, Copy)]
enum Operator {
    Or,
    And,
    /// Holds if the two sides are equal, or if they are not.
    Equal(bool),
    /// Holds if the two sides compare so, or if they do not.
    Order(Ordering, bool),
    Arithmetic(fn(i64, i64) -> Option<i64>),
}

const NOT_BINDS: u8 = 3;
const SIGN_BINDS: u8 = 6;

/// With how tightly each binds. Of two that start alike, the longer comes first.
const OPERATORS: [(&str, u8, Operator); 22] = [
    ("OR", 1, Operator::Or),
    ("AND", 2, Operator::And),
    ("EQ", 3, Operator::Equal(true)),
    ("NE", 3, Operator::Equal(false)),
    ("LT", 3, Operator::Order(Ordering::Less, true)),
    ("GE", 3, Operator::Order(Ordering::Less, false)),
    ("GT", 3, Operator::Order(Ordering::Greater, true)),
    ("LE", 3, Operator::Order(Ordering::Greater, false)),
    ("==", 3, Operator::Equal(true)),
    ("=", 3, Operator::Equal(true)),
    ("||", 1, Operator::Or),
    ("&&", 2, Operator::And),
    ("!=", 3, Operator::Equal(false)),
    ("<=", 3, Operator::Order(Ordering::Greater, false)),
    (">=", 3, Operator::Order(Ordering::Less, false)),
    ("<", 3, Operator::Order(Ordering::Less, true)),
    (">", 3, Operator::Order(Ordering::Greater, true)),
    ("+", 4, Operator::Arithmetic(i64::checked_add)),
    ("-", 4, Operator::Arithmetic(i64::checked_sub)),
    ("*", 5, Operator::Arithmetic(i64::checked_mul)),
    ("/", 5, Operator::Arithmetic(i64::checked_div)),
    ("%", 5, Operator::Arithmetic(i64::checked_rem)),
];

enum Value {
    Number(i64),
    Text(String),
}

impl Value {
    fn truth(is_true: bool) -> Value {
        Value::Number(is_true.into())
    }

    fn plain_number(&self) -> Option<i64> {
        match self {
            Value::Number(number) => Some(*number),
            Value::Text(text) => match text.strip_prefix('-') {
                Some(digits) => syntax::number(digits).map(|number| -number),
                None => syntax::number(text),
            },
        }
    }

    /// The text without any quotes round it.
    fn bare(&self) -> Option<&str> {
        let Value::Text(text) = self else { return None };
        Some(text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(text))
    }
}

impl Scope<'_> {
    /// The value for a SET. Whatever follows the expression is a comment.
    pub(super) fn text<'t>(&mut self, operand: &'t str) -> Result<String, Mistake<'t>> {
        let mut cursor = Cursor::new(operand);
        let value = self.expression(&mut cursor, 0)?;
        finish(cursor)?;
        Ok(match value {
            Value::Number(number) => number.to_string(),
            Value::Text(text) => text,
        })
    }

    /// The value for IF, WHILE or AIF.
    pub(super) fn condition<'t>(&mut self, operand: &'t str) -> Result<bool, Mistake<'t>> {
        let mut cursor = Cursor::new(operand);
        let number = self.number(&mut cursor)?;
        // `AIF (A EQ B),.NAME` has a comma.
        let is_branch = cursor.past_blanks().rest().trim_start_matches([',', ' ', '\t']).starts_with('.');
        (if is_branch { Ok(()) } else { finish(cursor) }).map(|()| number != 0)
    }

    pub(super) fn number<'t>(&mut self, cursor: &mut Cursor<'t>) -> Result<i64, Mistake<'t>> {
        self.operand_of(cursor, 0)
    }

    fn operand_of<'t>(&mut self, cursor: &mut Cursor<'t>, binds: u8) -> Result<i64, Mistake<'t>> {
        let start = cursor.past_blanks();
        let value = self.expression(cursor, binds)?;
        self.number_of(&value, cursor.since(start))
    }

    /// Reads up to the first operator that binds less tightly than `least`.
    fn expression<'t>(&mut self, cursor: &mut Cursor<'t>, least: u8) -> Result<Value, Mistake<'t>> {
        cursor.skip_blanks();
        let start = *cursor;
        let mut left = self.term(cursor)?;
        while let Some((mut after, binds, operator)) = operator(*cursor).filter(|&(_, binds, _)| binds >= least) {
            let left_text = cursor.since(start);
            after.skip_blanks();
            *cursor = after;
            let right = self.expression(cursor, binds + 1)?;
            let mut numbers = || Ok((self.number_of(&left, left_text)?, self.number_of(&right, cursor.since(after))?));
            left = match operator {
                Operator::Or => numbers().map(|(left, right)| Value::truth(left != 0 || right != 0))?,
                Operator::And => numbers().map(|(left, right)| Value::truth(left != 0 && right != 0))?,
                Operator::Order(order, is) => numbers().map(|(a, b)| Value::truth((a.cmp(&b) == order) == is))?,
                Operator::Arithmetic(apply) => {
                    let (left, right) = numbers()?;
                    let problem = if right == 0 { "this divides by zero" } else { "the result is too large" };
                    Value::Number(apply(left, right).ok_or_else(|| Mistake::error(cursor.since(start), problem))?)
                }
                Operator::Equal(is) => Value::truth(self.are_equal(&left, &right) == is),
            };
        }
        Ok(left)
    }

    fn term<'t>(&mut self, cursor: &mut Cursor<'t>) -> Result<Value, Mistake<'t>> {
        let start = *cursor;
        self.work.add(STEP_COST);
        if cursor.eat('(') {
            let value = self.nested(start.rest(), |scope| scope.expression(cursor, 0))?;
            cursor.skip_blanks();
            if !cursor.eat(')') {
                return Err(Mistake::error(cursor.next_word(), "expected an operator or )")
                    .note("the operators are EQ NE LT LE GT GE AND OR NOT + - * / %"));
            }
            return Ok(value);
        }
        if cursor.eat('-') || cursor.eat('+') {
            let number = self.nested(start.rest(), |scope| scope.operand_of(cursor, SIGN_BINDS))?;
            return Ok(Value::Number(if start.peek() == Some('-') { number.saturating_neg() } else { number }));
        }
        if cursor.name().eq_ignore_ascii_case("NOT") && !cursor.past_blanks().rest().starts_with(')') {
            let number = self.nested(start.rest(), |scope| scope.operand_of(cursor, NOT_BINDS))?;
            return Ok(Value::truth(number == 0));
        }
        *cursor = start;
        self.joined_text(cursor).map(Value::Text)
    }

    /// Names, numbers, variables and quoted text that stand side by side.
    fn joined_text<'t>(&mut self, cursor: &mut Cursor<'t>) -> Result<String, Mistake<'t>> {
        let start = *cursor;
        let mut text = String::new();
        while let Some(character) = cursor.peek() {
            let is_first = cursor.since(start).is_empty();
            match character {
                // After a value, % is the remainder.
                '%' if !is_first && self.options.parameter_sign != '%' => break,
                _ if self.reference(cursor, &mut text, true)? => {}
                _ if is_name_character(character) => self.word(cursor, &mut text, true),
                '#' | '@' | '=' if is_first => text.extend(cursor.next_character()),
                '\'' | '"' => {
                    let quoted = self.quoted(cursor)?;
                    // The quotes of C'..' are part of the value.
                    text += &if is_first { quoted } else { format!("{character}{quoted}{character}") };
                }
                _ => break,
            }
        }
        match cursor.since(start) {
            "" => Err(Mistake::error(start.next_word(), "expected a value")),
            _ => Ok(if text == " " { String::new() } else { text }),
        }
    }

    /// What stands between the quotes that come next, with its variables replaced.
    pub(super) fn quoted<'t>(&mut self, cursor: &mut Cursor<'t>) -> Result<String, Mistake<'t>> {
        let start = *cursor;
        let quote = cursor.next_character().unwrap_or_default();
        let mut text = String::new();
        loop {
            if self.reference(cursor, &mut text, false)? {
                continue;
            }
            match cursor.next_character() {
                None => return Err(Mistake::error(start.rest(), "the text has no closing quote")),
                Some(character) if character == quote && !cursor.eat(quote) => return Ok(text),
                Some(character) => text.push(character),
            }
        }
    }

    /// As numbers if one side is plainly a number, so that `04` is `4`, and otherwise as text.
    fn are_equal(&mut self, left: &Value, right: &Value) -> bool {
        let (number, other) = match (left.plain_number(), right.plain_number()) {
            (None, None) => return left.bare() == right.bare(),
            (Some(number), _) => (number, right),
            (_, Some(number)) => (number, left),
        };
        other.bare() != Some("") && self.number_of(other, "").is_ok_and(|other| other == number)
    }

    /// `None` unless `text` is a number already, before any address is known.
    pub(super) fn known_number(&mut self, text: &str) -> Option<i64> {
        self.number_of(&Value::Text(text.to_owned()), "").ok().filter(|_| !text.is_empty())
    }

    pub(super) fn number_in(&mut self, text: &str, may_have_comment: bool) -> Option<i64> {
        self.work.add(text.len() + STEP_COST);
        let mut cursor = Cursor::new(text);
        let number = (!self.work.is_over_limit()).then(|| self.nested("", |scope| scope.number(&mut cursor)))?;
        let is_comment = syntax::is_over(cursor.rest()) || cursor.skip_blanks();
        number.ok().filter(|_| cursor.rest().is_empty() || may_have_comment && is_comment)
    }

    /// Text may be empty, an expression such as `5-1` from a recursive call, or a name that EQU defines.
    fn number_of<'t>(&mut self, value: &Value, place: &'t str) -> Result<i64, Mistake<'t>> {
        if let Some(number) = value.plain_number() {
            return Ok(number);
        }
        let text = value.bare().unwrap_or_default();
        let is_compound = text.contains(['+', '-', '*', '/', '%', '(']) || syntax::number(text).is_some();
        let number = match text {
            "" => Some(0),
            _ if syntax::is_name(text) => self.catalogue.equated(text).and_then(|operand| {
                // As in the assembler, what is no expression as a whole ends at the first blank.
                let first = Some(Cursor::new(&operand).next_word()).filter(|word| word.len() < operand.trim().len());
                self.number_in(&operand, true).or_else(|| self.number_in(first?, true))
            }),
            _ if let Some(number) = Constant::whole(text).and_then(|constant| constant.number()) => Some(number),
            _ => is_compound.then(|| self.number_in(text, false)).flatten(),
        };
        number.ok_or_else(|| {
            Mistake::error(place, format!("`{text}` is not a number while macros are expanded")).help(
                "use a number, or a name that EQU sets to one; compare text with EQ or NE; start a comment with a dot",
            )
        })
    }
}

/// After a blank, words are a comment. Anything else was meant as part of the expression.
fn finish(cursor: Cursor<'_>) -> Result<(), Mistake<'_>> {
    let rest = cursor.past_blanks().rest();
    let is_fraction = matches!(cursor.rest().as_bytes(), [b'.', b'0'..=b'9', ..]);
    let is_prose =
        rest.len() < cursor.rest().len() && rest.starts_with(|first: char| first.is_alphabetic() || first == '{');
    match syntax::is_over(rest) && !is_fraction || is_prose || is_dashed_comment(cursor) {
        true => Ok(()),
        false => Err(Mistake::error(rest.trim_end(), "the expression cannot go on like this")
            .help("put text in quotes, and start a comment with a dot")),
    }
}

fn is_dashed_comment(mut cursor: Cursor<'_>) -> bool {
    cursor.skip_blanks() && cursor.rest().starts_with("--")
}

/// The operator that comes next, and a cursor past it.
fn operator(cursor: Cursor<'_>) -> Option<(Cursor<'_>, u8, Operator)> {
    let start = cursor.past_blanks();
    if syntax::is_over(start.rest()) || start.peek() == Some(')') || is_dashed_comment(cursor) {
        return None;
    }
    let initial = start.rest().as_bytes()[0].to_ascii_uppercase();
    OPERATORS.iter().filter(|(name, ..)| name.as_bytes()[0] == initial).find_map(|&(name, binds, operator)| {
        let mut after = start;
        let is_whole =
            after.eat_text(name) && !(syntax::starts_name(name) && after.peek().is_some_and(is_name_character));
        is_whole.then_some((after, binds, operator))
    })
}
