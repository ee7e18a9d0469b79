//! Opens the program's file, the files that it includes, and the libraries.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use sicemu_isa::{Diagnostic, text};

use super::body::{Body, BodyLine};
use super::catalogue::Shelf;
use super::control::Setting;
use super::expander::{Expander, Frame};
use super::limits::{self, MAX_LINE_BYTES, MAX_LINES, Work};
use crate::Confinement;
use crate::mistake::Mistake;
use crate::source::{FileId, LineId};
use crate::syntax::{self, Cursor};

const BUILT_IN: [(&str, &str); 7] = [
    ("<library>/checks.mac", include_str!("../../library/checks.mac")),
    ("<library>/polled.mac", include_str!("../../library/polled.mac")),
    ("<library>/text.mac", include_str!("../../library/text.mac")),
    ("<library>/calls.mac", include_str!("../../library/calls.mac")),
    ("<library>/channel.mac", include_str!("../../library/channel.mac")),
    ("<library>/block.mac", include_str!("../../library/block.mac")),
    ("<library>/system.mac", include_str!("../../library/system.mac")),
];
/// Opening a file takes about as long as expanding this much text.
const INCLUDE_COST: usize = 2_000;
/// The same for a name in a folder.
const ENTRY_COST: usize = 100;

pub(super) struct OpenFile {
    pub(super) path: PathBuf,
    /// The same for every name of the file.
    identity: PathBuf,
    file: FileId,
    body: Rc<Body>,
}

