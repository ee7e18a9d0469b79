//! The services that the machine offers a driver.

use std::task::Waker;

use crate::Cycles;

/// Passed to every entry point.
pub trait Host {
    /// The simulated clock. A driver that is no live source has no other, so that runs repeat exactly.
    fn now(&self) -> Cycles;

    /// Wakes a machine that is waiting for input. It can be kept, and used from any thread.
    fn waker(&self) -> Waker;

    /// Tells the user something, on standard error, with the device's code in front.
    fn log(&mut self, message: &str);
}
