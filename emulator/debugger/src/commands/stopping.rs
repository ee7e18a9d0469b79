//! The commands that make and change breakpoints, watchpoints and catchpoints.

use sicemu_isa::Diagnostic;
use sicemu_isa::text::Printable;

use super::Outcome;
use crate::debugger::Debugger;
use crate::expression::Target;
use crate::points::{Kind, Number, Point, Rule, Trigger, Usage};
use crate::program::length;
use crate::show::{self, counted};

pub(super) fn at_code(debugger: &mut Debugger, text: &str) -> Outcome {
    add(debugger, Kind::Break, text, false)
}

pub(super) fn at_code_once(debugger: &mut Debugger, text: &str) -> Outcome {
    add(debugger, Kind::Break, text, true)
}

pub(super) fn on_change(debugger: &mut Debugger, text: &str) -> Outcome {
    add(debugger, Kind::Watch(Usage::Change), text, false)
}

pub(super) fn on_read(debugger: &mut Debugger, text: &str) -> Outcome {
    add(debugger, Kind::Watch(Usage::Read), text, false)
}

pub(super) fn on_access(debugger: &mut Debugger, text: &str) -> Outcome {
    add(debugger, Kind::Watch(Usage::Any), text, false)
}

pub(super) fn on_event(debugger: &mut Debugger, text: &str) -> Outcome {
    add(debugger, Kind::Catch, text, false)
}

fn add(debugger: &mut Debugger, kind: Kind, text: &str, is_temporary: bool) -> Outcome {
    let point = Point { is_temporary, ..debugger.points.draft(kind, text, debugger.scope())? };
    debugger.front.say(&describe(&point, debugger));
    if kind != Kind::Break {
        super::data::note_namesake(debugger, &point.place);
    } else if !point.addresses().iter().any(|address| debugger.debuggee.program().extent().contains(address)) {
        debugger.front.say("  That is outside the program as it was loaded.");
    }
    debugger.points.add(point);
    Ok(())
}

pub(super) fn describe(point: &Point, debugger: &Debugger) -> String {
    let words = Printable(&point.place);
    let what = match point.rule.as_ref().map(|Rule { trigger, .. }| trigger) {
        None => format!(": {words}, which does not fit the program now"),
        Some(Trigger::Code(addresses)) => match addresses[..] {
            [address] => format!(" at {}", show::statement(address, &debugger.debuggee)),
            _ => format!(" at {words}, in {}", counted(addresses.len() as u64, "macro call")),
        },
        Some(Trigger::Data(Target::Memory(variable), _)) => {
            format!(": {words}, {} at {}", counted(length(&variable.bytes) as u64, "byte"), variable.bytes.start)
        }
        Some(_) => format!(": {words}"),
    };
    let notes = [
        point.condition.as_ref().map(|condition| format!("  if {}", Printable(condition))),
        point.is_temporary.then(|| "  (once)".to_owned()),
        (!point.is_enabled).then(|| "  (disabled)".to_owned()),
        (point.hits > 0).then(|| format!("  ({})", counted(point.hits, "hit"))),
    ];
    format!("{} {}{what}{}", point.kind, point.number, notes.into_iter().flatten().collect::<String>())
}

pub(super) fn condition(debugger: &mut Debugger, text: &str) -> Outcome {
    let (number, condition) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    let condition = condition.trim().strip_prefix("if ").unwrap_or(condition).trim();
    let chosen = debugger.points.choose(number)?;
    let Some(index) = debugger.points.all.iter().position(|point| chosen.contains(&point.number)) else {
        return Ok(());
    };
    let mut point = Point {
        condition: (!condition.is_empty()).then(|| condition.to_owned()),
        ..debugger.points.all[index].clone()
    };
    point.bind_condition(debugger.scope())?;
    debugger.front.say(&describe(&point, debugger));
    debugger.points.all[index] = point;
    Ok(())
}

pub(super) fn delete(debugger: &mut Debugger, text: &str) -> Outcome {
    let chosen = debugger.points.choose(text)?;
    remove(debugger, &chosen);
    Ok(())
}

pub(super) fn clear(debugger: &mut Debugger, text: &str) -> Outcome {
    let place = if text.is_empty() { vec![debugger.scope().near] } else { debugger.scope().code(text)?.addresses };
    let there =
        debugger.points.all.iter().filter(|point| point.addresses().iter().any(|address| place.contains(address)));
    let chosen: Vec<_> = there.map(|point| point.number).collect();
    if chosen.is_empty() {
        return Err(Diagnostic::error("there is no breakpoint there").help("`info breakpoints` lists them"));
    }
    remove(debugger, &chosen);
    Ok(())
}

fn remove(debugger: &mut Debugger, chosen: &[Number]) {
    debugger.points.all.retain(|point| !chosen.contains(&point.number));
    acknowledge(debugger, "Deleted", chosen);
}

pub(super) fn disable(debugger: &mut Debugger, text: &str) -> Outcome {
    switch(debugger, text, false)
}

pub(super) fn enable(debugger: &mut Debugger, text: &str) -> Outcome {
    switch(debugger, text, true)
}

fn switch(debugger: &mut Debugger, text: &str, is_enabled: bool) -> Outcome {
    let chosen = debugger.points.choose(text)?;
    debugger
        .points
        .all
        .iter_mut()
        .filter(|point| chosen.contains(&point.number))
        .for_each(|point| point.is_enabled = is_enabled);
    acknowledge(debugger, if is_enabled { "Enabled" } else { "Disabled" }, &chosen);
    Ok(())
}

fn acknowledge(debugger: &Debugger, verb: &str, chosen: &[Number]) {
    let numbers: Vec<_> = chosen.iter().map(Number::to_string).collect();
    debugger.front.say(&if chosen.is_empty() {
        "There are no breakpoints.".to_owned()
    } else {
        format!("{verb} {}.", numbers.join(", "))
    });
}
