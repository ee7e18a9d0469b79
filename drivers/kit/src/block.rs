//! The rules for block drivers.

use std::path::PathBuf;

use sicemu_driver_api::{BlockDriver, BlockNumber, Cycles, Device, Error, Geometry, Target, Transfer};

use crate::bench::{Bench, Contents, Outcome, START, StandIn, Stop, ensure, ensure_same, found, pattern};
use crate::common::Transcript;

/// A device, called as the buffer cache would call it.
struct Disk<'a> {
    bench: &'a Bench<'a>,
    device: &'a mut dyn BlockDriver,
    host: &'a mut StandIn,
    geometry: Geometry,
}

fn with_disk<T>(
    bench: &Bench,
    target: Option<PathBuf>,
    action: impl FnOnce(&mut Disk) -> Outcome<T>,
) -> Outcome<(T, Option<PathBuf>)> {
    let (mut device, mut host, target) = match target {
        Some(_) => bench.open_on(target.clone()).map(|(device, host)| (device, host, target))?,
        None => bench.open(Contents::Text)?,
    };
    let Device::Block(driver) = &mut device else { return found("open", "it gave no block device") };
    let mut disk = Disk::new(bench, &mut **driver, &mut host)?;
    ensure(disk.geometry.blocks > 0, "geometry", || "the device has no blocks".to_owned())?;
    let result = action(&mut disk)?;
    bench.demand("sync", || disk.device.sync(disk.host))?;
    bench.close(device, &mut host).map(|()| (result, target))
}

impl<'a> Disk<'a> {
    fn new(bench: &'a Bench<'a>, device: &'a mut dyn BlockDriver, host: &'a mut StandIn) -> Outcome<Disk<'a>> {
        let geometry = bench.demand("geometry", || Ok(device.geometry()))?;
        let (size, most) = (geometry.block_size, Geometry::MAX_BLOCK_SIZE);
        ensure((1..=most).contains(&size), "geometry", || {
            format!("the driver's blocks have {size} bytes, not 1 to {most}")
        })?;
        Ok(Disk { bench, device, host, geometry })
    }

    /// Both ends, their neighbours and the middle.
    fn some_blocks(&self) -> Vec<BlockNumber> {
        let count = self.geometry.blocks;
        let mut numbers = vec![0, 1, count / 2, count.wrapping_sub(2), count.wrapping_sub(1)];
        numbers.sort_unstable();
        numbers.dedup();
        numbers.into_iter().filter(|&number| number < count).map(BlockNumber).collect()
    }

    fn is_writable(&self) -> Outcome<bool> {
        Ok(self.bench.call("check_writable", || self.device.check_writable())?.is_ok())
    }

    /// Gives the buffer as the driver has left it.
    fn try_transfer(&mut self, block: BlockNumber, is_write: bool, bytes: &[u8]) -> Outcome<Result<Vec<u8>, Error>> {
        let (outcome, after) = self.bench.guarded("strategy", bytes, |buffer| {
            self.device.strategy(
                block,
                if is_write { Transfer::Write(buffer) } else { Transfer::Read(buffer) },
                self.host,
            )
        })?;
        ensure(!is_write || after == bytes, "strategy", || "a write changed its buffer".to_owned())?;
        let time = *outcome.as_ref().unwrap_or(&Cycles(0));
        ensure(time < START, "strategy", || {
            format!("on cycle {} it takes {time} cycles, which is a moment and not a length of time", self.host.now)
        })?;
        self.host.now += time + Cycles(10);
        Ok(outcome.map(|_| after))
    }

    fn transfer(&mut self, block: BlockNumber, is_write: bool, bytes: &[u8]) -> Outcome<Vec<u8>> {
        self.try_transfer(block, is_write, bytes)?
            .or_else(|error| found("strategy", format!("it failed on block {block}: {error}")))
    }

    fn read(&mut self, block: BlockNumber, filler: u8) -> Outcome<Vec<u8>> {
        self.transfer(block, false, &vec![filler; self.geometry.block_size])
    }

    fn contents(&self, block: BlockNumber, seed: u8) -> Vec<u8> {
        let place = self.some_blocks().iter().position(|&other| other == block).unwrap_or(0);
        pattern(self.geometry.block_size, seed * 8 + place as u8)
    }

    fn write_some(&mut self, seed: u8) -> Outcome {
        self.some_blocks()
            .into_iter()
            .try_for_each(|block| self.transfer(block, true, &self.contents(block, seed)).map(drop))
    }

    fn expect_some(&mut self, seed: u8, entry_point: &'static str, when: &str) -> Outcome {
        self.some_blocks().into_iter().try_for_each(|block| {
            ensure_same(
                &self.read(block, 0)?,
                &self.contents(block, seed),
                entry_point,
                &format!("in block {block} {when}"),
            )
        })
    }
}

