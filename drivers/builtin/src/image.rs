//! The host file behind a disk or a tape, locked so that two runs cannot damage it.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use sicemu_driver_api::{Error, OptionSpec, Result, Settings};

use crate::MemoryFile;
use crate::failure::Attempt;

pub(crate) const MODE: OptionSpec<&str> =
    OptionSpec::choice("mode", "r keeps the image as it is, and lets other runs read it", &["auto", "r", "rw"]);

enum Medium {
    File(File),
    Memory(MemoryFile),
}

pub(crate) struct Image {
    path: PathBuf,
    medium: Medium,
    is_read_only: bool,
    is_synced: bool,
}

pub(crate) fn path_of(settings: &Settings) -> Result<&Path> {
    let path = settings.target().filter(|&path| !crate::is_standard_stream(path));
    path.ok_or_else(|| Error::new("an image cannot be a standard stream").with_help("name a file"))
}

impl Image {
    /// Creates a missing file unless `mode=r`. One that cannot be written is opened to read, unless `mode=rw`.
    pub(crate) fn open(settings: &Settings) -> Result<Image> {
        let (path, mode) = (path_of(settings)?, settings.get(MODE)?);
        let existing = path.metadata().ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Err(
                Error::new(format!("{} is not an ordinary file", path.display())).with_help("name an image file")
            );
        }
        // The host would let a superuser write whatever the permissions say.
        let is_protected = existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly());
        let writable = match mode == "r" || is_protected {
            true => Err(io::ErrorKind::PermissionDenied.into()),
            false => File::options().read(true).write(true).create(true).truncate(false).open(path),
        };
        let is_read_only = writable.is_err();
        let file = match writable {
            Ok(file) => file,
            Err(_) if is_protected && mode == "rw" => return Err(read_only(path)),
            Err(error) if mode == "rw" || mode != "r" && existing.is_none() => {
                return Err(Attempt::Write.failed(path.display(), &error));
            }
            Err(_) => File::open(path).map_err(|error| Attempt::Read.failed(path.display(), &error))?,
        };
        // Any other failure means a file system without locks, which is no reason to refuse the run.
        if let Err(TryLockError::WouldBlock) = if is_read_only { file.try_lock_shared() } else { file.try_lock() } {
            return Err(Error::new(format!("{} is in use by another run, or by another device", path.display()))
                .with_help("wait for that run to end, use a copy, or give both mode=r"));
        }
        Ok(Image { path: path.to_owned(), medium: Medium::File(file), is_read_only, is_synced: true })
    }

    pub(crate) fn in_memory(file: MemoryFile) -> Image {
        Image { path: "its input".into(), medium: Medium::Memory(file), is_read_only: false, is_synced: true }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn check_writable(&self) -> Result<()> {
        if self.is_read_only { Err(read_only(&self.path)) } else { Ok(()) }
    }

    pub(crate) fn length(&self) -> Result<u64> {
        match &self.medium {
            Medium::File(file) => self.explain(Attempt::Read, file.metadata().map(|metadata| metadata.len())),
            Medium::Memory(file) => Ok(file.length()),
        }
    }

    pub(crate) fn set_length(&mut self, length: u64) -> Result<()> {
        self.check_writable()?;
        self.is_synced = false;
        let outcome = match &self.medium {
            Medium::File(file) => file.set_len(length),
            Medium::Memory(file) => file.set_length(length),
        };
        self.explain(Attempt::Write, outcome)
    }

    pub(crate) fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        let outcome = match &self.medium {
            Medium::File(file) => at(file, offset).and_then(|mut file| file.read_exact(buffer)),
            Medium::Memory(file) => file.bytes().get(offset as usize..).unwrap_or_default().read_exact(buffer),
        };
        self.explain(Attempt::Read, outcome)
    }

    pub(crate) fn write_at(&mut self, offset: u64, bytes: &[u8]) -> Result<()> {
        self.is_synced = false;
        let outcome = match &self.medium {
            Medium::File(file) => at(file, offset).and_then(|mut file| file.write_all(bytes)),
            Medium::Memory(file) => file.write_at(offset, bytes),
        };
        self.explain(Attempt::Write, outcome)
    }

    pub(crate) fn sync(&mut self) -> Result<()> {
        if let (Medium::File(file), false) = (&self.medium, self.is_synced) {
            self.explain(Attempt::Write, file.sync_data())?;
            self.is_synced = true;
        }
        Ok(())
    }

    fn explain<T>(&self, attempt: Attempt, outcome: io::Result<T>) -> Result<T> {
        outcome.map_err(|error| attempt.failed(self.path.display(), &error))
    }
}

fn at(mut file: &File, offset: u64) -> io::Result<&File> {
    file.seek(SeekFrom::Start(offset)).map(|_| file)
}

fn read_only(path: &Path) -> Error {
    Error::new(format!("cannot write to {}: it is read-only", path.display()))
        .with_help("use a copy that can be written, and no mode=r")
}
