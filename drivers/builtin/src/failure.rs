//! The host's errors on files, in words that name the file and the fix.

use std::fmt::Display;
use std::io;

use sicemu_driver_api::Error;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Attempt {
    Read,
    Write,
}

impl Attempt {
    pub(crate) fn failed(self, name: impl Display, error: &io::Error) -> Error {
        let verb = if self == Attempt::Read { "read" } else { "write to" };
        let (cause, help) = match error.kind() {
            io::ErrorKind::NotFound if self == Attempt::Read => {
                ("there is no such file", "check the name and the current folder")
            }
            io::ErrorKind::NotFound => ("its folder does not exist", "create the folder first"),
            io::ErrorKind::IsADirectory => ("it is a folder", "name a file in it"),
            io::ErrorKind::PermissionDenied => ("permission denied", "change its permissions, or use another file"),
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
                ("the disk is full", "free some space, or write to another disk")
            }
            io::ErrorKind::FileTooLarge => {
                ("the host allows no file of that size", "make it smaller, or raise the limit")
            }
            io::ErrorKind::BrokenPipe => ("the pipe was closed", "let the reader take all of it, or write to a file"),
            io::ErrorKind::UnexpectedEof => {
                ("it has been shortened during the run", "leave it alone while it is in use")
            }
            _ => return Error::new(format!("cannot {verb} {name}: {error}")),
        };
        Error::new(format!("cannot {verb} {name}: {cause}")).with_help(help)
    }
}
