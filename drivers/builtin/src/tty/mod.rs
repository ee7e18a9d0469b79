//! `tty`: a terminal with a line discipline. Keys come from the host's terminal, from another, or from a file.
//!
//! They are taken, and echoed, only while the program wants input. So a file gives the transcript that a person would.

mod discipline;

use std::collections::VecDeque;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use sicemu_driver_api::{CharDriver, Error, Host, Input, OptionSpec, Prologue, Readiness, Result, Settings, Target};

use crate::file::FileDevice;
use crate::{TerminalChange, is_standard_stream, terminal};
use discipline::{Discipline, Ending, Rules};

const RAW: OptionSpec<bool> = OptionSpec::flag("raw", "no discipline: each key at once, and output unchanged", false);
const ECHO: OptionSpec<bool> = OptionSpec::flag("echo", "show what is typed; off under raw unless it is given", true);
const CRLF: OptionSpec<bool> = OptionSpec::flag("crlf", "read CR as LF, and write LF as CR LF", true);
const TABS: OptionSpec<u64> = OptionSpec::number("tabs", "columns between tab stops; 0 leaves tabs alone", 8, 0, 255);
const ERASE: OptionSpec<u8> = OptionSpec::byte("erase", "the key that erases a character", 0x7F);
const KILL: OptionSpec<u8> = OptionSpec::byte("kill", "the key that erases the line", 0x15);
const END: OptionSpec<u8> = OptionSpec::byte("end", "the key that ends the input", 0x04);

pub(crate) struct Tty {
    keyboard: FileDevice,
    screen: FileDevice,
    typed_ahead: VecDeque<u8>,
    discipline: Discipline,
    /// `Some` while a person is at the keys.
    terminal: Option<TerminalChange>,
}

impl Tty {
    /// Takes keys until the program has something to read, and says how that ends. `None` if more must come first.
    fn take_keys(&mut self, host: &mut dyn Host) -> Result<Option<Ending>> {
        while self.discipline.ending.is_none() {
            if let Some(key) = self.typed_ahead.pop_front() {
                self.discipline.press(key);
                continue;
            }
            let mut keys = [0; 512];
            match self.keyboard.read(&mut keys, host)? {
                Input::Bytes(count @ 1..) => self.typed_ahead.extend(&keys[..count]),
                Input::Pending => break,
                _ => self.discipline.end_input(),
            }
        }
        self.update_screen(host).map(|()| self.discipline.ending)
    }

    fn update_screen(&mut self, host: &mut dyn Host) -> Result<()> {
        let text = std::mem::take(&mut self.discipline.for_screen);
        if text.is_empty() { Ok(()) } else { self.screen.write(&text, host).map(drop) }
    }
}

fn open_file(path: &Path, mode: &str, host: &mut dyn Host) -> Result<FileDevice> {
    FileDevice::open(&Settings::new(Some(path.into())).with("mode", mode), host)
}

impl CharDriver for Tty {
    fn prologue() -> Prologue {
        let prologue = Prologue::character("tty", "a terminal with a line discipline, or a file of keystrokes");
        let prologue = prologue.target(Target::Terminal).option(RAW).option(ECHO).option(CRLF).option(TABS);
        prologue.option(ERASE).option(KILL).option(END).live()
    }

    fn open(settings: &Settings, host: &mut dyn Host) -> Result<Self> {
        let standard = Path::new("-");
        let path = settings.target().unwrap_or(standard);
        let keyboard = open_file(path, "r", host)?;
        let terminal = terminal::take_keys(Some(path).filter(|&path| !is_standard_stream(path)))
            .map_err(|error| Error::new(format!("cannot set up the terminal: {error}")))?;
        let has_own_screen = terminal.is_some() && !is_standard_stream(path);
        // Where the host's line editing cannot be turned off, it has shown the keys already.
        let host_echoes = terminal.is_none() && is_standard_stream(path) && io::stdin().is_terminal();
        let is_raw = settings.get(RAW)?;
        let rules = Rules {
            is_raw,
            echoes: settings.get(ECHO)? && !host_echoes && (!is_raw || settings.given("echo").is_some()),
            maps_line_ends: settings.get(CRLF)?,
            tab_width: settings.get(TABS)? as usize,
            erase: settings.get(ERASE)?,
            kill: settings.get(KILL)?,
            end: settings.get(END)?,
            joins_return_and_feed: terminal.is_none(),
            adds_returns: !has_own_screen && !io::stdout().is_terminal(),
        };
        let screen = open_file(if has_own_screen { path } else { standard }, "a", host)?;
        Ok(Tty { keyboard, screen, typed_ahead: VecDeque::new(), discipline: Discipline::new(rules), terminal })
    }

    fn ready(&mut self, host: &mut dyn Host) -> Result<Readiness> {
        // A file or a pipe is always ready, so that runs repeat.
        let is_waiting = self.terminal.is_some() && self.take_keys(host)?.is_none();
        Ok(if is_waiting { Readiness::Waiting } else { Readiness::Ready })
    }

    fn read(&mut self, buffer: &mut [u8], host: &mut dyn Host) -> Result<Input> {
        let Some(ending) = self.take_keys(host)? else { return Ok(Input::Pending) };
        let count = self.discipline.for_program.make_contiguous().as_ref().read(buffer)?;
        self.discipline.for_program.drain(..count);
        if !self.discipline.for_program.is_empty() {
            return Ok(Input::Bytes(count));
        }
        self.discipline.ending = None;
        Ok(match ending {
            Ending::Line => Input::Record(count),
            Ending::Nothing => Input::Bytes(count),
            Ending::Input => Input::End,
        })
    }

    fn write(&mut self, bytes: &[u8], host: &mut dyn Host) -> Result<usize> {
        bytes.iter().for_each(|&byte| self.discipline.show(byte));
        self.update_screen(host).map(|()| bytes.len())
    }

    fn close(&mut self, _: &mut dyn Host) -> Result<()> {
        self.terminal = None;
        Ok(())
    }
}
