//! The folder in which every run takes place, with copies of the devices' files, and what a run has written there.

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, SystemTime};

use sicemu_isa::Diagnostic;
use sicemu_machine::{Config, DefaultDevices, DeviceCode, is_same_file};
use tempfile::TempDir;

use super::sparse;

/// Holds the copies of files that are not below the current folder, each under its whole path.
pub(super) const ELSEWHERE: &str = ".elsewhere";
const STANDARD_OUTPUT: &str = "standard output";
/// Any write moves a file's time on from this, however coarse the host's clock.
const UNTOUCHED: Duration = Duration::from_secs(1_000_000_000);

/// Gives each device the path of its copy, relative to the working folder. Gives those paths, with their originals.
///
/// A path stays as it is where it can, so that messages name the user's file.
pub(super) fn redirect(config: &mut Config) -> BTreeMap<PathBuf, PathBuf> {
    let mut originals: BTreeMap<PathBuf, PathBuf> = BTreeMap::new();
    if config.default_devices == DefaultDevices::StreamsAndFiles {
        let names =
            Path::new(".").read_dir().into_iter().flatten().flatten().map(|entry| PathBuf::from(entry.file_name()));
        let is_default =
            |name: &PathBuf| name.to_str().and_then(DeviceCode::of_default_file).is_some() && name.is_file();
        originals.extend(names.filter(is_default).map(|name| (name.clone(), name)));
    }
    for device in &mut config.devices {
        let Some(path) = device.file().map(Path::to_owned) else { continue };
        // Such as /dev/null, which has nothing to copy.
        if path.exists() && !path.is_file() {
            device.set_file(&std::path::absolute(&path).unwrap_or(path));
            continue;
        }
        let known = originals.iter().find(|(_, original)| is_same_file(original, &path)).map(|(copy, _)| copy.clone());
        let copy = known.unwrap_or_else(|| stand_in(&path));
        device.set_file(&copy);
        originals.entry(copy).or_insert(path);
    }
    let is_protected = |original: &Path| config.protected_files.iter().any(|file| is_same_file(file, original));
    config.protected_files =
        originals.iter().filter(|(_, original)| is_protected(original)).map(|(copy, _)| copy.clone()).collect();
    originals
}

fn stand_in(path: &Path) -> PathBuf {
    let names =
        |path: &Path| path.components().filter(|part| matches!(part, Component::Normal(_))).collect::<PathBuf>();
    match path.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
        true => names(path),
        false => {
            let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
            let whole = folder.zip(path.file_name()).map(|(folder, name)| folder.join(name));
            Path::new(ELSEWHERE).join(names(whole.as_deref().unwrap_or(path)))
        }
    }
}

/// What one run has written, by the name that the user knows.
pub(super) struct Outputs {
    files: BTreeMap<String, PathBuf>,
    _folder: TempDir,
}

pub(super) struct Scratch {
    root: TempDir,
    originals: BTreeMap<PathBuf, PathBuf>,
}

impl Scratch {
    pub(super) fn new(config: &Config) -> io::Result<Scratch> {
        let root = tempfile::Builder::new().prefix("sicemu-bench-").tempdir()?;
        let scratch = Scratch { root, originals: redirect(&mut config.clone()) };
        fs::create_dir(scratch.working_folder()).map(|()| scratch)
    }

    pub(super) fn working_folder(&self) -> PathBuf {
        self.file("work")
    }

    /// One outside the working folder.
    pub(super) fn file(&self, name: &str) -> PathBuf {
        self.root.path().join(name)
    }

    pub(super) fn standard_output(&self) -> PathBuf {
        self.file("stdout")
    }

    /// Copies the files that are missing, since the last run has written them.
    pub(super) fn refresh(&self) -> Result<(), Diagnostic> {
        for (name, original) in &self.originals {
            copy_if_missing(original, &self.working_folder().join(name)).map_err(|error| {
                Diagnostic::error(format!(
                    "cannot copy {} to {}: {error}",
                    original.display(),
                    self.root.path().display()
                ))
                .help("every run works on copies; TMPDIR chooses the place for them")
            })?;
        }
        Ok(())
    }

    /// Moves away all that the last run has written.
    pub(super) fn take_outputs(&self) -> io::Result<Outputs> {
        let (work, folder) = (self.working_folder(), tempfile::tempdir_in(self.root.path())?);
        let new = work.read_dir()?.flatten().map(|entry| PathBuf::from(entry.file_name()));
        let names = new.filter(|name| !self.originals.contains_key(name)).map(|name| (name.clone(), name));
        let is_written = |path: &Path| {
            path.metadata()
                .is_ok_and(|file| file.is_file() && file.modified().ok() != Some(SystemTime::UNIX_EPOCH + UNTOUCHED))
        };
        let written = names
            .chain(self.originals.clone())
            .map(|(name, original)| (original.display().to_string(), work.join(name)));
        let printed = (self.standard_output().metadata()?.len() > 0)
            .then(|| (STANDARD_OUTPUT.to_owned(), self.standard_output()));
        let mut files = BTreeMap::new();
        for (name, path) in written.filter(|(_, path)| is_written(path)).chain(printed).collect::<Vec<_>>() {
            let kept = folder.path().join(files.len().to_string());
            fs::rename(path, &kept)?;
            files.insert(name, kept);
        }
        Ok(Outputs { files, _folder: folder })
    }
}

fn copy_if_missing(original: &Path, copy: &Path) -> io::Result<()> {
    // A folder that is missing must make the run fail.
    let has_folder = original.parent().is_none_or(|folder| folder.as_os_str().is_empty() || folder.is_dir());
    copy.parent().filter(|_| has_folder).map_or(Ok(()), fs::create_dir_all)?;
    if original.exists() && !copy.exists() {
        sparse::copy(original, copy)?.set_modified(SystemTime::UNIX_EPOCH + UNTOUCHED)?;
    }
    Ok(())
}

impl Outputs {
    pub(super) fn names(&self) -> impl Iterator<Item = &String> {
        self.files.keys()
    }

    /// The first way in which these differ from those of the program called `other_name`.
    pub(super) fn difference(&self, other: &Outputs, other_name: &str) -> io::Result<Option<String>> {
        for name in self.names().chain(other.names().filter(|name| !self.files.contains_key(*name))) {
            let files = [self, other].map(|outputs| outputs.files.get(name).map(PathBuf::as_path));
            let Some((offset, [own, theirs])) = sparse::first_difference(files)? else { continue };
            return Ok(Some(match (own, theirs) {
                (None, _) if offset == 0 => format!("it writes nothing to {name}, but {other_name} does"),
                (_, None) if offset == 0 => format!("it writes to {name}, but {other_name} does not"),
                (None, _) => format!("{name} ends at offset {offset}, where that of {other_name} goes on"),
                (_, None) => format!("{name} goes on at offset {offset}, where that of {other_name} ends"),
                (Some(own), Some(theirs)) => {
                    format!("{name} has {own:02X} at offset {offset}, where that of {other_name} has {theirs:02X}")
                }
            }));
        }
        Ok(None)
    }
}
