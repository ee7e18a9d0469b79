//! Terminal modes and job control on Unix.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::fs::FileTypeExt;
use std::path::Path;
use std::sync::Once;
use std::sync::atomic::Ordering;
use std::thread;

use rustix::termios::{self, InputModes, LocalModes, OptionalActions, SpecialCodeIndex, Termios};
use signal_hook::consts::{SIGQUIT, SIGTSTP};
use signal_hook::iterator::Signals;

pub(super) struct KeyMode {
    terminal: OwnedFd,
    before: Termios,
}

impl KeyMode {
    pub(super) fn of(path: Option<&Path>) -> io::Result<Option<KeyMode>> {
        let terminal = match path {
            None if io::stdin().is_terminal() => io::stdin().as_fd().try_clone_to_owned()?,
            Some(path) if path.metadata()?.file_type().is_char_device() => File::open(path)?.into(),
            _ => return Ok(None),
        };
        Ok(termios::tcgetattr(&terminal).ok().map(|before| KeyMode { terminal, before }))
    }

    /// Ctrl-C still stops the run, and a line feed from any device still starts a line.
    pub(super) fn enter(&self) -> io::Result<()> {
        let mut mode = self.before.clone();
        mode.local_modes -= LocalModes::ICANON | LocalModes::ECHO | LocalModes::IEXTEN;
        mode.input_modes -= InputModes::ICRNL | InputModes::INLCR | InputModes::IGNCR;
        mode.special_codes[SpecialCodeIndex::VMIN] = 1;
        mode.special_codes[SpecialCodeIndex::VTIME] = 0;
        Ok(termios::tcsetattr(&self.terminal, OptionalActions::Now, &mode)?)
    }

    /// It fails only on a terminal that has gone.
    pub(super) fn leave(&self) {
        let _ = termios::tcsetattr(&self.terminal, OptionalActions::Now, &self.before);
    }
}

pub(super) fn write_out(text: &str) {
    let _ = rustix::io::write(rustix::stdio::stdout(), text.as_bytes());
}

/// Ctrl-C ends a run in the ordinary way. These two would leave the shell with a changed terminal.
pub(super) fn watch_signals() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        let Ok(mut signals) = Signals::new([SIGQUIT, SIGTSTP]) else { return };
        let _ = thread::Builder::new().name("signals".to_owned()).spawn(move || {
            for signal in signals.forever() {
                let changes = super::changes();
                changes.undo();
                let _ = signal_hook::low_level::emulate_default_handler(signal);
                changes.modes.iter().for_each(|mode| _ = mode.enter());
                super::RESUMPTIONS.fetch_add(1, Ordering::Relaxed);
            }
        });
    });
}
