//! `set`. The change goes into the log, so it happens again whenever the machine passes this moment.

use sicemu_isa::text::Printable;
use sicemu_isa::{Diagnostic, Float, Register, Word};
use sicemu_machine::Stop;
use sicemu_machine::debugging::{Goal, Refusal};

use super::Outcome;
use crate::debugger::Debugger;
use crate::expression::{Expression, Target, Value, bytes_at, unescaped};
use crate::program::{Width, length};
use crate::show::{self, counted};

pub(super) fn set(debugger: &mut Debugger, text: &str) -> Outcome {
    let usage = || Diagnostic::error("expected NAME = VALUE").help("write `set A = 5` or `set TOTAL = 0x1F`");
    let (name, value) = text.split_once('=').ok_or_else(usage)?;
    let name = name.trim().strip_prefix("var ").or(name.trim().strip_prefix("variable ")).unwrap_or(name).trim();
    let target = debugger.scope().target(name)?;
    let bytes = encode(debugger, (name, &target), value.trim())?;
    take_control(debugger)?;
    let shown = match target {
        Target::Register(register) => {
            debugger.debuggee.set_register(register, &bytes);
            format!("{register} = {}", show::register(register, &debugger.debuggee))
        }
        Target::Memory(variable) => {
            debugger.debuggee.set_memory(variable.bytes.start, &bytes);
            let shown = if variable.element == Width::Byte && string(value.trim()).is_some() {
                show::quoted(&bytes)
            } else {
                show::value(&bytes, &debugger.debuggee)
            };
            format!("{} = {shown}", Printable(name))
        }
    };
    debugger.debuggee.show_output();
    debugger.front.say(&shown);
    super::data::note_namesake(debugger, name);
    Ok(())
}

/// As memory would hold the value.
fn encode(debugger: &Debugger, (name, target): (&str, &Target), text: &str) -> Result<Vec<u8>, Diagnostic> {
    let (scope, debuggee) = (debugger.scope(), &debugger.debuggee);
    let width = match target {
        Target::Memory(variable) if let Some(bytes) = string(text).filter(|_| variable.element == Width::Byte) => {
            bytes_at(variable.bytes.start, bytes.len(), debuggee).map_err(|error| *error)?;
            let room = length(&variable.bytes);
            let is_too_long = bytes.len() > room && scope.symbol(name).is_ok();
            let error = || {
                Diagnostic::error(format!(
                    "{name} has {}, and the text has {}",
                    counted(room as u64, "byte"),
                    bytes.len()
                ))
            };
            return if is_too_long { Err(error()) } else { Ok(bytes) };
        }
        Target::Memory(variable) => {
            bytes_at(variable.bytes.start, variable.width().bytes(), debuggee).map_err(|error| *error)?;
            variable.width()
        }
        Target::Register(Register::F) => Width::Float,
        Target::Register(_) => Width::Word,
    };
    // `set PC = LOOP` can only mean the label's address.
    let is_jump = *target == Target::Register(Register::PC) && scope.symbol(text).is_ok();
    let value = scope
        .parse(&if is_jump { format!("#{text}") } else { text.to_owned() })?
        .evaluate(debuggee)
        .map_err(|error| *error)?;
    let misfit = |what: &str| Diagnostic::error(format!("{text} does not fit in {what}"));
    match (width, value) {
        _ if matches!(scope.built_in(name), Some(Expression::ConditionCode)) => {
            let status = u8::try_from(value.integer()).ok().and_then(|sign| debuggee.registers().status_with(sign));
            Ok(status.ok_or_else(|| misfit("CC, which is '<', '=' or '>'"))?.to_bytes().into())
        }
        (Width::Float, _) => Float::from_value(value.real(), debuggee.dialect())
            .map(|float| float.to_bytes().into())
            .ok_or_else(|| misfit("a float")),
        (Width::Byte, Value::Integer(number @ -0x80..=0xFF)) => Ok(vec![number as u8]),
        (Width::Word, Value::Integer(number @ -0x80_0000..=0xFF_FFFF)) => Ok(Word::wrapping(number).to_bytes().into()),
        (Width::Byte, _) => Err(misfit("a byte")),
        (Width::Word, _) => Err(misfit("a word")),
    }
}

/// `C'text'`, `'text'` or `"text"`.
fn string(text: &str) -> Option<Vec<u8>> {
    let quoted = text.strip_prefix(['C', 'c']).unwrap_or(text);
    let inside = ['\'', '"']
        .into_iter()
        .find_map(|quote| quoted.strip_prefix(quote)?.strip_suffix(quote).filter(|inside| !inside.contains(quote)))?;
    Some(unescaped(inside).into_bytes()).filter(|bytes| !bytes.is_empty())
}

/// Makes the present the end of the history. After a fault or a halt, that is just before its instruction.
fn take_control(debugger: &mut Debugger) -> Outcome {
    let present = debugger.debuggee.moment();
    match debugger.debuggee.ending() {
        Some(Stop::Fault(_)) => debugger.seek(Goal::Step(present.steps())),
        Some(Stop::Halt) => _ = debugger.back(1),
        _ => {}
    }
    let frontier = debugger.debuggee.frontier();
    let kept = debugger.debuggee.give_up_future().map_err(|refusal| {
        if debugger.debuggee.moment() != present {
            debugger.seek(Goal::Moment(present));
        }
        explain(refusal)
    })?;
    debugger.history.drop_future(debugger.debuggee.moment());
    debugger.has_told_ending = false;
    if let Some(steps) =
        frontier.map(|frontier| frontier.steps() - debugger.debuggee.steps()).filter(|&steps| steps > 0)
    {
        debugger.front.say(&format!(
            "The run goes on from here, in place of the {} that had followed.",
            counted(steps, "instruction")
        ));
    }
    for (device, count) in kept {
        debugger.front.say(&format!("Device {device} keeps the {} that they wrote.", counted(count as u64, "byte")));
    }
    Ok(())
}

fn explain(refusal: Refusal) -> Diagnostic {
    match refusal {
        Refusal::Ended => Diagnostic::error("the run has ended").help("go `back` first, or start again with `reload`"),
        Refusal::Replaying => {
            Diagnostic::error("a replay cannot be changed").help("debug the program without --replay")
        }
        Refusal::Recorded => Diagnostic::error("the recording goes on past this point")
            .help("debug the program without --record to change its past"),
        Refusal::Changed(device) => {
            Diagnostic::error(format!("device {device} has been changed since this point, and that cannot be undone"))
                .help("set a breakpoint here and `run`, or change the value later in the run")
        }
    }
}
