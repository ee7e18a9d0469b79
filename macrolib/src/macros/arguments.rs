//! The arguments of a call, and the items of a list.

use super::definition::Definition;
use crate::Options;
use crate::messages::Mistake;
use crate::syntax::{Cursor, is_blank};

/// Cuts at the commas outside quotes and parentheses. A blank ends the list, unless a comma is beside it.
pub(super) fn split<'a>(operand: &'a str, options: &Options) -> Result<Vec<&'a str>, Mistake<'a>> {
    let mut cursor = Cursor::new(operand);
    let mut items = Vec::new();
    let is_comment = |cursor: Cursor| options.starts_comment(cursor.rest());
    if operand.is_empty() || is_comment(cursor) {
        return Ok(items);
    }
    loop {
        items.push(item(&mut cursor, false)?);
        if !cursor.eat_comma() || is_comment(cursor) {
            return Ok(items);
        }
    }
}

/// The items of `(A,B,C)`. Any other value is a list of itself, or of nothing if it is empty.
pub(super) fn items(value: &str) -> Vec<&str> {
    let Some(inside) = value.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).map(str::trim) else {
        return if value.is_empty() { Vec::new() } else { vec![value] };
    };
    let mut cursor = Cursor::new(inside);
    let mut items = Vec::new();
    while !inside.is_empty() && (items.is_empty() || cursor.eat_comma()) {
        match item(&mut cursor, true) {
            Ok(item) => items.push(item.trim_end()),
            // As in `(A)+(B)`.
            Err(_) => return vec![value],
        }
    }
    items
}

fn item<'a>(cursor: &mut Cursor<'a>, keeps_blanks: bool) -> Result<&'a str, Mistake<'a>> {
    let start = *cursor;
    let mut depth = 0_usize;
    while let Some(character) = cursor.peek() {
        let is_end = match character {
            ',' => true,
            ';' => !keeps_blanks,
            // `NAME =VALUE` is one argument.
            _ => !keeps_blanks && is_blank(character) && !(depth > 0 || is_keyword_gap(start, *cursor)),
        };
        if is_end && depth == 0 {
            break;
        }
        let here = *cursor;
        cursor.next_character();
        match character {
            '(' | '[' => depth += 1,
            ')' | ']' if depth == 0 => return Err(Mistake::error(cursor.since(here), "this bracket closes nothing")),
            ')' | ']' => depth -= 1,
            // A lone apostrophe may belong to a word.
            '\'' => _ = skip_quoted(cursor, character),
            '"' if !skip_quoted(cursor, character) => {
                return Err(Mistake::error(here.rest(), "the text has no closing quote"));
            }
            _ => {}
        }
    }
    match depth {
        0 => Ok(cursor.since(start)),
        _ => Err(Mistake::error(start.rest(), "a parenthesis of this argument is never closed")),
    }
}

fn is_keyword_gap(start: Cursor, mut gap: Cursor) -> bool {
    let before = gap.since(start);
    gap.skip_blanks();
    gap.eat('=') && !before.contains('=') && gap.peek().is_none_or(|next| !is_blank(next) || gap.eat_comma())
}

/// Moves past the closing `quote`, if there is one.
fn skip_quoted(cursor: &mut Cursor, quote: char) -> bool {
    let mut ahead = *cursor;
    while let Some(character) = ahead.next_character() {
        if character == quote {
            *cursor = ahead;
            return true;
        }
        if character == '\\' && quote == '"' {
            ahead.next_character();
        }
    }
    false
}

/// Both `''` and `' '` are the empty argument.
pub(super) fn value(argument: &str) -> &str {
    if matches!(argument, "''" | "' '") { "" } else { argument }
}

/// The starting value of each of the macro's variables, for a call with this operand.
pub(super) fn bind<'a>(callee: &Definition, operand: &'a str, options: &Options) -> Result<Vec<String>, Mistake<'a>> {
    let mut values: Vec<String> = callee.variables.iter().map(|variable| variable.initial.clone()).collect();
    if callee.parameter_count == 0 {
        return Ok(values);
    }
    let names = || callee.parameters().iter().map(|parameter| parameter.name.as_str());
    let usage = || format!("{} takes {}", callee.name, names().collect::<Vec<_>>().join(", "));
    let mut is_given = vec![false; callee.parameter_count];
    let mut position = 0;
    for argument in split(operand, options)? {
        let mut cursor = Cursor::new(argument);
        cursor.eat(options.parameter_sign);
        let keyword = cursor.name();
        cursor.skip_blanks();
        let (slot, text) = if !keyword.is_empty() && cursor.eat('=') {
            let unknown = || Mistake::error(keyword, format!("{} has no parameter {keyword}", callee.name));
            let slot = callee.slot(keyword).filter(|&slot| slot < callee.parameter_count);
            (slot.ok_or_else(|| unknown().suggest(keyword, names()).note(usage()))?, cursor.rest())
        } else {
            position += 1;
            (position - 1, argument)
        };
        match is_given.get_mut(slot) {
            _ if argument.is_empty() => {}
            None => return Err(Mistake::error(argument, "there are too many arguments").note(usage())),
            Some(true) => {
                let name = &callee.variables[slot].name;
                return Err(Mistake::error(argument, format!("{name} is given twice")).note(usage()));
            }
            Some(is_given) => (*is_given, values[slot]) = (true, value(text).to_owned()),
        }
    }
    Ok(values)
}
