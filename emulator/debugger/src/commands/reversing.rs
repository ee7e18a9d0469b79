//! The commands that look into the past, or go there.

use sicemu_isa::Diagnostic;
use sicemu_isa::text::Printable;
use sicemu_machine::InterruptClass;
use sicemu_machine::debugging::{Goal, Level};

use super::running::macro_call;
use super::{Outcome, count, data};
use crate::debugger::Debugger;
use crate::motion::Arrival;
use crate::points::{Number, Rule, Trigger, Usage};
use crate::program::View;
use crate::show::counted;

pub(super) fn back(debugger: &mut Debugger, text: &str) -> Outcome {
    let count = count(text, 1)?;
    debugger.travel(true, |debugger| if count == 0 { Arrival::Goal } else { debugger.back(count) });
    Ok(())
}

pub(super) fn resume(debugger: &mut Debugger, _: &str) -> Outcome {
    debugger.travel(false, |debugger| debugger.backwards(&debugger.points.rules(), None));
    Ok(())
}

pub(super) fn next(debugger: &mut Debugger, _: &str) -> Outcome {
    let level = debugger.debuggee.calls().level();
    debugger.travel(true, |debugger| {
        let mut arrival = debugger.back(1);
        while matches!(arrival, Arrival::Goal) && debugger.debuggee.calls().is_inside(level) {
            arrival = match leave(debugger) {
                // The interrupt came after the instruction that is to be undone.
                Some((Arrival::Goal, true)) => debugger.back(1),
                Some((arrival, _)) => arrival,
                None => break,
            };
        }
        let start = macro_call(debugger).first().map(|bytes| bytes.start).filter(|_| debugger.view == View::Written);
        match start.filter(|&start| start != debugger.debuggee.registers().pc() && matches!(arrival, Arrival::Goal)) {
            Some(start) => back_to(debugger, Trigger::Code(vec![start]), debugger.debuggee.calls().level()),
            None => arrival,
        }
    });
    Ok(())
}

pub(super) fn finish(debugger: &mut Debugger, _: &str) -> Outcome {
    if debugger.debuggee.calls().frames().is_empty() {
        return Err(Diagnostic::error("the program is in no subroutine or handler").help("`back` undoes instructions"));
    }
    debugger.travel(true, |debugger| leave(debugger).map_or(Arrival::Goal, |(arrival, _)| arrival));
    Ok(())
}

/// Goes to just before the innermost call or interrupt, and says whether that came between two instructions.
/// An SVC or a fault is its instruction's own doing, as a call is.
fn leave(debugger: &mut Debugger) -> Option<(Arrival, bool)> {
    let (frame, level) = (*debugger.debuggee.calls().frames().last()?, debugger.debuggee.calls().level());
    let (trigger, level) = match frame.interrupt {
        Some(class) => (Trigger::Interrupt(Some(class)), level),
        None => (Trigger::Code(vec![frame.site]), level.outer()?),
    };
    Some((
        back_to(debugger, trigger, level),
        matches!(frame.interrupt, Some(InterruptClass::Timer | InterruptClass::InputOutput)),
    ))
}

fn back_to(debugger: &mut Debugger, trigger: Trigger, level: Level) -> Arrival {
    match debugger.backwards(&[unnumbered(trigger)], Some(level)) {
        Arrival::Hits(_) => Arrival::Goal,
        other => other,
    }
}

fn unnumbered(trigger: Trigger) -> Rule {
    Rule { number: Number::default(), trigger, condition: None }
}

pub(super) fn who(debugger: &mut Debugger, text: &str) -> Outcome {
    let trigger = Trigger::Data(debugger.scope().target(text)?, Usage::Write);
    let present = debugger.history.prepare_to_leave(&mut debugger.debuggee);
    let (arrival, found) = debugger.search_back(&[unnumbered(trigger)], None);
    debugger.seek(Goal::Moment(present));
    let (name, steps) = (Printable(text), present.steps() - found.steps());
    let distance = counted(steps, "instruction");
    debugger.front.say(&match &arrival {
        Arrival::Hits(hits) if let Some(hit) = hits.last() => {
            let when = match steps {
                0 => "since the last instruction".to_owned(),
                _ => format!("{distance} ago; `back {steps}` goes there"),
            };
            format!("{}\n  at cycle {}, {when}", data::access(text, &hit.cause, &debugger.debuggee), found.cycles())
        }
        Arrival::StartOfHistory if !debugger.history.has_forgotten() => {
            format!("Nothing has written {name} since the program was loaded.")
        }
        _ => format!("Nothing has written {name} in the last {distance}. The search went no further."),
    });
    data::note_namesake(debugger, text);
    Ok(())
}