impl Expander<'_> {
    /// The program's own file comes first, so that it is [`FileId::MAIN`].
    pub(super) fn open_program(&mut self, path: &Path, text: &str) -> Result<(), Diagnostic> {
        let (file, body) = self.open(path, text, Shelf::Program)?;
        self.frames.push(Frame::of_file(file, body, None));
        for folder in &self.options.folders {
            let entries = folder.read_dir().map_err(|error| {
                Diagnostic::error(format!("cannot read the folder: {error}")).at(folder.display()).help("check -I")
            })?;
            let is_library = |path: &PathBuf| path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("mac"));
            let mut libraries: Vec<_> = entries.flatten().map(|entry| entry.path()).filter(is_library).collect();
            libraries.sort();
            for library in libraries.iter().filter(|library| library.is_file()) {
                self.open(library, &text::read_file(library)?, Shelf::Folder)?;
            }
        }
        for (name, text) in BUILT_IN.into_iter().filter(|_| self.options.built_in_library) {
            self.load(name, text, Shelf::BuiltIn)?;
        }
        Ok(())
    }

    fn open(&mut self, path: &Path, text: &str, shelf: Shelf) -> Result<(FileId, Rc<Body>), Diagnostic> {
        let (file, body) = self.load(&path.to_string_lossy(), text, shelf)?;
        self.files.push(OpenFile { path: path.to_owned(), identity: identity(path), file, body: body.clone() });
        Ok((file, body))
    }

    fn load(&mut self, name: &str, text: &str, shelf: Shelf) -> Result<(FileId, Rc<Body>), Diagnostic> {
        if text.contains('\0') {
            return Err(Diagnostic::error("this is a binary file, not a SIC/XE source or object file")
                .at(name)
                .help("save the program as plain text"));
        }
        if text.starts_with("{\\rtf") {
            return Err(Diagnostic::error("this is a word processor's RTF file")
                .at(name)
                .help("save it as plain text"));
        }
        self.work.add(text.len());
        if self.work.is_over_limit() {
            return Err(limits::too_much_work().at(name));
        }
        let text: Arc<str> = text.into();
        let lines: Vec<&str> = text.lines().take(MAX_LINES + 1).collect();
        self.lines_read += if shelf == Shelf::BuiltIn { 0 } else { lines.len() };
        if self.lines_read > MAX_LINES {
            return Err(limits::too_many_lines().at(name));
        }
        if let Some(index) = lines.iter().position(|line| line.len() > MAX_LINE_BYTES) {
            return Err(limits::too_long().at(format_args!("{name}:{}", index + 1)));
        }
        let file = self.source.add_file(name, text.clone(), &lines, shelf == Shelf::BuiltIn);
        let lines =
            lines.into_iter().zip(1..).map(|(line, number)| BodyLine::new(&syntax::tidy(line), number)).collect();
        let (body, flaws) = Body::new(lines, Setting::File, self.options);
        self.is_whole &= flaws.is_empty();
        self.tell_flaws(&body.lines, file, None, flaws);
        let body = Rc::new(body);
        self.catalogue.shelve(shelf, file, text, &body, self.options);
        Ok((file, body))
    }

    /// Goes on with the file that the INCLUDE at `line` names.
    pub(super) fn include<'t>(&mut self, line: LineId, operand: &'t str) -> Result<(), Mistake<'t>> {
        self.work.add(INCLUDE_COST + self.frames.len() + self.files.len());
        let name = file_name(operand)?;
        let path = self.search(name, line)?;
        let identity = identity(&path);
        let (file, body) = match self.files.iter().find(|open| open.identity == identity) {
            Some(open) if self.frames.iter().any(|frame| Rc::ptr_eq(&frame.body, &open.body)) => {
                return Err(Mistake::error(name, format!("{name} includes itself")).help("remove one INCLUDE"));
            }
            Some(open) => (open.file, open.body.clone()),
            None => {
                let opened = text::read_file(&path).and_then(|text| self.open(&path, &text, Shelf::Program));
                // A file that is refused would be read again at the next INCLUDE.
                opened.map_err(|message| {
                    self.work.add(path.metadata().map_or(0, |file| file.len().min(text::MAX_FILE_BYTES) as usize));
                    Mistake { part: name, message }
                })?
            }
        };
        self.frames.push(Frame::of_file(file, body, Some(line)));
        Ok(())
    }

    /// Beside the file that names it, and then in the `-I` folders.
    fn search<'t>(&mut self, name: &'t str, line: LineId) -> Result<PathBuf, Mistake<'t>> {
        let includer = self.files.iter().find(|open| open.file == self.source[line].origin.file);
        let beside = includer.and_then(|open| open.path.parent()).unwrap_or(Path::new(""));
        let folders = || [beside].into_iter().chain(self.options.folders.iter().map(PathBuf::as_path));
        // A name written on Windows works anywhere.
        let plain = name.replace('\\', "/");
        let in_any_case = folders().filter_map(|folder| find_in_any_case(&folder.join(&plain), &mut self.work));
        let mut paths = folders().flat_map(|folder| [folder.join(name), folder.join(&plain)]).chain(in_any_case);
        if let Some(confinement) = &self.options.confinement {
            // One message for all, so that it does not tell which files exist.
            let found =
                Confinement::allows_name(name).then(|| paths.find(|path| confinement.allows(path) && path.is_file()));
            return found.flatten().ok_or_else(|| {
                Mistake::error(name, format!("there is no file {name} that a graded program may include"))
                    .help("put it in the program's folder or a folder given with -I, and name it by a relative path")
            });
        }
        paths.find(|path| path.is_file()).ok_or_else(|| {
            let tried: Vec<_> = folders().map(|folder| folder.join(name).display().to_string()).collect();
            Mistake::error(name, format!("there is no file {name} to include"))
                .note(format!("looked for {}", tried.join(", ")))
                .help("check the name, or add its folder with -I")
        })
    }
}

fn find_in_any_case(path: &Path, work: &mut Work) -> Option<PathBuf> {
    let (folder, name) = path.parent().zip(path.file_name())?;
    let names = Path::new(".").join(folder).read_dir().ok()?.flatten().map(|entry| entry.file_name());
    names
        .inspect(|_| work.add(ENTRY_COST))
        .filter(|own| own.eq_ignore_ascii_case(name))
        .min()
        .map(|own| folder.join(own))
}

/// Whether the built-in library has such a macro, for when it has been left out.
pub(crate) fn is_in_library(name: &str) -> bool {
    let defines = |line: &str| line.split_whitespace().take(2).eq([&*name.to_uppercase(), "MACRO"]);
    BUILT_IN.iter().flat_map(|(_, text)| text.lines()).any(defines)
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn file_name(operand: &str) -> Result<&str, Mistake<'_>> {
    let mut cursor = Cursor::new(operand);
    let name = match cursor.next_character() {
        Some(quote @ ('\'' | '"')) => Some(cursor.take_while(|c| c != quote)).filter(|_| cursor.eat(quote)),
        _ => Some(Cursor::new(operand).next_word()),
    };
    let error = || Mistake::error(operand, "INCLUDE needs a file's name").help("write INCLUDE 'name.asm'");
    name.filter(|name| !name.is_empty()).ok_or_else(error)
}
