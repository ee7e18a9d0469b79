//! What the core needs of the prompt or the full-screen view.

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::debugger::Debugger;

pub(crate) const PROMPT: &str = "(sicemu) ";

/// Any text of the user's in what it is given has been made printable.
pub(crate) trait Front: Send + Sync {
    /// An answer, of one or more lines.
    fn say(&self, text: &str);

    /// A part of the program, or its next statement, for a front that does not show that anyway.
    fn list(&self, text: &str) {
        self.say(text);
    }

    /// An error, a warning or a note.
    fn complain(&self, text: &str);

    /// The guest has started to run, has run for a while, or has stopped.
    fn show(&self, debugger: &Debugger, is_running: bool);

    /// Lets `borrower` have the terminal.
    fn lend_terminal(&self, borrower: &mut dyn FnMut());

    /// The program starts again.
    fn restart(&self);
}

/// Nothing here is left half changed by a panic.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn write_out(bytes: &[u8]) -> io::Result<()> {
    sicemu_drivers::write_standard(bytes, false)
}
