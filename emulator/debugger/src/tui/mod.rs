//! The full-screen front. It has a thread of its own, so it answers keys whatever the guest or a driver does.
//!
//! The core puts all that there is to see on a [`Board`], and gets the same commands as from the prompt.

mod board;
mod display;
mod keyboard;
mod layout;
mod panes;
mod scene;
mod state;
mod transcript;

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use crossbeam_channel::{RecvTimeoutError, unbounded};
use sicemu_isa::Diagnostic;
use sicemu_machine::Machine;

use crate::debugger::Debugger;
use crate::front::Front;
use crate::signals::Requests;
use crate::{Options, Outcome, Workshop};
use board::Board;
use display::Display;

const LOOK_AGAIN: Duration = Duration::from_millis(50);

pub(crate) fn run(machine: Machine, workshop: &mut dyn Workshop, options: &Options) -> Result<Outcome, Diagnostic> {
    let refusal = |cause: String| Diagnostic::error(cause).help("leave out --tui, and use the prompt");
    if !io::stdout().is_terminal() || std::env::var_os("TERM").is_some_and(|name| name == "dumb") {
        return Err(refusal("the full-screen view needs a terminal on standard output".to_owned()));
    }
    let requests = Arc::<Requests>::default();
    let board = Arc::new(Board::new());
    requests.listen().unwrap_or_else(|warning| board.complain(&warning.to_string()));
    sicemu_drivers::relay_standard_streams(board.clone());
    let mut display =
        Display::open().map_err(|error| refusal(format!("cannot read keys from the terminal: {error}")))?;

    let (sender, commands) = unbounded::<String>();
    let outcome = thread::scope(|scope| {
        let view = thread::Builder::new().name("view".to_owned());
        let spawned = view.spawn_scoped(scope, || display.run(&board, (sender, &requests), options.console));
        // However the core ends, the view must, or the terminal would stay as it is.
        let _closer = board.closer();
        spawned.map_err(|error| refusal(format!("cannot start the view: {error}")))?;
        let mut debugger = Debugger::new(machine, (workshop, options), board.clone(), requests.clone());
        let has_started = debugger.debuggee.has_started();
        if has_started {
            debugger.greet();
            debugger.run_scripts();
        }
        while has_started && !requests.is_quitting() {
            match commands.recv_timeout(LOOK_AGAIN) {
                Ok(line) => {
                    board.echo(&line);
                    debugger.obey(&line);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        board.start_afterword();
        Ok(debugger.close(has_started))
    });
    drop(display);
    let _ = io::stderr().write_all(board.afterword().as_bytes());
    outcome
}
