//! The entry points of a character driver.

use std::fmt;
use std::sync::Arc;

use crate::{ControlCommand, Cycles, Error, Host, Prologue, Result, Settings};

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
    /// The end of input, until something is written.
    End,
    /// Nothing yet. The machine waits, with its clock stopped, for [`Host::waker`] and reads again.
    Pending,
}

/// A device that moves bytes in order. All calls come from the machine's thread.
///
/// Unless the prologue says [`unbatched`](Prologue::unbatched), the machine reads ahead and delays
/// writes. The driver still sees reads and writes in the program's order, and the first byte of
/// each run of writes at once, so that a refusal stops the program at the right instruction.
#[allow(unused_variables, reason = "the defaults ignore parameters that documentation should name")]
pub trait CharDriver: Send {
    /// Describes the driver.
    fn prologue() -> Prologue
    where
        Self: Sized;

    /// Makes one device, before the program uses it. The settings have been checked against the prologue.
    fn open(settings: &Settings, host: &mut dyn Host) -> Result<Self>
    where
        Self: Sized;

    /// Asked for each TD, RD and WD that the machine's buffers cannot serve.
    fn ready(&mut self, host: &mut dyn Host) -> Result<Readiness> {
        Ok(Readiness::Ready)
    }

    /// Fills as much of `buffer` as is convenient. It should answer [`Input::Pending`] rather than block.
    fn read(&mut self, buffer: &mut [u8], host: &mut dyn Host) -> Result<Input> {
        Err(Error::new("the device cannot be read"))
    }

    /// Offers back the last `bytes` read, which the program has not used, before it turns to writing.
    ///
    /// A driver that reads and writes at one position steps back and answers `true`.
    /// After `false`, the machine keeps them for the next RD.
    fn unread(&mut self, bytes: &[u8], host: &mut dyn Host) -> Result<bool> {
        Ok(false)
    }

    /// Takes at least one of `bytes` and says how many. The rest is offered again.
    fn write(&mut self, bytes: &[u8], host: &mut dyn Host) -> Result<usize> {
        Err(Error::new("the device cannot be written"))
    }

    /// Carries out one of the prologue's control commands on the memory that it names.
    fn control(&mut self, command: ControlCommand, data: &mut [u8], host: &mut dyn Host) -> Result<()> {
        Err(Error::new(format!("the device has no command {:X}", command.code)))
    }

    /// Called once, however the run ends, after the last write.
    fn close(&mut self, host: &mut dyn Host) -> Result<()> {
        Ok(())
    }
}

type Open = dyn Fn(&Settings, &mut dyn Host) -> Result<Box<dyn CharDriver>> + Send + Sync;

/// A driver as the machine holds it: a prologue and a way to open devices.
#[derive(Clone)]
pub struct Driver {
    prologue: Prologue,
    open: Arc<Open>,
}

impl Driver {
    /// The character driver `D`.
    pub fn character<D: CharDriver + 'static>() -> Driver {
        Driver { prologue: D::prologue(), open: Arc::new(|settings, host| Ok(Box::new(D::open(settings, host)?))) }
    }

    /// The driver's description of itself.
    pub fn prologue(&self) -> &Prologue {
        &self.prologue
    }

    /// Opens one character device.
    pub fn open_character(&self, settings: &Settings, host: &mut dyn Host) -> Result<Box<dyn CharDriver>> {
        (self.open)(settings, host)
    }
}

impl fmt::Debug for Driver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Driver").field(&self.prologue.name).finish()
    }
}
