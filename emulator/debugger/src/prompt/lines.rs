//! Where the prompt's commands come from: a line editor on a terminal, and otherwise plain lines.

use std::fs::File;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{Behavior, CompletionType, Config, Context, Editor};

use super::Prompt;
use crate::commands::Vocabulary;
use crate::debugger::Debugger;
use crate::front::{Front, PROMPT};

const LOOK_AGAIN: Duration = Duration::from_millis(100);

pub(super) struct Lines {
    prompt: Arc<Prompt>,
    /// The editor has a thread, so that a signal to end need not wait for a line.
    editor: Option<(Sender<Vocabulary>, Receiver<String>)>,
}

impl Lines {
    /// `is_after_run` if a pipe that the guest has read is its data, so that a terminal is better if there is one.
    pub(super) fn new(prompt: &Arc<Prompt>, is_after_run: bool) -> Lines {
        let is_elsewhere =
            !prompt.keys.is_terminal && is_after_run && prompt.keys.has_guest() && File::open("/dev/tty").is_ok();
        let editor = (prompt.keys.is_terminal || is_elsewhere).then(|| {
            prompt.say("`help` lists the commands, and Tab completes them.");
            let ((ask, questions), (answer, answers)) = (bounded(1), bounded(1));
            // Without the thread, there are no lines.
            let _ =
                thread::Builder::new().name("prompt".to_owned()).spawn(move || edit(is_elsewhere, &questions, &answer));
            (ask, answers)
        });
        Lines { prompt: prompt.clone(), editor }
    }

    /// An empty line comes only from a person.
    pub(super) fn next(&mut self, debugger: &Debugger) -> Option<String> {
        let Prompt { keys, requests, .. } = &*self.prompt;
        let Some((ask, answers)) = &self.editor else {
            let lines = std::iter::from_fn(|| keys.line(|| requests.is_quitting()));
            return lines.map(|bytes| sicemu_isa::text::decode(&bytes)).find(|line| !line.trim().is_empty());
        };
        let restore = terminal_restorer();
        ask.send(Vocabulary::of(&debugger.knowledge)).ok()?;
        loop {
            match answers.recv_timeout(LOOK_AGAIN) {
                Err(RecvTimeoutError::Timeout) if requests.is_quitting() => break,
                Err(RecvTimeoutError::Timeout) => {}
                outcome => return outcome.ok(),
            }
        }
        restore();
        None
    }
}

/// For when a signal ends the debugger while the editor has changed the terminal's mode.
#[cfg(unix)]
fn terminal_restorer() -> impl FnOnce() {
    use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};
    use std::io::IsTerminal;
    use std::os::fd::{AsFd, OwnedFd};
    let input = std::io::stdin();
    let terminal = if input.is_terminal() {
        input.as_fd().try_clone_to_owned()
    } else {
        File::open("/dev/tty").map(OwnedFd::from)
    };
    let saved = terminal.ok().and_then(|terminal| Some((tcgetattr(&terminal).ok()?, terminal)));
    move || saved.into_iter().for_each(|(mode, terminal)| _ = tcsetattr(terminal, OptionalActions::Now, &mode))
}

#[cfg(not(unix))]
fn terminal_restorer() -> impl FnOnce() {
    || ()
}

fn edit(is_elsewhere: bool, questions: &Receiver<Vocabulary>, answers: &Sender<String>) -> rustyline::Result<()> {
    let behavior = if is_elsewhere { Behavior::PreferTerm } else { Behavior::Stdio };
    // Pasted lines are then commands one by one, and a terminal that is restored by force has nothing else to undo.
    let config = Config::builder().bracketed_paste(false).behavior(behavior).auto_add_history(true);
    let config = config.completion_type(CompletionType::List).history_ignore_dups(true)?.build();
    let mut editor = Editor::with_history(config.clone(), MemHistory::with_config(&config))?;
    for vocabulary in questions {
        editor.set_helper(Some(vocabulary));
        let line = std::iter::repeat_with(|| editor.readline(PROMPT))
            .find(|line| !matches!(line, Err(ReadlineError::Interrupted)));
        let _ = answers.send(line.unwrap_or(Err(ReadlineError::Eof))?);
    }
    Ok(())
}

impl Completer for Vocabulary {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(Vocabulary::complete(self, &line[..cursor]))
    }
}

impl rustyline::Helper for Vocabulary {}
impl rustyline::highlight::Highlighter for Vocabulary {}
impl rustyline::validate::Validator for Vocabulary {}

impl rustyline::hint::Hinter for Vocabulary {
    type Hint = String;
}
