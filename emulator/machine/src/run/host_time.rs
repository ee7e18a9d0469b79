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
    /// When cycle 0 was, not counting waits for input.
    origin: Instant,
    timeout: Option<(Instant, Duration)>,
}

impl HostTime {
    pub(super) fn new(speed: Option<NonZeroU64>, doorbell: &Doorbell) -> HostTime {
        let stopper = Stopper { is_requested: doorbell.is_stop_requested.clone(), waker: doorbell.waker() };
        HostTime { stopper, speed, origin: Instant::now(), timeout: None }
    }

    pub(super) fn stopper(&self) -> Stopper {
        self.stopper.clone()
    }

    pub(super) fn start(&mut self, timeout: Option<Duration>, doorbell: &Doorbell) {
        let now = Instant::now();
        self.origin = now;
        self.timeout = timeout.and_then(|length| Some((now.checked_add(length)?, length)));
        doorbell.deadline.set(self.timeout.map(|(deadline, _)| deadline));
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

    /// Sleeps until the host's clock has caught up with `now`.
    pub(super) fn keep_pace(&self, now: Cycles, doorbell: &Doorbell) -> Result<(), Stop> {
        let Some(speed) = self.speed else { return Ok(()) };
        let elapsed = Duration::try_from_secs_f64(now.0 as f64 / speed.get() as f64).ok();
        let due = elapsed.and_then(|elapsed| self.origin.checked_add(elapsed));
        while due.is_none_or(|due| Instant::now() < due) {
            self.sleep(|| doorbell.pause(due))?;
        }
        Ok(())
    }

    /// The simulated clock stands still meanwhile, and is not made up for afterwards.
    pub(super) fn wait_for_input(&mut self, at_most: Option<Duration>, doorbell: &Doorbell) -> Result<(), Stop> {
        let start = Instant::now();
        self.sleep(|| doorbell.wait(at_most.and_then(|length| start.checked_add(length))))?;
        self.origin += start.elapsed();
        Ok(())
    }

    fn sleep(&self, sleep: impl FnOnce()) -> Result<(), Stop> {
        self.check()?;
        sleep();
        self.check()
    }
}
