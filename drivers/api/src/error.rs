//! How a driver says that it failed.

use std::fmt;

/// What every entry point returns.
pub type Result<T> = std::result::Result<T, Error>;

/// A device error. The machine adds the device code, and ends the run or the channel program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    message: String,
    help: Option<String>,
    blame: Blame,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Blame {
    World,
    Program,
    Driver,
}

impl Error {
    /// `message` names the cause, and the path or address if there is one.
    pub fn new(message: impl Into<String>) -> Error {
        Error { message: message.into(), help: None, blame: Blame::World }
    }

    /// Nothing is broken, but the program has asked for what the device does not do, such as writing to an input.
    ///
    /// A channel gives the program status 6 for either kind. Only the other kind fails a run that ignores that.
    pub fn refusal(message: impl Into<String>) -> Error {
        Error { blame: Blame::Program, ..Error::new(message) }
    }

    /// Whether [`Error::refusal`] made it.
    pub fn is_refusal(&self) -> bool {
        self.blame == Blame::Program
    }

    /// The driver itself is wrong: it has panicked, or broken a rule of this interface. That always ends the run.
    pub fn defect(message: impl Into<String>) -> Error {
        Error { blame: Blame::Driver, ..Error::new(message) }
    }

    /// Whether [`Error::defect`] made it.
    pub fn is_defect(&self) -> bool {
        self.blame == Blame::Driver
    }

    pub(crate) fn cannot_save() -> Error {
        Error::refusal("the device cannot save its state")
    }

    /// Adds what the user can do about it.
    #[must_use]
    pub fn with_help(self, help: impl Into<String>) -> Error {
        Error { help: Some(help.into()), ..self }
    }

    /// What the user can do about it.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Error {
        Error::new(error.to_string())
    }
}
