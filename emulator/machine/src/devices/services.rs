//! The machine's side of [`Host`].

use std::fmt;
use std::sync::Arc;
use std::task::{Wake, Waker};
use std::time::Instant;

use crossbeam_channel::{Receiver, Sender, bounded};
use sicemu_driver_api::{Control, Host};
use sicemu_isa::Diagnostic;

use crate::journal::Journal;
use crate::{Cycles, DeviceCode, Part};

/// How other threads wake a machine that waits. A ring before the wait is not lost.
pub(crate) struct Doorbell {
    waker: Waker,
    rung: Receiver<()>,
}

struct Button(Sender<()>);

impl Wake for Button {
    fn wake(self: Arc<Self>) {
        // If the channel is full, the bell has been rung already.
        let _ = self.0.try_send(());
    }
}

impl Doorbell {
    fn new() -> Doorbell {
        let (button, rung) = bounded(1);
        Doorbell { waker: Arc::new(Button(button)).into(), rung }
    }

    pub(crate) fn waker(&self) -> Waker {
        self.waker.clone()
    }

    /// Sleeps until the bell rings or `deadline` passes. The caller finds out which by looking.
    pub(crate) fn wait(&self, deadline: Option<Instant>) {
        let _ = match deadline {
            Some(deadline) => self.rung.recv_deadline(deadline).ok(),
            None => self.rung.recv().ok(),
        };
    }
}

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

    fn log(&mut self, message: &str) {
        (self.services.notify)(&Diagnostic::note(message).at(format_args!("device {}", self.device)));
    }
}
