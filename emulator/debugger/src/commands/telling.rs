//! What is said when the machine has moved: why it stopped, and where.

use sicemu_isa::text::Printable;
use sicemu_machine::Stop;

use super::data;
use crate::debugger::Debugger;
use crate::hit::{Cause, Hit};
use crate::motion::Arrival;
use crate::points::Point;
use crate::show::{self, counted};

impl Debugger<'_> {
    /// `is_short` for a move that is short enough for the changed registers to be of interest.
    pub(super) fn travel(&mut self, is_short: bool, motion: impl FnOnce(&mut Self) -> Arrival) {
        let before = *self.debuggee.registers();
        let arrival = motion(self);
        self.debuggee.show_output();
        self.listed = None;
        let changes = show::changes(&before, self.debuggee.registers());
        if is_short && matches!(arrival, Arrival::Goal) && !changes.is_empty() {
            self.front.list(&format!("        {changes}"));
        }
        match arrival {
            Arrival::Goal | Arrival::End => {}
            Arrival::Hits(hits) => hits.iter().for_each(|hit| self.tell_hit(hit)),
            Arrival::Pause => self.front.say("Paused."),
            Arrival::Timeout => self.front.say("Paused, since the command has run for as long as --timeout allows."),
            Arrival::StartOfHistory if self.history.has_forgotten() => {
                self.front.say(
                    "This is as far back as the history goes. What came before has been forgotten, to save memory.",
                );
            }
            Arrival::StartOfHistory => self.front.say("This is the start of the run."),
        }
        self.tell_position();
    }

    pub(crate) fn tell_position(&mut self) {
        if let Some(stop) = self.debuggee.ending().cloned() {
            self.tell_ending(&stop);
        } else if self.debuggee.is_waiting_for_input() {
            self.front.say("The program is waiting for input. Type it after `continue`.");
        } else if self.debuggee.is_idle() {
            self.front.say("The CPU is idle, and waits for an interrupt or for its channels.");
        }
        self.tell_location();
    }

    pub(crate) fn tell_location(&self) {
        let pc = self.debuggee.registers().pc();
        // An idle CPU's PC may point anywhere.
        let is_meant = !self.debuggee.is_idle() || self.debuggee.program().extent().contains(&pc);
        if is_meant && pc.index() < self.debuggee.memory().len() && self.debuggee.has_started() {
            self.front.list(&show::location(pc, &self.debuggee));
        }
        data::show_displays(self);
    }

    fn tell_ending(&mut self, stop: &Stop) {
        let debuggee = &self.debuggee;
        let help = match debuggee.has_started() {
            true => "`back`, `who` and `backtrace` show how it came to this",
            false => "`reload` tries again",
        };
        self.front.say(&match debuggee.explain(stop) {
            Some(explanation) => explanation.help(help).to_string(),
            None => {
                let (instructions, cycles) =
                    (counted(debuggee.instructions(), "instruction"), counted(debuggee.cycles().0, "cycle"));
                format!("The program has halted, after {instructions} and {cycles}.")
            }
        });
        self.tell_doubts();
    }

    pub(crate) fn tell_doubts(&mut self) {
        if !std::mem::replace(&mut self.has_told_ending, true) {
            self.debuggee.doubts().iter().for_each(|warning| self.front.complain(&warning.to_string()));
        }
    }

    fn tell_hit(&mut self, Hit { number, cause, .. }: &Hit) {
        let Some(point) = self.points.all.iter_mut().find(|point| point.number == *number) else { return };
        point.hits += 1;
        let Point { kind, place, .. } = point.clone();
        let text = match cause {
            Cause::Reached => format!(", {}", Printable(&place)),
            Cause::Data { .. } => format!(": {}", data::access(&place, cause, &self.debuggee)),
            Cause::BadCondition(error) => format!(": its condition has no value, since {}", Printable(error.message())),
            event => format!(": {}", show::event(event, &self.debuggee)),
        };
        self.front.say(&format!("{kind} {number}{text}"));
        self.points.all.retain(|point| point.number != *number || !point.is_temporary);
    }
}
