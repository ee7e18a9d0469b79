//! `ramdisk`: a disk in the host's memory. It starts as zeros, takes no time, and is gone after the run.

use std::collections::HashMap;

use sicemu_driver_api::{
    BlockDriver, BlockNumber, Cycles, Error, Geometry, Host, Open, OptionSpec, Prologue, Result, Settings, Transfer,
};

use crate::disk::BLOCK_SIZE;

/// As many as a seek command can name.
const BLOCKS: OptionSpec<u64> = OptionSpec::number("blocks", "the size", 2048, 1, 1 << 20);
const MAX_BYTES: u64 = 1 << 30;

pub(crate) struct RamDisk {
    geometry: Geometry,
    written: HashMap<BlockNumber, Box<[u8]>>,
}

impl Open for RamDisk {
    fn prologue() -> Prologue {
        Prologue::block("ramdisk", "a disk in memory, with no time for a miss").option(BLOCKS).option(BLOCK_SIZE)
    }

    fn open(settings: &Settings, _: &mut dyn Host) -> Result<Self> {
        let geometry = Geometry::new(settings.get(BLOCKS)? as u32, settings.get(BLOCK_SIZE)? as usize);
        if geometry.bytes() > MAX_BYTES {
            return Err(Error::new(format!("a ramdisk holds at most {} MiB", MAX_BYTES >> 20))
                .with_help("give fewer blocks=, or use disk:PATH"));
        }
        Ok(RamDisk { geometry, written: HashMap::new() })
    }
}

impl BlockDriver for RamDisk {
    fn geometry(&self) -> Geometry {
        self.geometry
    }

    fn strategy(&mut self, block: BlockNumber, transfer: Transfer, _: &mut dyn Host) -> Result<Cycles> {
        match (transfer, self.written.get(&block)) {
            (Transfer::Read(buffer), Some(stored)) => buffer.copy_from_slice(stored),
            (Transfer::Read(buffer), None) => buffer.fill(0),
            (Transfer::Write(buffer), _) => _ = self.written.insert(block, buffer.into()),
        }
        Ok(Cycles(0))
    }

    /// The number and the bytes of each block that has been written.
    fn save(&self) -> Result<Vec<u8>> {
        Ok(self.written.iter().flat_map(|(block, bytes)| [&block.0.to_le_bytes(), &**bytes].concat()).collect())
    }

    fn restore(&mut self, state: &[u8]) -> Result<()> {
        let entries =
            state.chunks_exact(size_of::<u32>() + self.geometry.block_size).filter_map(<[u8]>::split_first_chunk);
        self.written =
            entries.map(|(number, bytes)| (BlockNumber(u32::from_le_bytes(*number)), bytes.into())).collect();
        Ok(())
    }
}
