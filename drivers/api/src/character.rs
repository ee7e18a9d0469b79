//! The entry points of a character driver.

use crate::{Control, Cycles, Error, Host, Result};

/// A driver's answer to TD.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Readiness {
    /// A transfer can go ahead. That includes the end of input.
    Ready,
    /// Busy, and ready at this cycle. The machine wakes the device then, with its next call.
    BusyUntil(Cycles),
    /// A live source on which nothing has arrived. It uses [`Host::waker`] when something does.
    Waiting,
}

/// The outcome of a read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// This many bytes are at the start of the buffer. None means the end of input.
    Bytes(usize),
    /// As [`Input::Bytes`], and the last of them ends a record. A channel's read stops there; RD goes on.
    Record(usize),
    /// The end of input, until something is written.
    End,
    /// Nothing yet. The machine waits, with its clock stopped, for [`Host::waker`] and reads again.
    ///
    /// A driver that is not live may answer so too, as for a pipe: its input is sure to come, and the same in every run.
    Pending,
}

/// A device that moves bytes in order. It gets one call at a time.
///
/// Unless the prologue says [`unbatched`](crate::Prologue::unbatched), the machine reads ahead and delays
/// writes. The driver still sees reads and writes in the program's order, and the first byte of
/// each run of writes at once, so that a refusal stops the program at the right instruction.
#[allow(unused_variables, reason = "the defaults ignore parameters that documentation should name")]
pub trait CharDriver: Send {
    /// Asked before each TD and each transfer that the machine's buffers cannot serve, and after an unbatched one.
    ///
    /// A [`live`](crate::Prologue::live) driver is asked only on the way to a read. It holds a write up with [`Host::wait`].
    fn ready(&mut self, host: &mut dyn Host) -> Result<Readiness> {
        Ok(Readiness::Ready)
    }

    /// Fills as much of `buffer` as is convenient. It should answer [`Input::Pending`] rather than block.
    fn read(&mut self, buffer: &mut [u8], host: &mut dyn Host) -> Result<Input> {
        Err(Error::refusal("the device cannot be read"))
    }

    /// Offers back the last `bytes` read, which the program has not used, before it turns to writing.
    ///
    /// A driver that reads and writes at one position steps back and answers `true`.
    /// After `false`, the machine keeps them for the next RD.
    ///
    /// Under modules it is asked once, with no bytes. After `true` it is not read ahead.
    fn unread(&mut self, bytes: &[u8], host: &mut dyn Host) -> Result<bool> {
        Ok(false)
    }

    /// Takes at least one of `bytes` and says how many. The rest is offered again.
    fn write(&mut self, bytes: &[u8], host: &mut dyn Host) -> Result<usize> {
        Err(Error::refusal("the device cannot be written"))
    }

    /// The bytes written since the last such call are a record: a channel's write is over, or the program turns to
    /// reading, starts a channel command or ends.
    ///
    /// Only a driver that [`keeps_records`](crate::Prologue::keeps_records) gets the call.
    fn end_record(&mut self, host: &mut dyn Host) -> Result<()> {
        Ok(())
    }

    /// Carries out one of the prologue's control commands. It lasts until [`ready`](Self::ready) says so.
    fn control(&mut self, control: Control, host: &mut dyn Host) -> Result<()> {
        Err(control.refusal())
    }

    /// The device's state, for [`restore`](Self::restore). A device that cannot go back in time refuses.
    fn save(&self) -> Result<Vec<u8>> {
        Err(Error::cannot_save())
    }

    /// Goes back to a state that [`save`](Self::save) gave for the same device.
    fn restore(&mut self, state: &[u8]) -> Result<()> {
        Err(Error::cannot_save())
    }

    /// Called once, however the run ends, after the last write.
    fn close(&mut self, host: &mut dyn Host) -> Result<()> {
        Ok(())
    }
}
