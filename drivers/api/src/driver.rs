//! A driver of any kind, as the machine holds it.

use std::fmt;
use std::sync::Arc;

use crate::{BlockDriver, CharDriver, Host, Kind, Prologue, Result, Settings};

/// A device that has been opened.
#[non_exhaustive]
pub enum Device {
    /// One of [`Kind::Character`].
    Character(Box<dyn CharDriver>),
    /// One of [`Kind::Block`].
    Block(Box<dyn BlockDriver>),
}

type Open = dyn Fn(&Settings, &mut dyn Host) -> Result<Device> + Send + Sync;

/// A prologue and a way to open devices.
#[derive(Clone)]
pub struct Driver {
    prologue: Prologue,
    open: Arc<Open>,
}

impl Driver {
    /// The character driver `D`.
    pub fn character<D: CharDriver + 'static>() -> Driver {
        let prologue = Prologue { kind: Kind::Character, ..D::prologue() };
        Driver { prologue, open: Arc::new(|settings, host| Ok(Device::Character(Box::new(D::open(settings, host)?)))) }
    }

    /// The block driver `D`.
    pub fn block<D: BlockDriver + 'static>() -> Driver {
        let prologue = Prologue { kind: Kind::Block, ..D::prologue() };
        Driver { prologue, open: Arc::new(|settings, host| Ok(Device::Block(Box::new(D::open(settings, host)?)))) }
    }

    /// The driver's description of itself.
    pub fn prologue(&self) -> &Prologue {
        &self.prologue
    }

    /// Opens one device.
    pub fn open(&self, settings: &Settings, host: &mut dyn Host) -> Result<Device> {
        (self.open)(settings, host)
    }
}

impl fmt::Debug for Driver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Driver").field(&self.prologue.name).finish()
    }
}
