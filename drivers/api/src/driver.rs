//! A driver of any kind, as the machine holds it.

use std::fmt;
use std::sync::Arc;

use crate::{BlockDriver, CharDriver, Host, Kind, Module, Prologue, Result, Settings};

/// What a driver or module has before it has a device. Its entry points are in the trait for its kind.
///
/// Several devices may be open at once, and on different threads.
pub trait Open: Sized {
    /// Describes it.
    fn prologue() -> Prologue;

    /// Refuses options that do not go together, before anything is opened. That is an error in the command line.
    fn validate(_settings: &Settings) -> Result<()> {
        Ok(())
    }

    /// Makes one device, before the program uses it. The settings have been checked against the prologue.
    fn open(settings: &Settings, host: &mut dyn Host) -> Result<Self>;
}

/// A device that has been opened.
#[non_exhaustive]
pub enum Device {
    /// One of [`Kind::Character`].
    Character(Box<dyn CharDriver>),
    /// One of [`Kind::Block`].
    Block(Box<dyn BlockDriver>),
    /// One of [`Kind::Module`].
    Module(Box<dyn Module>),
}

type Validator = dyn Fn(&Settings) -> Result<()> + Send + Sync;
type Opener = dyn Fn(&Settings, &mut dyn Host) -> Result<Device> + Send + Sync;

/// A prologue and a way to open devices.
#[derive(Clone)]
pub struct Driver {
    prologue: Prologue,
    validate: Arc<Validator>,
    open: Arc<Opener>,
}

impl Driver {
    /// The character driver `D`.
    pub fn character<D: Open + CharDriver + 'static>() -> Driver {
        Driver::new(Prologue { kind: Kind::Character, ..D::prologue() }, D::validate, |settings, host| {
            Ok(Device::Character(Box::new(D::open(settings, host)?)))
        })
    }

    /// The block driver `D`.
    pub fn block<D: Open + BlockDriver + 'static>() -> Driver {
        Driver::new(Prologue { kind: Kind::Block, ..D::prologue() }, D::validate, |settings, host| {
            Ok(Device::Block(Box::new(D::open(settings, host)?)))
        })
    }

    /// The module `M`.
    pub fn module<M: Open + Module + 'static>() -> Driver {
        Driver::new(Prologue { kind: Kind::Module, ..M::prologue() }, M::validate, |settings, host| {
            Ok(Device::Module(Box::new(M::open(settings, host)?)))
        })
    }

    /// A driver that is known only at run time. `open` gives devices of the prologue's kind.
    pub fn new(
        prologue: Prologue,
        validate: impl Fn(&Settings) -> Result<()> + Send + Sync + 'static,
        open: impl Fn(&Settings, &mut dyn Host) -> Result<Device> + Send + Sync + 'static,
    ) -> Driver {
        Driver { prologue, validate: Arc::new(validate), open: Arc::new(open) }
    }

    /// The driver's description of itself.
    pub fn prologue(&self) -> &Prologue {
        &self.prologue
    }

    /// Asks whether options, each of which is valid, go together.
    pub fn validate(&self, settings: &Settings) -> Result<()> {
        (self.validate)(settings)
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
