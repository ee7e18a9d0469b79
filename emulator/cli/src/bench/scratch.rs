//! The folder in which every run takes place, with copies of the devices' files, and what a run has written there.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, SystemTime};

use sicemu_isa::Diagnostic;
use sicemu_machine::{Config, DefaultDevices, DeviceCode, is_same_file};
use tempfile::TempDir;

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
    copy.parent().map_or(Ok(()), fs::create_dir_all)?;
    if original.exists() && !copy.exists() {
        let mut file = File::create(copy)?;
        io::copy(&mut File::open(original)?, &mut file)?;
        file.set_modified(SystemTime::UNIX_EPOCH + UNTOUCHED)?;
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
            let open = |outputs: &Outputs| -> io::Result<Box<dyn BufRead>> {
                Ok(match outputs.files.get(name) {
                    Some(path) => Box::new(BufReader::new(File::open(path)?)),
                    None => Box::new(io::empty()),
                })
            };
            let Some((offset, own, theirs)) = first_difference(&mut *open(self)?, &mut *open(other)?)? else {
                continue;
            };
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

/// An offset, and each side's byte there.
type Difference = (u64, Option<u8>, Option<u8>);

fn first_difference(one: &mut dyn BufRead, other: &mut dyn BufRead) -> io::Result<Option<Difference>> {
    let mut offset = 0;
    loop {
        let (left, right) = (one.fill_buf()?, other.fill_buf()?);
        let length = left.len().min(right.len());
        if length == 0 || left[..length] != right[..length] {
            let same = left.iter().zip(right).take_while(|(left, right)| left == right).count();
            let bytes = (left.get(same).copied(), right.get(same).copied());
            return Ok((bytes.0 != bytes.1).then_some((offset + same as u64, bytes.0, bytes.1)));
        }
        one.consume(length);
        other.consume(length);
        offset += length as u64;
    }
}
