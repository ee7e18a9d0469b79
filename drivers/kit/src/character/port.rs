//! Calls a character device as the machine would, and checks each answer on the way.

use std::path::PathBuf;

use sicemu_driver_api::{CharDriver, Cycles, Device, Error, Input, Readiness, Target};

use super::{WHOLE, WRITTEN};
use crate::bench::{Bench, Contents, Outcome, PATIENCE, START, StandIn, ensure, found, pattern};

/// Why a series of reads or writes has stopped.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Done,
    EndOfInput,
    NothingArrived,
    Failed(Error),
}

pub(super) struct Port<'a> {
    pub(super) bench: &'a Bench<'a>,
    pub(super) device: &'a mut dyn CharDriver,
    pub(super) host: &'a mut StandIn,
    /// What a buffer holds before a read.
    pub(super) filler: u8,
}

/// Opens a device, on `target` if one is given, and closes it after `action`. Also gives its file.
pub(super) fn with_port<T>(
    bench: &Bench,
    contents: Contents,
    target: Option<PathBuf>,
    action: impl FnOnce(&mut Port) -> Outcome<T>,
) -> Outcome<(T, Option<PathBuf>)> {
    let (mut device, mut host, target) = match target {
        Some(_) => bench.open_on(target.clone()).map(|(device, host)| (device, host, target))?,
        None => bench.open(contents)?,
    };
    let Device::Character(driver) = &mut device else { return found("open", "it gave no character device") };
    let result = action(&mut Port { bench, device: &mut **driver, host: &mut host, filler: 0 })?;
    bench.close(device, &mut host).map(|()| (result, target))
}

/// The same on a device that has whatever input the kit can give it.
pub(super) fn with_input<T>(bench: &Bench, action: impl FnOnce(&mut Port) -> Outcome<T>) -> Outcome<T> {
    let fill = |port: &mut Port| port.write_all(&pattern(WRITTEN, 0), WHOLE).map(drop);
    let (result, _) = match bench.prologue().target {
        Target::File if bench.prologue().reads_back => {
            with_port(bench, Contents::Empty, with_port(bench, Contents::Empty, None, fill)?.1, action)
        }
        Target::None if !bench.prologue().is_live => {
            with_port(bench, Contents::Empty, None, |port| fill(port).and_then(|()| action(port)))
        }
        _ => with_port(bench, Contents::Text, None, action),
    }?;
    Ok(result)
}

impl Port<'_> {
    /// Lets the time pass for which the device is busy.
    pub(super) fn ready(&mut self) -> Outcome<Result<Readiness, Error>> {
        self.host.now += Cycles(10);
        let readiness = self.bench.call("ready", || self.device.ready(self.host))?;
        if let Ok(Readiness::BusyUntil(cycle)) = readiness {
            self.host.now = self.host.now.max(cycle);
        }
        Ok(readiness)
    }

    pub(super) fn read(&mut self, capacity: usize) -> Outcome<Result<(Input, Vec<u8>), Error>> {
        let capacity = if self.bench.prologue().is_batched { capacity } else { 1 };
        match self.ready()? {
            Ok(Readiness::Waiting) => return Ok(Ok((Input::Pending, Vec::new()))),
            Err(error) => return Ok(Err(error)),
            Ok(_) => {}
        }
        let outcome = self.read_now(capacity)?;
        // Such a driver's input is sure to come, as a pipe's is.
        let is_coming = matches!(outcome, Ok((Input::Pending, _))) && !self.bench.prologue().is_live;
        if is_coming && self.host.bell.rings_within(10 * PATIENCE) { self.read(capacity) } else { Ok(outcome) }
    }

    pub(super) fn read_now(&mut self, capacity: usize) -> Outcome<Result<(Input, Vec<u8>), Error>> {
        let (input, mut bytes) =
            self.bench.guarded("read", &vec![self.filler; capacity], |buffer| self.device.read(buffer, self.host))?;
        let count = if let Ok(Input::Bytes(count) | Input::Record(count)) = input { count } else { 0 };
        ensure(count <= capacity, "read", || format!("the driver reported {count} bytes for a buffer of {capacity}"))?;
        bytes.truncate(count);
        Ok(input.map(|input| (input, bytes)))
    }

    /// Reads at most `most` bytes, into buffers of these sizes in turn.
    pub(super) fn read_all(&mut self, most: usize, sizes: &[usize]) -> Outcome<(Vec<u8>, Ending)> {
        let mut all = Vec::new();
        for &size in sizes.iter().cycle() {
            let ending = match most - all.len() {
                0 => Ending::Done,
                left => match self.read(size.min(left))? {
                    Ok((Input::Pending, _)) => Ending::NothingArrived,
                    Ok((_, bytes)) if bytes.is_empty() => Ending::EndOfInput,
                    Ok((_, bytes)) => {
                        all.extend(bytes);
                        continue;
                    }
                    Err(error) => Ending::Failed(error),
                },
            };
            return Ok((all, ending));
        }
        Ok((all, Ending::Done))
    }

    /// Makes a few transfers, of bytes that tend to set a device going, and looks at the time that it gives after each.
    pub(super) fn check_busy_times(&mut self, transfer: impl Fn(&mut Self, u8) -> Outcome) -> Outcome {
        if self.bench.prologue().is_live {
            return Ok(());
        }
        let mut before = self.ready()?;
        for byte in *b"ab\n\x0C\0" {
            transfer(self, byte)?;
            let (now, after) = (self.host.now, self.ready()?);
            match after {
                Ok(Readiness::BusyUntil(cycle)) if after != before && cycle < START => {
                    return found(
                        "ready",
                        format!("on cycle {now} it is busy until {cycle}, which is a length of time and not a cycle"),
                    );
                }
                Ok(Readiness::BusyUntil(cycle)) if cycle > now && self.bench.prologue().is_batched => {
                    return found(
                        "ready",
                        "a transfer makes it busy, which the machine sees only if the prologue says unbatched",
                    );
                }
                _ => before = after,
            }
        }
        Ok(())
    }

    pub(super) fn write_all(&mut self, mut bytes: &[u8], sizes: &[usize]) -> Outcome<Ending> {
        let prologue = self.bench.prologue();
        if prologue.target == Target::Terminal {
            // It would write among the kit's own output.
            return Ok(Ending::Done);
        }
        let mut sizes = sizes.iter().cycle();
        while let Some(&size) = sizes.next().filter(|_| !bytes.is_empty()) {
            let offered = &bytes[..if prologue.is_batched { size.min(bytes.len()) } else { 1 }];
            if !prologue.is_live {
                self.ready().map(drop)?;
            }
            let (outcome, after) =
                self.bench.guarded("write", offered, |buffer| self.device.write(buffer, self.host))?;
            ensure(after == offered, "write", || "it changed the bytes that it was given".to_owned())?;
            match outcome {
                Ok(count) if (1..=offered.len()).contains(&count) => bytes = &bytes[count..],
                Ok(count) => {
                    return found(
                        "write",
                        format!("the driver reported {count} bytes for a buffer of {}", offered.len()),
                    );
                }
                Err(error) => return Ok(Ending::Failed(error)),
            }
        }
        let ended = if prologue.keeps_records {
            self.bench.call("end_record", || self.device.end_record(self.host))?
        } else {
            Ok(())
        };
        Ok(ended.map_or_else(Ending::Failed, |()| Ending::Done))
    }
}
