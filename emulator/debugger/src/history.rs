//! The snapshots from which the past is run again. They lie close together near the present, and further apart elsewhere.

use std::time::{Duration, Instant};

use sicemu_machine::Cycles;
use sicemu_machine::debugging::{Debuggee, Goal, Moment, Snapshot};

/// The machine runs this long between snapshots, so going back takes about as long.
const SLICE: Duration = Duration::from_millis(5);
/// Snapshots of a large cache are slow, and get at most one part in so many of the time.
const RUNNING_SHARE: u32 = 10;
const MOST_SNAPSHOTS: usize = 2048;

/// Limits on the host's memory, in bytes, and on how close snapshots lie.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    pub(crate) snapshots: usize,
    pub(crate) log: usize,
    pub(crate) least_gap: Cycles,
}

impl Budget {
    pub(crate) const USUAL: Budget = Budget { snapshots: 80 << 20, log: 112 << 20, least_gap: Cycles(100_000) };
}

pub(crate) struct History {
    /// In order of time, and never empty.
    snapshots: Vec<Snapshot>,
    weight: usize,
    budget: Budget,
    slice: Duration,
    has_forgotten: bool,
}

impl History {
    pub(crate) fn new(debuggee: &mut Debuggee) -> History {
        let mut history =
            History { snapshots: Vec::new(), weight: 0, budget: Budget::USUAL, slice: SLICE, has_forgotten: false };
        history.keep(debuggee);
        history
    }

    #[cfg(test)]
    pub(crate) fn set_budget(&mut self, budget: Budget) {
        self.budget = budget;
    }

    /// How long the machine should run before [`History::note`] is called.
    pub(crate) fn slice(&self) -> Duration {
        self.slice
    }

    pub(crate) fn start(&self) -> Moment {
        self.snapshots.first().map(Snapshot::moment).unwrap_or_default()
    }

    /// Whether the start is no longer that of the run.
    pub(crate) fn has_forgotten(&self) -> bool {
        self.has_forgotten
    }

    /// How many snapshots there are, and what they and the log take of the host's memory.
    pub(crate) fn size(&self, debuggee: &Debuggee) -> (usize, usize) {
        (self.snapshots.len(), self.weight + debuggee.log_size(self.start()).0)
    }

    /// For the end of a slice, in which the machine has run from `since`.
    pub(crate) fn note(&mut self, debuggee: &mut Debuggee, since: Moment) {
        let (now, index) = (debuggee.moment(), self.count_up_to(debuggee.moment()));
        let time = |index: usize| self.snapshots.get(index).map(|snapshot| snapshot.moment().cycles());
        let (before, after) = (time(index.saturating_sub(1)).unwrap_or_default(), time(index));
        // A stretch that is run again has its snapshots already, unless they have been thinned out.
        let is_sparse = after.is_none_or(|after| after - before > (now.cycles() - since.cycles()) * 3);
        if now.cycles() - before >= self.budget.least_gap && is_sparse {
            self.keep(debuggee);
        }
        self.trim_log(debuggee);
    }

    /// Goes to the latest snapshot that is not past `goal`, unless the machine is nearer as it is.
    pub(crate) fn approach(&mut self, goal: Goal, debuggee: &mut Debuggee) {
        let is_before = |moment: Moment| match goal {
            Goal::End => true,
            // One with as many steps may have tried the instruction already.
            Goal::Step(steps) => moment.steps() < steps,
            Goal::Moment(goal) => moment <= goal,
        };
        let now = debuggee.moment();
        let nearest = self.snapshots.iter().map(Snapshot::moment).rfind(|&moment| is_before(moment));
        if !is_before(now) || nearest > Some(now) {
            self.restore(nearest.unwrap_or(self.start()), debuggee);
        }
    }

    /// The time of the latest snapshot before `moment`.
    pub(crate) fn before(&self, moment: Moment) -> Option<Moment> {
        self.snapshots.iter().map(Snapshot::moment).rfind(|&other| other < moment)
    }

    /// Makes sure that the machine can come back to its frontier, and gives the moment that it is at then.
    pub(crate) fn prepare_to_leave(&mut self, debuggee: &mut Debuggee) -> Moment {
        if debuggee.frontier().is_none() {
            debuggee.show_output();
            self.keep(debuggee);
        }
        debuggee.moment()
    }

    /// Goes to the snapshot at `moment`, or else to the one before it.
    pub(crate) fn restore(&mut self, moment: Moment, debuggee: &mut Debuggee) {
        self.prepare_to_leave(debuggee);
        debuggee.restore(&self.snapshots[self.count_up_to(moment).saturating_sub(1)]);
    }

    pub(crate) fn drop_future(&mut self, now: Moment) {
        while self.snapshots.len() > self.count_up_to(now).max(1) {
            self.remove(self.snapshots.len() - 1);
        }
    }

    fn count_up_to(&self, moment: Moment) -> usize {
        self.snapshots.partition_point(|snapshot| snapshot.moment() <= moment)
    }

    fn keep(&mut self, debuggee: &mut Debuggee) {
        let (started, now) = (Instant::now(), debuggee.moment());
        let index = self.count_up_to(now);
        let snapshot = debuggee.snapshot(self.snapshots[..index].last());
        // One whole copy of a large cache must not leave the others without room.
        let allowed = self.budget.snapshots + snapshot.size();
        self.weight += snapshot.weight();
        self.snapshots.insert(index, snapshot);
        if index > 0 && self.snapshots[index - 1].moment() == now {
            self.remove(index - 1);
        }
        while (self.weight > allowed || self.snapshots.len() > MOST_SNAPSHOTS)
            && let Some(index) = self.least_missed(now.cycles())
        {
            self.remove(index);
        }
        self.slice = SLICE.max(started.elapsed() * RUNNING_SHARE);
    }

    /// The one that leaves the smallest gap for its distance from the present. The first and the last stay.
    fn least_missed(&self, now: Cycles) -> Option<usize> {
        let loss = |[before, own, after]: &[Snapshot; 3]| {
            let gap = after.moment().cycles() - before.moment().cycles();
            gap.0 as f64 / (own.moment().cycles().0.abs_diff(now.0) + 1) as f64
        };
        let losses = self.snapshots.array_windows().map(loss).enumerate();
        losses.min_by(|(_, one), (_, other)| one.total_cmp(other)).map(|(index, _)| index + 1)
    }

    /// Forgets about the oldest quarter of a log that has grown too large.
    fn trim_log(&mut self, debuggee: &mut Debuggee) {
        if debuggee.log_size(self.start()).0 <= self.budget.log {
            return;
        }
        self.keep(debuggee);
        let past = &self.snapshots[..self.count_up_to(debuggee.moment())];
        let kept = past.partition_point(|snapshot| debuggee.log_size(snapshot.moment()).1 < self.budget.log / 4);
        (0..kept.min(past.len() - 1)).for_each(|_| self.remove(0));
        debuggee.forget_before(self.start());
        self.has_forgotten = true;
    }

    fn remove(&mut self, index: usize) {
        self.weight = self.weight.saturating_sub(self.snapshots.remove(index).weight());
    }
}
