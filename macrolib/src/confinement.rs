//! Which files an untrusted source may read.

use std::path::{Component, Path, PathBuf};

/// A source's own folder and the `-I` folders, with all below them that is not hidden, as `.git` is. Links are followed first.
#[derive(Clone, Debug)]
pub struct Confinement {
    folders: Vec<PathBuf>,
    secrets: Vec<PathBuf>,
}

impl Confinement {
    /// `secrets` are the real paths of files that it may not read even there.
    pub fn new(source: &Path, folders: &[PathBuf], secrets: &[PathBuf]) -> Confinement {
        let own = source.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        Confinement {
            folders: folders.iter().map(PathBuf::as_path).chain([own]).flat_map(Path::canonicalize).collect(),
            secrets: secrets.into(),
        }
    }

    /// Whether `path` is such a file.
    pub fn allows(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|real| {
            let is_visible = |rest: &Path| !rest.iter().any(|name| name.as_encoded_bytes().starts_with(b"."));
            self.folders.iter().any(|folder| real.strip_prefix(folder).is_ok_and(is_visible))
                && !self.secrets.contains(&real)
        })
    }

    /// A full path is not even looked at: on Windows that alone could reach another computer. And `x/../..` would
    /// tell whether there is an `x`.
    pub(crate) fn allows_name(name: &str) -> bool {
        let name = name.replace('\\', "/");
        let mut parts =
            Path::new(&name).components().skip_while(|part| matches!(part, Component::CurDir | Component::ParentDir));
        parts.all(|part| matches!(part, Component::Normal(_)))
    }
}
