//! What stands behind each device code, and what it may write over.

use sicemu_driver_api::{Error, Host};
use sicemu_isa::Diagnostic;

use super::{Bus, Direction};
use crate::devices::defaults;
use crate::devices::files;
use crate::devices::port::Port;
use crate::{Cycles, DefaultDevices, DeviceCode, DeviceSpec};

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

    pub(super) fn attach_default_stream(&mut self, code: DeviceCode, now: Cycles) -> Result<(), Diagnostic> {
        if self.port(code).spec.is_none()
            && self.default_devices != DefaultDevices::None
            && let Some(spec) = defaults::standard_stream(code)
        {
            self.attach(spec);
            self.call(code, now, Port::open)?;
        }
        Ok(())
    }

    pub(super) fn attach_default_file(
        &mut self,
        code: DeviceCode,
        now: Cycles,
        direction: Direction,
    ) -> Result<(), Diagnostic> {
        let uses_files = self.default_devices == DefaultDevices::StreamsAndFiles;
        let existing = uses_files.then(|| defaults::existing_file(code)).flatten();
        let is_new = existing.is_none();
        let Some(spec) =
            existing.or_else(|| (uses_files && direction == Direction::Write).then(|| defaults::new_file(code)))
        else {
            let (verb, example) =
                if direction == Direction::Read { ("reads", "input.txt") } else { ("writes", "out.txt") };
            let alternative =
                if uses_files { format!(", or put a file {code}.dev in the current folder") } else { String::new() };
            let error = Error::new(format!("the program {verb} this device, but nothing is attached to it"));
            return Err(self.failure(code, &error.with_help(format!("add --dev {code}={example}{alternative}"))));
        };
        self.attach(spec);
        self.call(code, now, Port::open)?;
        if is_new {
            let message = format!("nothing is attached, so its output goes to the new file {code}.dev");
            self.services.for_call(code, now).log(&message);
        }
        Ok(())
    }

    pub(super) fn check_overwrite(&self, code: DeviceCode) -> Result<(), Error> {
        let spec = self.ports[code.index()].spec.as_deref();
        let Some(path) = spec.filter(|spec| !spec.has_explicit_mode).and_then(DeviceSpec::file) else { return Ok(()) };
        let others = self.each_port().filter(|&(other, _)| other != code).filter_map(|(_, port)| port.spec.as_deref());
        let falls_back_on_file = |other: DeviceCode| {
            self.default_devices == DefaultDevices::StreamsAndFiles && self.ports[other.index()].spec.is_none()
        };
        let Some(reason) = files::claim_on(path, others, &self.protected_files, falls_back_on_file) else {
            return Ok(());
        };
        Err(Error::new(format!("cannot write to {}: {reason}", path.display()))
            .with_help("choose another file, or allow it with file:PATH,mode=w (or a, or rw)"))
    }

    /// An old output file would otherwise pass for a new one.
    pub(crate) fn warn_of_unused(&mut self) {
        for code in self.attached.clone() {
            let port = self.port(code);
            let Some(spec) = port.spec.as_deref().filter(|_| !port.is_used()) else { continue };
            let mut warning = Diagnostic::warning(format!("the program never read or wrote device {code}"));
            if let Some(path) = spec.file().filter(|_| !spec.has_explicit_mode) {
                let state = if path.exists() { "is as it was before this run" } else { "does not exist" };
                warning = warning.detail("note", format!("{} {state}", path.display()));
            }
            self.notify(&warning);
        }
    }
}
