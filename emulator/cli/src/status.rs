//! Exit statuses.

use serde::{Deserialize, Serialize};
use sicemu_isa::Diagnostic;
use sicemu_machine::Stop;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Status {
    Success = 0,
    BadFile = 1,
    Usage = 2,
    Fault = 3,
    Limit = 4,
    DeviceError = 5,
    Interrupted = 130,
}

/// Why a command could not do its work.
pub(crate) struct Failure {
    pub(crate) status: Status,
    pub(crate) message: Diagnostic,
}

impl Status {
    pub(crate) fn of(stop: &Stop) -> Status {
        match stop {
            Stop::Halt => Status::Success,
            Stop::Fault(_) => Status::Fault,
            Stop::Limit(_) => Status::Limit,
            Stop::Interrupted => Status::Interrupted,
            _ => Status::DeviceError,
        }
    }

    /// The `stop` of a report.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Status::Success => "halt",
            Status::BadFile | Status::Usage => "bad-program",
            Status::Fault => "fault",
            Status::Limit => "limit",
            Status::DeviceError => "device-error",
            Status::Interrupted => "interrupted",
        }
    }

    pub(crate) fn because(self, message: Diagnostic) -> Failure {
        Failure { status: self, message }
    }
}

pub(crate) trait OrStatus<T> {
    fn or_status(self, status: Status) -> Result<T, Failure>;
}

impl<T> OrStatus<T> for Result<T, Diagnostic> {
    fn or_status(self, status: Status) -> Result<T, Failure> {
        self.map_err(|message| status.because(message))
    }
}
