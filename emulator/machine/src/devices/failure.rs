//! A device's error, and how much it matters to a channel that meets it. For TD, RD and WD, any ends the run.

use sicemu_driver_api::Error;
use sicemu_isa::Diagnostic;

use crate::Stop;
use crate::cpu::Trap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gravity {
    /// The program's own mistake.
    Refusal,
    /// The device does not work.
    Breakdown,
    /// No status can make up for it, as when bytes are lost that the program was told had been written.
    Fatal,
}

#[derive(Clone)]
pub(crate) struct DeviceFailure {
    pub(crate) message: Box<Diagnostic>,
    pub(crate) gravity: Gravity,
}

impl From<DeviceFailure> for Trap {
    fn from(failure: DeviceFailure) -> Trap {
        Trap::Device(failure.message)
    }
}

impl DeviceFailure {
    pub(crate) fn into_stop(self) -> Stop {
        Stop::DeviceError(*self.message)
    }
}

pub(crate) fn explain(error: &Error) -> Diagnostic {
    error.help().into_iter().fold(Diagnostic::error(error.to_string()), Diagnostic::help)
}
