//! The services that the machine offers a driver.

use std::task::Waker;
use std::time::Duration;

use crate::{Cycles, Result};

/// Passed to every entry point.
pub trait Host {
    /// The simulated clock. A driver that is no live source has no other, so that runs repeat exactly.
    fn now(&self) -> Cycles;

    /// Wakes a machine that is waiting for input. It can be kept, and used from any thread.
    fn waker(&self) -> Waker;

    /// Sleeps, with the clock stopped, until the waker is used or `at_most` has passed; or less long, for no reason.
    ///
    /// It is for a write that has to wait, or long work. It fails after Ctrl-C or the timeout: pass that error on.
    fn wait(&mut self, at_most: Duration) -> Result<()>;

    /// Tells the user something, on standard error, with the device's code in front.
    fn log(&mut self, message: &str);
}
