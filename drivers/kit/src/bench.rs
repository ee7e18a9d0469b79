//! Stands in for the machine: a clock, a doorbell, files to work on, and buffers with a guard on either side.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::task::{Wake, Waker};
use std::time::{Duration, Instant};
use std::{fs, io};

use sicemu_driver_api::{Cycles, Device, Error, Host, Prologue, Result, Settings, Target};
use tempfile::TempDir;

use crate::{Finding, Kit};

/// How long the outside world gets. Nobody is there, so most live sources stay silent.
pub(crate) const PATIENCE: Duration = Duration::from_millis(300);
/// The clock starts late, so that a length of time cannot pass for a moment, or the reverse.
pub(crate) const START: Cycles = Cycles(1 << 50);
const GUARD_BYTES: usize = 256;
/// A whole number of blocks of any usual size.
const SAMPLE_BYTES: usize = 64 << 10;

/// Why a check ends early.
pub(crate) enum Stop {
    Skip(&'static str),
    Found(Finding),
}

pub(crate) type Outcome<T = ()> = std::result::Result<T, Stop>;

pub(crate) fn found<T>(entry_point: &'static str, observation: impl Into<String>) -> Outcome<T> {
    Err(Stop::Found(Finding { entry_point, observation: observation.into() }))
}

pub(crate) fn ensure(holds: bool, entry_point: &'static str, observation: impl FnOnce() -> String) -> Outcome {
    if holds { Ok(()) } else { found(entry_point, observation()) }
}

/// Says where `got` first differs from `wanted`.
pub(crate) fn ensure_same(got: &[u8], wanted: &[u8], entry_point: &'static str, context: &str) -> Outcome {
    match got.iter().zip(wanted).position(|(one, other)| one != other) {
        Some(at) => found(entry_point, format!("{context}, byte {at} is {:02X} and not {:02X}", got[at], wanted[at])),
        None => ensure(got.len() == wanted.len(), entry_point, || {
            format!("{context}, there are {} bytes and not {}", got.len(), wanted.len())
        }),
    }
}

/// Every value of a byte in the first 256, in an order that depends on `seed`.
pub(crate) fn pattern(length: usize, seed: u8) -> Vec<u8> {
    (0..length).map(|index| (index * 37 + index / 256 + usize::from(seed)) as u8).collect()
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Stop {
        Stop::Found(Finding { entry_point: "open", observation: format!("the kit cannot use its files: {error}") })
    }
}

#[derive(Default)]
pub(crate) struct Bell(Mutex<bool>, Condvar);

impl Wake for Bell {
    fn wake(self: Arc<Self>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = true;
        self.1.notify_all();
    }
}

impl Bell {
    /// Whether it has been rung since the last such call, or is within `time`.
    pub(crate) fn rings_within(&self, time: Duration) -> bool {
        let is_rung = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let waited = self.1.wait_timeout_while(is_rung, time, |is_rung| !*is_rung);
        std::mem::take(&mut *waited.unwrap_or_else(PoisonError::into_inner).0)
    }
}

/// The machine, as one device sees it.
pub(crate) struct StandIn {
    pub(crate) now: Cycles,
    pub(crate) bell: Arc<Bell>,
    waiting_since: Option<Instant>,
}

impl StandIn {
    /// Whether the driver has been told to stop waiting, so that its failure is not its fault.
    pub(crate) fn has_given_up(&self) -> bool {
        self.waiting_since.is_some_and(|start| start.elapsed() > PATIENCE)
    }
}

impl Host for StandIn {
    fn now(&self) -> Cycles {
        self.now
    }

    fn waker(&self) -> Waker {
        self.bell.clone().into()
    }

    fn wait(&mut self, at_most: Duration) -> Result<()> {
        if self.has_given_up() {
            return Err(Error::new("the run was stopped while the device waited"));
        }
        self.waiting_since.get_or_insert_with(Instant::now);
        self.bell.rings_within(at_most.min(PATIENCE));
        Ok(())
    }

    fn log(&mut self, _: &str) {}
}

/// What a target holds when its device is opened.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Contents {
    Empty,
    Text,
}

pub(crate) struct Bench<'a> {
    kit: &'a Kit<'a>,
    folder: TempDir,
}

