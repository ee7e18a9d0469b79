//! `tty`: a terminal with a line discipline. Keys come from the host's terminal, from another, or from a file.
//!
//! They are taken, and echoed, only while the program wants input. So a file gives the transcript that a person would.

mod discipline;

use std::collections::VecDeque;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use sicemu_driver_api::{
    CharDriver, Error, Host, Input, Open, OptionSpec, Prologue, Readiness, Result, Settings, Target,
};

use crate::file::FileDevice;
use crate::{Contents, TerminalChange, is_standard_stream, terminal};
use discipline::{Discipline, Ending, Rules};

const RAW: OptionSpec<bool> = OptionSpec::flag("raw", "no discipline: each key at once, and output unchanged", false);
const ECHO: OptionSpec<bool> = OptionSpec::flag("echo", "show what is typed; off under raw unless it is given", true);
const CRLF: OptionSpec<bool> = OptionSpec::flag("crlf", "read CR as LF, and write LF as CR LF", true);
const TABS: OptionSpec<u64> = OptionSpec::number("tabs", "columns between tab stops; 0 leaves tabs alone", 8, 0, 255);
const ERASE: OptionSpec<u8> = OptionSpec::byte("erase", "the key that erases a character", 0x7F);
const KILL: OptionSpec<u8> = OptionSpec::byte("kill", "the key that erases the line", 0x15);
const END: OptionSpec<u8> = OptionSpec::byte("end", "the key that ends the input", 0x04);

const MOST_KEYS: usize = 512;

pub(crate) struct Tty {
    keyboard: FileDevice,
    screen: FileDevice,
    typed_ahead: VecDeque<u8>,
    /// How many to read at once. Standard input may have other readers, who must find the keys that were not used.
    keys_at_once: usize,
    discipline: Discipline,
    /// `Some` while a person is at the keys.
    terminal: Option<TerminalChange>,
}

/// For keys from a file, and output to another.
fn rules_for_file(settings: &Settings) -> Result<Rules> {
    let is_raw = settings.get(RAW)?;
    Ok(Rules {
        is_raw,
        echoes: settings.get(ECHO)? && (!is_raw || settings.given("echo").is_some()),
        maps_line_ends: settings.get(CRLF)?,
        tab_width: settings.get(TABS)? as usize,
        erase: settings.get(ERASE)?,
        kill: settings.get(KILL)?,
        end: settings.get(END)?,
        is_from_file: true,
        adds_returns: true,
    })
}

impl Tty {
    pub(crate) fn in_memory(Contents { input, output }: &Contents, settings: &Settings) -> Result<Tty> {
        Ok(Tty {
            keyboard: FileDevice::in_memory(&Contents { input: Some(input.clone().unwrap_or_default()), output: None }),
            screen: FileDevice::in_memory(&Contents { input: None, output: output.clone() }),
            typed_ahead: VecDeque::new(),
            keys_at_once: MOST_KEYS,
            discipline: Discipline::new(rules_for_file(settings)?),
            terminal: None,
        })
    }

    /// Takes keys until the program has something to read, and says how that ends. `None` if more must come first.
    fn take_keys(&mut self, host: &mut dyn Host) -> Result<Option<Ending>> {
        while self.discipline.ending.is_none() {
            if let Some(key) = self.typed_ahead.pop_front() {
                self.discipline.press(key);
                continue;
            }
            let mut keys = [0; MOST_KEYS];
            match self.keyboard.read(&mut keys[..self.keys_at_once], host)? {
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

impl Open for Tty {
    fn prologue() -> Prologue {
        let prologue = Prologue::character("tty", "a terminal with a line discipline, or a file of keystrokes");
        let prologue = prologue.target(Target::Terminal).option(RAW).option(ECHO).option(CRLF).option(TABS);
        prologue.option(ERASE).option(KILL).option(END).live()
    }

    fn open(settings: &Settings, host: &mut dyn Host) -> Result<Self> {
        let standard = Path::new("-");
        let named = settings.target().filter(|&path| !is_standard_stream(path));
        // `None` for standard input under any name, since one terminal must have one reader.
        let own_keys = named.filter(|&path| !terminal::is_on_standard_input(path));
        let is_raw = settings.get(RAW)?;
        let keyboard = FileDevice::for_keys(own_keys.unwrap_or(standard))?;
        let terminal = terminal::take_keys(own_keys, is_raw)
            .map_err(|error| Error::new(format!("cannot set up the terminal: {error}")))?;
        let own_screen = named.filter(|_| terminal.is_some());
        // Where the host's line editing cannot be turned off, it has shown the keys already.
        let host_echoes = terminal.is_none() && own_keys.is_none() && io::stdin().is_terminal();
        let rules = rules_for_file(settings)?;
        let rules = Rules {
            echoes: rules.echoes && !host_echoes,
            is_from_file: terminal.is_none(),
            adds_returns: own_screen.is_none() && !io::stdout().is_terminal(),
            ..rules
        };
        let screen = Settings::new(Some(own_screen.unwrap_or(standard).into())).with("mode", "a");
        Ok(Tty {
            keyboard,
            screen: FileDevice::open(&screen, host)?,
            typed_ahead: VecDeque::new(),
            keys_at_once: if own_keys.is_some() { MOST_KEYS } else { 1 },
            discipline: Discipline::new(rules),
            terminal,
        })
    }
}

impl CharDriver for Tty {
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
