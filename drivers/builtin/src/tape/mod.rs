//! `tape`: records in order, with tape marks between files.
//!
//! A channel moves a record with each command. RD and WD see a stream of bytes, which ends at a mark.

mod reel;

use std::time::Duration;

use sicemu_driver_api::{
    CharDriver, Control, ControlCommand, Cycles, Error, Host, Input, Open, OptionSpec, Prologue, Readiness, Result,
    Settings, Target,
};

use crate::MAX_DELAY;
use crate::failure::Attempt;
use crate::image::{self, Image};
use reel::{Item, Reel};

const GAP: OptionSpec<u64> = OptionSpec::number("gap", "cycles to cross the gap after a record", 5000, 0, MAX_DELAY);
const WIND: OptionSpec<u64> = OptionSpec::number("wind", "cycles a byte to rewind or skip", 1, 0, MAX_DELAY);
const RECORD: OptionSpec<u64> =
    OptionSpec::number("record-size", "the longest record written", 65_535, 1, reel::MAX_RECORD as u64);

const REWIND: ControlCommand = ControlCommand { code: 3, summary: "rewind" };
const SKIP: ControlCommand = ControlCommand { code: 4, summary: "skip as many records as the address field says" };
const BACKSPACE: ControlCommand = ControlCommand { code: 5, summary: "the same, backwards" };
const WRITE_MARK: ControlCommand = ControlCommand { code: 6, summary: "write a tape mark" };
const SKIP_FILES: ControlCommand = ControlCommand { code: 7, summary: "skip past that many tape marks" };

/// A skip over millions of records takes the host seconds, in which the user may stop the run.
const RECORDS_BETWEEN_CHECKS: u64 = 1 << 14;

pub(crate) struct Tape {
    settings: Settings,
    /// `None` until a missing image is written.
    reel: Option<Reel>,
    gap: Cycles,
    wind: Cycles,
    longest_record: usize,
    /// The record being read, and how much of it has been.
    incoming: Vec<u8>,
    taken: usize,
    outgoing: Vec<u8>,
    busy_until: Cycles,
}

impl Tape {
    pub(crate) fn on(image: Option<Image>, settings: &Settings) -> Result<Tape> {
        Ok(Tape {
            settings: settings.clone(),
            reel: image.map(Reel::mount).transpose()?,
            gap: Cycles(settings.get(GAP)?),
            wind: Cycles(settings.get(WIND)?),
            longest_record: settings.get(RECORD)? as usize,
            incoming: Vec::new(),
            taken: 0,
            outgoing: Vec::new(),
            busy_until: Cycles(0),
        })
    }

    /// The reel, if it allows the attempt.
    fn reel(&mut self, attempt: Attempt) -> Result<&mut Reel> {
        let reel = match self.reel.take() {
            Some(reel) => reel,
            None if attempt == Attempt::Read => {
                let path = image::path_of(&self.settings)?;
                return Err(attempt.failed(path.display(), &std::io::ErrorKind::NotFound.into()));
            }
            None => Reel::mount(Image::open(&self.settings)?)?,
        };
        let reel = self.reel.insert(reel);
        if attempt == Attempt::Write {
            reel.image().check_writable()?;
        }
        Ok(reel)
    }

    fn delay(&mut self, time: Cycles, host: &dyn Host) {
        self.busy_until = self.busy_until.max(host.now()) + time;
    }

    fn forget_incoming(&mut self) {
        self.incoming.clear();
        self.taken = 0;
    }

    /// Passes `count` records or marks in one direction, or marks alone. Either end of the tape stops it.
    fn space(&mut self, command: ControlCommand, count: u32, host: &mut dyn Host) -> Result<()> {
        let (gap, wind) = (self.gap, self.wind);
        let Some(reel) = &mut self.reel else { return Ok(()) };
        let (start, mut left, mut gaps) = (reel.position(), count, 0);
        while left > 0 {
            match if command == BACKSPACE { reel.back()? } else { reel.forward()? } {
                Item::End => break,
                Item::Record { .. } if command == SKIP_FILES => {}
                _ => left -= 1,
            }
            gaps += 1;
            if gaps % RECORDS_BETWEEN_CHECKS == 0 {
                host.wait(Duration::ZERO)?;
            }
        }
        let time = gap * gaps + wind * reel.position().abs_diff(start);
        self.delay(time, host);
        Ok(())
    }
}

