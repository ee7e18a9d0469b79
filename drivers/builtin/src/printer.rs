//! `printer`: a line printer. It takes bytes at once, and is busy while it prints a line or moves the paper.

use sicemu_driver_api::{
    CharDriver, Control, ControlCommand, Cycles, Host, Open, OptionSpec, Prologue, Readiness, Result, Settings, Target,
};

use crate::MAX_DELAY;
use crate::file::FileDevice;

const WIDTH: OptionSpec<u64> = OptionSpec::number("width", "bytes a line; a longer one is folded", 132, 1, 65_535);
const LINE: OptionSpec<u64> = OptionSpec::number("line-cycles", "cycles to print a line", 50_000, 0, MAX_DELAY);
const PAGE: OptionSpec<u64> = OptionSpec::number("page-cycles", "cycles to start a new page", 200_000, 0, MAX_DELAY);
const MODE: OptionSpec<&str> = OptionSpec::choice("mode", "write over any file, or append", &["auto", "w", "a"]);

const NEW_PAGE: ControlCommand = ControlCommand { code: 3, summary: "start a new page" };
const END_LINE: ControlCommand = ControlCommand { code: 4, summary: "end the line" };

const LINE_FEED: u8 = b'\n';
const FORM_FEED: u8 = 0x0C;

pub(crate) struct Printer {
    paper: FileDevice,
    width: usize,
    line_time: Cycles,
    page_time: Cycles,
    line: Vec<u8>,
    busy_until: Cycles,
}

impl Printer {
    pub(crate) fn on(paper: FileDevice, settings: &Settings) -> Result<Printer> {
        Ok(Printer {
            paper,
            width: settings.get(WIDTH)? as usize,
            line_time: Cycles(settings.get(LINE)?),
            page_time: Cycles(settings.get(PAGE)?),
            line: Vec::new(),
            busy_until: Cycles(0),
        })
    }

    /// Prints what has gathered, and then `ending`.
    fn print(&mut self, ending: &[u8], time: Cycles, host: &mut dyn Host) -> Result<()> {
        let mut line = std::mem::take(&mut self.line);
        line.extend(ending);
        self.busy_until = self.busy_until.max(host.now()) + time;
        self.paper.write(&line, host).map(drop)
    }

    fn take(&mut self, byte: u8, host: &mut dyn Host) -> Result<()> {
        match byte {
            LINE_FEED => return self.print(&[LINE_FEED], self.line_time, host),
            FORM_FEED => return self.print(&[FORM_FEED], self.page_time, host),
            _ if self.line.len() == self.width => self.print(&[LINE_FEED], self.line_time, host)?,
            // Opens the file now, so that a refusal stops the program at its first byte.
            _ if self.line.is_empty() => _ = self.paper.write(&[], host)?,
            _ => {}
        }
        self.line.push(byte);
        Ok(())
    }
}

impl Open for Printer {
    fn prologue() -> Prologue {
        let prologue =
            Prologue::character("printer", "a slow line printer, on a file or -").target(Target::File).defers_writing();
        prologue.option(WIDTH).option(LINE).option(PAGE).option(MODE).control(NEW_PAGE).control(END_LINE).unbatched()
    }

    fn open(settings: &Settings, host: &mut dyn Host) -> Result<Self> {
        Printer::on(FileDevice::open(settings, host)?, settings)
    }
}

impl CharDriver for Printer {
    fn ready(&mut self, _: &mut dyn Host) -> Result<Readiness> {
        Ok(Readiness::BusyUntil(self.busy_until))
    }

    fn write(&mut self, bytes: &[u8], host: &mut dyn Host) -> Result<usize> {
        bytes.iter().try_for_each(|&byte| self.take(byte, host)).map(|()| bytes.len())
    }

    fn control(&mut self, control: Control, host: &mut dyn Host) -> Result<()> {
        self.take(if control.command == NEW_PAGE { FORM_FEED } else { LINE_FEED }, host)
    }

    fn close(&mut self, host: &mut dyn Host) -> Result<()> {
        let printed = if self.line.is_empty() { Ok(()) } else { self.print(&[], self.line_time, host) };
        printed.and(self.paper.close(host))
    }
}
