//! Finds out where a run spends its cycles: by source line, macro call and subroutine, and over time.
//!
//! ```
//! use sicemu_machine::{Config, Machine, Program};
//! use sicemu_profile::Profiler;
//!
//! let source = "LOOP TIX #100\n JLT LOOP\nHALT J HALT";
//! let modules = sicemu_macrolib::assemble("p.asm".as_ref(), source, &Default::default()).unwrap().modules;
//! let mut machine = Machine::new(Program::link(modules, None)?, Config::default())?;
//! let mut profiler = Profiler::default();
//! machine.run(Some(&mut profiler));
//!
//! let hottest = &profiler.profile(&machine).lines[0];
//! assert_eq!((hottest.text.as_str(), hottest.runs, hottest.time.cycles), ("LOOP TIX #100", 100, 400));
//! # Ok::<(), sicemu_isa::Diagnostic>(())
//! ```

mod calls;
mod lines;
mod profiler;
mod timeline;

use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

pub use profiler::Profiler;
#[doc(hidden)]
pub use timeline::Timeline;

/// Each list has the most cycles first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Profile {
    /// The lines of the user's files that have run. They add up to the run's cycles.
    ///
    /// A call of a built-in macro is one line. Code without a source has a line for each instruction.
    pub lines: Vec<Line>,
    /// The macro calls in the user's files, each with all that it generated.
    pub macro_calls: Vec<Line>,
    /// The main program, what JSUB has called, and what interrupts and LPS have started.
    pub subroutines: Vec<Subroutine>,
}

/// A number of cycles, and the parts of it that were not spent computing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Time {
    /// All of them.
    pub cycles: u64,
    /// In a TD or TIO that answered busy, and the jump after it.
    pub polling: u64,
    /// In an RD or WD that had to wait.
    pub stalled: u64,
    /// After the instruction that made the CPU idle.
    pub idle: u64,
}

impl AddAssign for Time {
    fn add_assign(&mut self, other: Time) {
        self.cycles += other.cycles;
        self.polling += other.polling;
        self.stalled += other.stalled;
        self.idle += other.idle;
    }
}

/// A line of source, or an instruction.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Line {
    /// `None` for code without a source.
    pub file: Option<String>,
    /// Counted from 1.
    pub line: Option<usize>,
    /// Of its first instruction that ran, in hex.
    pub address: String,
    /// The statement, or the disassembled instruction.
    pub text: String,
    /// How often it was reached.
    pub runs: u64,
    /// What it took.
    #[serde(flatten)]
    pub time: Time,
}

/// A subroutine, an interrupt handler or a process.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Subroutine {
    /// Its label, or else its address.
    pub name: String,
    /// Where it starts, in hex.
    pub address: String,
    /// How often it was called or started.
    pub calls: u64,
    /// The cycles of it and of all that it called.
    pub total_cycles: u64,
    /// What its own instructions took. These add up to the run's cycles.
    #[serde(flatten)]
    pub time: Time,
}
