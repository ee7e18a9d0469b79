//! The real device behind a code. It only ever moves forwards, whatever the debugger does to the machine.

use sicemu_driver_api::{BlockDriver, CharDriver, Device, Error, Host, Input, Kind, Readiness, Result, Target};

use super::future::LeftOver;
use super::outlet::Outlet;
use super::spec::{END_OF_INPUT, LATENCY, READ_AHEAD};
use super::stream::Stream;
use crate::log::{Description, DiskDescription};
use crate::{Cycles, DeviceSpec};

pub(super) struct Attachment {
    pub(super) spec: DeviceSpec,
    pub(super) is_default: bool,
    device: Option<Device>,
    /// Set if it takes the output of a replay.
    pub(super) outlet: Option<Outlet>,
    /// What was read in a future which the user has given up.
    pub(super) left_over: LeftOver,
    /// So many of the bytes in the port's buffer were written in that future.
    pub(super) written_ahead: usize,
    /// The driver has lived through so much of such futures, and its time must not run backwards.
    pub(super) clock_ahead: Cycles,
}

impl Attachment {
    pub(super) fn new(spec: DeviceSpec, is_default: bool) -> Attachment {
        Attachment {
            spec,
            is_default,
            device: None,
            outlet: None,
            left_over: LeftOver::default(),
            written_ahead: 0,
            clock_ahead: Cycles(0),
        }
    }

    pub(super) fn is_open(&self) -> bool {
        self.device.is_some()
    }

    /// Opens it, unless it is open already. The description has no neighbours yet.
    pub(super) fn open(&mut self, host: &mut dyn Host) -> Result<Description> {
        let (spec, prologue) = (&self.spec, self.spec.driver.prologue());
        let (latency, end_of_input) = (spec.settings.get(LATENCY)?, spec.settings.get(END_OF_INPUT)?);
        if self.device.is_none() {
            self.device = Some(match spec.driver.open(&spec.settings, host)? {
                device @ (Device::Character(_) | Device::Block(_)) if spec.modules.is_empty() => device,
                Device::Character(driver) => Device::Character(Box::new(Stream::on(driver, spec, host)?)),
                _ => return Err(Error::new("a device is a block driver, or a character driver with any modules")),
            });
        }
        let disk = match &self.device {
            Some(Device::Block(driver)) => {
                let (geometry, read_ahead) = (driver.geometry(), spec.settings.get(READ_AHEAD)? as u32);
                Some(DiskDescription { blocks: geometry.blocks, block_size: geometry.block_size, read_ahead })
            }
            _ => None,
        };
        Ok(Description {
            driver: prologue.name.to_owned(),
            file: spec.file().map(|path| path.display().to_string()),
            latency,
            end_of_input,
            is_batched: prologue.is_batched || disk.is_some(),
            is_live: prologue.is_live && prologue.kind == Kind::Character,
            keeps_records: spec.keeps_records(),
            controls: prologue.controls.iter().map(|control| (control.code, control.summary.to_owned())).collect(),
            disk,
            neighbours: Vec::new(),
            is_default: self.is_default,
            uses_standard_streams: spec.uses_standard_streams(),
            echoes: prologue.target == Target::Terminal && spec.flag("echo").unwrap_or(spec.flag("raw") != Some(true)),
        })
    }

    #[inline]
    pub(super) fn character(&mut self) -> Result<&mut dyn CharDriver> {
        match &mut self.device {
            Some(Device::Character(driver)) => Ok(&mut **driver),
            _ => Err(closed()),
        }
    }

    pub(super) fn block(&mut self) -> Result<&mut dyn BlockDriver> {
        match &mut self.device {
            Some(Device::Block(driver)) => Ok(&mut **driver),
            _ => Err(closed()),
        }
    }

    #[inline]
    pub(super) fn ready(&mut self, host: &mut dyn Host) -> Result<Readiness> {
        Ok(match self.left_over.is_empty().then(|| self.character()?.ready(host)).transpose()? {
            Some(Readiness::BusyUntil(cycle)) => Readiness::BusyUntil(cycle - self.clock_ahead),
            other => other.unwrap_or(Readiness::Ready),
        })
    }

    pub(super) fn read(&mut self, buffer: &mut [u8], host: &mut dyn Host) -> Result<Input> {
        match self.left_over.read(buffer).map_or_else(|| self.character()?.read(buffer, host), Ok)? {
            Input::Bytes(count) | Input::Record(count) if count > buffer.len() => Err(overrun(count, buffer.len())),
            input => Ok(input),
        }
    }

    pub(super) fn unread(&mut self, bytes: &[u8], host: &mut dyn Host) -> Result<bool> {
        if self.left_over.is_empty() {
            return self.character()?.unread(bytes, host);
        }
        let all: Vec<u8> = bytes.iter().copied().chain(self.left_over.bytes()).collect();
        let is_taken = self.character()?.unread(&all, host)?;
        if is_taken {
            self.left_over = LeftOver::default();
        }
        Ok(is_taken)
    }

    /// The driver, for a call that may depend on its position.
    pub(super) fn in_place(&mut self, host: &mut dyn Host) -> Result<&mut dyn CharDriver> {
        if !self.left_over.is_empty() {
            self.unread(&[], host)?;
        }
        self.character()
    }

    /// Gives a count from 1 to the length of `bytes`.
    pub(super) fn write(&mut self, bytes: &[u8], host: &mut dyn Host) -> Result<usize> {
        let skipped = self.written_ahead.min(bytes.len());
        self.written_ahead -= skipped;
        if skipped > 0 { Ok(skipped) } else { write_some(self.in_place(host)?, bytes, host) }
    }

    pub(super) fn close(&mut self, host: &mut dyn Host) -> Result<()> {
        match self.device.take() {
            Some(Device::Character(mut driver)) => driver.close(host),
            Some(Device::Block(mut driver)) => driver.close(host),
            _ => Ok(()),
        }
    }
}

pub(super) fn closed() -> Error {
    Error::new("the device is closed")
}

/// Gives a count from 1 to the length of `bytes`.
pub(super) fn write_some(driver: &mut dyn CharDriver, bytes: &[u8], host: &mut dyn Host) -> Result<usize> {
    match driver.write(bytes, host)? {
        0 => Err(Error::defect("the driver accepts no more bytes")),
        count if count > bytes.len() => Err(overrun(count, bytes.len())),
        count => Ok(count),
    }
}

pub(super) fn overrun(count: usize, capacity: usize) -> Error {
    Error::defect(format!("the driver reported {count} bytes for a buffer of {capacity}"))
}
