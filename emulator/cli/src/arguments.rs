//! The options of `run`, of the commands on files, and those that several commands share.

use std::ffi::OsString;
use std::num::{NonZeroU8, NonZeroU32};
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};
use sicemu_isa::{Address, Dialect};
use sicemu_machine::{CacheConfig, CachePolicy, DiskScheduler, Engine};
use sicemu_screens::Screen;

use crate::values::{self, Dump, Screenshot, Speed};

#[derive(Args)]
pub(crate) struct RunArguments {
    /// Sources or object files; several are linked
    #[arg(required = true, value_name = "PROGRAM")]
    pub(crate) programs: Vec<PathBuf>,

    /// Attach a device: F1=input.txt, 05=-, F1=file:in.txt,latency=100
    #[arg(long = "dev", value_name = "ID=SPEC", help_heading = "Devices")]
    pub(crate) devices: Vec<OsString>,
    /// Load drivers from a shared library, which is native code with your rights; repeatable
    #[arg(long = "plugin", value_name = "FILE", help_heading = "Devices")]
    pub(crate) plugins: Vec<PathBuf>,
    /// Do not fall back on the files XX.dev and DEVXX
    #[arg(long, help_heading = "Devices")]
    pub(crate) no_default_devices: bool,
    /// How many blocks the buffer cache of the disks holds
    #[arg(long, value_name = "N", default_value_t = CacheConfig::default().buffers, value_parser = values::buffers)]
    #[arg(help_heading = "Devices")]
    pub(crate) cache_buffers: NonZeroU32,
    /// Which buffer it reuses
    #[arg(long, value_name = "POLICY", default_value = "lru", ignore_case = true, help_heading = "Devices")]
    pub(crate) cache_policy: PolicyName,
    /// Which waiting request a disk serves next
    #[arg(long, value_name = "SCHEDULER", default_value = "fcfs", ignore_case = true, help_heading = "Devices")]
    pub(crate) disk_scheduler: SchedulerName,

    #[command(flatten)]
    pub(crate) screens: ScreenArguments,

    #[command(flatten)]
    pub(crate) language: LanguageArguments,

    /// Relocate the program to this address
    #[arg(long, value_name = "HEX", value_parser = values::address, help_heading = "Machine")]
    pub(crate) load_at: Option<Address>,
    /// Cycle costs, in TOML
    #[arg(long, value_name = "FILE", help_heading = "Machine")]
    pub(crate) timing: Option<PathBuf>,
    /// Slow down to this many cycles a second: 500, 10k, 1M or max [default: max, or the machine's clock while a screen is drawn]
    #[arg(long, value_name = "HZ", value_parser = values::speed, help_heading = "Machine")]
    pub(crate) speed: Option<Speed>,
    /// How to run instructions; the results are the same
    #[arg(long, default_value = "auto", help_heading = "Machine")]
    pub(crate) engine: EngineName,

    /// Stop after this many cycles
    #[arg(long, value_name = "N", value_parser = values::count, help_heading = "Limits")]
    pub(crate) max_cycles: Option<u64>,
    /// Stop after this many instructions
    #[arg(long, value_name = "N", value_parser = values::count, help_heading = "Limits")]
    pub(crate) max_instructions: Option<u64>,
    /// Stop after this many bytes of output, on all devices together
    #[arg(long, value_name = "BYTES", value_parser = values::count, help_heading = "Limits")]
    pub(crate) max_output: Option<u64>,
    /// Stop after this much host time
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, help_heading = "Limits")]
    pub(crate) timeout: Option<Duration>,

    /// Print cycles, registers, and the use of devices, channels and the cache at the end
    #[arg(long, help_heading = "Results")]
    pub(crate) stats: bool,
    /// Write the outcome as JSON, however the run ends; - is standard output
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    pub(crate) report: Option<PathBuf>,
    /// Show LEN (decimal) bytes of memory at the end, in the report if there is one; repeatable
    #[arg(long = "dump", value_name = "HEX:LEN", value_parser = values::dump, help_heading = "Results")]
    pub(crate) dumps: Vec<Dump>,
    /// Write a line for each instruction, interrupt, channel command, driver call and cache event; - is standard output
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    pub(crate) trace: Option<PathBuf>,
    /// Print where the cycles went, by line, macro call and subroutine [default: on standard error]
    #[arg(long, value_name = "FILE", num_args = 0..=1, require_equals = true, help_heading = "Results")]
    pub(crate) profile: Option<Option<PathBuf>>,

    /// After a fault, enter the debugger there, with the run's history
    #[arg(long, help_heading = "Debugging")]
    pub(crate) debug_on_fault: bool,
    /// Save all input, with its timing, so that the run can be repeated
    #[arg(long, value_name = "FILE", help_heading = "Debugging")]
    pub(crate) record: Option<PathBuf>,
    /// Repeat a recorded run, cycle for cycle; --dev then only says where output goes
    #[arg(long, value_name = "FILE", conflicts_with = "record", help_heading = "Debugging")]
    pub(crate) replay: Option<PathBuf>,

    #[arg(short, hide = true, value_name = "OBJ", value_parser = values::only_for_asm)]
    output: Option<String>,
    #[arg(short, long, hide = true, value_name = "FILE", value_parser = values::only_for_asm)]
    listing: Option<String>,
}

impl RunArguments {
    pub(crate) fn profile_file(&self) -> Option<&PathBuf> {
        self.profile.as_ref()?.as_ref()
    }
}

