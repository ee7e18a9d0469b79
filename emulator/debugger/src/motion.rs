//! Moves the machine through time: forwards under the user's points, and backwards by running the past again.

use std::time::{Duration, Instant};

use sicemu_machine::debugging::{Goal, Level, Moment, Pause};

use crate::debugger::Debugger;
use crate::hit::Hit;
use crate::points::Rule;
use crate::watcher::{Trace, Until, Watcher};

/// How often a running guest is shown, and how long a waiting one sleeps at a time.
const GLANCE: Duration = Duration::from_millis(40);

/// Why the machine is where it is.
pub(crate) enum Arrival {
    Goal,
    Hits(Vec<Hit>),
    /// The user asked for it.
    Pause,
    Timeout,
    End,
    StartOfHistory,
}

impl Debugger<'_> {
    pub(crate) fn watcher(&self, until: Option<Until>) -> Watcher {
        let mut watcher = Watcher::new(self.points.rules(), until, &self.debuggee);
        watcher.trace = self.trace.map(|detail| Trace::new(detail, &self.debuggee));
        watcher
    }

    pub(crate) fn forwards(&mut self, goal: Goal, mut watcher: Watcher) -> Arrival {
        watcher.focus(&mut self.debuggee);
        self.debuggee.set_speed(self.speed);
        self.show_progress();
        loop {
            let pause = self.advance(goal, &mut watcher);
            if let Some(trace) = watcher.trace.as_mut().filter(|trace| !trace.lines.is_empty()) {
                self.front.say(&std::mem::take(&mut trace.lines).join("\n"));
            }
            match pause {
                _ if !watcher.hits.is_empty() => return Arrival::Hits(watcher.hits),
                Pause::Goal | Pause::Probe => return Arrival::Goal,
                Pause::End => return Arrival::End,
                Pause::Recess if let Some(reason) = self.reason_to_pause() => return reason,
                Pause::Recess => self.show_progress(),
            }
        }
    }

    /// Goes to a place where the machine has been, unseen by any point. It never takes long.
    pub(crate) fn seek(&mut self, goal: Goal) {
        self.history.approach(goal, &mut self.debuggee);
        let mut watcher = Watcher::default();
        watcher.focus(&mut self.debuggee);
        self.debuggee.set_speed(None);
        while self.advance(goal, &mut watcher) == Pause::Recess && !self.debuggee.is_waiting_for_input() {}
    }

    pub(crate) fn back(&mut self, count: u64) -> Arrival {
        let (now, first) = (self.debuggee.steps(), self.history.start().steps());
        self.seek(Goal::Step(now.saturating_sub(count).max(first)));
        if count > now - first { Arrival::StartOfHistory } else { Arrival::Goal }
    }

    /// Finds the last time that `rules` were met, a stretch between two snapshots at a time.
    ///
    /// Hits deeper than `level` do not count. It leaves the machine anywhere. The moment is the earliest that it has come to.
    pub(crate) fn search_back(&mut self, rules: &[Rule], level: Option<Level>) -> (Arrival, Moment) {
        let mut end = self.history.prepare_to_leave(&mut self.debuggee);
        self.debuggee.set_speed(None);
        while let Some(earlier) = self.history.before(end).filter(|_| !rules.is_empty()) {
            self.history.restore(earlier, &mut self.debuggee);
            let (start, mut watcher) =
                (self.debuggee.moment(), Watcher::searching(rules.to_vec(), level, &self.debuggee));
            watcher.focus(&mut self.debuggee);
            loop {
                let pause = self.debuggee.advance(Goal::Moment(end), Instant::now() + GLANCE, &mut watcher, None);
                if let Some(reason) = self.reason_to_pause() {
                    return (reason, end);
                }
                self.show_progress();
                if pause != Pause::Recess {
                    break;
                }
            }
            if let Some(found) = watcher.hits.first().map(|hit| hit.start) {
                return (Arrival::Hits(watcher.hits), found);
            }
            end = start;
        }
        (Arrival::StartOfHistory, self.history.start())
    }

    pub(crate) fn backwards(&mut self, rules: &[Rule], level: Option<Level>) -> Arrival {
        let (arrival, moment) = self.search_back(rules, level);
        self.seek(if matches!(arrival, Arrival::StartOfHistory) {
            Goal::Step(moment.steps())
        } else {
            Goal::Moment(moment)
        });
        arrival
    }

    /// One slice.
    fn advance(&mut self, goal: Goal, watcher: &mut Watcher) -> Pause {
        let since = self.debuggee.moment();
        let slice = if self.debuggee.is_waiting_for_input() { GLANCE } else { self.history.slice() };
        let pause = self.debuggee.advance(goal, Instant::now() + slice, watcher, self.workshop.observer());
        self.history.note(&mut self.debuggee, since);
        pause
    }

    pub(crate) fn reason_to_pause(&self) -> Option<Arrival> {
        let is_late = self.options.timeout.is_some_and(|timeout| self.command_start.elapsed() >= timeout);
        self.requests.take_pause().then_some(Arrival::Pause).or(is_late.then_some(Arrival::Timeout))
    }

    /// The first time in a command, and then now and again.
    fn show_progress(&mut self) {
        if self.last_shown.is_none_or(|shown| shown.elapsed() >= GLANCE) {
            self.last_shown = Some(Instant::now());
            self.front.show(self, true);
        }
    }
}
