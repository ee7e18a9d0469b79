//! The way back from an address to its label, its source line, and the macro calls that made that line.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use sicemu_isa::object::Section;
use sicemu_isa::{Address, Place};

use crate::source::{LineId, Role, Source};
use crate::syntax;

/// A control section to link, and what is known of its source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ObjectModule {
    /// Its records.
    pub section: Section,
    /// Empty for a section from an object file.
    pub source_map: SourceMap,
}

impl From<Section> for ObjectModule {
    fn from(section: Section) -> ObjectModule {
        ObjectModule { section, source_map: SourceMap::default() }
    }
}

#[derive(Debug)]
pub(crate) struct Piece {
    pub(crate) addresses: Range<Address>,
    pub(crate) line: LineId,
    pub(crate) is_instruction: bool,
}

#[derive(Debug)]
pub(crate) struct Label {
    pub(crate) name: Box<str>,
    pub(crate) address: Address,
    /// Whether it is fit to describe the addresses after it. A macro's `$` label is not.
    pub(crate) is_landmark: bool,
}

/// One section's statements and labels, each in order of address as assembled.
#[derive(Debug)]
struct Part {
    source: Arc<Source>,
    pieces: Vec<Piece>,
    labels: Vec<Label>,
    /// The symbols whose values are no addresses.
    constants: Vec<(Box<str>, i64)>,
}

/// The statements and labels of a section, or of a whole linked program. It is cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct SourceMap {
    /// Each with how far it has moved.
    parts: Vec<(Arc<Part>, i64)>,
}

impl SourceMap {
    pub(crate) fn new(
        source: Arc<Source>,
        mut pieces: Vec<Piece>,
        mut labels: Vec<Label>,
        constants: Vec<(Box<str>, i64)>,
    ) -> SourceMap {
        pieces.sort_by_key(|piece| (piece.addresses.start, piece.is_instruction));
        labels.sort_by_key(|label| label.address);
        SourceMap { parts: vec![(Arc::new(Part { source, pieces, labels, constants }), 0)] }
    }

    /// Adds the map of a section that has been moved by `distance` bytes.
    #[doc(hidden)]
    pub fn add(&mut self, other: &SourceMap, distance: i64) {
        self.parts.extend(other.parts.iter().map(|(part, moved)| (part.clone(), moved + distance)));
    }

    /// Whether no section of it came from a source.
    pub fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    /// The statement that filled or reserved the byte at `address`.
    pub fn line_at(&self, address: Address) -> Option<SourceLine<'_>> {
        self.piece_at(address).map(|(part, _, piece)| SourceLine { source: &part.source, line: piece.line })
    }

    /// The nearest label at or before `address` in the same section, and its own address.
    pub fn label_before(&self, address: Address) -> Option<(&str, Address)> {
        let (part, moved, _) = self.piece_at(address)?;
        let before = &part.labels[..part.labels.partition_point(|label| label.address <= address.offset(-moved))];
        before.iter().rfind(|label| label.is_landmark).map(|label| (&*label.name, label.address.offset(moved)))
    }

    /// The address of the first label with exactly this name.
    pub fn address_of(&self, name: &str) -> Option<Address> {
        self.parts.iter().find_map(|(part, moved)| {
            part.labels.iter().find(|label| *label.name == *name).map(|label| label.address.offset(*moved))
        })
    }

    /// Whether the byte at `address` is data rather than part of an instruction. `None` where there is no source.
    pub fn is_data(&self, address: Address) -> Option<bool> {
        self.piece_at(address).map(|(.., piece)| !piece.is_instruction)
    }

    pub(crate) fn instructions(&self) -> impl Iterator<Item = Address> {
        self.parts.iter().flat_map(|(part, moved)| {
            part.pieces.iter().filter(|piece| piece.is_instruction).map(|piece| piece.addresses.start.offset(*moved))
        })
    }

    fn piece_at(&self, address: Address) -> Option<(&Part, i64, &Piece)> {
        self.parts.iter().find_map(|(part, moved)| {
            let address = address.offset(-moved);
            let piece = part.pieces[..part.pieces.partition_point(|piece| piece.addresses.start <= address)].last()?;
            piece.addresses.contains(&address).then_some((&**part, *moved, piece))
        })
    }
}

