//! `zero`: an input of 00 bytes that never ends. It forgets what is written.

use sicemu_driver_api::{CharDriver, Host, Input, Open, Prologue, Result, Settings};

pub(crate) struct Zero;

impl Open for Zero {
    fn prologue() -> Prologue {
        Prologue::character("zero", "endless 00 bytes; discards output")
    }

    fn open(_: &Settings, _: &mut dyn Host) -> Result<Self> {
        Ok(Zero)
    }
}

impl CharDriver for Zero {
    fn read(&mut self, buffer: &mut [u8], _: &mut dyn Host) -> Result<Input> {
        buffer.fill(0);
        Ok(Input::Bytes(buffer.len()))
    }

    fn write(&mut self, bytes: &[u8], _: &mut dyn Host) -> Result<usize> {
        Ok(bytes.len())
    }
}
