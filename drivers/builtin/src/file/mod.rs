//! `file`: a host file or a standard stream, with its bytes unchanged.
//!
//! Without `mode=`, the first transfer decides the direction and the other one is refused,
//! so that a slip in a program cannot damage its input.

mod console;
mod memory;
mod named;
mod relay;
mod standard;

use std::io;
use std::path::Path;

use sicemu_driver_api::{
    CharDriver, Error, Host, Input, Open, OptionSpec, Prologue, Readiness, Result, Settings, Target,
};

use crate::failure::Attempt;
use named::NamedFile;
pub use relay::{Relay, relay_standard_streams};
use standard::StandardStreams;
pub use {console::drop_returns, standard::write_standard};

const MODE: OptionSpec<&str> =
    OptionSpec::choice("mode", "read, write, append, or both at one position", &["auto", "r", "w", "a", "rw"]);
const STREAM: OptionSpec<&str> = OptionSpec::choice("stream", "where `-` writes", &["stdout", "stderr"]);

const STANDARD_ERROR: &str = "/dev/stderr";

/// Whether the `file` driver takes `path` for the standard streams.
///
/// Opening `/dev/stdout` anew would empty the file that it is redirected to.
pub fn is_standard_stream(path: &Path) -> bool {
    ["-", "/dev/stdin", "/dev/stdout", STANDARD_ERROR].iter().any(|name| path == Path::new(name))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Read,
    Write,
    Append,
    ReadWrite,
}

/// Where the bytes are.
trait Backing: Send {
    fn open(&mut self, mode: Mode, host: &mut dyn Host) -> io::Result<()>;
    /// Whether this is a terminal on which nothing has been typed.
    fn is_waiting(&mut self, host: &mut dyn Host) -> io::Result<bool>;
    fn read(&mut self, buffer: &mut [u8], host: &mut dyn Host) -> io::Result<Input>;
    fn unread(&mut self, bytes: &[u8]) -> io::Result<bool>;
    fn write(&mut self, bytes: &[u8]) -> io::Result<()>;
    fn close(&mut self, host: &mut dyn Host) -> io::Result<()>;
    /// What messages call it.
    fn name(&self, mode: Mode) -> String;

    fn help_with_direction(&self) -> &'static str {
        "check the device code; to use a file both ways, attach it as file:PATH,mode=rw"
    }
}

pub(crate) struct FileDevice {
    backing: Box<dyn Backing>,
    /// `None` until the first transfer decides.
    mode: Option<Mode>,
}

impl FileDevice {
    /// The input of a driver that does its own line editing. Nothing is taken from it before the first read.
    pub(crate) fn for_keys(path: &Path) -> Result<FileDevice> {
        let backing: Box<dyn Backing> = match is_standard_stream(path) {
            true => Box::new(StandardStreams { writes_errors: false, wants_lines: false }),
            false => Box::new(
                path.metadata()
                    .map(|_| NamedFile::new(path))
                    .map_err(|error| Attempt::Read.failed(path.display(), &error))?,
            ),
        };
        Ok(FileDevice { backing, mode: None })
    }

    /// Makes sure that the backing is open for a transfer in the `wanted` direction.
    fn turn_to(&mut self, wanted: Mode, host: &mut dyn Host) -> Result<()> {
        let refusal = match (self.mode, wanted) {
            (None, _) => {
                self.backing.open(wanted, host).map_err(|error| self.failure(wanted, &error))?;
                self.mode = Some(wanted);
                return Ok(());
            }
            (Some(mode @ Mode::Read), Mode::Write) => {
                format!("cannot write to {}: it is an input", self.backing.name(mode))
            }
            (Some(mode @ (Mode::Write | Mode::Append)), Mode::Read) => {
                format!("cannot read from {}: it is an output", self.backing.name(mode))
            }
            _ => return Ok(()),
        };
        Err(Error::refusal(refusal).with_help(self.backing.help_with_direction()))
    }

    fn failure(&self, mode: Mode, error: &io::Error) -> Error {
        let attempt = if mode == Mode::Read { Attempt::Read } else { Attempt::Write };
        attempt.failed(self.backing.name(mode), error)
    }
}

impl Open for FileDevice {
    fn prologue() -> Prologue {
        let prologue = Prologue::character("file", "a host file, or - for standard input or output");
        prologue.target(Target::File).option(MODE).option(STREAM).reads_back().defers_writing()
    }

    fn open(settings: &Settings, host: &mut dyn Host) -> Result<Self> {
        let backing: Box<dyn Backing> = match settings.target() {
            Some(path) if !is_standard_stream(path) => Box::new(NamedFile::new(path)),
            path => {
                let writes_errors = settings.get(STREAM)? == "stderr" || path == Some(Path::new(STANDARD_ERROR));
                Box::new(StandardStreams { writes_errors, wants_lines: true })
            }
        };
        let mut device = FileDevice { backing, mode: None };
        match settings.get(MODE)? {
            "r" => device.turn_to(Mode::Read, host)?,
            "w" => device.turn_to(Mode::Write, host)?,
            "a" => device.turn_to(Mode::Append, host)?,
            "rw" => device.turn_to(Mode::ReadWrite, host)?,
            _ => {}
        }
        Ok(device)
    }
}

impl CharDriver for FileDevice {
    fn ready(&mut self, host: &mut dyn Host) -> Result<Readiness> {
        // A device that may yet be written must not be busy for want of input.
        let is_waiting = self.mode == Some(Mode::Read)
            && self.backing.is_waiting(host).map_err(|error| self.failure(Mode::Read, &error))?;
        Ok(if is_waiting { Readiness::Waiting } else { Readiness::Ready })
    }

    fn read(&mut self, buffer: &mut [u8], host: &mut dyn Host) -> Result<Input> {
        self.turn_to(Mode::Read, host)?;
        self.backing.read(buffer, host).map_err(|error| self.failure(Mode::Read, &error))
    }

    fn unread(&mut self, bytes: &[u8], _: &mut dyn Host) -> Result<bool> {
        if bytes.is_empty() {
            // Only then can a write follow a read.
            return Ok(self.mode == Some(Mode::ReadWrite));
        }
        self.backing.unread(bytes).map_err(|error| self.failure(Mode::Read, &error))
    }

    fn write(&mut self, bytes: &[u8], host: &mut dyn Host) -> Result<usize> {
        self.turn_to(Mode::Write, host)?;
        self.backing.write(bytes).map_err(|error| self.failure(Mode::Write, &error))?;
        Ok(bytes.len())
    }

    fn close(&mut self, host: &mut dyn Host) -> Result<()> {
        self.backing.close(host).map_err(|error| self.failure(Mode::Write, &error))
    }
}
