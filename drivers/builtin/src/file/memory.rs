//! Input and output in memory. The two are apart, as they are on a terminal.

use std::io::{self, Read};

use sicemu_driver_api::{Host, Input};

use super::{Backing, FileDevice, Mode};
use crate::Contents;

struct Memory {
    contents: Contents,
    position: usize,
}

impl FileDevice {
    pub(crate) fn in_memory(contents: &Contents) -> FileDevice {
        let mode = match contents {
            Contents { input: None, .. } => Mode::Write,
            Contents { output: None, .. } => Mode::Read,
            _ => Mode::ReadWrite,
        };
        FileDevice { backing: Box::new(Memory { contents: contents.clone(), position: 0 }), mode: Some(mode) }
    }
}

impl Backing for Memory {
    fn open(&mut self, _: Mode, _: &mut dyn Host) -> io::Result<()> {
        Ok(())
    }

    fn is_waiting(&mut self, _: &mut dyn Host) -> io::Result<bool> {
        Ok(false)
    }

    fn read(&mut self, buffer: &mut [u8], _: &mut dyn Host) -> io::Result<Input> {
        let count = (&self.contents.input.as_deref().unwrap_or_default()[self.position..]).read(buffer)?;
        self.position += count;
        Ok(Input::Bytes(count))
    }

    fn unread(&mut self, _: &[u8]) -> io::Result<bool> {
        Ok(false)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.contents.output.iter().try_for_each(|file| file.write_at(file.length(), bytes))
    }

    fn close(&mut self, _: &mut dyn Host) -> io::Result<()> {
        Ok(())
    }

    fn name(&self, _: Mode) -> String {
        "this device".to_owned()
    }

    fn help_with_direction(&self) -> &'static str {
        "check the device code"
    }
}
