//! `clock`: the cycle count, so that a program can time itself.
//!
//! The first RD of each reading samples the clock. The reading comes high byte first.

use sicemu_driver_api::{CharDriver, Host, Input, Open, OptionSpec, Prologue, Result, Settings};

const UNIT: OptionSpec<u64> = OptionSpec::number("unit", "cycles a tick", 1, 1, u64::MAX);
const BYTES: OptionSpec<u64> = OptionSpec::number("bytes", "bytes a reading", 3, 1, 8);

pub(crate) struct Clock {
    unit: u64,
    width: usize,
    /// What is left of the reading, last byte first.
    unsent: Vec<u8>,
}

impl Open for Clock {
    fn prologue() -> Prologue {
        Prologue::character("clock", "the cycle count, high byte first").option(UNIT).option(BYTES).unbatched()
    }

    fn open(settings: &Settings, _: &mut dyn Host) -> Result<Self> {
        Ok(Clock { unit: settings.get(UNIT)?, width: settings.get(BYTES)? as usize, unsent: Vec::new() })
    }
}

impl CharDriver for Clock {
    fn read(&mut self, buffer: &mut [u8], host: &mut dyn Host) -> Result<Input> {
        if self.unsent.is_empty() {
            self.unsent.extend(&(host.now().0 / self.unit).to_le_bytes()[..self.width]);
        }
        let count = buffer.len().min(self.unsent.len());
        buffer[..count].fill_with(|| self.unsent.pop().unwrap_or_default());
        Ok(Input::Bytes(count))
    }

    fn save(&self) -> Result<Vec<u8>> {
        Ok(self.unsent.clone())
    }

    fn restore(&mut self, state: &[u8]) -> Result<()> {
        state.clone_into(&mut self.unsent);
        Ok(())
    }
}
