//! `print` and `display`.

use sicemu_isa::text::Printable;
use sicemu_isa::{Diagnostic, Word};
use sicemu_machine::debugging::Debuggee;

use super::{Outcome, count};
use crate::debugger::Debugger;
use crate::expression::Expression;
use crate::hit::Cause;
use crate::program::Meaning;
use crate::show;

pub(super) fn print(debugger: &mut Debugger, text: &str) -> Outcome {
    debugger.front.say(&describe(debugger, text)?);
    note_namesake(debugger, split_format(text).1);
    Ok(())
}

/// Of gdb's formats only `/t` adds anything, since hex, decimal and a character are always shown.
fn split_format(text: &str) -> (&str, &str) {
    let Some(rest) = text.strip_prefix('/') else { return ("", text) };
    let (letters, expression) = rest.split_at(rest.find(|letter: char| !letter.is_alphabetic()).unwrap_or(rest.len()));
    (letters, expression.trim())
}

fn describe(debugger: &Debugger, text: &str) -> Result<String, Diagnostic> {
    let (scope, debuggee, (format, text)) = (debugger.scope(), &debugger.debuggee, split_format(text));
    let expression = scope.parse(text)?;
    if text.split_once('=').is_some_and(|(name, rest)| !name.contains(['!', '<', '>', '\'']) && !rest.starts_with('='))
    {
        return Err(
            Diagnostic::error("an expression changes nothing").help(format!("write `set {text}`, or == to compare"))
        );
    }
    let result = expression.evaluate(debuggee).map_err(|error| *error)?;
    let shown = match (expression, scope.symbol(text)) {
        _ if format.contains('t') => format!("{:024b}", Word::wrapping(result.integer()).unsigned()),
        (Expression::Register(register), _) => show::register(register, debuggee),
        (Expression::ConditionCode, _) => format!("'{}'", char::from(debuggee.registers().condition_sign())),
        (Expression::Cycles | Expression::Instructions, _) => format!("{0:06X} ({0})", result.integer()),
        (Expression::Memory(..), Ok(Meaning::Label(variable))) => show::variable(variable, debuggee),
        _ => show::number(result, debuggee),
    };
    Ok(format!("{} = {shown}", Printable(text)))
}

pub(super) fn display(debugger: &mut Debugger, text: &str) -> Outcome {
    if !text.is_empty() {
        debugger.scope().parse(split_format(text).1)?;
        debugger.displays.push(text.to_owned());
    }
    show_displays(debugger);
    Ok(())
}

pub(super) fn show_displays(debugger: &Debugger) {
    for (index, text) in debugger.displays.iter().enumerate() {
        let shown = describe(debugger, text)
            .unwrap_or_else(|error| Printable(&format!("{text}: {}", error.message())).to_string());
        debugger.front.say(&format!("{}: {shown}", index + 1));
    }
}

pub(super) fn undisplay(debugger: &mut Debugger, text: &str) -> Outcome {
    match count(text, 0)? as usize {
        _ if text.is_empty() => debugger.displays.clear(),
        number if (1..=debugger.displays.len()).contains(&number) => _ = debugger.displays.remove(number - 1),
        _ => return Err(Diagnostic::error(format!("there is no display number {text}")).help("`display` lists them")),
    }
    Ok(())
}

/// Registers and labels may have the same names, and the register is meant.
pub(super) fn note_namesake(debugger: &Debugger, text: &str) {
    let scope = debugger.scope();
    if matches!(scope.built_in(text), Some(Expression::Register(_))) && scope.symbol(text).is_ok() {
        debugger.front.say(&format!("  That is the register. For the label, write {text}[0]."));
    }
}

/// A read or a write of what the user calls `place`.
pub(super) fn access(place: &str, cause: &Cause, debuggee: &Debuggee) -> String {
    let &Cause::Data { address, old, new, is_write, by } = cause else { return String::new() };
    let register = place.trim_start_matches('$').to_uppercase().replace("CC", "SW");
    let name = address.map_or(Printable(&register).to_string(), |address| show::name(address, debuggee));
    let was = match is_write {
        true if old == new => ", as before".to_owned(),
        true => format!(", was {}", show::value(old.bytes(), debuggee)),
        false => String::new(),
    };
    let verb = if is_write { "written" } else { "read" };
    format!("{name} = {}{was}\n  {verb} by {}", show::value(new.bytes(), debuggee), show::actor(by, debuggee))
}
