//! What stands behind each device code, and how it is opened.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use sicemu_driver_api::{ControlCommand, Error, Geometry, Host};

use super::Bus;
use crate::devices::files::{self, Sharing};
use crate::devices::outlet::{Outlet, is_outlet};
use crate::devices::port::{Cursor, Identity};
use crate::devices::{DeviceFailure, Direction, defaults};
use crate::log::{Description, Reply, Request};
use crate::{Cycles, DefaultDevices, DeviceCode, DeviceSpec};

/// If a driver is going to crash, it mostly does so early. So until then, other output does not wait in buffers.
const CALLS_ON_TRIAL: u8 = 16;

impl Bus {
    /// Files that are to be emptied come last, so that a missing input leaves them alone.
    pub(crate) fn open(&mut self) -> Result<(), DeviceFailure> {
        let mut specs: Vec<_> = self.services.specs().map(|spec| (spec.writes_at_once(), spec.code.0)).collect();
        specs.sort_unstable();
        let mut codes: Vec<_> = specs.into_iter().map(|(_, code)| code).collect();
        let mut call = self.services.for_call(DeviceCode(0), Cycles(0));
        if call.is_answered_by_log() {
            let recalled = call.recall(Request::List, |_, bytes| Some(bytes.to_vec()));
            codes = recalled.map_err(|error| self.failure(DeviceCode(0), &error))?;
        } else {
            call.note(Request::List, Ok(Reply::Yes), &codes);
        }
        self.attached = codes.iter().copied().map(DeviceCode).collect();
        self.attached.sort_unstable();
        codes.into_iter().try_for_each(|code| self.open_device(DeviceCode(code), Cycles(0), None).map(drop))
    }

    #[inline]
    pub(super) fn open_default_stream(&mut self, code: DeviceCode, now: Cycles) -> Result<(), DeviceFailure> {
        match self.port(code).identity.is_none() && defaults::is_standard(code) {
            true => self.open_device(code, now, None).map(drop),
            false => Ok(()),
        }
    }

