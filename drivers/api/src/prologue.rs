//! What a driver says about itself. Listings and the checking of `--dev` are made from it.

use crate::{ControlCommand, OptionInfo, OptionSpec};

/// The version of the driver interface that this crate defines.
pub const ABI_VERSION: u32 = 1;

/// What the machine puts between a program and the driver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Direct transfers of bytes: [`CharDriver`](crate::CharDriver).
    Character,
    /// A buffer cache and a request queue: [`BlockDriver`](crate::BlockDriver).
    Block,
}

/// What a driver expects between `DRIVER:` and its options.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// Nothing.
    None,
    /// A path, or `-` for the standard streams. The machine keeps the driver from writing over
    /// the program or another device's file, unless the user gave it a `mode=` option.
    File,
}

/// A driver's description of itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct Prologue {
    /// What stands before the colon in `--dev`.
    pub name: &'static str,
    /// What it is, in a few words.
    pub summary: &'static str,
    /// Which trait it implements.
    pub kind: Kind,
    /// The [`ABI_VERSION`] that it was built against.
    pub abi_version: u32,
    /// What it is attached to.
    pub target: Target,
    /// Its own options. `latency=`, `eof=` and a block device's `readahead=` are the machine's.
    pub options: Vec<OptionInfo>,
    /// The control commands that it understands.
    pub controls: Vec<ControlCommand>,
    /// Whether the machine may read ahead and delay writes.
    pub batched: bool,
}

impl Prologue {
    /// A batched character driver with no target, options or control commands.
    pub fn character(name: &'static str, summary: &'static str) -> Prologue {
        Prologue {
            name,
            summary,
            kind: Kind::Character,
            abi_version: ABI_VERSION,
            target: Target::None,
            options: Vec::new(),
            controls: Vec::new(),
            batched: true,
        }
    }

    /// A block driver with no target, options or control commands.
    pub fn block(name: &'static str, summary: &'static str) -> Prologue {
        Prologue { kind: Kind::Block, ..Prologue::character(name, summary) }
    }

    /// Asks for a target.
    pub fn target(self, target: Target) -> Prologue {
        Prologue { target, ..self }
    }

    /// Adds an option.
    pub fn option<T: Copy>(mut self, option: OptionSpec<T>) -> Prologue {
        self.options.push(option.info());
        self
    }

    /// Adds a control command.
    pub fn control(mut self, command: ControlCommand) -> Prologue {
        self.controls.push(command);
        self
    }

    /// Asks for a call at the very cycle of each TD and each transfer, a byte at a time.
    /// That is slower, and is for a driver whose answers depend on the clock.
    pub fn unbatched(self) -> Prologue {
        Prologue { batched: false, ..self }
    }
}
