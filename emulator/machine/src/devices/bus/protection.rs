//! Keeps a device from writing over a file that is needed.

use sicemu_driver_api::Error;

use super::Bus;
use crate::devices::{DeviceFailure, files};
use crate::log::{Reply, Request};
use crate::{Cycles, DefaultDevices, DeviceCode, DeviceSpec};

impl Bus {
    pub(super) fn check_first_write(&mut self, code: DeviceCode) -> Result<(), DeviceFailure> {
        if self.port(code).stats.bytes_written > 0 {
            return Ok(());
        }
        let mut call = self.services.for_call(code, Cycles(0));
        let outcome = if call.is_answered_by_log() {
            call.recall(Request::CheckWritable, |_, _| Some(()))
        } else {
            let outcome = self.check_overwrite(code);
            let reply = outcome.as_ref().map(|()| Reply::Yes);
            self.services.for_call(code, Cycles(0)).note(Request::CheckWritable, reply, &[]);
            outcome
        };
        outcome.map_err(|error| self.failure(code, &error))
    }

    pub(super) fn check_overwrite(&self, code: DeviceCode) -> Result<(), Error> {
        let spec = self.services.spec(code);
        let Some(path) = spec.filter(|spec| !spec.may_overwrite).and_then(DeviceSpec::writable_file) else {
            return Ok(());
        };
        let others = self.services.specs().filter(|other| other.code != code);
        let falls_back_on_file = |other: DeviceCode| {
            self.default_devices == DefaultDevices::StreamsAndFiles && self.services.spec(other).is_none()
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
}
