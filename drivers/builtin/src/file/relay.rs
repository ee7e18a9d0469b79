//! Puts the debugger between the devices and the standard streams, which it needs too.

use std::io::{self, IsTerminal};
use std::sync::{Arc, OnceLock};
use std::task::Waker;

use sicemu_driver_api::{Host, Input};

use crate::terminal;

static RELAY: OnceLock<Arc<dyn Relay>> = OnceLock::new();

/// Stands in for the standard streams. It is no part of the public interface.
pub trait Relay: Send + Sync {
    /// Takes note of a reader, which is about to read or to ask whether it can.
    fn expect_reader(&self, wants_lines: bool, waker: Waker);

    /// Whether a person is at the keys, and has typed nothing.
    fn is_waiting(&self) -> bool;

    /// Never blocks.
    fn read(&self, buffer: &mut [u8]) -> Input;

    /// Puts bytes back in front of the input.
    fn unread(&self, bytes: &[u8]);

    /// For standard output, or else for standard error.
    fn write(&self, bytes: &[u8], is_error: bool) -> io::Result<()>;

    /// Whether it edits lines itself, so that the terminal's mode must stay as it is.
    fn edits_lines(&self) -> bool;
}

/// It stays for the rest of the process. Only the first counts.
pub fn relay_standard_streams(relay: Arc<dyn Relay>) {
    RELAY.get_or_init(|| relay);
}

pub(super) fn get() -> Option<&'static dyn Relay> {
    RELAY.get().map(|relay| &**relay)
}

pub(super) fn for_reading(wants_lines: bool, host: &dyn Host) -> Option<&'static dyn Relay> {
    let relay = get()?;
    if !relay.edits_lines() && *IS_ON_TERMINAL.get_or_init(|| io::stdin().is_terminal()) {
        terminal::set_line_editing(wants_lines);
    }
    relay.expect_reader(wants_lines, host.waker());
    Some(relay)
}

static IS_ON_TERMINAL: OnceLock<bool> = OnceLock::new();
