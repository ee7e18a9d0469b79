//! `disk`: a raw image file, with the delays of one moving head over a turning platter.
//!
//! Block n is the bytes at n times the block size. Blocks fill one track after another.

use sicemu_driver_api::{
    BlockDriver, BlockNumber, Cycles, Error, Geometry, Host, Open, OptionSpec, Prologue, Result, Settings, Target,
    Transfer,
};

use crate::image::{self, Image};
use crate::{Contents, MAX_DELAY};

const BLOCKS: OptionSpec<u64> =
    OptionSpec::number("blocks", "the size, which a new image needs; 0 is the whole image", 0, 0, u32::MAX as u64);
pub(crate) const BLOCK_SIZE: OptionSpec<u64> =
    OptionSpec::number("block-size", "bytes a block", 512, 1, Geometry::MAX_BLOCK_SIZE as u64);
const TRACK: OptionSpec<u64> = OptionSpec::number("track", "blocks a track", 16, 1, u32::MAX as u64);
const SETTLE: OptionSpec<u64> = OptionSpec::number("settle", "cycles to start and stop the head", 2000, 0, MAX_DELAY);
const SEEK: OptionSpec<u64> = OptionSpec::number("seek", "cycles for each track that it crosses", 500, 0, MAX_DELAY);
const ROTATION: OptionSpec<u64> = OptionSpec::number("rotation", "cycles a turn", 16_000, 0, MAX_DELAY);
const TRANSFER: OptionSpec<u64> = OptionSpec::number("transfer", "cycles to move a block", 1000, 0, MAX_DELAY);

pub(crate) struct Disk {
    image: Image,
    geometry: Geometry,
    mechanism: Mechanism,
}

struct Mechanism {
    blocks_per_track: u64,
    settle: Cycles,
    seek: Cycles,
    rotation: Cycles,
    transfer: Cycles,
    head_track: u64,
}

impl Mechanism {
    /// Moves the head, waits for the block to come round, and lets it pass.
    fn time_to_serve(&mut self, block: BlockNumber, now: Cycles) -> Cycles {
        let (track, sector) = (u64::from(block.0) / self.blocks_per_track, u64::from(block.0) % self.blocks_per_track);
        let seek = match std::mem::replace(&mut self.head_track, track).abs_diff(track) {
            0 => Cycles(0),
            distance => self.settle + self.seek * distance,
        };
        let turn = self.rotation.0.max(1);
        let wait = (sector * turn / self.blocks_per_track + turn - (now + seek).0 % turn) % turn;
        seek + Cycles(wait) + self.transfer
    }
}

impl Disk {
    /// Its last block is filled up with zeros.
    pub(crate) fn in_memory(contents: &Contents, settings: &Settings) -> Result<Disk> {
        let (block_size, given) = (settings.get(BLOCK_SIZE)?, contents.input.as_deref().map_or(0, <[u8]>::len) as u64);
        match (settings.get(BLOCKS)?, given.div_ceil(block_size)) {
            (0, 0) => Err(Error::new("a disk without input needs a size").with_help("write disk:blocks=2048")),
            (wanted @ 1.., needed) if wanted < needed => Err(Error::new(format!("its input needs {needed} blocks"))),
            (wanted, needed) => Disk::on(contents.image(wanted.max(needed) * block_size)?, settings),
        }
    }

    fn on(image: Image, settings: &Settings) -> Result<Disk> {
        let (wanted, block_size) = (settings.get(BLOCKS)?, settings.get(BLOCK_SIZE)?);
        let geometry = Geometry::new(count_blocks(&image, wanted, block_size)?, block_size as usize);
        let mechanism = Mechanism {
            blocks_per_track: settings.get(TRACK)?,
            settle: Cycles(settings.get(SETTLE)?),
            seek: Cycles(settings.get(SEEK)?),
            rotation: Cycles(settings.get(ROTATION)?),
            transfer: Cycles(settings.get(TRANSFER)?),
            head_track: 0,
        };
        Ok(Disk { image, geometry, mechanism })
    }
}

impl Open for Disk {
    fn prologue() -> Prologue {
        let prologue = Prologue::block("disk", "a raw image file, with seek, rotation and transfer times");
        let options = [BLOCKS, BLOCK_SIZE, TRACK, SETTLE, SEEK, ROTATION, TRANSFER];
        options
            .into_iter()
            .fold(prologue.target(Target::File), Prologue::option)
            .option(image::MODE)
            .reads_back()
            .defers_writing()
            .example("blocks=2048")
    }

    fn open(settings: &Settings, _: &mut dyn Host) -> Result<Self> {
        let (wanted, block_size, path) = (settings.get(BLOCKS)?, settings.get(BLOCK_SIZE)?, image::path_of(settings)?);
        if wanted == 0 && !path.exists() {
            return Err(Error::new(format!("there is no image {}", path.display()))
                .with_help(format!("to make one, give its size: disk:{},blocks=2048", path.display())));
        }
        let mut image = Image::open(settings)?;
        if wanted > 0 && image.length()? == 0 {
            image.set_length(wanted * block_size)?;
        }
        Disk::on(image, settings)
    }
}

impl BlockDriver for Disk {
    fn geometry(&self) -> Geometry {
        self.geometry
    }

    fn check_writable(&self) -> Result<()> {
        self.image.check_writable()
    }

    fn strategy(&mut self, block: BlockNumber, transfer: Transfer, host: &mut dyn Host) -> Result<Cycles> {
        let offset = u64::from(block.0) * self.geometry.block_size as u64;
        match transfer {
            Transfer::Read(buffer) => self.image.read_at(offset, buffer)?,
            Transfer::Write(buffer) => self.image.write_at(offset, buffer)?,
        }
        Ok(self.mechanism.time_to_serve(block, host.now()))
    }

    fn sync(&mut self, _: &mut dyn Host) -> Result<()> {
        self.image.sync()
    }
}

/// `wanted` is 0 for all that the image holds.
fn count_blocks(image: &Image, wanted: u64, block_size: u64) -> Result<u32> {
    let (length, path) = (image.length()?, image.path().display());
    let blocks = if wanted == 0 { length.div_ceil(block_size).max(1) } else { wanted };
    if length < blocks * block_size {
        let needed = blocks * block_size;
        let other_fix = match length / block_size {
            _ if length == 0 => "give blocks=N".to_owned(),
            0 => "give a smaller block-size=".to_owned(),
            whole => format!("give blocks={whole}"),
        };
        let message = format!("{path} is too short: it has {length} bytes, and {blocks} x {block_size} is {needed}");
        return Err(Error::new(message).with_help(format!("{other_fix}, or lengthen it: truncate -s {needed} {path}")));
    }
    u32::try_from(blocks).map_err(|_| {
        Error::new(format!("{path} has more than {} blocks", u32::MAX))
            .with_help("give blocks=, or a larger block-size=")
    })
}
