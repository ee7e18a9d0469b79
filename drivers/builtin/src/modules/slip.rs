//! `slip`: each record in the program is a frame on the line, as RFC 1055 has them.

use sicemu_driver_api::{Host, Message, Module, Open, OptionSpec, Prologue, Queues, Result, Settings};

const END: u8 = 0xC0;
const ESCAPE: u8 = 0xDB;
const ESCAPED_END: u8 = 0xDC;
const ESCAPED_ESCAPE: u8 = 0xDD;

const END_OF_RECORD: OptionSpec<&str> =
    OptionSpec::choice("eor", "the byte that stands for the end of a frame in the program", &["none", "00", "0A"]);

pub(crate) struct Slip {
    end_of_record: Option<u8>,
    is_sending: bool,
    is_receiving: bool,
    is_after_escape: bool,
}

impl Slip {
    fn encode(&mut self, byte: u8, line: &mut Vec<u8>) {
        if Some(byte) == self.end_of_record {
            return line.extend(std::mem::take(&mut self.is_sending).then_some(END));
        }
        // An END in front parts the frame from any noise before it.
        line.extend((!std::mem::replace(&mut self.is_sending, true)).then_some(END));
        match byte {
            END => line.extend([ESCAPE, ESCAPED_END]),
            ESCAPE => line.extend([ESCAPE, ESCAPED_ESCAPE]),
            _ => line.push(byte),
        }
    }

    fn decode(&mut self, byte: u8) -> Option<u8> {
        match (std::mem::take(&mut self.is_after_escape), byte) {
            (false, ESCAPE) => {
                self.is_after_escape = true;
                None
            }
            (true, ESCAPED_END) => Some(END),
            (true, ESCAPED_ESCAPE) => Some(ESCAPE),
            _ => Some(byte),
        }
    }

    fn end_incoming_frame(&mut self, queues: &mut dyn Queues) {
        self.is_after_escape = false;
        if std::mem::take(&mut self.is_receiving) {
            queues.up(Message::Data(self.end_of_record.as_slice()));
            queues.up(Message::EndOfRecord);
        }
    }
}

impl Open for Slip {
    fn prologue() -> Prologue {
        Prologue::module("slip", "a record in the program is a SLIP frame on the host")
            .option(END_OF_RECORD)
            .keeps_records()
            .reads_back()
    }

    fn open(settings: &Settings, _: &mut dyn Host) -> Result<Self> {
        let end_of_record = u8::from_str_radix(settings.get(END_OF_RECORD)?, 16).ok();
        Ok(Slip { end_of_record, is_sending: false, is_receiving: false, is_after_escape: false })
    }
}

impl Module for Slip {
    fn down(&mut self, message: Message, queues: &mut dyn Queues, _: &mut dyn Host) -> Result<()> {
        if let Message::Data(bytes) = message {
            let mut line = Vec::with_capacity(bytes.len() + 2);
            bytes.iter().for_each(|&byte| self.encode(byte, &mut line));
            queues.down(Message::Data(&line));
            return Ok(());
        }
        if (message == Message::End || self.end_of_record.is_none()) && std::mem::take(&mut self.is_sending) {
            queues.down(Message::Data(&[END]));
        }
        queues.down(message);
        Ok(())
    }

    fn up(&mut self, message: Message, queues: &mut dyn Queues, _: &mut dyn Host) -> Result<()> {
        match message {
            Message::Data(line) => {
                for (index, piece) in line.split(|&byte| byte == END).enumerate() {
                    if index > 0 {
                        self.end_incoming_frame(queues);
                    }
                    let bytes: Vec<u8> = piece.iter().filter_map(|&byte| self.decode(byte)).collect();
                    self.is_receiving |= !bytes.is_empty();
                    queues.up(Message::Data(&bytes));
                }
            }
            // Only frames make records above this module.
            Message::EndOfRecord => {}
            other => {
                self.end_incoming_frame(queues);
                queues.up(other);
            }
        }
        Ok(())
    }
}
