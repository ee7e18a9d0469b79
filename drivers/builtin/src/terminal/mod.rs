//! Changes to the host's terminals, kept in one list so that they are undone however the process ends.

#[cfg_attr(not(unix), path = "elsewhere.rs")]
#[cfg_attr(unix, path = "unix.rs")]
mod system;

use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use system::KeyMode;
pub(crate) use system::{is_on_standard_input, wait_for_keys};

static CHANGES: Mutex<Changes> =
    Mutex::new(Changes { holders: 0, modes: Vec::new(), closing_texts: Vec::new(), wants_lines: false });
static RESUMPTIONS: AtomicU64 = AtomicU64::new(0);

struct Changes {
    holders: usize,
    modes: Vec<KeyMode>,
    closing_texts: Vec<&'static str>,
    /// Standard input was last read by a device that leaves editing and echo to the host.
    wants_lines: bool,
}

impl Changes {
    fn set_modes(&self) {
        let is_lent = |mode: &&KeyMode| self.wants_lines && mode.is_standard_input();
        self.modes.iter().rev().filter(is_lent).for_each(KeyMode::leave);
        self.modes.iter().filter(|mode| !is_lent(mode)).for_each(|mode| _ = mode.enter());
    }

    /// It neither allocates nor locks, since it also runs after a crash.
    fn undo(&self) {
        self.modes.iter().rev().for_each(KeyMode::leave);
        self.closing_texts.iter().rev().for_each(|text| system::write_out(text));
    }
}

fn changes() -> MutexGuard<'static, Changes> {
    CHANGES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A change to a terminal. All are undone when the last is dropped, and at Ctrl-Z and Ctrl-\.
#[must_use]
pub struct TerminalChange(());

impl TerminalChange {
    fn new(note: impl FnOnce(&mut Changes)) -> TerminalChange {
        system::watch_signals();
        let mut changes = changes();
        changes.holders += 1;
        note(&mut changes);
        TerminalChange(())
    }

    /// Stands for a change that writing `text` to standard output undoes.
    pub fn undone_by(text: &'static str) -> TerminalChange {
        TerminalChange::new(|changes| changes.closing_texts.push(text))
    }

    /// `None` while the process is in the background, where it should not draw. The number changes each time that it
    /// comes back, when it should draw afresh.
    pub fn turn_in_foreground(&self) -> Option<u64> {
        system::is_in_foreground(io::stdout()).then(|| RESUMPTIONS.load(Ordering::Relaxed))
    }

    /// For a process that is about to end without dropping anything. A signal handler may call it.
    pub fn undo_all() {
        CHANGES.try_lock().iter().for_each(|changes| changes.undo());
    }

    /// Has the terminal on standard input, or else the process's own, give each key at once and without echo.
    pub fn take_keys() -> io::Result<Option<TerminalChange>> {
        take_keys(None, true)?.map_or_else(|| take_keys(Some(Path::new("/dev/tty")), true), |change| Ok(Some(change)))
    }

    /// Undoes every change while another program has the terminal.
    pub fn lend<T>(borrower: impl FnOnce() -> T) -> T {
        changes().undo();
        let outcome = borrower();
        changes().set_modes();
        RESUMPTIONS.fetch_add(1, Ordering::Relaxed);
        outcome
    }
}

impl Drop for TerminalChange {
    fn drop(&mut self) {
        let mut changes = changes();
        changes.holders -= 1;
        if changes.holders == 0 {
            changes.undo();
            changes.modes.clear();
            changes.closing_texts.clear();
            changes.wants_lines = false;
        }
    }
}

/// Has the terminal at `path`, or on standard input, give each key at once and without echo. `None` if it is none.
pub(crate) fn take_keys(path: Option<&Path>, is_raw: bool) -> io::Result<Option<TerminalChange>> {
    let Some(mode) = KeyMode::of(path, is_raw)? else { return Ok(None) };
    let mut entered = Ok(());
    let change = TerminalChange::new(|changes| {
        entered = mode.enter();
        changes.modes.push(mode);
    });
    entered.map(|()| Some(change))
}

/// A terminal on standard input has the mode that its latest reader wants.
pub(crate) fn set_line_editing(wants_lines: bool) {
    let mut changes = changes();
    if std::mem::replace(&mut changes.wants_lines, wants_lines) != wants_lines {
        changes.set_modes();
    }
}