    /// False if the code still has no device.
    #[inline]
    pub(super) fn open_default_file(
        &mut self,
        code: DeviceCode,
        now: Cycles,
        direction: Direction,
    ) -> Result<bool, DeviceFailure> {
        if self.port(code).identity.is_some() { Ok(true) } else { self.open_device(code, now, Some(direction)) }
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

    /// Falls back on a default file only if there is a `direction`. False if the code has no device.
    #[cold]
    fn open_device(
        &mut self,
        code: DeviceCode,
        now: Cycles,
        direction: Option<Direction>,
    ) -> Result<bool, DeviceFailure> {
        let mut call = self.services.for_call(code, now);
        let outcome = if call.is_answered_by_log() {
            call.recall(Request::Open, |_, bytes| postcard::from_bytes(bytes).ok())
        } else {
            let outcome = self.open_on_host(code, now, direction);
            let bytes = outcome.as_ref().ok().and_then(|description| postcard::to_stdvec(description).ok());
            let reply = outcome.as_ref().map(|_| Reply::Yes);
            self.services.for_call(code, now).note(Request::Open, reply, &bytes.unwrap_or_default());
            outcome
        };
        let installed = outcome.and_then(|description| description.map(|found| self.install(code, found)).transpose());
        installed.map(|installed| installed.is_some()).map_err(|error| self.failure(code, &error))
    }

    fn open_on_host(
        &mut self,
        code: DeviceCode,
        now: Cycles,
        direction: Option<Direction>,
    ) -> Result<Option<Description>, Error> {
        let is_new = self.services.spec(code).is_none() && self.attach_default(code, direction);
        let Some(spec) = self.services.spec(code) else { return Ok(None) };
        if spec.writes_at_once() {
            self.check_overwrite(code)?;
        }
        let open = self.each_port().filter(|(_, port)| port.identity.is_some());
        let shared = open.filter_map(|(other, _)| Some((other.0, files::sharing(spec, self.services.spec(other)?)?)));
        let neighbours = shared.map(|(other, sharing)| (other, sharing == Sharing::File)).collect();
        let name = spec.driver.prologue().name;
        let mut call = self.services.for_call(code, now);
        call.trace(format_args!("open {name}"));
        call.with_device(|device, host| {
            let description = Description { neighbours, ..device.open(host)? };
            if is_new {
                host.log(&format!("nothing is attached, so its output goes to the new file {code}.dev"));
            }
            Ok(Some(description))
        })
    }

    /// Says whether that will make a new file.
    fn attach_default(&mut self, code: DeviceCode, direction: Option<Direction>) -> bool {
        let stream = defaults::standard_stream(code).filter(|_| self.default_devices != DefaultDevices::None);
        let direction = direction.filter(|_| self.default_devices == DefaultDevices::StreamsAndFiles);
        let existing = stream.or_else(|| direction.and_then(|_| defaults::existing_file(code)));
        let is_new = existing.is_none() && direction == Some(Direction::Write);
        if let Some(spec) = existing.or_else(|| is_new.then(|| defaults::new_file(code))) {
            self.services.attach(spec, true);
        }
        is_new
    }

    fn install(&mut self, code: DeviceCode, description: Description) -> Result<(), Error> {
        if self.services.is_replaying_file() && !self.services.outside.is_repeating {
            self.choose_outlet(code, &description);
        }
        let Description { driver, file, controls, disk, neighbours, .. } = description;
        let disk =
            disk.map(|disk| self.storage.add(code, Geometry::new(disk.blocks, disk.block_size), disk.read_ahead));
        let controls = controls.iter().map(|(code, summary)| ControlCommand { code: *code, summary: lasting(summary) });
        let port = &mut self.ports[code.index()];
        port.cursor = disk.transpose()?.map(|disk| Box::new(Cursor { disk, position: 0, entered: None }));
        port.identity = Some(Arc::new(Identity { driver: lasting(&driver), file, controls: controls.collect() }));
        (port.latency, port.end_of_input) = (Cycles(description.latency), description.end_of_input);
        (port.is_batched, port.is_live) = (description.is_batched, description.is_live);
        (port.keeps_records, port.has_driver) = (description.keeps_records, port.cursor.is_none());
        port.calls_on_trial = CALLS_ON_TRIAL;
        for (other, is_file) in neighbours {
            let sharing = if is_file { Sharing::File } else { Sharing::StandardStreams };
            self.port(DeviceCode(other)).neighbours.push((code, sharing));
            self.port(code).neighbours.push((DeviceCode(other), sharing));
        }
        Ok(())
    }

    /// Without a `--dev`, the output of a replay goes where the recorded run's went by default.
    fn choose_outlet(&mut self, code: DeviceCode, recorded: &Description) {
        match self.services.spec(code) {
            None if recorded.is_default => _ = self.attach_default(code, Some(Direction::Write)),
            None if recorded.uses_standard_streams => self.services.attach(defaults::standard_output(code), true),
            _ => {}
        }
        let is_shared = |spec: &DeviceSpec| {
            let mut others = self.services.specs().filter(|other| other.code != code);
            spec.may_overwrite && others.any(|other| files::sharing(spec, other) == Some(Sharing::File))
        };
        let outlet = self.services.spec(code).filter(|spec| is_outlet(spec) && !is_shared(spec)).map(|spec| Outlet {
            permission: self.check_overwrite(code),
            echoes: recorded.echoes && spec.writable_file().is_none(),
        });
        if let Some(attachment) = &mut self.services.attachments[code.index()] {
            attachment.outlet = outlet;
        }
    }
}

/// A driver's names are static, and those from a recording must pass for the same.
fn lasting(text: &str) -> &'static str {
    static KNOWN: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    known.get(text).copied().unwrap_or_else(|| {
        let text: &str = text.to_owned().leak();
        known.insert(text);
        text
    })
}
