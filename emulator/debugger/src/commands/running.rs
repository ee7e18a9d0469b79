//! The commands that run the program forwards.

use std::ops::Range;

use sicemu_isa::{Address, Diagnostic, Opcode, text};
use sicemu_machine::debugging::{Goal, Level};

use super::{Outcome, count, loading};
use crate::choice::choose;
use crate::debugger::Debugger;
use crate::motion::Arrival;
use crate::points::Kind;
use crate::program::View;
use crate::watcher::{Detail, Until};

pub(super) fn step(debugger: &mut Debugger, text: &str) -> Outcome {
    let (count, debuggee) = (count(text, 1)?, &debugger.debuggee);
    // The end of a wait, or an interrupt, leads to an instruction without running one.
    let goal = debuggee.steps().saturating_add(count.saturating_sub((!debuggee.has_reached_step()).into()));
    debugger.travel(true, |debugger| debugger.forwards(Goal::Step(goal), debugger.watcher(None)));
    Ok(())
}

pub(super) fn next(debugger: &mut Debugger, text: &str) -> Outcome {
    let count = count(text, 1)?;
    debugger.travel(true, |debugger| {
        for _ in 0..count {
            let statement = if debugger.view == View::Written { macro_call(debugger) } else { Vec::new() };
            match leave(debugger, debugger.debuggee.calls().level(), or_transfer(statement, debugger)) {
                Arrival::Goal if let Some(reason) = debugger.reason_to_pause() => return reason,
                Arrival::Goal => {}
                other => return other,
            }
        }
        Arrival::Goal
    });
    Ok(())
}

/// An RD or WD that waits can be interrupted before it has run. Coming back to it is then no progress.
fn or_transfer(statement: Vec<Range<Address>>, debugger: &Debugger) -> Vec<Range<Address>> {
    let pc = debugger.debuggee.registers().pc();
    let is_transfer =
        debugger.debuggee.instruction_at(pc).is_some_and(|next| matches!(next.opcode(), Opcode::RD | Opcode::WD));
    statement.into_iter().chain(is_transfer.then(|| pc..pc.after(1))).collect()
}

pub(super) fn finish(debugger: &mut Debugger, _: &str) -> Outcome {
    let level = debugger.debuggee.calls().level();
    let (level, statement) = match (level.outer(), macro_call(debugger)) {
        (Some(outer), _) => (outer, Vec::new()),
        (None, statement) if !statement.is_empty() => (level, statement),
        _ => {
            let error = Diagnostic::error("the program is in no subroutine, handler or macro call");
            return Err(error.help("`continue` runs to a breakpoint or to the end"));
        }
    };
    debugger.travel(true, |debugger| leave(debugger, level, statement));
    Ok(())
}

fn leave(debugger: &mut Debugger, level: Level, statement: Vec<Range<Address>>) -> Arrival {
    debugger.forwards(Goal::End, debugger.watcher(Some(Until { level, statement })))
}

/// The code of the macro call that PC is in, if it is in one.
pub(super) fn macro_call(debugger: &Debugger) -> Vec<Range<Address>> {
    let (map, mut code) = (debugger.debuggee.program().source_map(), Vec::<Range<Address>>::new());
    let Some(call) = map.line_at(debugger.debuggee.registers().pc()).and_then(|line| line.call()) else { return code };
    for (bytes, ..) in map.statements().filter(|(_, line, _)| line.outermost() == call.outermost()) {
        match code.last_mut().filter(|last| last.end == bytes.start) {
            Some(last) => last.end = bytes.end,
            None => code.push(bytes),
        }
    }
    code
}

pub(super) fn resume(debugger: &mut Debugger, _: &str) -> Outcome {
    debugger.travel(false, |debugger| debugger.forwards(Goal::End, debugger.watcher(None)));
    Ok(())
}

pub(super) fn until(debugger: &mut Debugger, text: &str) -> Outcome {
    // It has no number of its own, so its hit is not told.
    let point = debugger.points.draft(Kind::Break, text, debugger.scope())?;
    debugger.points.all.push(point);
    debugger.travel(false, |debugger| {
        let watcher = debugger.watcher(None);
        debugger.points.all.pop();
        debugger.forwards(Goal::End, watcher)
    });
    Ok(())
}

pub(super) fn run(debugger: &mut Debugger, text: &str) -> Outcome {
    if !text.is_empty() {
        return step(debugger, text);
    }
    if debugger.debuggee.steps() > 0 || debugger.debuggee.ending().is_some() {
        loading::start_again(debugger)?;
    }
    debugger.travel(false, |debugger| debugger.forwards(Goal::End, debugger.watcher(None).counting_the_start()));
    Ok(())
}

pub(super) fn speed(debugger: &mut Debugger, text: &str) -> Outcome {
    if !text.is_empty() {
        debugger.speed = text::speed(text).map_err(Diagnostic::error)?;
    }
    let pace = debugger.speed.map_or("flat out".to_owned(), |speed| format!("at {speed} cycles a second"));
    debugger.front.say(&format!("The program runs {pace}."));
    Ok(())
}

pub(super) fn trace(debugger: &mut Debugger, text: &str) -> Outcome {
    debugger.trace = if matches!(text, "" | "on") { Some(Detail::Instructions) } else { choose(text, Detail::NAMES)? };
    let name = Detail::NAMES.into_iter().find(|(_, detail)| *detail == debugger.trace).map_or("", |(name, _)| name);
    debugger.front.say(&if debugger.trace.is_some() {
        format!("Tracing {name}.")
    } else {
        "Tracing is off.".to_owned()
    });
    Ok(())
}
