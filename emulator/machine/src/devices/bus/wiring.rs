//! What stands behind each device code, and what it may write over.

use sicemu_driver_api::{Device, Error, Host, Kind};
use sicemu_isa::Diagnostic;

use super::Bus;
use crate::devices::port::{Cursor, Port};
use crate::devices::services::Call;
use crate::devices::spec::{END_OF_INPUT, LATENCY, READ_AHEAD};
use crate::devices::storage::Storage;
use crate::devices::stream::Stream;
use crate::devices::{DeviceFailure, Direction, defaults, files};
use crate::{Cycles, DefaultDevices, DeviceCode, DeviceSpec};

/// If a driver is going to crash, it mostly does so early. So until then, other output does not wait in buffers.
const CALLS_ON_TRIAL: u8 = 16;

impl Bus {
    pub(super) fn attach(&mut self, spec: DeviceSpec) {
        let code = spec.code;
        let others = self.each_port().filter(|&(other, _)| other != code);
        let shared = others.filter_map(|(other, port)| Some((other, files::sharing(&spec, port.spec.as_deref()?)?)));
        let neighbours: Vec<_> = shared.collect();
        for &(other, sharing) in &neighbours {
            self.port(other).neighbours.push((code, sharing));
        }
        let port = self.port(code);
        port.neighbours = neighbours;
        port.spec = Some(Box::new(spec));
    }

    pub(super) fn attach_default_stream(&mut self, code: DeviceCode, now: Cycles) -> Result<(), DeviceFailure> {
        if self.port(code).spec.is_none()
            && self.default_devices != DefaultDevices::None
            && let Some(spec) = defaults::standard_stream(code)
        {
            self.attach(spec);
            self.open_device(code, now)?;
        }
        Ok(())
    }

    /// For a code that has no device yet. False if it still has none.
    pub(super) fn attach_default_file(
        &mut self,
        code: DeviceCode,
        now: Cycles,
        direction: Direction,
    ) -> Result<bool, DeviceFailure> {
        if self.port(code).spec.is_some() {
            return Ok(true);
        }
        let uses_files = self.default_devices == DefaultDevices::StreamsAndFiles;
        let existing = uses_files.then(|| defaults::existing_file(code)).flatten();
        let is_new = existing.is_none();
        let Some(spec) =
            existing.or_else(|| (uses_files && direction == Direction::Write).then(|| defaults::new_file(code)))
        else {
            return Ok(false);
        };
        self.attach(spec);
        self.open_device(code, now)?;
        if is_new {
            let message = format!("nothing is attached, so its output goes to the new file {code}.dev");
            self.services.for_call(code, now).log(&message);
        }
        Ok(true)
    }

    pub(super) fn nothing_attached(&self, code: DeviceCode, direction: Direction) -> Error {
        let verb = if direction == Direction::Read { "reads" } else { "writes" };
        Error::new(format!("the program {verb} this device, but nothing is attached to it"))
            .with_help(self.how_to_attach(code, direction))
    }

    pub(crate) fn how_to_attach(&self, code: DeviceCode, direction: Direction) -> String {
        let example = if direction == Direction::Read { "input.txt" } else { "out.txt" };
        match self.default_devices {
            DefaultDevices::StreamsAndFiles => {
                format!("add --dev {code}={example}, or put a file {code}.dev in the current folder")
            }
            _ => format!("add --dev {code}={example}"),
        }
    }

    pub(super) fn writes_at_once(&self, code: DeviceCode) -> bool {
        self.ports[code.index()].spec.as_deref().is_some_and(DeviceSpec::writes_at_once)
    }

    pub(super) fn open_device(&mut self, code: DeviceCode, now: Cycles) -> Result<(), DeviceFailure> {
        if self.writes_at_once(code) {
            self.check_first_write(code)?;
        }
        let (port, mut call) = (&mut self.ports[code.index()], self.services.for_call(code, now));
        open(port, &mut self.storage, &mut call).map_err(|error| self.failure(code, &error))
    }

    pub(super) fn check_first_write(&mut self, code: DeviceCode) -> Result<(), DeviceFailure> {
        match self.port(code).stats.bytes_written {
            0 => self.check_overwrite(code).map_err(|error| self.failure(code, &error)),
            _ => Ok(()),
        }
    }

    fn check_overwrite(&self, code: DeviceCode) -> Result<(), Error> {
        let spec = self.ports[code.index()].spec.as_deref();
        let Some(path) = spec.filter(|spec| !spec.may_overwrite).and_then(DeviceSpec::writable_file) else {
            return Ok(());
        };
        let others = self.each_port().filter(|&(other, _)| other != code).filter_map(|(_, port)| port.spec.as_deref());
        let falls_back_on_file = |other: DeviceCode| {
            self.default_devices == DefaultDevices::StreamsAndFiles && self.ports[other.index()].spec.is_none()
        };
        let Some(reason) = files::claim_on(path, others, &self.protected_files, falls_back_on_file) else {
            return Ok(());
        };
        let help = match spec.map(|spec| spec.driver.prologue().name) {
            Some("file") => "choose another file, or allow it with file:PATH,mode=w (or a, or rw)",
            _ => "choose another file",
        };
        Err(Error::refusal(format!("cannot write to {}: {reason}", path.display())).with_help(help))
    }

    /// An old output file would otherwise pass for a new one.
    pub(crate) fn warn_of_unused(&mut self) {
        for code in self.attached.clone() {
            let port = self.port(code);
            let Some(spec) = port.spec.as_deref().filter(|_| !port.is_used()) else { continue };
            let mut warning = Diagnostic::warning(format!("the program never read or wrote device {code}"));
            if let Some(path) =
                spec.writable_file().filter(|_| !spec.may_overwrite && !spec.writes_at_once() && port.cursor.is_none())
            {
                let state = if path.exists() { "is as it was before this run" } else { "does not exist" };
                warning = warning.detail("note", format!("{} {state}", path.display()));
            }
            self.notify(&warning);
        }
    }
}

fn open(port: &mut Port, storage: &mut Storage, call: &mut Call) -> Result<(), Error> {
    let Some(spec) = &port.spec else { return Ok(()) };
    port.latency = Cycles(spec.settings.get(LATENCY)?);
    port.end_of_input = spec.settings.get(END_OF_INPUT)?;
    port.is_batched = spec.driver.prologue().batched;
    port.is_live = spec.driver.prologue().is_live && spec.driver.prologue().kind == Kind::Character;
    port.keeps_records = spec.keeps_records();
    port.calls_on_trial = CALLS_ON_TRIAL;
    call.trace(format_args!("open {}", spec.driver.prologue().name));
    match spec.driver.open(&spec.settings, call)? {
        Device::Character(driver) if spec.modules.is_empty() => port.driver = Some(driver),
        Device::Character(driver) => port.driver = Some(Box::new(Stream::on(driver, spec, call)?)),
        Device::Block(driver) if spec.modules.is_empty() => {
            let disk = storage.add(spec.code, driver, spec.settings.get(READ_AHEAD)? as u32)?;
            (port.cursor, port.is_batched) = (Some(Box::new(Cursor { disk, position: 0, entered: None })), true);
        }
        _ => return Err(Error::new("a device is a block driver, or a character driver with any modules")),
    }
    Ok(())
}
