//! Lets a trace and a profile watch one run.

use sicemu_isa::Diagnostic;
use sicemu_machine::{Executed, Observer, Occurrence, Period, Repetition};
use sicemu_profile::Profiler;

use super::trace::Trace;

pub(super) struct Watchers {
    pub(super) trace: Option<Trace>,
    pub(super) profiler: Option<Profiler>,
}

impl Watchers {
    /// `None` if there are none, so that the fast engines can run.
    pub(super) fn observer(&mut self) -> Option<&mut dyn Observer> {
        (self.trace.is_some() || self.profiler.is_some()).then_some(self)
    }
}

impl Observer for Watchers {
    fn executed(&mut self, executed: &Executed) -> Result<(), Diagnostic> {
        self.profiler.as_mut().map_or(Ok(()), |profiler| profiler.executed(executed))?;
        self.trace.as_mut().map_or(Ok(()), |trace| trace.executed(executed))
    }

    fn occurred(&mut self, occurrence: &Occurrence) -> Result<(), Diagnostic> {
        self.trace.as_mut().map_or(Ok(()), |trace| trace.occurred(occurrence))
    }

    fn passed(&mut self, period: &Period) {
        self.profiler.iter_mut().for_each(|profiler| profiler.passed(period));
    }

    /// A trace shows every lap.
    fn repeated(&mut self, repetition: &Repetition) -> bool {
        self.trace.is_none() && self.profiler.as_mut().is_some_and(|profiler| profiler.repeated(repetition))
    }
}
