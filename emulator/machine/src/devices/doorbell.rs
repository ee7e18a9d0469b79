//! How other threads wake a machine that waits, and what makes it give up.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Wake, Waker};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, bounded};
use sicemu_driver_api::{Error, Result};

/// A ring before the wait is not lost.
pub(crate) struct Doorbell {
    waker: Waker,
    rung: Receiver<()>,
    /// A ring has ended a pause, and whoever it was for has yet to hear it.
    owes_ring: Cell<bool>,
    pub(crate) is_stop_requested: Arc<AtomicBool>,
    /// No wait goes past it.
    pub(crate) deadline: Cell<Option<Instant>>,
    /// A driver has been told to give up, so its error is no fault of the device.
    pub(crate) has_cut_short: Cell<bool>,
}

struct Button(Sender<()>);

impl Wake for Button {
    fn wake(self: Arc<Self>) {
        // If the channel is full, the bell has been rung already.
        let _ = self.0.try_send(());
    }
}

impl Doorbell {
    pub(super) fn new() -> Doorbell {
        let (button, rung) = bounded(1);
        Doorbell {
            waker: Arc::new(Button(button)).into(),
            rung,
            owes_ring: Cell::default(),
            is_stop_requested: Arc::default(),
            deadline: Cell::default(),
            has_cut_short: Cell::default(),
        }
    }

    pub(crate) fn waker(&self) -> Waker {
        self.waker.clone()
    }

    /// Sleeps until the bell rings or `until` passes, and says whether it rang.
    pub(crate) fn wait(&self, until: Option<Instant>) -> bool {
        self.owes_ring.take() || self.sleep(until)
    }

    /// The same for a caller that will not look at every device afterwards, so the ring is kept for the next wait.
    pub(crate) fn pause(&self, until: Option<Instant>) {
        if self.sleep(until) {
            self.owes_ring.set(true);
        }
    }

    /// [`Host::wait`](sicemu_driver_api::Host::wait).
    pub(crate) fn wait_in_driver(&self, at_most: Duration) -> Result<()> {
        let now = Instant::now();
        if self.is_stop_requested.load(Ordering::Relaxed) || self.deadline.get().is_some_and(|deadline| now >= deadline)
        {
            self.has_cut_short.set(true);
            return Err(Error::new("the run was stopped while the device waited"));
        }
        if !at_most.is_zero() {
            self.pause(now.checked_add(at_most));
        }
        Ok(())
    }

    /// Lets a run go on under the debugger. Says whether a stop had been requested.
    pub(crate) fn withdraw_stop(&self) -> bool {
        self.has_cut_short.set(false);
        self.is_stop_requested.swap(false, Ordering::Relaxed)
    }

    fn sleep(&self, until: Option<Instant>) -> bool {
        match until.into_iter().chain(self.deadline.get()).min() {
            Some(until) => self.rung.recv_deadline(until).is_ok(),
            None => self.rung.recv().is_ok(),
        }
    }
}
