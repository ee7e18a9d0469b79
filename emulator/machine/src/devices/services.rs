//! All that lies beyond the ports, and that a snapshot therefore leaves out: the drivers, the user and the log.

use std::task::Waker;
use std::time::Duration;

use sicemu_driver_api::{Host, Result};
use sicemu_isa::Diagnostic;

use super::Doorbell;
use super::attachment::Attachment;
use super::call::Call;
use crate::journal::Journal;
use crate::log::Log;
use crate::{Cycles, DeviceCode, DeviceSpec};

pub(super) struct Services {
    pub(super) outside: Outside,
    pub(super) journal: Journal,
    pub(super) log: Option<Box<Log>>,
    /// By device code.
    pub(super) attachments: Vec<Option<Box<Attachment>>>,
}

pub(super) struct Outside {
    pub(super) doorbell: Doorbell,
    pub(super) notify: Box<dyn FnMut(&Diagnostic) + Send>,
    /// The machine is doing what it has done before, so all has been told and written already.
    pub(super) is_repeating: bool,
}

impl Services {
    pub(super) fn new(devices: &[DeviceSpec]) -> Services {
        let mut services = Services {
            outside: Outside { doorbell: Doorbell::new(), notify: Box::new(|_| {}), is_repeating: false },
            journal: Journal::default(),
            log: None,
            attachments: std::iter::repeat_with(|| None).take(DeviceCode::COUNT).collect(),
        };
        devices.iter().for_each(|spec| services.attach(spec.clone(), false));
        services
    }

    pub(super) fn attach(&mut self, spec: DeviceSpec, is_default: bool) {
        let index = spec.code.index();
        self.attachments[index] = Some(Box::new(Attachment::new(spec, is_default)));
    }

    pub(super) fn spec(&self, code: DeviceCode) -> Option<&DeviceSpec> {
        self.attachments[code.index()].as_ref().map(|attachment| &attachment.spec)
    }

    pub(super) fn specs(&self) -> impl Iterator<Item = &DeviceSpec> {
        self.attachments.iter().flatten().map(|attachment| &attachment.spec)
    }

    pub(super) fn is_replaying_file(&self) -> bool {
        self.log.as_ref().is_some_and(|log| log.is_from_file())
    }

    #[inline]
    pub(super) fn for_call(&mut self, device: DeviceCode, now: Cycles) -> Call<'_> {
        Call { services: self, device, now }
    }
}

impl Outside {
    pub(super) fn tell(&mut self, notice: &Diagnostic) {
        if !self.is_repeating {
            (self.notify)(notice);
        }
    }
}

/// The services as one driver gets them at one moment.
pub(super) struct DriverHost<'a> {
    pub(super) outside: &'a mut Outside,
    pub(super) device: DeviceCode,
    pub(super) now: Cycles,
}

impl Host for DriverHost<'_> {
    fn now(&self) -> Cycles {
        self.now
    }

    fn waker(&self) -> Waker {
        self.outside.doorbell.waker()
    }

    fn wait(&mut self, at_most: Duration) -> Result<()> {
        self.outside.doorbell.wait_in_driver(at_most)
    }

    fn log(&mut self, message: &str) {
        self.outside.tell(&Diagnostic::note(message).at(format_args!("device {}", self.device)));
    }
}
