//! How a run ends.

use std::fmt;
use std::time::Duration;

use sicemu_isa::Diagnostic;

use crate::{Cycles, Fault};

/// Why the machine stopped.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The program jumped to itself, idled or returned through its first L, and nothing was left to happen.
    Halt,
    /// An instruction could not be carried out, and no handler could take over.
    Fault(Fault),
    /// One of the [`Limits`](crate::Limits) was reached.
    Limit(Limit),
    /// A device or the observer failed.
    DeviceError(Diagnostic),
    /// A [`Stopper`](crate::Stopper) was used.
    Interrupted,
}

/// The limit that stopped a run, with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// Simulated time.
    Cycles(Cycles),
    /// Instructions carried out.
    Instructions(u64),
    /// Bytes written.
    OutputBytes(u64),
    /// Host time.
    Timeout(Duration),
}

impl Limit {
    /// The command-line option that sets it, without the dashes.
    #[doc(hidden)]
    pub fn option_name(self) -> &'static str {
        match self {
            Limit::Cycles(_) => "max-cycles",
            Limit::Instructions(_) => "max-instructions",
            Limit::OutputBytes(_) => "max-output",
            Limit::Timeout(_) => "timeout",
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Limit::Cycles(cycles) => write!(f, "{cycles} cycles"),
            Limit::Instructions(count) => write!(f, "{count} instructions"),
            Limit::OutputBytes(count) => write!(f, "{count} bytes of output"),
            Limit::Timeout(time) => write!(f, "{} s", time.as_secs_f64()),
        }
    }
}
