//! How a driver says that it failed.

use std::fmt;

/// What every entry point returns.
pub type Result<T> = std::result::Result<T, Error>;

/// A device error. The machine adds the device code, and ends the run or the channel program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    message: String,
    help: Option<String>,
    is_refusal: bool,
}

impl Error {
    /// `message` names the cause, and the path or address if there is one.
    pub fn new(message: impl Into<String>) -> Error {
        Error { message: message.into(), help: None, is_refusal: false }
    }

    /// Nothing is broken, but the program has asked for what the device does not do, such as writing to an input.
    ///
    /// A channel gives the program status 6 for either kind. Only the other kind fails a run that ignores that.
    pub fn refusal(message: impl Into<String>) -> Error {
        Error { is_refusal: true, ..Error::new(message) }
    }

    /// Whether [`Error::refusal`] made it.
    pub fn is_refusal(&self) -> bool {
        self.is_refusal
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
