//! The files that the program is written in, and the code that each of their lines has made.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use sicemu_isa::text::Printable;
use sicemu_isa::{Address, Diagnostic, Place};
use sicemu_macrolib::SourceMap;

use super::{Listing, Row};

const TAB_WIDTH: usize = 8;

pub(crate) struct File {
    pub(crate) name: Arc<str>,
    pub(crate) listing: Arc<Listing>,
    pub(crate) is_built_in: bool,
    /// By line, the first instruction of each use of it. A line of a macro has one for each call.
    starts: BTreeMap<usize, Vec<Address>>,
}

pub(crate) struct Sources(Vec<File>);

impl Sources {
    pub(super) fn of(map: &SourceMap) -> Sources {
        let (mut files, mut seen) = (Vec::<File>::new(), BTreeSet::new());
        let mut addresses: BTreeMap<(usize, usize), Address> = BTreeMap::new();
        for (bytes, statement, is_instruction) in map.statements() {
            for line in std::iter::successors(Some(statement), |line| line.call()) {
                let Place { file: name, line: number } = line.place();
                let index = files.iter().position(|file| file.name == name).unwrap_or_else(|| {
                    let row = |(index, text)| Row { number: Some(index + 1), address: None, text: expand_tabs(text) };
                    let listing = Arc::new(Listing {
                        title: name.to_string(),
                        is_file: true,
                        rows: line.file_lines().enumerate().map(row).collect(),
                    });
                    files.push(File { name, listing, is_built_in: line.is_built_in(), starts: BTreeMap::new() });
                    files.len() - 1
                });
                addresses.entry((index, number)).or_insert(bytes.start);
                if is_instruction && seen.insert(line.key()) {
                    files[index].starts.entry(number).or_default().push(bytes.start);
                }
            }
        }
        for ((index, number), address) in addresses {
            let file = &mut files[index];
            let first_instruction = file.starts.get(&number).and_then(|starts| starts.first().copied());
            if let Some(row) = Arc::make_mut(&mut file.listing).rows.get_mut(number - 1) {
                row.address = Some(first_instruction.unwrap_or(address));
            }
        }
        Sources(files)
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = &File> {
        self.0.iter()
    }

    /// `name` may leave out folders and the ending.
    pub(crate) fn find(&self, name: &str) -> Result<&File, Diagnostic> {
        let lower = name.to_lowercase();
        let ends_so = |path: &Path| path.ends_with(&lower) || path.with_extension("").ends_with(&lower);
        let is_same = |file: &&File| sicemu_machine::is_same_file(name.as_ref(), file.name.as_ref().as_ref());
        let found = self.files().find(|file| *file.name == *name).or_else(|| self.files().find(is_same));
        found.or_else(|| self.files().find(|file| ends_so(file.name.to_lowercase().as_ref()))).ok_or_else(|| {
            let names: Vec<_> = self.files().filter(|file| !file.is_built_in).map(|file| &*file.name).collect();
            let error = Diagnostic::error(format!("the program has no source called {name}"));
            match names.is_empty() {
                true => error.help("it comes from object files, so give an address, or debug its source"),
                false => error.help(format!("its sources are {}", names.join(", "))),
            }
        })
    }
}

impl File {
    /// The first line from `number` on that has instructions, and where they start.
    pub(crate) fn code_from(&self, number: usize) -> Result<(usize, &[Address]), Diagnostic> {
        let found = self.starts.range(number..).next().map(|(&number, starts)| (number, &**starts));
        found.ok_or_else(|| {
            let last = self
                .starts
                .keys()
                .next_back()
                .map_or("it has none".to_owned(), |last| format!("the last is on line {last}"));
            Diagnostic::error(format!("there is no instruction on line {number} or after it")).at(&self.name).help(last)
        })
    }

    /// What has become of a line in an edited copy of the file, and whether it is unchanged.
    pub(crate) fn follow(&self, number: usize, edited: &File) -> (usize, bool) {
        let [old, new] =
            [self, edited].map(|file| file.listing.rows.iter().map(|row| row.text.trim()).collect::<Vec<_>>());
        let changes = similar::capture_diff_slices(similar::Algorithm::Patience, &old, &new);
        changes.iter().find(|change| change.old_range().contains(&(number - 1))).map_or((number, false), |change| {
            let (offset, lines) = (number - 1 - change.old_range().start, change.new_range());
            (1 + lines.start + offset.min(lines.len().saturating_sub(1)), change.tag() == similar::DiffTag::Equal)
        })
    }
}

/// Also makes the text printable.
pub(crate) fn expand_tabs(text: &str) -> String {
    let mut pieces = text.trim_end().split('\t').map(|piece| Printable(piece).to_string());
    let first = pieces.next().unwrap_or_default();
    let mut columns = first.chars().count();
    pieces.fold(first, |line, piece| {
        let padding = TAB_WIDTH - columns % TAB_WIDTH;
        columns += padding + piece.chars().count();
        line + &" ".repeat(padding) + &piece
    })
}