pub(crate) fn exercise(
    bench: &Bench,
    device: &mut dyn BlockDriver,
    host: &mut StandIn,
    seed: u8,
    between: &dyn Fn() -> Outcome,
) -> Outcome<Transcript> {
    let mut disk = Disk::new(bench, device, host)?;
    let mut transcript = Transcript::new();
    let mut read_some = |disk: &mut Disk| {
        disk.some_blocks().into_iter().try_for_each(|block| {
            disk.read(block, 0).map(|bytes| transcript.push(("strategy", format!("{bytes:02X?} {}", disk.host.now))))
        })
    };
    read_some(&mut disk)?;
    if disk.is_writable()? {
        disk.write_some(seed)?;
    }
    between()?;
    read_some(&mut disk)?;
    bench.demand("sync", || disk.device.sync(disk.host)).map(|()| transcript)
}

pub(crate) fn poke(bench: &Bench, device: &mut dyn BlockDriver, host: &mut StandIn) -> Outcome {
    let mut disk = Disk::new(bench, device, host)?;
    for block in disk.some_blocks() {
        for is_write in [false, disk.is_writable()?] {
            disk.try_transfer(block, is_write, &disk.contents(block, 0)).map(drop)?;
        }
    }
    Ok(())
}

pub(crate) fn whole_blocks(bench: &Bench) -> Outcome {
    let check = |disk: &mut Disk| {
        for block in disk.some_blocks() {
            let is_filled = disk.read(block, 0)? == disk.read(block, 0xFF)?;
            ensure(is_filled, "strategy", || format!("a read of block {block} left part of its buffer as it was"))?;
        }
        if disk.is_writable()? { disk.write_some(1) } else { Ok(()) }
    };
    with_disk(bench, None, check).map(drop)
}

pub(crate) fn read_back(bench: &Bench) -> Outcome {
    let ((), target) = with_disk(bench, None, |disk| {
        if !disk.is_writable()? {
            return Err(Stop::Skip("it is read-only"));
        }
        disk.write_some(1)?;
        disk.write_some(2)?;
        disk.expect_some(2, "strategy", "when it was read back")
    })?;
    if bench.prologue().reads_back && bench.prologue().target == Target::File {
        with_disk(bench, target, |disk| disk.expect_some(2, "sync", "in the next run"))?;
    }
    Ok(())
}

pub(crate) fn save_and_restore(bench: &Bench) -> Outcome {
    let check = |disk: &mut Disk| {
        if !disk.is_writable()? {
            return Err(Stop::Skip("it is read-only"));
        }
        disk.write_some(1)?;
        let saved = match bench.call("save", || disk.device.save())? {
            Err(error) if error.is_refusal() => return Err(Stop::Skip("it does not save its state")),
            outcome => outcome.or_else(|error| found("save", format!("it failed: {error}")))?,
        };
        disk.write_some(2)?;
        bench.demand("restore", || disk.device.restore(&saved))?;
        disk.expect_some(1, "restore", "afterwards")
    };
    with_disk(bench, None, check).map(drop)
}
