//! All that the core has for the view. The guest's output lands here too, and so never reaches the terminal as it is.

use std::collections::VecDeque;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};
use std::task::Waker;

use sicemu_driver_api::Input;
use sicemu_drivers::{Relay, TerminalChange};
use sicemu_isa::text::Printable;

use super::scene::Scene;
use super::transcript::Transcript;
use crate::debugger::Debugger;
use crate::front::{Front, PROMPT, lock};
use crate::keys::Keys;

const MOST_MESSAGES: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tone {
    Command,
    Answer,
    Complaint,
}

pub(super) struct Board {
    pub(super) keys: Arc<Keys>,
    contents: Mutex<Contents>,
    /// The view holds it while it reads or draws.
    terminal: Mutex<()>,
    is_lent: AtomicBool,
    is_closed: AtomicBool,
}

#[derive(Default)]
pub(super) struct Contents {
    /// The latest, until the view takes it.
    pub(super) scene: Option<Scene>,
    pub(super) messages: VecDeque<(Tone, String)>,
    pub(super) output: Transcript,
    /// Counts the changes.
    pub(super) version: u64,
    /// Counts the commands.
    pub(super) commands: u64,
    /// What is told while the devices close, and must be read after the view has gone.
    afterword: Option<String>,
}

pub(super) struct Closer<'a>(&'a Board);

impl Drop for Closer<'_> {
    fn drop(&mut self) {
        self.0.is_closed.store(true, Ordering::Relaxed);
    }
}

impl Board {
    pub(super) fn new() -> Board {
        let (contents, terminal) = Default::default();
        Board { keys: Keys::new(true), contents, terminal, is_lent: false.into(), is_closed: false.into() }
    }

    pub(super) fn contents(&self) -> MutexGuard<'_, Contents> {
        lock(&self.contents)
    }

    pub(super) fn change(&self, change: impl FnOnce(&mut Contents)) {
        let mut contents = self.contents();
        contents.version += 1;
        change(&mut contents);
    }

    /// `None` while an editor has it.
    pub(super) fn terminal(&self) -> Option<MutexGuard<'_, ()>> {
        (!self.is_lent.load(Ordering::Relaxed)).then(|| lock(&self.terminal))
    }

    pub(super) fn closer(&self) -> Closer<'_> {
        Closer(self)
    }

    pub(super) fn is_closed(&self) -> bool {
        self.is_closed.load(Ordering::Relaxed)
    }

    pub(super) fn echo(&self, line: &str) {
        self.change(|contents| contents.commands += 1);
        self.add(Tone::Command, &format!("{PROMPT}{}", Printable(line)));
    }

    pub(super) fn start_afterword(&self) {
        self.contents().afterword = Some(String::new());
    }

    pub(super) fn afterword(&self) -> String {
        self.contents().afterword.take().unwrap_or_default()
    }

    pub(super) fn add(&self, tone: Tone, text: &str) {
        self.change(|Contents { messages, afterword, .. }| {
            afterword.iter_mut().for_each(|afterword| *afterword += &format!("{text}\n"));
            let last: Vec<_> = text.lines().rev().take(MOST_MESSAGES).collect();
            messages.extend(last.into_iter().rev().map(|line| (tone, line.to_owned())));
            messages.drain(..messages.len().saturating_sub(MOST_MESSAGES));
        });
    }
}

impl Front for Board {
    fn say(&self, text: &str) {
        self.add(Tone::Answer, text);
    }

    /// The panes show it.
    fn list(&self, _: &str) {}

    fn complain(&self, text: &str) {
        self.add(Tone::Complaint, text);
    }

    fn show(&self, debugger: &Debugger, is_running: bool) {
        let scene = Scene::of(debugger, is_running);
        self.change(|contents| contents.scene = Some(scene));
    }

    fn lend_terminal(&self, borrower: &mut dyn FnMut()) {
        self.is_lent.store(true, Ordering::Relaxed);
        let _terminal = lock(&self.terminal);
        TerminalChange::lend(borrower);
        self.is_lent.store(false, Ordering::Relaxed);
    }

    fn restart(&self) {
        self.keys.restart();
        self.change(|contents| contents.output = Transcript::default());
    }
}

impl Relay for Board {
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

    fn write(&self, bytes: &[u8], _: bool) -> io::Result<()> {
        self.change(|contents| contents.output.add(bytes));
        Ok(())
    }

    fn edits_lines(&self) -> bool {
        true
    }
}
