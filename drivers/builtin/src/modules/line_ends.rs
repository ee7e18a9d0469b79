//! `records` and `crlf`: the program and the host end their lines differently.

use sicemu_driver_api::{Host, Message, Module, Open, Prologue, Queues, Result, Settings};

/// What ends a record in the book's programs.
const END_OF_RECORD: u8 = 0;

pub(crate) struct Records(HostLines);

impl Open for Records {
    fn prologue() -> Prologue {
        Prologue::module("records", "00 in the program is a line end on the host")
    }

    fn open(_: &Settings, _: &mut dyn Host) -> Result<Self> {
        Ok(Records(HostLines::default()))
    }
}

impl Module for Records {
    fn down(&mut self, message: Message, queues: &mut dyn Queues, _: &mut dyn Host) -> Result<()> {
        write_lines(message, END_OF_RECORD, b"\n", queues);
        Ok(())
    }

    fn up(&mut self, message: Message, queues: &mut dyn Queues, _: &mut dyn Host) -> Result<()> {
        self.0.read(message, END_OF_RECORD, queues);
        Ok(())
    }
}

pub(crate) struct Crlf(HostLines);

impl Open for Crlf {
    fn prologue() -> Prologue {
        Prologue::module("crlf", "LF in the program is CR LF on the host").reads_back()
    }

    fn open(_: &Settings, _: &mut dyn Host) -> Result<Self> {
        Ok(Crlf(HostLines::default()))
    }
}

impl Module for Crlf {
    fn down(&mut self, message: Message, queues: &mut dyn Queues, _: &mut dyn Host) -> Result<()> {
        write_lines(message, b'\n', b"\r\n", queues);
        Ok(())
    }

    fn up(&mut self, message: Message, queues: &mut dyn Queues, _: &mut dyn Host) -> Result<()> {
        self.0.read(message, b'\n', queues);
        Ok(())
    }
}

fn write_lines(message: Message, in_program: u8, on_host: &[u8], queues: &mut dyn Queues) {
    match message {
        Message::Data(bytes) => {
            queues.down(Message::Data(&bytes.split(|&byte| byte == in_program).collect::<Vec<_>>().join(on_host)))
        }
        other => queues.down(other),
    }
}

/// Finds LF and CR LF.
#[derive(Default)]
struct HostLines {
    /// A CR is held back until the next byte shows whether it ends a line.
    holds_return: bool,
}

impl HostLines {
    fn read(&mut self, message: Message, in_program: u8, queues: &mut dyn Queues) {
        let Message::Data(bytes) = message else {
            if std::mem::take(&mut self.holds_return) {
                queues.up(Message::Data(b"\r"));
            }
            return queues.up(message);
        };
        let mut translated = Vec::with_capacity(bytes.len() + 1);
        for &byte in bytes {
            if self.holds_return && byte != b'\n' {
                translated.push(b'\r');
            }
            self.holds_return = byte == b'\r';
            if !self.holds_return {
                translated.push(if byte == b'\n' { in_program } else { byte });
            }
        }
        queues.up(Message::Data(&translated));
    }
}
