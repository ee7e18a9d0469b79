//! The output of a replay. All its input comes from the recording, so a device is opened only to be written.
//!
//! A disk, a tape, a connection and a file that may be read are left alone, since they may have changed since.

use std::path::Path;

use sicemu_driver_api::{Control, ControlCommand, Host, Kind, Result, Target};

use super::attachment::Attachment;
use super::call::Call;
use crate::DeviceSpec;

#[derive(Clone)]
pub(super) struct Outlet {
    /// Whether its file may be written.
    pub(super) permission: Result<()>,
    pub(super) echoes: bool,
}

pub(super) enum Output<'a> {
    Bytes(&'a [u8]),
    /// What has been read.
    Echo(&'a [u8]),
    EndOfRecord,
    Control(ControlCommand, u32, &'a [u8]),
    Close,
}

pub(super) fn is_outlet(spec: &DeviceSpec) -> bool {
    let prologue = spec.driver.prologue();
    let is_connection = prologue.is_live && prologue.target != Target::Terminal;
    let may_be_read = spec.has_one_position() && spec.file().is_some_and(Path::exists);
    prologue.kind == Kind::Character && !is_connection && !spec.is_like_a_tape() && !may_be_read
}

impl Call<'_> {
    #[inline]
    pub(super) fn pass_on<'a>(&mut self, output: impl FnOnce() -> Output<'a>) -> Result<()> {
        let Some(attachment) = &self.services.attachments[self.device.index()] else { return Ok(()) };
        if attachment.outlet.is_none() || self.services.outside.is_repeating {
            return Ok(());
        }
        self.with_device(|device, host| device.pass_on(output(), host))
    }
}

impl Attachment {
    fn pass_on(&mut self, output: Output, host: &mut dyn Host) -> Result<()> {
        let Some(Outlet { permission, echoes }) = self.outlet.clone() else { return Ok(()) };
        match output {
            Output::Echo(_) if !echoes && self.spec.file().is_some() => {
                self.outlet = None;
                self.close(host)
            }
            Output::Echo(_) if !echoes => Ok(()),
            Output::Bytes(mut bytes) | Output::Echo(mut bytes) => {
                while !bytes.is_empty() {
                    if !self.is_open() {
                        permission.clone().and_then(|()| self.open(host))?;
                    }
                    bytes = &bytes[self.write(bytes, host)?..];
                }
                Ok(())
            }
            _ if !self.is_open() => Ok(()),
            Output::EndOfRecord if self.spec.keeps_records() => self.character()?.end_record(host),
            Output::Control(command, argument, data) if self.spec.driver.prologue().controls.contains(&command) => {
                self.character()?.control(Control::new(command, argument, &mut data.to_vec()), host)
            }
            Output::EndOfRecord | Output::Control(..) => Ok(()),
            Output::Close => self.close(host),
        }
    }
}
