//! A file named by a path. It is opened for writing only when something is to be written.

use std::fs::{File, OpenOptions, TryLockError};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use sicemu_driver_api::{Host, Input};

use super::{Backing, Mode};
use crate::feed::Feed;

pub(super) struct NamedFile {
    path: PathBuf,
    file: Option<File>,
    is_writable: bool,
    /// Reads come from here if they could block: a pipe, a terminal or another special file.
    feed: Option<Feed>,
    is_terminal: bool,
    /// Only written so far, over older contents, of which the end may be left.
    only_overwrites: bool,
}

impl NamedFile {
    pub(super) fn new(path: &Path) -> NamedFile {
        let path = path.to_owned();
        NamedFile { path, file: None, is_writable: false, feed: None, is_terminal: false, only_overwrites: false }
    }

    fn open_to_read(&mut self, host: &mut dyn Host) -> io::Result<()> {
        let kind = self.path.metadata()?.file_type();
        if kind.is_file() {
            self.file = Some(File::open(&self.path)?);
        } else if is_named_pipe(kind) {
            let path = self.path.clone();
            self.feed = Some(Feed::start(move || File::open(path), host.waker())?);
        } else {
            let file = File::open(&self.path)?;
            self.is_terminal = file.is_terminal();
            self.feed = Some(Feed::start(move || Ok(file), host.waker())?);
        }
        Ok(())
    }

    fn is_image_in_use(&self) -> bool {
        let is_locked = |file: File| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock));
        self.path.is_file() && File::open(&self.path).is_ok_and(is_locked)
    }

    /// Keeps the position that reading has reached.
    fn open_to_write(&mut self, options: &mut OpenOptions) -> io::Result<&mut File> {
        if self.is_image_in_use() {
            return Err(io::Error::other("another run is using it as a disk or a tape"));
        }
        let mut file = options.write(true).create(true).open(&self.path)?;
        if let Some(reader) = &mut self.file {
            file.seek(SeekFrom::Start(reader.stream_position()?))?;
        }
        self.is_writable = true;
        Ok(self.file.insert(file))
    }
}

impl Backing for NamedFile {
    fn open(&mut self, mode: Mode, host: &mut dyn Host) -> io::Result<()> {
        if self.path.is_dir() {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        match mode {
            Mode::Read => self.open_to_read(host),
            Mode::Write => self.open_to_write(File::options().truncate(true)).map(drop),
            Mode::Append => self.open_to_write(File::options().append(true)).map(drop),
            Mode::ReadWrite if self.path.exists() => {
                self.only_overwrites = self.path.is_file();
                Ok(())
            }
            Mode::ReadWrite => self.open_to_write(File::options().read(true)).map(drop),
        }
    }

    fn is_waiting(&mut self, _: &mut dyn Host) -> io::Result<bool> {
        Ok(self.is_terminal && self.feed.as_ref().is_some_and(Feed::is_waiting))
    }

    fn read(&mut self, buffer: &mut [u8], host: &mut dyn Host) -> io::Result<Input> {
        self.only_overwrites = false;
        match (&mut self.feed, &mut self.file) {
            (Some(feed), _) => feed.read(buffer),
            (None, Some(file)) if file.metadata()?.is_file() => file.read(buffer).map(Input::Bytes),
            _ => self.open_to_read(host).and_then(|()| self.read(buffer, host)),
        }
    }

    fn unread(&mut self, bytes: &[u8]) -> io::Result<bool> {
        match (&self.feed, &mut self.file) {
            (None, Some(file)) => file.seek_relative(-(bytes.len() as i64)).map(|()| true),
            _ => Ok(false),
        }
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        match &mut self.file {
            Some(file) if self.is_writable => file.write_all(bytes),
            _ => self.open_to_write(File::options().read(true))?.write_all(bytes),
        }
    }

    fn close(&mut self, host: &mut dyn Host) -> io::Result<()> {
        if let Some(file) = self.file.as_mut().filter(|_| self.only_overwrites) {
            let (written, length) = (file.stream_position()?, file.metadata()?.len());
            if written < length {
                let path = self.path.display();
                host.log(&format!("{path} was not emptied first: older contents follow the {written} bytes written"));
            }
        }
        Ok(())
    }

    fn name(&self, _: Mode) -> String {
        self.path.display().to_string()
    }
}

#[cfg(unix)]
fn is_named_pipe(kind: std::fs::FileType) -> bool {
    std::os::unix::fs::FileTypeExt::is_fifo(&kind)
}

#[cfg(not(unix))]
fn is_named_pipe(_: std::fs::FileType) -> bool {
    false
}
