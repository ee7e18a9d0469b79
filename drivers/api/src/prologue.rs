//! What a driver says about itself. Listings and the checking of `--dev` are made from it.

use crate::{ControlCommand, OptionInfo, OptionSpec};

/// The version of the driver interface that this crate defines.
pub const ABI_VERSION: u32 = crate::abi::SICEMU_ABI_VERSION;

/// What the machine puts between a program and the driver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Direct transfers of bytes: [`CharDriver`](crate::CharDriver).
    Character,
    /// A buffer cache and a request queue: [`BlockDriver`](crate::BlockDriver).
    Block,
    /// It is itself pushed between a program and a character driver: [`Module`](crate::Module).
    Module,
}

/// What a driver expects between `DRIVER:` and its options.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// Nothing.
    None,
    /// A path, or `-` for the standard streams. The machine keeps the driver from writing over the program or
    /// another device's file, unless it has an option `mode` and the user has made that `w`, `a` or `rw`.
    File,
    /// The path of a file that the driver only reads. The machine keeps other devices from writing over it.
    Input,
    /// The same for a source of keystrokes, which is `-` if the user names none. Output may go to standard output.
    Terminal,
}

/// A driver's description of itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct Prologue {
    /// What stands before the colon in `--dev`, or after `push=`.
    pub name: &'static str,
    /// What it is, in a few words.
    pub summary: &'static str,
    /// Which trait it implements.
    pub kind: Kind,
    /// The [`ABI_VERSION`] that it was built against.
    pub abi_version: u32,
    /// What it is attached to.
    pub target: Target,
    /// Its own options. `latency=`, `eof=`, `push=` and `readahead=` are the machine's.
    pub options: Vec<OptionInfo>,
    /// The control commands that it understands.
    pub controls: Vec<ControlCommand>,
    /// Whether the machine may read ahead and delay writes.
    pub is_batched: bool,
    /// See [`Prologue::live`].
    pub is_live: bool,
    /// See [`Prologue::keeps_records`].
    pub keeps_records: bool,
    /// See [`Prologue::reads_back`].
    pub reads_back: bool,
    /// See [`Prologue::defers_writing`].
    pub defers_writing: bool,
    /// See [`Prologue::example`].
    pub example: &'static str,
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
            is_batched: true,
            is_live: false,
            keeps_records: false,
            reads_back: false,
            defers_writing: false,
            example: "",
        }
    }

    /// A block driver with no target, options or control commands.
    pub fn block(name: &'static str, summary: &'static str) -> Prologue {
        Prologue { kind: Kind::Block, ..Prologue::character(name, summary) }
    }

    /// A module with no options.
    pub fn module(name: &'static str, summary: &'static str) -> Prologue {
        Prologue { kind: Kind::Module, ..Prologue::character(name, summary) }
    }

    /// Whether `--dev` could name such a driver: two or more letters, digits, `-` and `_`, with a letter first.
    #[doc(hidden)]
    pub fn is_driver_name(name: &str) -> bool {
        // One letter is a Windows drive.
        name.len() > 1
            && name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-')
    }

    /// Asks for a target.
    pub fn target(self, target: Target) -> Prologue {
        Prologue { target, ..self }
    }

    /// Adds an option.
    pub fn option<T>(mut self, option: OptionSpec<T>) -> Prologue {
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
        Prologue { is_batched: false, ..self }
    }

    /// Says that input comes from the outside world, in the host's time, so that runs need not repeat.
    ///
    /// For a module it says that it acts on such input, which it is then given even while the program only writes.
    pub fn live(self) -> Prologue {
        Prologue { is_live: true, ..self }
    }

    /// Asks to be told where each record that is written ends, and promises to end each that is read.
    pub fn keeps_records(self) -> Prologue {
        Prologue { keeps_records: true, ..self }
    }

    /// Promises that what is written can be read back, and has `sicemu driver check` try it.
    ///
    /// With a [`Target::File`] that is in the next run, and without one it is at once. A module's way up undoes its way down.
    pub fn reads_back(self) -> Prologue {
        Prologue { reads_back: true, ..self }
    }

    /// Promises to leave its [`Target::File`] as it is until something is written, or `mode` says otherwise.
    ///
    /// It may then read a file that the run also uses elsewhere. Any other driver is refused such a file before `open`.
    pub fn defers_writing(self) -> Prologue {
        Prologue { defers_writing: true, ..self }
    }

    /// Gives options without which the driver does not open, such as `blocks=64`, for listings and checks.
    pub fn example(self, options: &'static str) -> Prologue {
        Prologue { example: options, ..self }
    }
}
