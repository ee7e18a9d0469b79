//! `overlay`: a copy-on-write disk. A program can change any block, and the image under it stays as it is.
//!
//! So a whole class's programs can run on one image, also at the same time.

use std::collections::HashMap;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use sicemu_driver_api::{
    BlockDriver, BlockNumber, Control, ControlCommand, Cycles, Error, Geometry, Host, Open, OptionSpec, Prologue,
    Result, Settings, Target, Transfer,
};

const BLOCK_SIZE: OptionSpec<u64> =
    OptionSpec::number("block-size", "bytes a block", 512, 1, Geometry::MAX_BLOCK_SIZE as u64);
const DELAY: OptionSpec<u64> = OptionSpec::number("delay", "cycles to move a block", 1000, 0, 1_000_000_000);

const ROLL_BACK: ControlCommand = ControlCommand { code: 5, summary: "forget every change" };

pub(crate) struct Overlay {
    image: File,
    geometry: Geometry,
    delay: Cycles,
    changed: HashMap<BlockNumber, Box<[u8]>>,
}

impl Open for Overlay {
    fn prologue() -> Prologue {
        let prologue = Prologue::block("overlay", "a copy-on-write disk over an image that is never changed");
        prologue.target(Target::Input).option(BLOCK_SIZE).option(DELAY).control(ROLL_BACK)
    }

    fn open(settings: &Settings, _: &mut dyn Host) -> Result<Self> {
        let path = settings.target().unwrap_or(Path::new(""));
        let unusable = |cause: String| {
            Error::new(format!("cannot use {}: {cause}", path.display())).with_help("name a disk image")
        };
        let image = File::open(path).map_err(|error| unusable(error.to_string()))?;
        let (metadata, block_size) = (image.metadata()?, settings.get(BLOCK_SIZE)?);
        let blocks = u32::try_from(metadata.len() / block_size).unwrap_or(u32::MAX);
        if !metadata.is_file() || blocks == 0 {
            return Err(unusable(format!("it holds no block of {block_size} bytes")));
        }
        let geometry = Geometry::new(blocks, block_size as usize);
        Ok(Overlay { image, geometry, delay: Cycles(settings.get(DELAY)?), changed: HashMap::new() })
    }
}

impl BlockDriver for Overlay {
    fn geometry(&self) -> Geometry {
        self.geometry
    }

    fn strategy(&mut self, block: BlockNumber, transfer: Transfer, _: &mut dyn Host) -> Result<Cycles> {
        match (transfer, self.changed.get(&block)) {
            (Transfer::Write(buffer), _) => _ = self.changed.insert(block, buffer.into()),
            (Transfer::Read(buffer), Some(changed)) => buffer.copy_from_slice(changed),
            (Transfer::Read(buffer), None) => {
                self.image.seek(SeekFrom::Start(u64::from(block.0) * buffer.len() as u64))?;
                self.image.read_exact(buffer)?;
            }
        }
        Ok(self.delay)
    }

    fn control(&mut self, _: Control, _: &mut dyn Host) -> Result<Cycles> {
        self.changed.clear();
        Ok(self.delay)
    }
}
