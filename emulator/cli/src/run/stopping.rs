//! Ends a run from outside: in good order if the machine answers, and by force if it cannot.

use std::thread;
use std::time::{Duration, Instant};

use sicemu_driver_loader::call_lasting;
use sicemu_drivers::TerminalChange;
use sicemu_isa::Diagnostic;
use sicemu_machine::Stopper;

use crate::arguments::RunArguments;
use crate::output;
use crate::status::Status;

/// Tools such as `timeout` send one signal twice. A person who presses Ctrl-C again takes longer.
const SECOND_INTERRUPT: Duration = Duration::from_millis(500);
/// How long one call into a plugin may last once the timeout has passed.
const GRACE: Duration = Duration::from_secs(2);

pub(crate) fn arrange(stopper: Stopper, arguments: &RunArguments) {
    on_signals(stopper);
    arguments.timeout.filter(|_| !arguments.plugins.is_empty()).into_iter().for_each(if_plugin_hangs_after);
}

/// A second Ctrl-C gives up on output that nobody is reading, and on a plugin that does not return.
fn on_signals(stopper: Stopper) {
    let mut first_signal = None;
    let installed = ctrlc::set_handler(move || {
        if first_signal.get_or_insert_with(Instant::now).elapsed() > SECOND_INTERRUPT {
            abandon(call_lasting(Duration::ZERO), Status::Interrupted);
        }
        stopper.stop();
    });
    if let Err(error) = installed {
        output::tell(Diagnostic::warning(format!("Ctrl-C may lose the last of the output: {error}")));
    }
}

fn if_plugin_hangs_after(timeout: Duration) {
    // Without the thread the run is merely unwatched.
    let _ = thread::Builder::new().spawn(move || {
        thread::sleep(timeout);
        abandon(std::iter::repeat_with(|| call_lasting(GRACE)).flatten().next(), Status::Limit);
    });
}

fn abandon(site: Option<String>, status: Status) -> ! {
    TerminalChange::undo_all();
    if let Some(site) = site {
        let error = Diagnostic::error(format!("the run was stopped by force, since it hangs {site}"));
        output::tell(
            error
                .detail("note", "output that was still in buffers is lost")
                .help("try the plugin with `sicemu driver check`"),
        );
    }
    std::process::exit(status as i32)
}
