//! Finds what students have handed in, in the files and folders that are named.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use sicemu_isa::Diagnostic;

use crate::Suite;

pub(crate) const ENDINGS_HELP: &str = "a program ends in .asm, .sic, .sicxe or .obj";
const SOURCE_ENDINGS: [&str; 3] = ["asm", "sic", "sicxe"];
const ARCHIVER_FOLDER: &str = "__MACOSX";
const MAX_DEPTH: usize = 8;

/// Each with whether a link in its path leads outside. `notify` hears of what is passed over.
pub(crate) fn programs(suite: &Suite, paths: &[PathBuf], notify: &mut dyn FnMut(Diagnostic)) -> Vec<(PathBuf, bool)> {
    let wanted = suite.cases.iter().flat_map(|case| &*case.build.program).collect();
    let mut search = Search { wanted, found: Vec::new(), passed_over: (0, None) };
    let shared = paths[0].ancestors().find(|folder| paths.iter().all(|path| path.starts_with(folder)));
    for path in paths.iter().filter(|path| !path.ends_with(ARCHIVER_FOLDER) || paths.len() == 1) {
        if shared.is_some_and(|shared| leads_outside(path, shared, &suite.orders.folders)) {
            search.found.push((path.clone(), true));
        } else if !search.add_folder(path, 0) {
            search.add(path);
        }
    }
    if let (count, Some(first)) = search.passed_over {
        let note = Diagnostic::note(format!("files that are not graded: {count}, such as {}", first.display()));
        notify(note.help(format!("{ENDINGS_HELP}; name any other yourself")));
    }
    if let ([given], [(found, _)]) = (paths, &search.found[..])
        && given == found
        && entries(given).iter().filter(|path| path.is_dir() || has_ending(path, &SOURCE_ENDINGS)).count() > 1
    {
        let note = Diagnostic::note("the folder has the suite's program, so nothing else in it is graded");
        notify(note.at(given.display()).help(format!("for a class, write {}", given.join("*").display())));
    }
    search.found
}

/// In `class/*/hw1`, each `*` is the teacher's, and a link below it is the student's. One in a file's own name is
/// judged when that is loaded.
fn leads_outside(path: &Path, shared: &Path, allowed: &[PathBuf]) -> bool {
    let path = &path.components().collect::<PathBuf>();
    if !path.ancestors().any(Path::is_symlink) {
        return false;
    }
    let folder = if path.is_dir() { Some(&**path) } else { path.parent() };
    let own = path.ancestors().find(|folder| folder.parent() == Some(shared)).filter(|own| own.is_dir());
    let Some((folder, own)) = folder.and_then(|folder| folder.canonicalize().ok()).zip(own) else { return false };
    !allowed.iter().map(PathBuf::as_path).chain([own]).flat_map(Path::canonicalize).any(|root| folder.starts_with(root))
}

struct Search<'a> {
    /// The suite's own programs.
    wanted: HashSet<&'a PathBuf>,
    found: Vec<(PathBuf, bool)>,
    /// How many, and the first.
    passed_over: (usize, Option<PathBuf>),
}

impl Search<'_> {
    fn add(&mut self, path: &Path) {
        self.found.push((path.components().collect(), false));
    }

    fn has_program(&self, entries: &[PathBuf]) -> bool {
        self.wanted.iter().any(|program| namesake(program, entries).is_some())
    }

    /// Says whether it has found anything.
    fn add_folder(&mut self, folder: &Path, depth: usize) -> bool {
        let (all, before) = (if depth < MAX_DEPTH { entries(folder) } else { Vec::new() }, self.found.len());
        // A link to a folder could lead anywhere.
        let is_folder = |path: &&PathBuf| path.is_dir() && !path.is_symlink();
        let has_students =
            || all.iter().filter(is_folder).filter(|own| self.has_program(&entries(own))).nth(1).is_some();
        if self.has_program(&all) && (depth > 0 || !has_students()) {
            self.add(folder);
            return true;
        }
        let stem = |path: &Path| path.file_stem().map(OsStr::to_ascii_lowercase);
        let sources: HashSet<_> =
            all.iter().filter(|path| has_ending(path, &SOURCE_ENDINGS)).map(|path| stem(path)).collect();
        let (mut empty, mut filled) = (Vec::new(), 0);
        for path in &all {
            let is_beside_source = sources.contains(&stem(path));
            let is_program = has_ending(path, &SOURCE_ENDINGS) || has_ending(path, &["obj"]) && !is_beside_source;
            match () {
                _ if is_folder(&path) && self.add_folder(path, depth + 1) => filled += 1,
                _ if is_folder(&path) => empty.push(path),
                _ if is_program && !path.is_dir() => self.add(path),
                _ if is_beside_source || has_ending(path, &["toml", "mac", "inc"]) => {}
                _ => self.passed_over = (self.passed_over.0 + 1, self.passed_over.1.take().or(Some(path.clone()))),
            }
        }
        // A student whose folder has nothing to grade must still show up, and fail.
        if depth == 0 || filled > 1 {
            empty.into_iter().for_each(|path| self.add(path));
            self.found[before..].sort();
        }
        self.found.len() > before
    }
}

fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|ending| endings.iter().any(|known| ending.eq_ignore_ascii_case(known)))
}

/// By name, and without what systems and archivers leave behind.
pub(crate) fn entries(folder: &Path) -> Vec<PathBuf> {
    let is_litter = |name: &OsStr| name.as_encoded_bytes().starts_with(b".") || name == ARCHIVER_FOLDER;
    let entries = folder.read_dir().into_iter().flatten().flatten().filter(|entry| !is_litter(&entry.file_name()));
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// The one of `entries` that has the file name of `program`, in the same letter case or else in any.
pub(crate) fn namesake<'a>(program: &Path, entries: &'a [PathBuf]) -> Option<&'a PathBuf> {
    let name = program.file_name()?;
    let alike = entries.iter().filter(|path| path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name)));
    alike.min_by_key(|path| path.file_name() != Some(name))
}
