//! Exit statuses.

use sicemu_isa::Diagnostic;

#[derive(Clone, Copy, PartialEq, Eq)]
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
