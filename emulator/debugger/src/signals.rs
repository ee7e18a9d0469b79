//! Requests from other threads: Ctrl-C pauses the guest, and a signal to end closes its devices first.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use sicemu_drivers::TerminalChange;
use sicemu_isa::Diagnostic;
use sicemu_machine::Stopper;

use crate::front::lock;

/// A machine that has not paused after this long is held up in a driver.
const PATIENCE: Duration = Duration::from_millis(500);
const INTERRUPTED: i32 = 130;

#[derive(Default)]
pub(crate) struct Requests {
    quit: Arc<AtomicBool>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// `Some` while the machine is at work.
    stopper: Option<Stopper>,
    pause: Option<Instant>,
    forced: Option<Instant>,
}

impl Requests {
    pub(crate) fn listen(self: &Arc<Self>) -> Result<(), Diagnostic> {
        let requests = self.clone();
        let installed = ctrlc::set_handler(move || requests.pause());
        // These pass the signal on to the handler above.
        #[cfg(unix)]
        for signal in [signal_hook::consts::SIGTERM, signal_hook::consts::SIGHUP] {
            let _ = signal_hook::flag::register(signal, self.quit.clone());
        }
        installed.map_err(|error| Diagnostic::warning(format!("Ctrl-C will end the debugger: {error}")))
    }

    /// Asked again and again, it makes a driver give up its wait, and at last ends the process.
    pub(crate) fn pause(&self) {
        let mut state = lock(&self.state);
        let Some(stopper) = state.stopper.clone() else { return };
        if state.forced.is_some_and(|since| since.elapsed() > PATIENCE) {
            TerminalChange::undo_all();
            std::process::exit(INTERRUPTED);
        }
        if state.pause.get_or_insert_with(Instant::now).elapsed() > PATIENCE || self.is_quitting() {
            state.forced.get_or_insert_with(Instant::now);
            stopper.stop();
        }
    }

    /// The same, without force.
    pub(crate) fn pause_gently(&self) {
        let mut state = lock(&self.state);
        state.pause = state.pause.or(state.stopper.as_ref().map(|_| Instant::now()));
    }

    pub(crate) fn quit(&self) {
        self.quit.store(true, Ordering::Relaxed);
    }

    pub(crate) fn is_quitting(&self) -> bool {
        self.quit.load(Ordering::Relaxed)
    }

    /// Each request is answered once.
    pub(crate) fn take_pause(&self) -> bool {
        let mut state = lock(&self.state);
        state.forced = None;
        state.pause.take().is_some() || self.is_quitting()
    }

    /// Requests count only while there is a `stopper`.
    pub(crate) fn set_at_work(&self, stopper: Option<Stopper>) {
        *lock(&self.state) = State { stopper, ..State::default() };
    }
}
