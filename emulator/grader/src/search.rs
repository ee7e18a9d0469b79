//! Finds what students have handed in, in the files and folders that are named.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use sicemu_isa::Diagnostic;
use sicemu_machine::is_same_file;

use crate::Suite;

pub(crate) const ENDINGS_HELP: &str = "a program ends in .asm, .sic, .sicxe or .obj";
const SOURCE_ENDINGS: [&str; 3] = ["asm", "sic", "sicxe"];
const ARCHIVER_FOLDER: &str = "__MACOSX";
const MAX_DEPTH: usize = 8;

/// `notify` hears of all that is passed over.
pub(crate) fn programs(suite: &Suite, paths: &[PathBuf], notify: &mut dyn FnMut(Diagnostic)) -> Vec<PathBuf> {
    let builds = || suite.cases.iter().map(|case| &case.build);
    let mut search = Search {
        wanted: builds().flat_map(|build| &*build.program).collect(),
        provided: builds().flat_map(|build| build.caller.iter().chain(&*build.linked)).collect(),
        ..Search::default()
    };
    // `class/*` is to give the same as `class`.
    let depth = usize::from(paths.len() > 1);
    for path in paths.iter().filter(|path| !path.ends_with(ARCHIVER_FOLDER) || depth == 0) {
        if !path.is_dir() || link_outside(path, suite).is_some() || !search.add_folder(path, depth) {
            search.add(path);
        }
    }
    let notes = [
        (
            search.passed_over,
            "files and folders that are not graded",
            format!("{ENDINGS_HELP}; name any other yourself"),
        ),
        (
            search.hidden,
            "programs beside the suite's, which are not graded",
            "if one is another student's, name it".to_owned(),
        ),
    ];
    for (Count(count, first), what, help) in notes {
        first.into_iter().for_each(|first| {
            notify(Diagnostic::note(format!("{what}: {count}, such as {}", first.display())).help(&help))
        });
    }
    search.found
}

/// A link in `path` that leads out of the folder that holds it. An archive or a repository can have one to anything.
///
/// Those on the way to the suite are the runner's own.
pub(crate) fn link_outside(path: &Path, suite: &Suite) -> Option<PathBuf> {
    let path: PathBuf = path.components().collect();
    let mut links = path.ancestors().filter(|link| link.is_symlink() && !suite.path.starts_with(link));
    let leads_outside = |link: &&Path| {
        let own = Path::new(".").join(link.parent().unwrap_or(link));
        let mut allowed = suite.orders.folders.iter().chain([&own]).flat_map(|folder| folder.canonicalize());
        !link
            .canonicalize()
            .is_ok_and(|real| allowed.any(|folder| real.starts_with(folder)) && !suite.files.contains(&real))
    };
    links.find(leads_outside).map(Path::to_owned)
}

/// How many, and the first.
#[derive(Default)]
struct Count(usize, Option<PathBuf>);

impl Count {
    fn add(&mut self, path: &Path) {
        self.0 += 1;
        self.1.get_or_insert_with(|| path.to_owned());
    }
}

#[derive(Default)]
struct Search<'a> {
    /// The suite's own programs.
    wanted: HashSet<&'a PathBuf>,
    /// Its callers and linked files.
    provided: HashSet<&'a PathBuf>,
    found: Vec<PathBuf>,
    passed_over: Count,
    /// What lies in a folder that is taken as one student's.
    hidden: Count,
}

impl Search<'_> {
    fn add(&mut self, path: &Path) {
        self.found.push(path.components().collect());
    }

    fn has_program(&self, entries: &[PathBuf]) -> bool {
        self.wanted.iter().any(|program| namesake(program, entries).is_some())
    }

    /// Says whether it has found anything.
    fn add_folder(&mut self, folder: &Path, depth: usize) -> bool {
        let (all, before) = (if depth < MAX_DEPTH { entries(folder) } else { Vec::new() }, self.found.len());
        let stem = |path: &Path| path.file_stem().map(OsStr::to_ascii_lowercase);
        let is_source = |path: &Path| has_ending(path, &SOURCE_ENDINGS);
        let sources: HashSet<_> = all.iter().filter(|path| is_source(path)).map(|path| stem(path)).collect();
        let is_program = |path: &Path| {
            !path.is_dir() && (is_source(path) || has_ending(path, &["obj"]) && !sources.contains(&stem(path)))
        };
        // A link to a folder could lead anywhere.
        let is_folder = |path: &Path| path.is_dir() && !path.is_symlink();
        if self.has_program(&all) {
            let others: Vec<_> = all.iter().filter(|own| is_folder(own) && self.has_program(&entries(own))).collect();
            if depth > 0 || others.len() < 2 {
                let loose = all.iter().filter(|path| is_program(path) && !self.has_program(std::slice::from_ref(path)));
                others.into_iter().chain(loose).collect::<Vec<_>>().into_iter().for_each(|path| self.hidden.add(path));
                self.add(folder);
                return true;
            }
        }
        let (mut empty, mut filled) = (Vec::new(), 0);
        for path in &all {
            match () {
                _ if is_folder(path) && self.add_folder(path, depth + 1) => filled += 1,
                _ if is_folder(path) => empty.push(path),
                _ if self.provided.iter().any(|own| is_same_file(own, path)) => {}
                _ if is_program(path) => self.add(path),
                _ if sources.contains(&stem(path)) || has_ending(path, &["toml", "mac", "inc"]) => {}
                _ => self.passed_over.add(path),
            }
        }
        // A student whose folder has nothing to grade must still show up, and fail.
        let is_class = depth == 0 || filled > 1;
        empty.into_iter().for_each(|path| if is_class { self.add(path) } else { self.passed_over.add(path) });
        self.found[before..].sort();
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
