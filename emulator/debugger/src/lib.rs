//! `sicemu debug`: one core, behind a prompt or a full-screen view.
//!
//! Its commands are promised to users. This Rust interface is only for the `sicemu` command.
#![doc(hidden)]

mod choice;
mod commands;
mod debugger;
mod expression;
mod front;
mod history;
mod hit;
mod keys;
mod motion;
mod points;
mod program;
mod prompt;
mod show;
mod signals;
#[cfg(test)]
mod tests;
mod tui;
mod watcher;

use std::num::NonZeroU64;
use std::path::PathBuf;
use std::time::Duration;

use sicemu_isa::Diagnostic;
use sicemu_machine::{Machine, Observer, Stop};
use sicemu_screens::Console;

/// What the command line provides.
pub trait Workshop {
    /// Assembles the program again, and makes a machine for it if it can. The text has the warnings and errors.
    fn load(&mut self) -> (Option<Machine>, String);

    /// Whatever traces or profiles the run of the latest machine.
    fn observer(&mut self) -> Option<&mut dyn Observer>;
}

/// How the user meets the debugger.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Manner {
    /// At a prompt, before the first instruction.
    #[default]
    Prompt,
    /// In the full-screen view.
    FullScreen,
    /// At a prompt, and only if the run ends in a fault.
    OnFault,
}

/// What is chosen on the command line.
#[derive(Default)]
pub struct Options {
    /// How the user meets the debugger.
    pub manner: Manner,
    /// Files of commands, each with its text.
    pub scripts: Vec<(PathBuf, String)>,
    /// The screens that the machine has.
    pub console: Console,
    /// Cycles a second, until the user chooses another speed.
    pub speed: Option<NonZeroU64>,
    /// How long one command may run.
    pub timeout: Option<Duration>,
}

/// The last machine, as far as it came, with its devices closed.
pub struct Outcome {
    /// For its results.
    pub machine: Machine,
    /// [`Stop::Interrupted`] if the user left before the end.
    pub stop: Stop,
    /// Whether the user has been told why it stopped.
    pub is_explained: bool,
    /// Whether the user has had the chance to give commands.
    pub was_entered: bool,
}

/// Debugs a machine that has not run, until the user leaves. A process can do so once.
pub fn debug(machine: Machine, workshop: &mut dyn Workshop, options: &Options) -> Result<Outcome, Diagnostic> {
    match options.manner {
        Manner::FullScreen => tui::run(machine, workshop, options),
        Manner::Prompt | Manner::OnFault => Ok(prompt::run(machine, workshop, options)),
    }
}
