//! All that ties a run to the host's clock: the timeout, the chosen speed, waiting, and Ctrl-C.

use std::num::NonZeroU64;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::Waker;
use std::time::{Duration, Instant};

use super::{Limit, Stop};
use crate::Cycles;
use crate::devices::Doorbell;

/// Milliseconds of host time at most, even while tracing.
const CHECK_INTERVAL: Cycles = Cycles(1 << 18);
/// How often a slowed run shows its output and sleeps.
const PAUSES_PER_SECOND: u64 = 100;

/// Ends a run from another thread, as Ctrl-C does. Output still reaches its devices.
#[derive(Clone, Debug)]
pub struct Stopper {
    is_requested: Arc<AtomicBool>,
    waker: Waker,
}

impl Stopper {
    /// Makes the run end soon, with [`Stop::Interrupted`].
    pub fn stop(&self) {
        self.is_requested.store(true, Ordering::Relaxed);
        self.waker.wake_by_ref();
    }
}

pub(super) struct HostTime {
    stopper: Stopper,
    speed: Option<NonZeroU64>,
    /// When a certain cycle was, not counting waits for input.
    origin: (Instant, Cycles),
    /// When the debugger wants the machine back.
    recess: Option<Instant>,
    pub(super) is_in_recess: bool,
    timeout: Option<(Instant, Duration)>,
}

impl HostTime {
    pub(super) fn new(speed: Option<NonZeroU64>, doorbell: &Doorbell) -> HostTime {
        let stopper = Stopper { is_requested: doorbell.is_stop_requested.clone(), waker: doorbell.waker() };
        HostTime {
            stopper,
            speed,
            origin: (Instant::now(), Cycles(0)),
            recess: None,
            is_in_recess: false,
            timeout: None,
        }
    }

    pub(super) fn stopper(&self) -> Stopper {
        self.stopper.clone()
    }

    pub(super) fn start(&mut self, timeout: Option<Duration>, doorbell: &Doorbell) {
        let now = Instant::now();
        self.origin.0 = now;
        self.timeout = timeout.and_then(|length| Some((now.checked_add(length)?, length)));
        doorbell.deadline.set(self.timeout.map(|(deadline, _)| deadline));
    }

    pub(super) fn set_speed(&mut self, speed: Option<NonZeroU64>, now: Cycles) {
        (self.speed, self.origin) = (speed, (Instant::now(), now));
    }

    pub(super) fn set_recess(&mut self, recess: Option<Instant>) {
        (self.recess, self.is_in_recess) = (recess, false);
    }

    pub(super) fn pace_interval(&self) -> Option<Cycles> {
        self.speed.map(|speed| Cycles(speed.get().div_ceil(PAUSES_PER_SECOND)))
    }

    pub(super) fn check_interval(&self) -> Cycles {
        self.pace_interval().map_or(CHECK_INTERVAL, |interval| interval.min(CHECK_INTERVAL))
    }

    pub(super) fn check(&self) -> Result<(), Stop> {
        match self.timeout {
            _ if self.stopper.is_requested.load(Ordering::Relaxed) => Err(Stop::Interrupted),
            Some((deadline, length)) if Instant::now() >= deadline => Err(Stop::Limit(Limit::Timeout(length))),
            _ => Ok(()),
        }
    }

    /// Sleeps until the host's clock has caught up with `now`. False if the recess comes first.
    pub(super) fn keep_pace(&mut self, now: Cycles, doorbell: &Doorbell) -> Result<bool, Stop> {
        self.look_for_recess();
        let Some(speed) = self.speed else { return Ok(true) };
        let elapsed = Duration::try_from_secs_f64((now - self.origin.1).0 as f64 / speed.get() as f64).ok();
        let due = elapsed.and_then(|elapsed| self.origin.0.checked_add(elapsed));
        while due.is_none_or(|due| Instant::now() < due) {
            if self.is_in_recess {
                return Ok(false);
            }
            self.sleep(due, |until| doorbell.pause(until))?;
        }
        Ok(true)
    }

    /// The simulated clock stands still meanwhile, and is not made up for afterwards. False if the recess comes first.
    pub(super) fn wait_for_input(&mut self, until: Option<Instant>, doorbell: &Doorbell) -> Result<bool, Stop> {
        let start = Instant::now();
        let is_rung = self.sleep(until, |until| doorbell.wait(until))?;
        self.origin.0 += start.elapsed();
        Ok(is_rung || !self.is_in_recess || until.is_some_and(|until| Instant::now() >= until))
    }

    fn sleep<T>(&mut self, until: Option<Instant>, sleep: impl FnOnce(Option<Instant>) -> T) -> Result<T, Stop> {
        self.check()?;
        let outcome = sleep(until.into_iter().chain(self.recess).min());
        self.look_for_recess();
        self.check().map(|()| outcome)
    }

    fn look_for_recess(&mut self) {
        self.is_in_recess = self.recess.is_some_and(|recess| Instant::now() >= recess);
    }
}
