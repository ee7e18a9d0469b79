//! Where the command's own output goes. Standard output belongs to the guest unless `-` asks for it.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use sicemu_isa::Diagnostic;

/// Writes a line to standard error. If that fails there is nobody left to tell.
pub(crate) fn tell(message: impl Display) {
    let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}

pub(crate) fn is_standard(path: &Path) -> bool {
    path == Path::new("-") || path == Path::new("/dev/stdout")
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

    pub(crate) fn write(&mut self, text: impl Display) -> Result<(), Diagnostic> {
        write!(self.writer, "{text}").map_err(|error| failure(&self.name, &error))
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
