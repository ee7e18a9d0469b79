//! The arguments of a call, and the items of a list.

use sicemu_isa::Register;

use super::definition::Definition;
use crate::Options;
use crate::mistake::Mistake;
use crate::syntax::{self, Constant, Context, Cursor, is_blank};

/// Cuts at the commas outside quotes and parentheses. A blank ends the list, unless a comma is beside it.
///
/// It gives the comment that follows as well.
pub(super) fn split<'a>(operand: &'a str, options: &Options) -> Result<(Vec<&'a str>, &'a str), Mistake<'a>> {
    let mut cursor = Cursor::new(operand);
    let mut items = Vec::new();
    let is_comment = |cursor: Cursor| options.starts_comment(cursor.rest());
    while (if items.is_empty() { !operand.is_empty() } else { cursor.eat_comma() }) && !is_comment(cursor) {
        let start = cursor;
        skip_spaced_keyword(&mut cursor, options);
        item(&mut cursor, false)?;
        items.push(cursor.since(start).trim_end());
    }
    Ok((items, cursor.rest().trim()))
}

/// Moves past the `NAME = ` of one argument. After `NAME=`, a blank still starts a comment.
fn skip_spaced_keyword(cursor: &mut Cursor, options: &Options) {
    let mut ahead = *cursor;
    ahead.eat(options.parameter_sign);
    if !ahead.name().is_empty() && ahead.skip_blanks() && ahead.eat('=') {
        *cursor = if options.starts_comment(ahead.past_blanks().rest()) { ahead } else { ahead.past_blanks() };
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
            _ => !keeps_blanks && is_blank(character),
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

/// A warning if the comment after a call's arguments looks like more of them.
pub(super) fn doubt<'a>(comment: &'a str, context: &mut impl Context) -> Option<Mistake<'a>> {
    let is_value = |word: &str| {
        !syntax::starts_name(word) && word.starts_with(|first: char| first.is_ascii_digit() || "#@=(".contains(first))
            || Register::from_name(word).is_some()
            || context.survey().labels.contains(word)
    };
    let is_constant = Constant::read(&mut Cursor::new(comment)).is_ok_and(|constant| constant.is_some());
    let help = match () {
        _ if syntax::continues_expression(comment) => {
            "write an expression without blanks, or start a comment with a dot"
        }
        _ if is_constant || syntax::sole_word(comment).is_some_and(is_value) => "put a comma before an argument",
        _ => return None,
    };
    Some(Mistake::warning(comment, "this is read as a comment").help(help))
}

/// The starting value of each of the macro's variables, for a call with these arguments.
pub(super) fn bind<'a>(
    callee: &Definition,
    arguments: &[&'a str],
    options: &Options,
) -> Result<Vec<String>, Mistake<'a>> {
    let mut values: Vec<String> = callee.variables.iter().map(|variable| variable.initial.clone()).collect();
    let names = || callee.parameters().iter().map(|parameter| parameter.name.as_str());
    let usage = || format!("{} takes {}", callee.name, names().collect::<Vec<_>>().join(", "));
    let mut is_given = vec![false; callee.parameter_count];
    let mut position = 0;
    for &argument in arguments {
        let mut cursor = Cursor::new(argument);
        cursor.eat(options.parameter_sign);
        let keyword = cursor.name();
        cursor.skip_blanks();
        let (slot, text) = if !keyword.is_empty() && cursor.eat('=') {
            let unknown = || Mistake::error(keyword, format!("{} has no parameter {keyword}", callee.name));
            let slot = callee.slot(keyword).filter(|&slot| slot < callee.parameter_count);
            (slot.ok_or_else(|| unknown().suggest(keyword, names()).note(usage()))?, cursor.past_blanks().rest())
        } else {
            position += 1;
            (position - 1, argument)
        };
        match is_given.get_mut(slot) {
            _ if argument.is_empty() => {}
            None => {
                let error = Mistake::error(argument, "there are too many arguments").note(usage());
                return Err(if argument == "X" { error.help("write an indexed operand as (PLACE,X)") } else { error });
            }
            Some(true) => {
                let name = &callee.variables[slot].name;
                return Err(Mistake::error(argument, format!("{name} is given twice")).note(usage()));
            }
            Some(is_given) => (*is_given, values[slot]) = (true, value(text).to_owned()),
        }
    }
    Ok(values)
}
