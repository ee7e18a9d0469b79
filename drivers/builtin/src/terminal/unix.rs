//! Terminal modes and job control on Unix.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::Path;
use std::sync::Once;
use std::sync::atomic::Ordering;
use std::thread;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;
use rustix::termios::{self, InputModes, LocalModes, OptionalActions, SpecialCodeIndex, Termios};
use signal_hook::consts::{SIGALRM, SIGCONT, SIGQUIT, SIGTSTP, SIGUSR1, SIGUSR2, SIGXCPU};
use signal_hook::iterator::Signals;

pub(super) struct KeyMode {
    terminal: OwnedFd,
    before: Termios,
    is_raw: bool,
    is_standard_input: bool,
}

impl KeyMode {
    pub(super) fn of(path: Option<&Path>, is_raw: bool) -> io::Result<Option<KeyMode>> {
        let terminal = match path {
            None if io::stdin().is_terminal() => io::stdin().as_fd().try_clone_to_owned()?,
            Some(path) if path.metadata()?.file_type().is_char_device() => File::open(path)?.into(),
            _ => return Ok(None),
        };
        Ok(termios::tcgetattr(&terminal).ok().map(|before| KeyMode {
            terminal,
            before,
            is_raw,
            is_standard_input: path.is_none(),
        }))
    }

    pub(super) fn is_standard_input(&self) -> bool {
        self.is_standard_input
    }

    /// The host would stop a process that changed the terminal from the background.
    fn set(&self, mode: &Termios) -> io::Result<()> {
        if is_in_foreground(&self.terminal) {
            Ok(termios::tcsetattr(&self.terminal, OptionalActions::Now, mode)?)
        } else {
            Ok(())
        }
    }

    /// Ctrl-C still stops the run, and a line feed from any device still starts a line.
    pub(super) fn enter(&self) -> io::Result<()> {
        let mut mode = self.before.clone();
        mode.local_modes -= LocalModes::ICANON | LocalModes::ECHO | LocalModes::IEXTEN;
        mode.input_modes -= InputModes::ICRNL | InputModes::INLCR | InputModes::IGNCR;
        if self.is_raw {
            mode.input_modes -= InputModes::IXON;
        }
        mode.special_codes[SpecialCodeIndex::VMIN] = 1;
        mode.special_codes[SpecialCodeIndex::VTIME] = 0;
        self.set(&mode)
    }

    /// It fails only on a terminal that has gone.
    pub(super) fn leave(&self) {
        let _ = self.set(&self.before);
    }
}

/// Whether `path` is another name for the terminal on standard input.
pub(crate) fn is_on_standard_input(path: &Path) -> bool {
    let controls_process = || path == Path::new("/dev/tty") && termios::tcgetpgrp(io::stdin()).is_ok();
    let device = |path: &Path| path.metadata().ok().map(|metadata| metadata.rdev());
    io::stdin().is_terminal()
        && (controls_process() || device(path).is_some_and(|named| Some(named) == device("/dev/stdin".as_ref())))
}

/// A terminal that does not control this process has no background.
pub(super) fn is_in_foreground(terminal: impl AsFd) -> bool {
    termios::tcgetpgrp(terminal).ok().is_none_or(|group| group == rustix::process::getpgrp())
}

/// A read from the background would stop the whole process, and with it the timeout and the answer to signals.
pub(crate) fn wait_for_keys(terminal: &impl AsFd) {
    const LOOK_AGAIN: Duration = Duration::from_millis(100);
    while poll(&mut [PollFd::new(terminal, PollFlags::IN)], None) == Err(Errno::INTR) || !is_in_foreground(terminal) {
        thread::sleep(LOOK_AGAIN);
    }
}

pub(super) fn write_out(text: &str) {
    let _ = rustix::io::write(rustix::stdio::stdout(), text.as_bytes());
}

/// Ctrl-C ends a run in the ordinary way. Other signals would leave the shell with a changed terminal.
pub(super) fn watch_signals() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        let Ok(mut signals) = Signals::new([SIGQUIT, SIGTSTP, SIGCONT, SIGUSR1, SIGUSR2, SIGALRM, SIGXCPU]) else {
            return;
        };
        let _ = thread::Builder::new().name("signals".to_owned()).spawn(move || {
            for signal in signals.forever() {
                let changes = super::changes();
                if signal != SIGCONT {
                    changes.undo();
                    let _ = signal_hook::low_level::emulate_default_handler(signal);
                    continue;
                }
                changes.set_modes();
                super::RESUMPTIONS.fetch_add(1, Ordering::Relaxed);
            }
        });
    });
}
