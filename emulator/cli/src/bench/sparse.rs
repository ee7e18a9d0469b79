//! Copies and compares files without reading their holes, since a disk image is mostly one.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

const CHUNK_BYTES: u64 = 1 << 20;

struct Source {
    /// `None` stands for an empty one.
    file: Option<File>,
    length: u64,
    chunk: Vec<u8>,
}

impl Source {
    fn open(path: Option<&Path>) -> io::Result<Source> {
        let file = path.map(File::open).transpose()?;
        let length = file.as_ref().map_or(Ok(0), |file| file.metadata().map(|metadata| metadata.len()))?;
        Ok(Source { file, length, chunk: Vec::new() })
    }

    /// Where the hole at `offset` ends, if there is one.
    fn next_data(&self, offset: u64) -> u64 {
        #[cfg(any(target_os = "linux", target_os = "macos"))]
        match self.file.as_ref().map(|file| rustix::fs::seek(file, rustix::fs::SeekFrom::Data(offset))) {
            Some(Ok(start)) => return start,
            Some(Err(rustix::io::Errno::NXIO)) => return self.length.max(offset),
            _ => {}
        }
        offset
    }

    fn read(&mut self, offset: u64) -> io::Result<&[u8]> {
        self.chunk.clear();
        if let Some(file) = &mut self.file {
            file.seek(SeekFrom::Start(offset))?;
            file.take(CHUNK_BYTES).read_to_end(&mut self.chunk)?;
        }
        Ok(&self.chunk)
    }
}

pub(super) fn copy(from: &Path, to: &Path) -> io::Result<File> {
    let (mut source, mut copy) = (Source::open(Some(from))?, File::create(to)?);
    copy.set_len(source.length)?;
    let mut offset = source.next_data(0);
    while let chunk @ [_, ..] = source.read(offset)? {
        copy.seek(SeekFrom::Start(offset))?;
        copy.write_all(chunk)?;
        let end = offset + chunk.len() as u64;
        offset = source.next_data(end);
    }
    Ok(copy)
}

/// An offset, and each file's byte there. A missing file counts as an empty one.
pub(super) fn first_difference([one, other]: [Option<&Path>; 2]) -> io::Result<Option<(u64, [Option<u8>; 2])>> {
    let (mut one, mut other, mut offset) = (Source::open(one)?, Source::open(other)?, 0);
    loop {
        offset = one.next_data(offset).min(other.next_data(offset));
        let (left, right) = (one.read(offset)?, other.read(offset)?);
        if left != right {
            let same = left.iter().zip(right).take_while(|(left, right)| left == right).count();
            return Ok(Some((offset + same as u64, [left, right].map(|chunk| chunk.get(same).copied()))));
        }
        if left.is_empty() {
            return Ok(None);
        }
        offset += left.len() as u64;
    }
}
