//! A character driver for sicemu. It reads back what was written to it.

use std::collections::VecDeque;
use std::io::Read;

use sicemu_driver_api::{CharDriver, Driver, Error, Host, Input, Open, OptionSpec, Prologue, Result, Settings};

const LIMIT: OptionSpec<u64> = OptionSpec::number("limit", "the most bytes that it holds", 1 << 28, 1, 1 << 30);

/// One device. A run may have several.
struct Fifo {
    bytes: VecDeque<u8>,
    limit: usize,
}

impl Open for Fifo {
    fn prologue() -> Prologue {
        Prologue::character("{name}", "reads back what was written to it").option(LIMIT).reads_back()
    }

    fn open(settings: &Settings, _: &mut dyn Host) -> Result<Self> {
        Ok(Fifo { bytes: VecDeque::new(), limit: settings.get(LIMIT)? as usize })
    }
}

impl CharDriver for Fifo {
    /// A count of 0 is the end of input, until something is written.
    fn read(&mut self, buffer: &mut [u8], _: &mut dyn Host) -> Result<Input> {
        Ok(Input::Bytes(self.bytes.read(buffer)?))
    }

    /// It may take fewer bytes than it is offered, but one at least.
    fn write(&mut self, bytes: &[u8], _: &mut dyn Host) -> Result<usize> {
        let count = bytes.len().min(self.limit - self.bytes.len());
        if count == 0 {
            return Err(Error::new("the device is full").with_help("read from it, or raise limit="));
        }
        self.bytes.extend(&bytes[..count]);
        Ok(count)
    }
}

sicemu_driver_api::export!(Driver::character::<Fifo>());
