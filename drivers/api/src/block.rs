//! The entry points of a block driver.

use std::fmt;

use crate::{Control, Cycles, Error, Host, Result};

/// A block's place on its device, counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockNumber(pub u32);

impl fmt::Display for BlockNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The shape of a block device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Geometry {
    /// How many blocks it has.
    pub blocks: u32,
    /// The bytes in each, from 1 to [`Geometry::MAX_BLOCK_SIZE`].
    pub block_size: usize,
}

impl Geometry {
    /// The largest block that the buffer cache takes.
    pub const MAX_BLOCK_SIZE: usize = 1 << 16;

    /// So many blocks of that size.
    pub fn new(blocks: u32, block_size: usize) -> Geometry {
        Geometry { blocks, block_size }
    }

    /// The size of the whole device.
    pub fn bytes(self) -> u64 {
        u64::from(self.blocks) * self.block_size as u64
    }
}

/// One buffer of the cache, exactly a block long, and what to do with it.
#[derive(Debug)]
pub enum Transfer<'a> {
    /// Fill it from the device.
    Read(&'a mut [u8]),
    /// Copy it to the device.
    Write(&'a [u8]),
}

/// A device that moves whole blocks, in any order. It gets one call at a time.
///
/// The machine puts its buffer cache and a request queue in front, and shows the program bytes at a position.
///
/// ```
/// use sicemu_driver_api::{BlockDriver, BlockNumber, Cycles, Geometry, Host, Open, Prologue, Result, Settings, Transfer};
///
/// struct Drum(Vec<[u8; 64]>);
///
/// impl Open for Drum {
///     fn prologue() -> Prologue {
///         Prologue::block("drum", "32 blocks, each 500 cycles away")
///     }
///
///     fn open(_: &Settings, _: &mut dyn Host) -> Result<Self> {
///         Ok(Drum(vec![[0; 64]; 32]))
///     }
/// }
///
/// impl BlockDriver for Drum {
///     fn geometry(&self) -> Geometry {
///         Geometry::new(32, 64)
///     }
///
///     fn strategy(&mut self, block: BlockNumber, transfer: Transfer, _: &mut dyn Host) -> Result<Cycles> {
///         let stored = &mut self.0[block.0 as usize];
///         match transfer {
///             Transfer::Read(buffer) => buffer.copy_from_slice(stored),
///             Transfer::Write(buffer) => stored.copy_from_slice(buffer),
///         }
///         Ok(Cycles(500))
///     }
/// }
///
/// assert_eq!(Drum(Vec::new()).geometry().bytes(), 2048);
/// ```
#[allow(unused_variables, reason = "the defaults ignore parameters that documentation should name")]
pub trait BlockDriver: Send {
    /// Asked once, after `open`.
    fn geometry(&self) -> Geometry;

    /// Asked before the cache takes a write, so that a read-only device can refuse it at once.
    fn check_writable(&self) -> Result<()> {
        Ok(())
    }

    /// Moves one block that lies on the device, and says how long that takes from [`Host::now`].
    ///
    /// After a failed write the cache keeps the block, and tries again later.
    fn strategy(&mut self, block: BlockNumber, transfer: Transfer, host: &mut dyn Host) -> Result<Cycles>;

    /// Makes all earlier writes last, even if the host goes down.
    fn sync(&mut self, host: &mut dyn Host) -> Result<()> {
        Ok(())
    }

    /// Carries out one of the prologue's control commands, 5 to 15, and says how long that takes.
    ///
    /// The cache writes the device's blocks out first and forgets them, so a command may change what they hold.
    fn control(&mut self, control: Control, host: &mut dyn Host) -> Result<Cycles> {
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

    /// Called once, however the run ends, after the last sync.
    fn close(&mut self, host: &mut dyn Host) -> Result<()> {
        Ok(())
    }
}
