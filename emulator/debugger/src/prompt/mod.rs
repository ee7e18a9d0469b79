//! The line-by-line front. Answers go to standard output, and errors to standard error.

mod lines;

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::Waker;

use sicemu_driver_api::Input;
use sicemu_drivers::{Relay, TerminalChange};
use sicemu_machine::debugging::Goal;
use sicemu_machine::{Limit, Machine, Stop};

use crate::debugger::Debugger;
use crate::front::{Front, write_out};
use crate::keys::Keys;
use crate::motion::Arrival;
use crate::signals::Requests;
use crate::{Manner, Options, Outcome, Workshop};
use lines::Lines;

struct Prompt {
    keys: Arc<Keys>,
    requests: Arc<Requests>,
    /// Whether the guest has left a line of standard output unfinished.
    is_in_line: AtomicBool,
}

pub(crate) fn run(machine: Machine, workshop: &mut dyn Workshop, options: &Options) -> Outcome {
    let requests = Arc::<Requests>::default();
    let prompt = Arc::new(Prompt { keys: Keys::new(false), requests: requests.clone(), is_in_line: false.into() });
    requests.listen().unwrap_or_else(|warning| prompt.complain(&warning.to_string()));
    sicemu_drivers::relay_standard_streams(prompt.clone());

    let mut debugger = Debugger::new(machine, (workshop, options), prompt.clone(), requests.clone());
    if !debugger.debuggee.has_started() {
        return debugger.close(false);
    }
    if options.manner == Manner::OnFault {
        if let Err(timeout) = run_to_fault(&mut debugger) {
            let outcome = debugger.close(false);
            return Outcome {
                stop: timeout.filter(|_| outcome.stop == Stop::Interrupted).unwrap_or(outcome.stop),
                ..outcome
            };
        }
    } else {
        debugger.greet();
    }
    debugger.run_scripts();

    let mut lines = None;
    while !requests.is_quitting() {
        let lines = lines.get_or_insert_with(|| Lines::new(&prompt, options.manner == Manner::OnFault));
        let Some(line) = lines.next(&debugger) else { break };
        debugger.obey(&line);
    }
    debugger.close(true)
}

/// The error is for any other ending, with the timeout if it was that.
fn run_to_fault(debugger: &mut Debugger) -> Result<(), Option<Stop>> {
    let mut arrival = Arrival::Goal;
    debugger.perform(|debugger| {
        arrival = debugger.forwards(Goal::End, debugger.watcher(None));
        debugger.debuggee.show_output();
        Ok(())
    });
    let Some(stop @ Stop::Fault(fault)) = debugger.debuggee.ending() else {
        let timeout = debugger.options.timeout.filter(|_| matches!(arrival, Arrival::Timeout));
        return Err(timeout.map(|time| Stop::Limit(Limit::Timeout(time))));
    };
    debugger
        .debuggee
        .explain(stop)
        .into_iter()
        .for_each(|explanation| debugger.front.complain(&explanation.to_string()));
    debugger.front.say(&format!("In the debugger at the fault ({fault}). Try `back`, `who`, `backtrace` or `help`."));
    debugger.tell_doubts();
    debugger.tell_location();
    Ok(())
}

impl Prompt {
    fn end_line(&self) -> &'static str {
        if self.is_in_line.swap(false, Ordering::Relaxed) { "\n" } else { "" }
    }
}

impl Front for Prompt {
    fn say(&self, text: &str) {
        if write_out(format!("{}{text}\n", self.end_line()).as_bytes()).is_err() {
            // Nobody is reading the answers.
            self.requests.quit();
        }
    }

    fn complain(&self, text: &str) {
        let start = if io::stdout().is_terminal() && io::stderr().is_terminal() { self.end_line() } else { "" };
        let _ = io::stderr().write_all(format!("{start}{text}\n").as_bytes());
    }

    fn show(&self, _: &Debugger, is_running: bool) {
        self.keys.set_guest_running(is_running);
    }

    fn lend_terminal(&self, borrower: &mut dyn FnMut()) {
        TerminalChange::lend(borrower);
    }

    fn restart(&self) {
        self.keys.restart();
    }
}

impl Relay for Prompt {
    fn expect_reader(&self, wants_lines: bool, waker: Waker) {
        self.keys.expect_guest(wants_lines, waker);
    }

    fn is_waiting(&self) -> bool {
        self.keys.is_waiting()
    }

    fn read(&self, buffer: &mut [u8]) -> Input {
        self.keys.read(buffer)
    }

    fn unread(&self, bytes: &[u8]) {
        self.keys.unread(bytes);
    }

    fn write(&self, bytes: &[u8], is_error: bool) -> io::Result<()> {
        if is_error {
            return sicemu_drivers::write_standard(bytes, true);
        }
        bytes.last().into_iter().for_each(|&last| self.is_in_line.store(last != b'\n', Ordering::Relaxed));
        write_out(bytes)
    }

    fn edits_lines(&self) -> bool {
        false
    }
}
