//! A STREAMS module for sicemu. It moves letters along the alphabet on their way down, and back on their way up.

use sicemu_driver_api::{Driver, Host, Message, Module, Open, OptionSpec, Prologue, Queues, Result, Settings};

const LETTERS: u8 = 26;
const SHIFT: OptionSpec<u64> = OptionSpec::number("shift", "places to move each letter", 13, 0, LETTERS as u64);

/// The module on one stream. A run may have several.
struct Caesar {
    shift: u8,
}

fn shifted(bytes: &[u8], shift: u8) -> Vec<u8> {
    let shift_one = |&byte: &u8| match byte {
        b'A'..=b'Z' => b'A' + (byte - b'A' + shift) % LETTERS,
        b'a'..=b'z' => b'a' + (byte - b'a' + shift) % LETTERS,
        _ => byte,
    };
    bytes.iter().map(shift_one).collect()
}

impl Open for Caesar {
    fn prologue() -> Prologue {
        Prologue::module("{name}", "scrambles letters").option(SHIFT).reads_back()
    }

    fn open(settings: &Settings, _: &mut dyn Host) -> Result<Self> {
        Ok(Caesar { shift: settings.get(SHIFT)? as u8 })
    }
}

impl Module for Caesar {
    /// From the program to the driver. Every message that is not data must be passed on.
    fn down(&mut self, message: Message, queues: &mut dyn Queues, _: &mut dyn Host) -> Result<()> {
        match message {
            Message::Data(bytes) => queues.down(Message::Data(&shifted(bytes, self.shift))),
            other => queues.down(other),
        }
        Ok(())
    }

    /// From the driver to the program.
    fn up(&mut self, message: Message, queues: &mut dyn Queues, _: &mut dyn Host) -> Result<()> {
        match message {
            Message::Data(bytes) => queues.up(Message::Data(&shifted(bytes, LETTERS - self.shift))),
            other => queues.up(other),
        }
        Ok(())
    }
}

sicemu_driver_api::export!(Driver::module::<Caesar>());
