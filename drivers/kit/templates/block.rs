//! A block driver for sicemu: a disk in memory. The machine puts its buffer cache in front.

use sicemu_driver_api::{
    BlockDriver, BlockNumber, Cycles, Driver, Geometry, Host, Open, OptionSpec, Prologue, Result, Settings, Transfer,
};

const BLOCK_SIZE: usize = 512;
const BLOCKS: OptionSpec<u64> = OptionSpec::number("blocks", "the size", 2048, 1, 1 << 20);
const DELAY: OptionSpec<u64> = OptionSpec::number("delay", "cycles to move a block", 1000, 0, 1_000_000);

/// One device. A run may have several.
struct MemoryDisk {
    bytes: Vec<u8>,
    delay: Cycles,
}

impl Open for MemoryDisk {
    fn prologue() -> Prologue {
        Prologue::block("{name}", "a disk in memory").option(BLOCKS).option(DELAY)
    }

    fn open(settings: &Settings, _: &mut dyn Host) -> Result<Self> {
        let bytes = vec![0; settings.get(BLOCKS)? as usize * BLOCK_SIZE];
        Ok(MemoryDisk { bytes, delay: Cycles(settings.get(DELAY)?) })
    }
}

impl BlockDriver for MemoryDisk {
    fn geometry(&self) -> Geometry {
        Geometry::new((self.bytes.len() / BLOCK_SIZE) as u32, BLOCK_SIZE)
    }

    /// Fills or empties one buffer of the cache, and says how long that takes.
    fn strategy(&mut self, block: BlockNumber, transfer: Transfer, _: &mut dyn Host) -> Result<Cycles> {
        let stored = &mut self.bytes[block.0 as usize * BLOCK_SIZE..][..BLOCK_SIZE];
        match transfer {
            Transfer::Read(buffer) => buffer.copy_from_slice(stored),
            Transfer::Write(buffer) => stored.copy_from_slice(buffer),
        }
        Ok(self.delay)
    }
}

sicemu_driver_api::export!(Driver::block::<MemoryDisk>());