impl Open for Tape {
    fn prologue() -> Prologue {
        let prologue = Prologue::character("tape", "records and tape marks in an image file").target(Target::File);
        let prologue = prologue.option(GAP).option(WIND).option(RECORD).option(image::MODE);
        let prologue = prologue.unbatched().keeps_records().reads_back().defers_writing();
        [REWIND, SKIP, BACKSPACE, WRITE_MARK, SKIP_FILES].into_iter().fold(prologue, Prologue::control)
    }

    fn open(settings: &Settings, _: &mut dyn Host) -> Result<Self> {
        let is_wanted_now = image::path_of(settings)?.exists() || settings.get(image::MODE)? != "auto";
        Tape::on(is_wanted_now.then(|| Image::open(settings)).transpose()?, settings)
    }
}

impl CharDriver for Tape {
    fn ready(&mut self, _: &mut dyn Host) -> Result<Readiness> {
        Ok(Readiness::BusyUntil(self.busy_until))
    }

    fn read(&mut self, buffer: &mut [u8], host: &mut dyn Host) -> Result<Input> {
        self.end_record(host)?;
        if self.taken == self.incoming.len() {
            self.forget_incoming();
            let reel = self.reel(Attempt::Read)?;
            let Item::Record { start, length } = reel.forward()? else { return Ok(Input::End) };
            let mut record = vec![0; length];
            reel.image().read_at(start, &mut record)?;
            self.incoming = record;
        }
        let count = std::io::Read::read(&mut &self.incoming[self.taken..], buffer)?;
        self.taken += count;
        if self.taken < self.incoming.len() {
            return Ok(Input::Bytes(count));
        }
        self.delay(self.gap, host);
        Ok(Input::Record(count))
    }

    fn unread(&mut self, bytes: &[u8], _: &mut dyn Host) -> Result<bool> {
        self.taken = self.taken.saturating_sub(bytes.len());
        if let Some(reel) = self.reel.as_mut().filter(|_| self.taken == 0 && !self.incoming.is_empty()) {
            reel.back()?;
            self.forget_incoming();
        }
        Ok(true)
    }

    fn write(&mut self, bytes: &[u8], host: &mut dyn Host) -> Result<usize> {
        if self.taken < self.incoming.len() {
            return Err(Error::refusal("the tape is in the middle of a record, so it cannot be written")
                .with_help("read the rest of the record first, or move the tape with a control command"));
        }
        self.reel(Attempt::Write)?;
        let count = bytes.len().min(self.longest_record - self.outgoing.len());
        self.outgoing.extend(&bytes[..count]);
        if self.outgoing.len() == self.longest_record {
            self.end_record(host)?;
        }
        Ok(count)
    }

    fn end_record(&mut self, host: &mut dyn Host) -> Result<()> {
        if self.outgoing.is_empty() {
            return Ok(());
        }
        let record = std::mem::take(&mut self.outgoing);
        self.delay(self.gap, host);
        self.reel(Attempt::Write)?.write(&record)
    }

    fn control(&mut self, control: Control, host: &mut dyn Host) -> Result<()> {
        self.end_record(host)?;
        self.forget_incoming();
        match control.command {
            REWIND => {
                let distance = self.reel.as_ref().map_or(0, Reel::position);
                self.reel.iter_mut().for_each(Reel::rewind);
                self.delay(self.wind * distance, host);
                Ok(())
            }
            WRITE_MARK => {
                self.delay(self.gap, host);
                self.reel(Attempt::Write)?.write(&[])
            }
            command => self.space(command, control.argument.max(1), host),
        }
    }

    fn close(&mut self, host: &mut dyn Host) -> Result<()> {
        self.end_record(host)?;
        self.reel.as_mut().map_or(Ok(()), |reel| reel.image().sync())
    }
}