/// For the debugger. It is no part of the public interface.
#[doc(hidden)]
impl SourceMap {
    /// A map for each section.
    pub fn sections(&self) -> impl Iterator<Item = SourceMap> {
        self.parts.iter().map(|part| SourceMap { parts: vec![part.clone()] })
    }

    pub fn labels(&self) -> impl Iterator<Item = (&str, Address)> {
        self.parts
            .iter()
            .flat_map(|(part, moved)| part.labels.iter().map(|label| (&*label.name, label.address.offset(*moved))))
    }

    pub fn constants(&self) -> impl Iterator<Item = (&str, i64)> {
        self.parts.iter().flat_map(|(part, _)| part.constants.iter().map(|(name, value)| (&**name, *value)))
    }

    /// Each statement that fills or reserves bytes, with whether it is an instruction.
    pub fn statements(&self) -> impl Iterator<Item = (Range<Address>, SourceLine<'_>, bool)> {
        self.parts.iter().flat_map(|(part, moved)| {
            part.pieces.iter().map(|piece| {
                (piece.moved_by(*moved), SourceLine { source: &part.source, line: piece.line }, piece.is_instruction)
            })
        })
    }

    /// All the bytes of the statement that has the one at `address`.
    pub fn extent_at(&self, address: Address) -> Option<Range<Address>> {
        self.piece_at(address).map(|(_, moved, piece)| piece.moved_by(moved))
    }
}

impl Piece {
    fn moved_by(&self, distance: i64) -> Range<Address> {
        self.addresses.start.offset(distance)..self.addresses.end.offset(distance)
    }
}

/// A line of the expanded program.
#[derive(Clone, Copy)]
pub struct SourceLine<'a> {
    source: &'a Source,
    line: LineId,
}

impl<'a> SourceLine<'a> {
    /// Where it is written: for a generated line, in the macro's body.
    pub fn place(self) -> Place {
        self.source.place(self.line)
    }

    /// Its text after substitution, with single spaces and no line number.
    pub fn text(self) -> String {
        syntax::squeezed(self.source.text(self.line))
    }

    /// Whether it is written in the built-in library, and so in no file of the user's.
    pub fn is_built_in(self) -> bool {
        self.source.is_built_in(self.line)
    }

    /// The macro call that generated it.
    pub fn call(self) -> Option<SourceLine<'a>> {
        let caller = self.source[self.line].caller.filter(|_| self.source.is_generated(self.line));
        caller.map(|line| SourceLine { line, ..self })
    }

    /// The outermost call behind it, or the line itself if no macro generated it.
    pub fn outermost(self) -> SourceLine<'a> {
        SourceLine { line: self.source.anchor(self.line), ..self }
    }
}

/// For the debugger. It is no part of the public interface.
#[doc(hidden)]
impl<'a> SourceLine<'a> {
    /// Its operation, as it is spelt.
    pub fn operation(self) -> &'a str {
        self.source.fields(self.line).name
    }

    /// Its text after substitution, with its own spacing.
    pub fn as_expanded(self) -> &'a str {
        self.source.text(self.line)
    }

    /// The lines of the file that it is written in.
    pub fn file_lines(self) -> impl Iterator<Item = &'a str> {
        self.source.file_lines(self.source[self.line].origin.file)
    }

    /// The whole expanded program that it is a part of, without the definitions of macros.
    pub fn program(self) -> impl Iterator<Item = SourceLine<'a>> {
        let is_shown = move |line: &LineId| !matches!(self.source[*line].role, Role::MacroText | Role::Hidden);
        self.source.lines().filter(is_shown).map(move |line| SourceLine { line, ..self })
    }

    /// The same for equal lines, and in their order within one program.
    pub fn key(self) -> impl Ord + Copy + use<> {
        (std::ptr::from_ref(self.source), self.line)
    }
}

/// Two expansions of one line of a macro are not equal.
impl PartialEq for SourceLine<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.source, other.source) && self.line == other.line
    }
}

impl fmt::Debug for SourceLine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place(), self.text())
    }
}
