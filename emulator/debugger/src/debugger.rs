//! The core: a machine, its history, and all that the user has asked for.

use std::num::NonZeroU64;
use std::sync::Arc;
use std::time::Instant;

use sicemu_isa::{Address, Diagnostic};
use sicemu_machine::debugging::{Debuggee, Goal};
use sicemu_machine::{Machine, Stop};

use crate::expression::Scope;
use crate::front::Front;
use crate::history::History;
use crate::points::Points;
use crate::program::{Knowledge, Listing, View};
use crate::signals::Requests;
use crate::watcher::Detail;
use crate::{Options, Outcome, Workshop, commands};

pub(crate) struct Debugger<'a> {
    pub(crate) debuggee: Debuggee,
    pub(crate) history: History,
    pub(crate) knowledge: Knowledge,
    pub(crate) points: Points,
    pub(crate) view: View,
    pub(crate) trace: Option<Detail>,
    pub(crate) speed: Option<NonZeroU64>,
    /// Expressions to print at each stop.
    pub(crate) displays: Vec<String>,
    /// What `list` has shown since the machine last moved, and the rows that were its middle and its end.
    pub(crate) listed: Option<(Arc<Listing>, usize, usize)>,
    /// Where `x` has last started and ended.
    pub(crate) examined: Option<(Address, Address)>,
    /// What an empty line does.
    pub(crate) repeated: Option<String>,
    /// Whether the user has been told how the run ended.
    pub(crate) has_told_ending: bool,
    pub(crate) command_start: Instant,
    pub(crate) last_shown: Option<Instant>,
    pub(crate) front: Arc<dyn Front>,
    pub(crate) requests: Arc<Requests>,
    pub(crate) workshop: &'a mut dyn Workshop,
    pub(crate) options: &'a Options,
}

impl<'a> Debugger<'a> {
    pub(crate) fn new(
        machine: Machine,
        (workshop, options): (&'a mut dyn Workshop, &'a Options),
        front: Arc<dyn Front>,
        requests: Arc<Requests>,
    ) -> Debugger<'a> {
        let mut debuggee = open(machine, &front, &requests);
        let mut debugger = Debugger {
            history: History::new(&mut debuggee),
            knowledge: Knowledge::of(debuggee.program()),
            debuggee,
            points: Points::default(),
            view: View::default(),
            trace: None,
            speed: options.speed,
            displays: Vec::new(),
            listed: None,
            examined: None,
            repeated: None,
            has_told_ending: false,
            command_start: Instant::now(),
            last_shown: None,
            front,
            requests,
            workshop,
            options,
        };
        debugger.seek(Goal::Step(0));
        debugger
    }

    pub(crate) fn scope(&self) -> Scope<'_> {
        Scope { knowledge: &self.knowledge, debuggee: &self.debuggee, near: self.debuggee.registers().pc() }
    }

    /// Carries out a line that the user has typed. An empty one repeats the last, where that makes sense.
    pub(crate) fn obey(&mut self, line: &str) {
        let line = if line.trim().is_empty() { self.repeated.clone().unwrap_or_default() } else { line.to_owned() };
        self.perform(|debugger| commands::run(debugger, &line));
    }

    pub(crate) fn greet(&mut self) {
        self.perform(|debugger| {
            debugger.tell_position();
            Ok(())
        });
    }

    pub(crate) fn run_scripts(&mut self) {
        for (path, text) in &self.options.scripts {
            for (index, line) in text.lines().enumerate() {
                if self.requests.is_quitting() {
                    return;
                }
                let place = format!("{}:{}", path.display(), index + 1);
                self.perform(|debugger| commands::run(debugger, line).map_err(|error| error.at(place)));
            }
        }
    }

    pub(crate) fn perform(&mut self, action: impl FnOnce(&mut Self) -> Result<(), Diagnostic>) {
        (self.command_start, self.last_shown) = (Instant::now(), None);
        self.requests.set_at_work(Some(self.debuggee.stopper()));
        if let Err(error) = action(self) {
            self.front.complain(&error.to_string());
        }
        self.requests.set_at_work(None);
        self.front.show(self, false);
    }

    /// Ends this run, and starts `machine`'s.
    pub(crate) fn replace(&mut self, machine: Machine) -> Knowledge {
        if let Stop::DeviceError(error) = self.close_devices(false)
            && !self.has_told_ending
        {
            self.front.complain(&error.to_string());
        }
        self.front.restart();
        self.debuggee = open(machine, &self.front, &self.requests);
        self.history = History::new(&mut self.debuggee);
        (self.listed, self.examined, self.has_told_ending) = (None, None, false);
        self.seek(Goal::Step(0));
        std::mem::replace(&mut self.knowledge, Knowledge::of(self.debuggee.program()))
    }

    pub(crate) fn close(mut self, was_entered: bool) -> Outcome {
        self.requests.set_at_work(Some(self.debuggee.stopper()));
        let stop = self.close_devices(true);
        self.requests.set_at_work(None);
        let is_explained = self.has_told_ending || was_entered && stop == Stop::Interrupted;
        Outcome { machine: self.debuggee.into_machine(), stop, is_explained, was_entered }
    }

    /// The devices are as the furthest point of the run has left them, so that is where it ends.
    fn close_devices(&mut self, is_observed: bool) -> Stop {
        if let Some(frontier) = self.debuggee.frontier() {
            self.history.restore(frontier, &mut self.debuggee);
        }
        let ending = self.debuggee.ending().cloned();
        let stop = self.debuggee.close(self.has_told_ending, self.workshop.observer().filter(|_| is_observed));
        self.has_told_ending &= ending.as_ref() == Some(&stop);
        stop
    }
}

fn open(mut machine: Machine, front: &Arc<dyn Front>, requests: &Requests) -> Debuggee {
    let front = front.clone();
    machine.on_notice(move |notice| front.complain(&notice.to_string()));
    requests.set_at_work(Some(machine.stopper()));
    Debuggee::new(machine)
}
