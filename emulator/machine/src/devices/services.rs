//! The machine's side of [`Host`].

use std::fmt;
use std::ops::Range;
use std::task::Waker;
use std::time::Duration;

use sicemu_driver_api::{Control, Host, Result};
use sicemu_isa::Diagnostic;

use super::Doorbell;
use crate::journal::Journal;
use crate::{Cycles, DeviceCode, Occupation, Part};

pub(super) struct Services {
    pub(super) doorbell: Doorbell,
    pub(super) notify: Box<dyn FnMut(&Diagnostic) + Send>,
    pub(super) journal: Journal,
}

impl Services {
    pub(super) fn new() -> Services {
        Services { doorbell: Doorbell::new(), notify: Box::new(|_| {}), journal: Journal::default() }
    }

    pub(super) fn for_call(&mut self, device: DeviceCode, now: Cycles) -> Call<'_> {
        Call { services: self, device, now }
    }
}

/// The services as one device gets them at one moment.
pub(super) struct Call<'a> {
    services: &'a mut Services,
    device: DeviceCode,
    now: Cycles,
}

impl Call<'_> {
    pub(super) fn trace(&mut self, text: fmt::Arguments) {
        self.services.journal.note(self.now, Part::Driver(self.device), text);
    }

    pub(super) fn note_work(&mut self, cycles: Range<Cycles>) {
        self.services.journal.note_period(Occupation::Device(self.device), cycles);
    }

    pub(super) fn trace_control(&mut self, control: &Control) {
        self.trace(format_args!("control {:X}: {}", control.command.code, control.command.summary));
    }
}

impl Host for Call<'_> {
    fn now(&self) -> Cycles {
        self.now
    }

    fn waker(&self) -> Waker {
        self.services.doorbell.waker()
    }

    fn wait(&mut self, at_most: Duration) -> Result<()> {
        self.services.doorbell.wait_in_driver(at_most)
    }

    fn log(&mut self, message: &str) {
        (self.services.notify)(&Diagnostic::note(message).at(format_args!("device {}", self.device)));
    }
}