#[derive(Args)]
#[command(next_help_heading = "Screens")]
pub(crate) struct ScreenArguments {
    /// Show a screen with a byte for each character [default: 80x25:B800]
    #[arg(long, value_name = "COLSxROWS[:HEX]", value_parser = |text: &str| values::screen(text, Screen::TEXT))]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "")]
    pub(crate) text_screen: Option<Screen>,
    /// Show a screen with a byte iirrggbb for each pixel [default: 64x64:A000]
    #[arg(long, value_name = "COLSxROWS[:HEX]", value_parser = |text: &str| values::screen(text, Screen::GRAPHIC))]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "")]
    pub(crate) graphic_screen: Option<Screen>,
    /// Store each key at this address, in upper case [default: C000]
    #[arg(long, value_name = "HEX", value_parser = values::keyboard)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "")]
    pub(crate) keyboard: Option<Address>,
    /// Save the last frame as FILE.png or FILE.txt; - is text on standard output; repeatable
    #[arg(long = "screenshot", value_name = "FILE", value_parser = values::screenshot())]
    pub(crate) screenshots: Vec<Screenshot>,
    /// Dots across each pixel of a PNG
    #[arg(long, value_name = "N", default_value = "1")]
    pub(crate) screenshot_scale: NonZeroU8,
}

// What `run`, `asm` and `expand` share. A doc comment would become their summary.
#[derive(Args, Clone, Serialize, Deserialize)]
#[command(next_help_heading = "Language")]
pub(crate) struct LanguageArguments {
    /// Whose conventions the program follows [default: beck]
    #[arg(long, ignore_case = true)]
    pub(crate) dialect: Option<DialectName>,
    /// Plain SIC: 15-bit addresses, 32 KiB, and no XE instructions
    #[arg(long)]
    pub(crate) sic: bool,
    /// Tolerate no addressing beyond the book's, and no RD or WD on a busy device
    #[arg(long)]
    pub(crate) strict: bool,
    /// Look in this folder for .mac libraries and included files; repeatable
    #[arg(short = 'I', value_name = "DIR")]
    pub(crate) folders: Vec<PathBuf>,
    /// Do not look up unknown operations in the built-in macro library
    #[arg(long)]
    pub(crate) no_library: bool,
    /// Do not print warnings about sources and object files
    #[arg(short = 'w', long)]
    pub(crate) no_warnings: bool,
}

#[derive(Args)]
pub(crate) struct AsmArguments {
    /// An assembly source
    pub(crate) source: PathBuf,
    /// Where to write the object file; - is standard output [default: SOURCE, ending in .obj]
    #[arg(short, long, value_name = "OBJ")]
    pub(crate) output: Option<PathBuf>,
    /// Write a listing, with a symbol table and cross references; - is standard output
    #[arg(short, long, value_name = "FILE")]
    pub(crate) listing: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) language: LanguageArguments,
}

#[derive(Args)]
pub(crate) struct ExpandArguments {
    /// An assembly source, or any other text
    pub(crate) source: PathBuf,
    /// Where to write the result; - is standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    pub(crate) output: PathBuf,
    /// Print the macro processor's tables after the text
    #[arg(long)]
    pub(crate) tables: bool,
    /// What starts a comment line [default: . or ; or //]
    #[arg(long, value_name = "TEXT", value_parser = values::comment_marker, allow_hyphen_values = true)]
    pub(crate) comment_marker: Option<String>,
    /// What starts the name of a parameter
    #[arg(long, value_name = "CHAR", default_value = "&", value_parser = values::parameter_sign)]
    pub(crate) parameter_sign: char,
    #[command(flatten)]
    pub(crate) language: LanguageArguments,
}

#[derive(Args)]
pub(crate) struct LinkArguments {
    /// Object files, in the order in which they are to lie in memory
    #[arg(required = true, value_name = "OBJ")]
    pub(crate) objects: Vec<PathBuf>,
    /// Where to write the result; - is standard output
    #[arg(short, long, value_name = "OBJ")]
    pub(crate) output: PathBuf,
    /// Relocate the program to this address
    #[arg(long, value_name = "HEX", value_parser = values::address)]
    pub(crate) load_at: Option<Address>,
}

#[derive(Args)]
pub(crate) struct DisasmArguments {
    /// An object file
    #[arg(value_name = "OBJ")]
    pub(crate) object: PathBuf,
    /// Where to write the source; - is standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    pub(crate) output: PathBuf,
}

#[derive(Clone, Copy, ValueEnum, Serialize, Deserialize)]
pub(crate) enum DialectName {
    Beck,
    Sictools,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
pub(crate) enum EngineName {
    Auto,
    Step,
    Blocks,
    Native,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum PolicyName {
    Lru,
    Fifo,
    Clock,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum SchedulerName {
    Fcfs,
    Sstf,
    Elevator,
}

impl From<DialectName> for Dialect {
    fn from(name: DialectName) -> Dialect {
        match name {
            DialectName::Beck => Dialect::Beck,
            DialectName::Sictools => Dialect::SicTools,
        }
    }
}

impl From<EngineName> for Engine {
    fn from(name: EngineName) -> Engine {
        match name {
            EngineName::Auto => Engine::Auto,
            EngineName::Step => Engine::Step,
            EngineName::Blocks => Engine::Blocks,
            EngineName::Native => Engine::Native,
        }
    }
}

impl From<PolicyName> for CachePolicy {
    fn from(name: PolicyName) -> CachePolicy {
        match name {
            PolicyName::Lru => CachePolicy::Lru,
            PolicyName::Fifo => CachePolicy::Fifo,
            PolicyName::Clock => CachePolicy::Clock,
        }
    }
}

impl From<SchedulerName> for DiskScheduler {
    fn from(name: SchedulerName) -> DiskScheduler {
        match name {
            SchedulerName::Fcfs => DiskScheduler::Fcfs,
            SchedulerName::Sstf => DiskScheduler::Sstf,
            SchedulerName::Elevator => DiskScheduler::Elevator,
        }
    }
}
