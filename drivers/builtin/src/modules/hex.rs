//! `hex`: each byte in the program is two hex digits on the host.

use sicemu_driver_api::{Error, Host, Message, Module, Open, OptionSpec, Prologue, Queues, Result, Settings};

const WIDTH: OptionSpec<u64> = OptionSpec::number("width", "bytes a line written; 0 writes no line ends", 0, 0, 65_535);
const DIGITS: &[u8; 16] = b"0123456789ABCDEF";
const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

pub(crate) struct Hex {
    width: u64,
    bytes_on_line: u64,
    first_digit: Option<u8>,
    /// Where reading has got to, for messages.
    line: u64,
    offset: usize,
}

impl Hex {
    fn decode(&mut self, character: u8) -> Result<Option<u8>> {
        let is_mark = BYTE_ORDER_MARK.get(self.offset) == Some(&character);
        self.offset += 1;
        self.line += u64::from(character == b'\n');
        match (char::from(character).to_digit(16), self.first_digit) {
            (Some(low), Some(high)) => {
                self.first_digit = None;
                return Ok(Some(high << 4 | low as u8));
            }
            (Some(high), None) => self.first_digit = Some(high as u8),
            (None, _) if character.is_ascii_whitespace() || is_mark => {}
            (None, _) => {
                let message = format!(
                    "line {} of the input has `{}`, which is no hex digit",
                    self.line,
                    character.escape_ascii()
                );
                return Err(
                    Error::new(message).with_help("hex reads pairs of digits, with any blanks and line ends between")
                );
            }
        }
        Ok(None)
    }
}

impl Open for Hex {
    fn prologue() -> Prologue {
        Prologue::module("hex", "a byte in the program is two hex digits on the host").option(WIDTH).reads_back()
    }

    fn open(settings: &Settings, _: &mut dyn Host) -> Result<Self> {
        Ok(Hex { width: settings.get(WIDTH)?, bytes_on_line: 0, first_digit: None, line: 1, offset: 0 })
    }
}

impl Module for Hex {
    fn down(&mut self, message: Message, queues: &mut dyn Queues, _: &mut dyn Host) -> Result<()> {
        let Message::Data(bytes) = message else {
            if message == Message::End && self.width > 0 && std::mem::take(&mut self.bytes_on_line) > 0 {
                queues.down(Message::Data(b"\n"));
            }
            queues.down(message);
            return Ok(());
        };
        let mut text = Vec::with_capacity(2 * bytes.len());
        for byte in bytes {
            text.extend([byte >> 4, byte & 0xF].map(|digit| DIGITS[usize::from(digit)]));
            self.bytes_on_line += 1;
            if self.bytes_on_line == self.width {
                self.bytes_on_line = 0;
                text.push(b'\n');
            }
        }
        queues.down(Message::Data(&text));
        Ok(())
    }

    fn up(&mut self, message: Message, queues: &mut dyn Queues, _: &mut dyn Host) -> Result<()> {
        match message {
            Message::Data(text) => {
                let mut bytes = Vec::with_capacity(text.len() / 2 + 1);
                let outcome =
                    text.iter().try_for_each(|&character| self.decode(character).map(|byte| bytes.extend(byte)));
                queues.up(Message::Data(&bytes));
                return outcome;
            }
            Message::End if self.first_digit.take().is_some() => {
                return Err(Error::new("the input has an odd number of hex digits").with_help("write each byte as two"));
            }
            other => queues.up(other),
        }
        Ok(())
    }
}
