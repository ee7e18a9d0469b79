//! Finds out which devices name the same thing on the host.

use std::fs::Metadata;
use std::path::{Path, PathBuf};

use crate::DeviceSpec;

/// Where the host has it, this leads to a file that standard input is redirected from.
pub(super) const STANDARD_INPUT: &str = "/dev/stdin";
const STANDARD_STREAMS: [&str; 5] = ["-", STANDARD_INPUT, "/dev/stdout", "/dev/stderr", "/dev/tty"];

/// What two devices have in common, and so how their transfers must be kept in order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sharing {
    /// Reads among reads, and writes among writes.
    StandardStreams,
    /// All of them.
    File,
}

pub(super) fn sharing(one: &DeviceSpec, other: &DeviceSpec) -> Option<Sharing> {
    let paths = [one.target_file()?, other.target_file()?];
    match paths.map(|path| STANDARD_STREAMS.iter().any(|name| path == Path::new(name))) {
        [true, true] => Some(Sharing::StandardStreams),
        [false, false] if is_same_file(paths[0], paths[1]) => Some(Sharing::File),
        _ => None,
    }
}

/// Whether both paths lead to one ordinary file, or would once it was created.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    match (one.metadata(), other.metadata()) {
        (Ok(first), Ok(second)) => first.is_file() && is_same_node([(one, &first), (other, &second)]),
        (Err(_), Err(_)) => future_path(one).is_some_and(|path| Some(path) == future_path(other)),
        _ => false,
    }
}

fn future_path(path: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(path).ok()?;
    Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
}

#[cfg(unix)]
fn is_same_node(files: [(&Path, &Metadata); 2]) -> bool {
    use std::os::unix::fs::MetadataExt;
    let [one, other] = files.map(|(_, metadata)| (metadata.dev(), metadata.ino()));
    one == other
}

#[cfg(not(unix))]
fn is_same_node(files: [(&Path, &Metadata); 2]) -> bool {
    let [one, other] = files.map(|(path, _)| path.canonicalize().ok());
    one.is_some() && one == other
}
