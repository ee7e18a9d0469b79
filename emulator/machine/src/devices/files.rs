//! Finds out who else uses a file on the host.

use std::fs::Metadata;
use std::path::{Path, PathBuf};

use super::defaults;
use crate::{Config, DefaultDevices, DeviceCode, DeviceSpec};

/// Where the host has them, these lead to the files that the standard streams are redirected to.
const REDIRECTIONS: [(&str, &str); 3] = [
    ("/dev/stdin", "standard input comes from it"),
    ("/dev/stdout", "standard output goes to it"),
    ("/dev/stderr", "standard error goes to it"),
];

/// Why `path` must not be written over, if it must not. `devices` are all but the one that wants to.
pub(super) fn claim_on<'a>(
    path: &Path,
    mut devices: impl Iterator<Item = &'a DeviceSpec>,
    protected: &[PathBuf],
    falls_back_on_file: impl Fn(DeviceCode) -> bool,
) -> Option<String> {
    if let Some(device) = devices.find(|device| device.file().is_some_and(|file| is_same_file(path, file))) {
        return Some(format!("device {} names the same file", device.code));
    }
    if let Some(code) = defaults::device_of(path).filter(|&code| falls_back_on_file(code)) {
        return Some(format!("it is the default file of device {code}"));
    }
    if protected.iter().any(|file| is_same_file(path, file)) {
        return Some("it is the program, or another file of this run".to_owned());
    }
    REDIRECTIONS.into_iter().find(|(name, _)| is_same_file(path, Path::new(name))).map(|(_, reason)| reason.to_owned())
}

impl Config {
    /// What the run would use `path` for, if writing something else there would do harm.
    #[doc(hidden)]
    pub fn claim_on(&self, path: &Path) -> Option<String> {
        claim_on(path, self.devices.iter(), &self.protected_files, |code| {
            self.default_devices == DefaultDevices::StreamsAndFiles
                && self.devices.iter().all(|device| device.code != code)
        })
    }
}

/// What two devices have in common, and so how their transfers must be kept in order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sharing {
    /// Reads among reads, and writes among writes.
    StandardStreams,
    /// All of them.
    File,
}

pub(super) fn sharing(one: &DeviceSpec, other: &DeviceSpec) -> Option<Sharing> {
    if one.uses_standard_streams() && other.uses_standard_streams() {
        return Some(Sharing::StandardStreams);
    }
    is_same_file(one.file()?, other.file()?).then_some(Sharing::File)
}

/// Whether both paths lead to one ordinary file, or would once it was created.
#[doc(hidden)]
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
