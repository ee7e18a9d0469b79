//! The drivers that would use a host file, on bytes in memory instead. A graded program gets these.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use sicemu_driver_api::{Device, Driver, Error, Open, Result, Settings, Target};

use crate::disk::Disk;
use crate::file::FileDevice;
use crate::image::Image;
use crate::printer::Printer;
use crate::tape::Tape;
use crate::tty::Tty;

const MAX_MIB: u64 = 64;

/// Bytes that a device and its owner share.
#[derive(Clone, Default)]
pub struct MemoryFile(Arc<Mutex<Vec<u8>>>);

impl MemoryFile {
    /// Leaves it empty.
    pub fn take(&self) -> Vec<u8> {
        std::mem::take(&mut self.bytes())
    }

    pub(crate) fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn length(&self) -> u64 {
        self.bytes().len() as u64
    }

    pub(crate) fn set_length(&self, length: u64) -> io::Result<()> {
        if length > MAX_MIB << 20 {
            return Err(io::Error::other(format!("a device in memory holds at most {MAX_MIB} MiB")));
        }
        self.bytes().resize(length as usize, 0);
        Ok(())
    }

    pub(crate) fn write_at(&self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        self.set_length(self.length().max(offset + bytes.len() as u64))?;
        self.bytes()[offset as usize..][..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }
}

/// What stands in for one device's files. A `file` that lacks one of the two refuses that direction.
#[derive(Clone)]
pub struct Contents {
    /// What is read, or what a disk or a tape starts with.
    pub input: Option<Arc<[u8]>>,
    /// What is written, or the whole image.
    pub output: Option<MemoryFile>,
}

impl Contents {
    /// It has at least `length` bytes.
    pub(crate) fn image(&self, length: u64) -> Result<Image> {
        let file = self.output.clone().unwrap_or_default();
        let filled = file.set_length(length).and_then(|()| file.write_at(0, self.input.as_deref().unwrap_or_default()));
        filled.map(|()| Image::in_memory(file)).map_err(|error| Error::new(error.to_string()))
    }
}

/// `file`, `printer`, `tty`, `tape` and `disk`. They take no path and no `mode=`.
pub fn in_memory(contents: &Contents) -> Vec<Driver> {
    fn character<D: sicemu_driver_api::CharDriver + 'static>(driver: D) -> Device {
        Device::Character(Box::new(driver))
    }
    vec![
        on::<FileDevice>(contents, |contents, _| Ok(character(FileDevice::in_memory(contents)))),
        on::<Printer>(contents, |contents, settings| {
            Printer::on(FileDevice::in_memory(contents), settings).map(character)
        }),
        on::<Tty>(contents, |contents, settings| Tty::in_memory(contents, settings).map(character)),
        on::<Tape>(contents, |contents, settings| Tape::on(Some(contents.image(0)?), settings).map(character)),
        on::<Disk>(contents, |contents, settings| Ok(Device::Block(Box::new(Disk::in_memory(contents, settings)?)))),
    ]
}

fn on<D: Open + 'static>(contents: &Contents, open: fn(&Contents, &Settings) -> Result<Device>) -> Driver {
    let (mut prologue, contents) = (D::prologue().target(Target::None), contents.clone());
    prologue.options.retain(|option| !["mode", "stream"].contains(&option.name));
    Driver::new(prologue, D::validate, move |settings, _| open(&contents, settings))
}
