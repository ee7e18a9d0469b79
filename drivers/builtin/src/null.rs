//! `null`: always at the end of its input, and forgets what is written.

use sicemu_driver_api::{CharDriver, Host, Input, Open, Prologue, Result, Settings};

pub(crate) struct Null;

impl Open for Null {
    fn prologue() -> Prologue {
        Prologue::character("null", "no input; discards output")
    }

    fn open(_: &Settings, _: &mut dyn Host) -> Result<Self> {
        Ok(Null)
    }
}

impl CharDriver for Null {
    fn read(&mut self, _: &mut [u8], _: &mut dyn Host) -> Result<Input> {
        Ok(Input::End)
    }

    fn write(&mut self, bytes: &[u8], _: &mut dyn Host) -> Result<usize> {
        Ok(bytes.len())
    }
}
