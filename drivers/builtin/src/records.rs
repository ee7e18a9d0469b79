//! Records on top of another driver: LF or CRLF on the host is the 00 that ends a record in the guest.

use std::collections::VecDeque;
use std::io::Read;

use sicemu_driver_api::{CharDriver, Host, Input, Prologue, Readiness, Result, Settings};

const END_OF_RECORD: u8 = 0;

pub(crate) struct Records<D> {
    inner: D,
    /// A CR is held back until the next byte shows whether it ends a line.
    holds_return: bool,
    translated: VecDeque<u8>,
}

impl<D: CharDriver> Records<D> {
    fn translate(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            if self.holds_return && byte != b'\n' {
                self.translated.push_back(b'\r');
            }
            self.holds_return = byte == b'\r';
            if !self.holds_return {
                self.translated.push_back(if byte == b'\n' { END_OF_RECORD } else { byte });
            }
        }
    }
}

impl<D: CharDriver> CharDriver for Records<D> {
    fn prologue() -> Prologue {
        D::prologue()
    }

    fn open(settings: &Settings, host: &mut dyn Host) -> Result<Self> {
        Ok(Records { inner: D::open(settings, host)?, holds_return: false, translated: VecDeque::new() })
    }

    fn ready(&mut self, host: &mut dyn Host) -> Result<Readiness> {
        if self.translated.is_empty() { self.inner.ready(host) } else { Ok(Readiness::Ready) }
    }

    fn read(&mut self, buffer: &mut [u8], host: &mut dyn Host) -> Result<Input> {
        while self.translated.is_empty() {
            match self.inner.read(buffer, host)? {
                Input::Bytes(count @ 1..) => self.translate(&buffer[..count]),
                Input::Pending => return Ok(Input::Pending),
                _ if std::mem::take(&mut self.holds_return) => self.translated.push_back(b'\r'),
                _ => return Ok(Input::End),
            }
        }
        Ok(Input::Bytes(self.translated.read(buffer)?))
    }

    fn write(&mut self, bytes: &[u8], host: &mut dyn Host) -> Result<usize> {
        let lines: Vec<u8> = bytes.iter().map(|&byte| if byte == END_OF_RECORD { b'\n' } else { byte }).collect();
        self.inner.write(&lines, host)
    }

    fn close(&mut self, host: &mut dyn Host) -> Result<()> {
        self.inner.close(host)
    }
}
