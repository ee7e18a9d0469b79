//! The process's standard streams. Every device that reads `-` draws on the one standard input.

use std::collections::VecDeque;
use std::io::{self, IsTerminal, Read, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Wake, Waker};

use sicemu_driver_api::{Host, Input};

use super::{Backing, Mode, console, relay};
use crate::feed::Feed;
use crate::terminal;

/// Started at the first use, so that a program that reads nothing leaves standard input alone.
static INPUT: Mutex<Option<StandardInput>> = Mutex::new(None);

struct StandardInput {
    feed: Feed,
    is_terminal: bool,
    /// Read ahead by one device and given back for the next.
    returned: VecDeque<u8>,
    reader: Arc<LatestReader>,
}

/// Wakes whichever machine asked last, since standard input outlives a run.
struct LatestReader(Mutex<Waker>);

impl Wake for LatestReader {
    fn wake(self: Arc<Self>) {
        lock(&self.0).wake_by_ref();
    }
}

/// Standard input, and whether it is a terminal.
struct Source(bool);

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.0 {
            terminal::wait_for_keys(&io::stdin());
        }
        let count = io::stdin().read(buffer)?;
        Ok(if cfg!(windows) && self.0 { console::drop_returns(&mut buffer[..count]) } else { count })
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn with_input<T>(
    wants_lines: bool,
    host: &dyn Host,
    action: impl FnOnce(&mut StandardInput) -> io::Result<T>,
) -> io::Result<T> {
    let mut slot = lock(&INPUT);
    let input = match &mut *slot {
        Some(input) => input,
        None => {
            let reader = Arc::new(LatestReader(Mutex::new(host.waker())));
            let feed = Feed::start(|| Ok(Source(io::stdin().is_terminal())), reader.clone().into())?;
            slot.insert(StandardInput {
                feed,
                is_terminal: io::stdin().is_terminal(),
                returned: VecDeque::new(),
                reader,
            })
        }
    };
    *lock(&input.reader.0) = host.waker();
    if input.is_terminal {
        terminal::set_line_editing(wants_lines);
    }
    action(input)
}

/// Writes a program's bytes to standard output, or else to standard error, at once.
pub fn write_standard(bytes: &[u8], is_error: bool) -> io::Result<()> {
    static CONSOLE: Mutex<Option<console::ConsoleText>> = Mutex::new(None);
    let is_console = cfg!(windows) && if is_error { io::stderr().is_terminal() } else { io::stdout().is_terminal() };
    let text = is_console.then(|| lock(&CONSOLE).get_or_insert_default().convert(bytes));
    let bytes = text.as_ref().map_or(bytes, |text| text.as_bytes());
    if is_error {
        return io::stderr().write_all(bytes);
    }
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes).and_then(|()| stdout.flush())
}

pub(super) struct StandardStreams {
    pub(super) writes_errors: bool,
    /// Whether a terminal should edit and echo each line before it is read.
    pub(super) wants_lines: bool,
}

impl Backing for StandardStreams {
    fn open(&mut self, _: Mode, _: &mut dyn Host) -> io::Result<()> {
        Ok(())
    }

    fn is_waiting(&mut self, host: &mut dyn Host) -> io::Result<bool> {
        if let Some(relay) = relay::for_reading(self.wants_lines, host) {
            return Ok(relay.is_waiting());
        }
        with_input(self.wants_lines, host, |input| {
            Ok(input.is_terminal && input.returned.is_empty() && input.feed.is_waiting())
        })
    }

    fn read(&mut self, buffer: &mut [u8], host: &mut dyn Host) -> io::Result<Input> {
        if let Some(relay) = relay::for_reading(self.wants_lines, host) {
            return Ok(relay.read(buffer));
        }
        with_input(self.wants_lines, host, |input| match input.returned.read(buffer)? {
            0 => input.feed.read(buffer),
            count => Ok(Input::Bytes(count)),
        })
    }

    fn unread(&mut self, bytes: &[u8]) -> io::Result<bool> {
        if let Some(relay) = relay::get() {
            relay.unread(bytes);
            return Ok(true);
        }
        let mut slot = lock(&INPUT);
        let Some(input) = &mut *slot else { return Ok(false) };
        input.returned.extend(bytes);
        input.returned.rotate_right(bytes.len());
        Ok(true)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if let Some(relay) = relay::get() {
            return relay.write(bytes, self.writes_errors);
        }
        write_standard(bytes, self.writes_errors)
    }

    fn close(&mut self, _: &mut dyn Host) -> io::Result<()> {
        Ok(())
    }

    fn name(&self, mode: Mode) -> String {
        let name = match mode {
            Mode::Read => "standard input",
            _ if self.writes_errors => "standard error",
            _ => "standard output",
        };
        name.to_owned()
    }
}
