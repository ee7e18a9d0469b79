//! Where the command's own output goes. Standard output belongs to the guest unless `-` asks for it.

use std::cell::RefCell;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use sicemu_isa::Diagnostic;
use sicemu_machine::is_same_file;

use crate::status::{Failure, OrStatus, Status};

/// Writes a line to standard error. If that fails there is nobody left to tell.
pub(crate) fn tell(message: impl Display) {
    let line = format!("{message}\n");
    if CAPTURED.with_borrow_mut(|captured| captured.as_mut().map(|text| *text += &line)).is_none() {
        let _ = io::stderr().write_all(line.as_bytes());
    }
}

thread_local! {
    static CAPTURED: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Gives what `action` would [`tell`], for a caller that has the terminal.
pub(crate) fn capture<T>(action: impl FnOnce() -> T) -> (T, String) {
    CAPTURED.set(Some(String::new()));
    (action(), CAPTURED.take().unwrap_or_default())
}

/// Writes a command's result to standard output.
pub(crate) fn print(text: impl Display) -> Result<(), Failure> {
    Destination(Path::new("-")).write(text).map(drop)
}

pub(crate) fn is_standard(path: &Path) -> bool {
    path == Path::new("-") || path == Path::new("/dev/stdout")
}

/// Whether one of a command's results goes to standard output. Two cannot.
pub(crate) fn takes_standard_output<'a>(
    results: impl Iterator<Item = (&'static str, &'a PathBuf)>,
) -> Result<bool, Diagnostic> {
    match results.filter(|(_, path)| is_standard(path)).count() {
        count @ 0..=1 => Ok(count == 1),
        _ => Err(Diagnostic::error("only one result can go to standard output").help("give the others a file each")),
    }
}

/// The place for a command's result, once it is known to be no file that the user needs.
pub(crate) struct Destination<'a>(&'a Path);

impl<'a> Destination<'a> {
    /// `others` are the command's other files, and `objection` may find a further reason against `path`.
    pub(crate) fn new(
        option: &str,
        path: &'a Path,
        others: &[PathBuf],
        objection: fn(&Path) -> Option<&'static str>,
    ) -> Result<Self, Failure> {
        let in_use = || {
            others
                .iter()
                .any(|other| other == path || is_same_file(path, other))
                .then_some("the command already uses it")
        };
        match (!is_standard(path)).then(|| in_use().or_else(|| objection(path))).flatten() {
            Some(reason) => {
                let error = Diagnostic::error(format!("cannot write to {}: {reason}", path.display()));
                Err(Status::Usage.because(error.help(format!("give {option} another name"))))
            }
            None => Ok(Destination(path)),
        }
    }

    pub(crate) fn write(self, text: impl Display) -> Result<Status, Failure> {
        Output::create(self.0).and_then(|output| output.finish(text)).or_status(Status::BadFile)?;
        Ok(Status::Success)
    }
}

/// A file or standard output, whose errors name it.
pub(crate) struct Output {
    name: String,
    writer: BufWriter<Box<dyn Write>>,
}

impl Output {
    pub(crate) fn create(path: &Path) -> Result<Output, Diagnostic> {
        if is_standard(path) {
            return Ok(Output { name: "standard output".to_owned(), writer: BufWriter::new(Box::new(io::stdout())) });
        }
        let name = path.display().to_string();
        let file = File::create(path).map_err(|error| failure(&name, &error))?;
        Ok(Output { name, writer: BufWriter::new(Box::new(file)) })
    }

    pub(crate) fn standard_error() -> Output {
        Output { name: "standard error".to_owned(), writer: BufWriter::new(Box::new(io::stderr())) }
    }

    pub(crate) fn write(&mut self, text: impl Display) -> Result<(), Diagnostic> {
        write!(self.writer, "{text}").map_err(|error| failure(&self.name, &error))
    }

    pub(crate) fn finish_with_bytes(mut self, bytes: io::Result<Vec<u8>>) -> Result<(), Diagnostic> {
        bytes.and_then(|bytes| self.writer.write_all(&bytes)).map_err(|error| failure(&self.name, &error))?;
        self.flush()
    }

    pub(crate) fn flush(&mut self) -> Result<(), Diagnostic> {
        self.writer.flush().map_err(|error| failure(&self.name, &error))
    }

    /// Writes the last of it.
    pub(crate) fn finish(mut self, text: impl Display) -> Result<(), Diagnostic> {
        self.write(text).and_then(|()| self.flush())
    }
}

fn failure(name: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot write to {name}: {error}"))
}
