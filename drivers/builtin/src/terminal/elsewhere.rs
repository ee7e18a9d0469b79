//! Other systems keep their own line editing, and have no job control.

use std::io::{self, Write};
use std::path::Path;

pub(super) enum KeyMode {}

impl KeyMode {
    pub(super) fn of(_: Option<&Path>, _: bool) -> io::Result<Option<KeyMode>> {
        Ok(None)
    }

    pub(super) fn enter(&self) -> io::Result<()> {
        match *self {}
    }

    pub(super) fn is_standard_input(&self) -> bool {
        match *self {}
    }

    pub(super) fn leave(&self) {
        match *self {}
    }
}

pub(super) fn write_out(text: &str) {
    let _ = io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush());
}

pub(super) fn watch_signals() {}

pub(super) fn is_in_foreground(_: io::Stdout) -> bool {
    true
}

pub(crate) fn wait_for_keys(_: &io::Stdin) {}

pub(crate) fn is_on_standard_input(_: &Path) -> bool {
    false
}