impl<'a> Bench<'a> {
    pub(crate) fn new(kit: &'a Kit<'a>) -> Outcome<Bench<'a>> {
        Ok(Bench { kit, folder: TempDir::new()? })
    }

    pub(crate) fn prologue(&self) -> &Prologue {
        self.kit.driver.prologue()
    }

    /// What to add to a failure that may only mean that the driver does not like the kit's file.
    pub(crate) fn doubt_about_sample(&self) -> &'static str {
        let is_ours = self.prologue().target != Target::None && self.kit.sample.is_none();
        if is_ours { "; if it takes only files of its own format, give one with --target" } else { "" }
    }

    pub(crate) fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// Calls an entry point. A defect is a finding; any other failure is for the caller to judge.
    pub(crate) fn call<T>(&self, entry_point: &'static str, action: impl FnOnce() -> Result<T>) -> Outcome<Result<T>> {
        (self.kit.watcher)(entry_point);
        match action() {
            Err(error) if error.is_defect() => found(entry_point, error.to_string()),
            Err(error) if error.to_string().is_empty() => found(entry_point, "the driver failed and gave no cause"),
            outcome => Ok(outcome),
        }
    }

    /// The same for a call that has no reason to fail.
    pub(crate) fn demand<T>(&self, entry_point: &'static str, action: impl FnOnce() -> Result<T>) -> Outcome<T> {
        self.call(entry_point, action)?.or_else(|error| found(entry_point, format!("it failed: {error}")))
    }

    /// Gives `action` a copy of `bytes`, and gives back what has become of it.
    pub(crate) fn guarded<T>(
        &self,
        entry_point: &'static str,
        bytes: &[u8],
        action: impl FnOnce(&mut [u8]) -> Result<T>,
    ) -> Outcome<(Result<T>, Vec<u8>)> {
        let guard = pattern(GUARD_BYTES, 0xC5);
        let mut memory = [&guard, bytes, &guard].concat();
        let buffer = GUARD_BYTES..GUARD_BYTES + bytes.len();
        let outcome = self.call(entry_point, || action(&mut memory[buffer.clone()]))?;
        let is_intact = memory.starts_with(&guard) && memory.ends_with(&guard);
        ensure(is_intact, entry_point, || format!("it stored outside its buffer of {} bytes", bytes.len()))?;
        Ok((outcome, memory[buffer].to_vec()))
    }

    /// A new file, if the driver takes one. It always has the same name, in case the driver writes that down.
    pub(crate) fn new_target(&self, contents: Contents) -> Outcome<Option<PathBuf>> {
        self.new_file("target", contents)
    }

    pub(crate) fn new_file(&self, name: &str, contents: Contents) -> Outcome<Option<PathBuf>> {
        let target = self.prologue().target;
        if target == Target::None {
            return Ok(None);
        }
        let path = self.folder().join(name);
        let text =
            || (0..).flat_map(|line| format!("line {line} of the sample\n").into_bytes()).take(SAMPLE_BYTES).collect();
        match &self.kit.sample {
            Some(sample) => fs::write(&path, fs::read(sample)?)?,
            None if contents == Contents::Empty && target == Target::File => fs::write(&path, [])?,
            None => fs::write::<_, Vec<u8>>(&path, text())?,
        }
        Ok(Some(path))
    }

    pub(crate) fn settings(&self, target: Option<PathBuf>) -> Settings {
        let mut settings = Settings::new(target);
        if self.prologue().target == Target::Terminal {
            // The sample would otherwise be echoed among the kit's own output.
            settings = settings.with("echo", "off");
        }
        self.kit.options.iter().fold(settings, |settings, (key, value)| settings.with(key, value))
    }

    pub(crate) fn try_open(&self, settings: &Settings) -> Outcome<Result<(Device, StandIn)>> {
        let mut host = StandIn { now: START, bell: Arc::default(), waiting_since: None };
        if let Err(error) = self.call("validate", || self.kit.driver.validate(settings))? {
            return Ok(Err(error));
        }
        Ok(self.call("open", || self.kit.driver.open(settings, &mut host))?.map(|device| (device, host)))
    }

    pub(crate) fn open_on(&self, target: Option<PathBuf>) -> Outcome<(Device, StandIn)> {
        self.try_open(&self.settings(target))?.or_else(|error| {
            found("open", format!("it failed: {error}; if it needs options or a file of its own format, give the prologue an example, or use --option and --target"))
        })
    }

    /// A file of the driver's own format is more likely to be empty than to be text, so that is the other choice.
    pub(crate) fn open(&self, contents: Contents) -> Outcome<(Device, StandIn, Option<PathBuf>)> {
        let target = self.new_target(contents)?;
        if let Ok((device, host)) = self.try_open(&self.settings(target.clone()))? {
            return Ok((device, host, target));
        }
        let target = self.new_target(if contents == Contents::Text { Contents::Empty } else { Contents::Text })?;
        self.open_on(target.clone()).map(|(device, host)| (device, host, target))
    }

    pub(crate) fn try_close(&self, device: Device, host: &mut StandIn) -> Outcome<Result<()>> {
        self.call("close", || match device {
            Device::Character(mut device) => device.close(host),
            Device::Block(mut device) => device.close(host),
            Device::Module(mut device) => device.close(host),
            _ => Ok(()),
        })
    }

    pub(crate) fn close(&self, device: Device, host: &mut StandIn) -> Outcome {
        match self.try_close(device, host)? {
            Err(error) if !host.has_given_up() => found("close", format!("it failed: {error}")),
            _ => Ok(()),
        }
    }
}
