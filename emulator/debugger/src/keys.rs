//! Standard input, which the guest and the debugger share.
//!
//! A pipe or a file is dealt out a line at a time, to whichever asks next. A terminal is read for the guest only while
//! that runs and has asked for input.

use std::collections::VecDeque;
use std::io::{self, IsTerminal, Read};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::task::Waker;
use std::thread;
use std::time::Duration;

use sicemu_driver_api::Input;

use crate::front::lock;

const CHUNK_BYTES: usize = 64 << 10;
/// A reader gets at most this much at once, even if no line has ended.
const LONGEST_LINE: usize = 4 * CHUNK_BYTES;
const LOOK_AGAIN: Duration = Duration::from_millis(50);

pub(crate) struct Keys {
    state: Mutex<State>,
    changed: Condvar,
    pub(crate) is_terminal: bool,
}

#[derive(Default)]
struct State {
    bytes: VecDeque<u8>,
    has_ended: bool,
    /// A thread reads standard input, or the full-screen view does.
    has_reader: bool,
    is_guest_running: bool,
    guest: Option<Waker>,
    /// The guest has found nothing, and nothing has come since.
    is_wanted: bool,
    wants_lines: bool,
}

impl Keys {
    /// `is_fed` if the caller reads any terminal itself.
    pub(crate) fn new(is_fed: bool) -> Arc<Keys> {
        let is_terminal = io::stdin().is_terminal();
        let state = Mutex::new(State { has_reader: is_fed && is_terminal, ..State::default() });
        Arc::new(Keys { state, changed: Condvar::new(), is_terminal })
    }

    /// Whether the guest has ever asked for input.
    pub(crate) fn has_guest(&self) -> bool {
        lock(&self.state).guest.is_some()
    }

    pub(crate) fn wants_lines(&self) -> bool {
        lock(&self.state).wants_lines
    }

    pub(crate) fn set_guest_running(&self, is_running: bool) {
        self.change(|state| state.is_guest_running = is_running);
    }

    /// No bytes mean the end.
    pub(crate) fn put(&self, bytes: &[u8]) {
        self.change(|state| state.put(bytes));
    }

    /// What was typed for one run is not for the next.
    pub(crate) fn restart(&self) {
        if self.is_terminal {
            self.change(|state| *state = State { has_reader: state.has_reader, ..State::default() });
        }
    }

    pub(crate) fn expect_guest(self: &Arc<Self>, wants_lines: bool, waker: Waker) {
        let mut state = self.start();
        (state.guest, state.wants_lines) = (Some(waker), wants_lines);
        if state.bytes.is_empty() && !std::mem::replace(&mut state.is_wanted, true) {
            self.changed.notify_all();
        }
    }

    pub(crate) fn is_waiting(&self) -> bool {
        let state = lock(&self.state);
        self.is_terminal && state.bytes.is_empty() && !state.has_ended
    }

    pub(crate) fn read(&self, buffer: &mut [u8]) -> Input {
        let mut state = lock(&self.state);
        let line = state.bytes.iter().take(buffer.len()).position(|&byte| byte == b'\n');
        let count = line.map_or(state.bytes.len().min(buffer.len()), |index| index + 1);
        buffer.iter_mut().zip(state.bytes.drain(..count)).for_each(|(place, byte)| *place = byte);
        if (state.bytes.len()..state.bytes.len() + count).contains(&(LONGEST_LINE - 1)) {
            self.changed.notify_all();
        }
        match count {
            0 if state.has_ended => Input::End,
            0 => Input::Pending,
            _ => Input::Bytes(count),
        }
    }

    pub(crate) fn unread(&self, bytes: &[u8]) {
        self.change(|state| bytes.iter().rev().for_each(|&byte| state.bytes.push_front(byte)));
    }

