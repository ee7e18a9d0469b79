//! A cycle-counting SIC/XE machine and its linking loader.
//!
//! ```
//! use sicemu_isa::{Register, object};
//! use sicemu_machine::{Config, Cycles, Machine, Program, Stop};
//!
//! // LDA #42, then a jump to itself.
//! let file = object::read("p.obj", "HP     000000000006\nT0000000601002A3F2FFD\nE000000")?;
//! let mut machine = Machine::new(Program::link(file.sections, None)?, Config::default())?;
//!
//! assert_eq!(machine.run(None), Stop::Halt);
//! assert_eq!(machine.registers().word(Register::A).map(|a| a.signed()), Some(42));
//! assert_eq!(machine.cycles(), Cycles(8));
//! # Ok::<(), sicemu_isa::Diagnostic>(())
//! ```

#![cfg_attr(not(feature = "native"), allow(dead_code, unused, reason = "much is there for that engine alone"))]

mod blocks;
mod channels;
mod config;
mod cpu;
#[doc(hidden)]
pub mod debugging;
mod devices;
mod effect;
mod engines;
mod journal;
mod loader;
mod log;
#[cfg(feature = "native")]
mod native;
mod run;
mod sieve;
mod timing;

pub use channels::ChannelStats;
pub use config::{CacheConfig, CachePolicy, Config, DefaultDevices, DiskScheduler, Engine, Limits, Recording};
pub use cpu::{Fault, InterruptClass, Registers};
pub use devices::{CacheStats, ChannelNumber, DeviceCode, DeviceSpec, DeviceStats, common_options, is_same_file};
#[doc(hidden)]
pub use engines::NativeStats;
pub use journal::{Occupation, Occurrence, Part, Period};
pub use loader::Program;
pub use run::{
    CpuTime, Executed, Limit, Machine, MappedDevice, MappedMemory, NextTick, Observer, Repetition, Stop, Stopper,
};
pub use sicemu_driver_api::Cycles;
pub use timing::Timing;
