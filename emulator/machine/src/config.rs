//! Everything about a run that is chosen before it starts.

use std::num::NonZeroU64;
use std::path::PathBuf;
use std::time::Duration;

use sicemu_isa::{Dialect, Model};

use crate::{Cycles, DeviceSpec, Timing};

/// How to build a [`Machine`](crate::Machine). The default has no devices and no limits.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Config {
    /// Whose conventions the program follows.
    pub dialect: Dialect,
    /// SIC/XE or plain SIC.
    pub model: Model,
    /// Makes faults of the addressing that is otherwise tolerated, and of transfers on a busy device.
    pub strict: bool,
    /// How instructions are carried out.
    pub engine: Engine,
    /// What they cost.
    pub timing: Timing,
    /// When to give up.
    pub limits: Limits,
    /// Cycles a second of host time. `None` runs flat out.
    pub speed: Option<NonZeroU64>,
    /// The attached devices. Of two with one code, the later counts.
    pub devices: Vec<DeviceSpec>,
    /// What the other device codes mean.
    pub default_devices: DefaultDevices,
    /// Files that no device may write without `mode=`, such as the program's own.
    pub protected_files: Vec<PathBuf>,
}

/// A way to carry out instructions. All give the same cycles, registers, memory and output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The plain reference interpreter.
    Step,
    /// Decodes each instruction once, and charges whole blocks at a time.
    #[default]
    Blocks,
}

/// A run stops at the first instruction boundary at or past any of these.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Simulated time.
    pub cycles: Option<Cycles>,
    /// Instructions carried out.
    pub instructions: Option<u64>,
    /// Bytes written, to all devices together.
    pub output_bytes: Option<u64>,
    /// Host time, waiting for input included.
    pub timeout: Option<Duration>,
}

/// What a device code means when nothing is attached to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DefaultDevices {
    /// Nothing: a transfer is a device error.
    #[default]
    None,
    /// 00, 01 and 02 are standard input, output and error.
    Streams,
    /// Those, and the rest are the files `XX.dev` or `DEVXX` in the current folder.
    StreamsAndFiles,
}
