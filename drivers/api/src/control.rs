//! Channel commands 3 to F, whose meaning is up to the driver.

use crate::Error;

/// Declares a channel command, 3 to 15, that goes to a driver's control entry point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ControlCommand {
    /// The command field of the channel command.
    pub code: u8,
    /// What it does, in a few words.
    pub summary: &'static str,
}

/// One use of a [`ControlCommand`] by a channel program.
#[derive(Debug)]
#[non_exhaustive]
pub struct Control<'a> {
    /// Which it is. The machine passes on only those that the prologue lists.
    pub command: ControlCommand,
    /// The address field, which a command without data may use for a number.
    pub argument: u32,
    /// The memory that the count and address fields name, to read or to fill.
    pub data: &'a mut [u8],
}

impl<'a> Control<'a> {
    /// For the machine, and for tests of a driver.
    pub fn new(command: ControlCommand, argument: u32, data: &'a mut [u8]) -> Control<'a> {
        Control { command, argument, data }
    }

    pub(crate) fn refusal(&self) -> Error {
        Error::refusal(format!("the device has no command {:X}", self.command.code))
    }
}
