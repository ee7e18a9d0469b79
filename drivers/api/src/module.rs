//! The entry points of a STREAMS module.

use crate::{Host, Result};

/// What travels along a stream, in either direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Message<'a> {
    /// Bytes. Where they are cut into messages means nothing.
    Data(&'a [u8]),
    /// The bytes before it make a record: a channel's write, a tape record, a line from a terminal or a frame.
    EndOfRecord,
    /// The end of the input, or of the output. Send on whatever has been held back, and then this.
    ///
    /// More may come up afterwards, as from the next file on a tape.
    End,
}

/// The queues on either side of a module.
pub trait Queues {
    /// Sends towards the program.
    fn up(&mut self, message: Message);

    /// Sends towards the driver.
    fn down(&mut self, message: Message);
}

/// One layer between a program and a character driver, which `push=` puts there.
///
/// It may send any number of messages either way for each that it gets. The defaults pass everything on.
///
/// ```
/// use sicemu_driver_api::{Host, Message, Module, Open, Prologue, Queues, Result, Settings};
///
/// struct Shout;
///
/// impl Open for Shout {
///     fn prologue() -> Prologue {
///         Prologue::module("shout", "writes in capitals")
///     }
///
///     fn open(_: &Settings, _: &mut dyn Host) -> Result<Self> {
///         Ok(Shout)
///     }
/// }
///
/// impl Module for Shout {
///     fn down(&mut self, message: Message, queues: &mut dyn Queues, _: &mut dyn Host) -> Result<()> {
///         match message {
///             Message::Data(bytes) => queues.down(Message::Data(&bytes.to_ascii_uppercase())),
///             other => queues.down(other),
///         }
///         Ok(())
///     }
/// }
///
/// assert_eq!(Shout.can_put(), Ok(true));
/// ```
#[allow(unused_variables, reason = "the defaults ignore parameters that documentation should name")]
pub trait Module: Send {
    /// Takes a message on its way from the program to the driver.
    fn down(&mut self, message: Message, queues: &mut dyn Queues, host: &mut dyn Host) -> Result<()> {
        queues.down(message);
        Ok(())
    }

    /// Takes a message on its way from the driver to the program, which reads all that was sent before an error.
    fn up(&mut self, message: Message, queues: &mut dyn Queues, host: &mut dyn Host) -> Result<()> {
        queues.up(message);
        Ok(())
    }

    /// Flow control. While this is false nothing comes down, the program's write waits, and input keeps coming up.
    fn can_put(&self) -> Result<bool> {
        Ok(true)
    }

    /// Called once, however the run ends, after the last message.
    fn close(&mut self, host: &mut dyn Host) -> Result<()> {
        Ok(())
    }
}
