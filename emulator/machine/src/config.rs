//! Everything about a run that is chosen before it starts.

use std::num::{NonZeroU32, NonZeroU64};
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
    /// The buffer cache that the block devices share.
    pub cache: CacheConfig,
    /// What the other device codes mean.
    pub default_devices: DefaultDevices,
    /// Files that no device may write without `mode=`, such as the program's own.
    pub protected_files: Vec<PathBuf>,
    /// A file that gets, or gives, all of the run's input.
    pub recording: Option<Recording>,
}

/// What to do with a recording. Either leaves the `native` engine out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Recording {
    /// Write all that the devices answer, and when, to this file.
    Record(PathBuf),
    /// Repeat the run in this file, cycle for cycle. The devices are only written, and only if they are plain outputs.
    Replay(PathBuf),
}

/// A way to carry out instructions. All give the same cycles, registers, memory and output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The plain reference interpreter.
    Step,
    /// Decodes each instruction once, and charges whole blocks at a time.
    Blocks,
    /// Compiles to host code from the first instruction on. Where the host allows none, it is `Blocks`.
    Native,
    /// Starts as `Blocks`, and compiles what has run long enough to repay that.
    #[default]
    Auto,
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

/// The buffer cache, and the request queues behind it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CacheConfig {
    /// How many blocks it holds. A buffer takes host memory only once it is used.
    pub buffers: NonZeroU32,
    /// Which buffer is reused when all are taken.
    pub policy: CachePolicy,
    /// Which waiting request a disk serves next.
    pub scheduler: DiskScheduler,
}

impl Default for CacheConfig {
    fn default() -> CacheConfig {
        const BUFFERS: NonZeroU32 = NonZeroU32::new(64).unwrap();
        CacheConfig { buffers: BUFFERS, policy: CachePolicy::default(), scheduler: DiskScheduler::default() }
    }
}

impl CacheConfig {
    /// A number of buffers that a user may ask for.
    #[doc(hidden)]
    pub fn buffer_count(count: u64) -> Result<NonZeroU32, String> {
        const MAX_BUFFERS: u64 = 1 << 20;
        let buffers = NonZeroU32::new(count as u32).filter(|_| count <= MAX_BUFFERS);
        buffers.ok_or_else(|| format!("expected a number from 1 to {MAX_BUFFERS}"))
    }
}

/// Which buffer the cache reuses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CachePolicy {
    /// The one that has gone unused the longest.
    #[default]
    Lru,
    /// The one that was filled first.
    Fifo,
    /// The same, but one that has been used since the hand last passed it gets a second chance.
    Clock,
}

/// Which waiting request a disk serves next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DiskScheduler {
    /// The one that came first.
    #[default]
    Fcfs,
    /// The one nearest the last block served.
    Sstf,
    /// The nearest in the direction of travel, which turns when there is none.
    Elevator,
}