    /// The next line of a pipe or a file, for the debugger. `None` at the end, or once `gives_up` says so.
    pub(crate) fn line(self: &Arc<Self>, gives_up: impl Fn() -> bool) -> Option<Vec<u8>> {
        let (mut state, mut line) = (self.start(), Vec::new());
        while !gives_up() {
            let end = state.bytes.iter().position(|&byte| byte == b'\n').map(|index| index + 1);
            let is_all = state.has_ended || state.bytes.len() >= LONGEST_LINE;
            if let Some(length) = end.or(is_all.then_some(state.bytes.len())) {
                self.changed.notify_all();
                let piece = state.bytes.drain(..length);
                // The rest of an overlong line must not pass for a command.
                line.extend(piece.take(LONGEST_LINE - line.len()));
                if end.is_some() || state.has_ended {
                    return (!line.is_empty()).then_some(line);
                }
            }
            state = self.wait(state);
        }
        None
    }

    /// Standard input is left alone until someone wants it.
    fn start(self: &Arc<Self>) -> MutexGuard<'_, State> {
        let mut state = lock(&self.state);
        if !std::mem::replace(&mut state.has_reader, true) {
            let keys = self.clone();
            let reader = move || if keys.is_terminal { keys.read_terminal() } else { keys.read_stream() };
            state.has_ended = thread::Builder::new().name("input".to_owned()).spawn(reader).is_err();
        }
        state
    }

    fn read_stream(&self) {
        let mut chunk = vec![0; CHUNK_BYTES];
        loop {
            let count = match io::stdin().read(&mut chunk) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                outcome => outcome.unwrap_or(0),
            };
            self.put(&chunk[..count]);
            drop(self.changed.wait_while(lock(&self.state), |state| state.bytes.len() >= LONGEST_LINE));
            if count == 0 {
                return;
            }
        }
    }

    /// It reads with the lock held, so that it cannot take a key once the prompt is back.
    fn read_terminal(&self) {
        let is_due = |state: &State| state.is_guest_running && state.is_wanted && !state.has_ended;
        loop {
            drop(self.changed.wait_while(lock(&self.state), |state| !is_due(state)));
            let mut chunk = [0; 4096];
            if cfg!(not(unix)) {
                // There is no telling whether the read will wait.
                let count = read_unbuffered(&mut chunk);
                self.put(&chunk[..count]);
            } else if is_readable(LOOK_AGAIN) {
                let mut state = lock(&self.state);
                if is_due(&state) && is_readable(Duration::ZERO) {
                    let count = read_unbuffered(&mut chunk);
                    state.put(&chunk[..count]);
                }
            }
        }
    }

    fn change(&self, change: impl FnOnce(&mut State)) {
        change(&mut lock(&self.state));
        self.changed.notify_all();
    }

    fn wait<'a>(&self, state: MutexGuard<'a, State>) -> MutexGuard<'a, State> {
        self.changed.wait_timeout(state, LOOK_AGAIN).unwrap_or_else(PoisonError::into_inner).0
    }
}

impl State {
    fn put(&mut self, bytes: &[u8]) {
        self.bytes.extend(bytes);
        self.has_ended |= bytes.is_empty();
        self.is_wanted = false;
        self.guest.iter().for_each(Waker::wake_by_ref);
    }
}

#[cfg(unix)]
fn is_readable(within: Duration) -> bool {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    let input = rustix::stdio::stdin();
    poll(&mut [PollFd::new(&input, PollFlags::IN)], Timespec::try_from(within).ok().as_ref())
        .is_ok_and(|ready| ready > 0)
}

#[cfg(unix)]
fn read_unbuffered(buffer: &mut [u8]) -> usize {
    rustix::io::retry_on_intr(|| rustix::io::read(rustix::stdio::stdin(), &mut *buffer)).unwrap_or(0)
}

#[cfg(not(unix))]
fn is_readable(_: Duration) -> bool {
    true
}

#[cfg(not(unix))]
fn read_unbuffered(buffer: &mut [u8]) -> usize {
    let count = io::stdin().read(buffer).unwrap_or(0);
    sicemu_drivers::drop_returns(&mut buffer[..count])
}
