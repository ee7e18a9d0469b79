//! The expanded program: every line that the macro processor passed on, and where each came from.

use std::ops::{Index, Range};
use std::sync::Arc;

use sicemu_isa::Place;

use crate::syntax::{self, Fields, Operation};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FileId(u32);

impl FileId {
    pub(crate) const MAIN: FileId = FileId(0);
}

/// Counts the lines of the expanded program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LineId(u32);

/// A line as the user wrote it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Origin {
    pub(crate) file: FileId,
    pub(crate) number: u32,
}

/// Bytes of a line. The limits on a source keep these within 32 bits.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Span(u32, u32);

impl Span {
    /// `part` is a slice of `whole`, or else it counts as empty.
    pub(crate) fn of(part: &str, whole: &str) -> Span {
        syntax::position(part, whole).map_or_else(Span::default, |bytes| Span(bytes.start as u32, bytes.end as u32))
    }

    pub(crate) fn within(self, whole: &str) -> &str {
        &whole[self.0 as usize..self.1 as usize]
    }
}

#[derive(Debug)]
struct File {
    name: Arc<str>,
    text: Arc<str>,
    lines: Vec<Span>,
    is_built_in: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// For the assembler.
    Statement,
    /// A comment, or a blank line.
    Comment,
    /// A macro call, followed by what it generated.
    Call,
    /// An INCLUDE, followed by the lines of its file.
    Include,
    /// A line of a definition, or a macro-time directive outside any.
    MacroText,
    /// Kept only so that a message can point at it.
    Hidden,
}

#[derive(Debug)]
pub(crate) struct Line {
    text: Span,
    /// The label, the operation and the operand.
    fields: [Span; 3],
    operation: Option<Operation>,
    pub(crate) role: Role,
    pub(crate) origin: Origin,
    /// The call or INCLUDE that brought it here.
    pub(crate) caller: Option<LineId>,
    anchor: LineId,
}

#[derive(Debug, Default)]
pub(crate) struct Source {
    files: Vec<File>,
    text: String,
    lines: Vec<Line>,
}

impl Index<LineId> for Source {
    type Output = Line;

    fn index(&self, line: LineId) -> &Line {
        &self.lines[line.0 as usize]
    }
}

impl Source {
    /// `lines` are slices of `text`.
    pub(crate) fn add_file(&mut self, name: &str, text: Arc<str>, lines: &[&str], is_built_in: bool) -> FileId {
        self.text.reserve(text.len());
        self.lines.reserve(lines.len());
        let lines = lines.iter().map(|line| Span::of(line, &text)).collect();
        self.files.push(File { name: name.into(), text, lines, is_built_in });
        FileId(self.files.len() as u32 - 1)
    }

    /// `fields` are slices of `text`.
    pub(crate) fn add_line(
        &mut self,
        text: &str,
        fields: Fields,
        role: Role,
        origin: Origin,
        caller: Option<LineId>,
    ) -> LineId {
        let start = self.text.len() as u32;
        let id = LineId(self.lines.len() as u32);
        let anchor = caller.filter(|&caller| self[caller].role != Role::Include).map_or(id, |call| self[call].anchor);
        self.text.push_str(text);
        self.lines.push(Line {
            text: Span(start, self.text.len() as u32),
            fields: [fields.label, fields.name, fields.operand].map(|field| Span::of(field, text)),
            operation: fields.operation,
            role,
            origin,
            caller,
            anchor,
        });
        id
    }

    pub(crate) fn line_count(&self) -> usize {
        self.lines.len()
    }

    pub(crate) fn lines(&self) -> impl Iterator<Item = LineId> + use<> {
        (0..self.lines.len() as u32).map(LineId)
    }

    pub(crate) fn text(&self, line: LineId) -> &str {
        self[line].text.within(&self.text)
    }

    pub(crate) fn fields(&self, line: LineId) -> Fields<'_> {
        let [label, name, operand] = self[line].fields.map(|field| field.within(self.text(line)));
        Fields { label, name, operation: self[line].operation, operand }
    }

    /// The statement without its line number, or all of any other line.
    pub(crate) fn extent(&self, line: LineId) -> Range<usize> {
        let text = self.text(line);
        syntax::position(syntax::without_line_number(text).trim(), text).unwrap_or_default()
    }

    pub(crate) fn as_written(&self, origin: Origin) -> &str {
        let file = self.file(origin.file);
        file.lines[origin.number as usize - 1].within(&file.text)
    }

    pub(crate) fn file_lines(&self, file: FileId) -> impl Iterator<Item = &str> {
        let file = self.file(file);
        file.lines.iter().map(|line| line.within(&file.text))
    }

    pub(crate) fn place(&self, line: LineId) -> Place {
        let origin = self[line].origin;
        Place { file: self.file(origin.file).name.clone(), line: origin.number as usize }
    }

    pub(crate) fn file_name(&self, file: FileId) -> &str {
        &self.file(file).name
    }

    pub(crate) fn is_built_in(&self, line: LineId) -> bool {
        self.is_built_in_file(self[line].origin.file)
    }

    pub(crate) fn is_built_in_file(&self, file: FileId) -> bool {
        self.file(file).is_built_in
    }

    /// `line`, the call or INCLUDE behind it, and so on outwards.
    pub(crate) fn chain(&self, line: LineId) -> impl Iterator<Item = LineId> {
        std::iter::successors(Some(line), |&line| self[line].caller)
    }

    /// The nearest line of the chain that the user wrote.
    pub(crate) fn user_line(&self, line: LineId) -> LineId {
        self.chain(line).find(|&line| !self.is_built_in(line)).unwrap_or(line)
    }

    /// The nearest line of the chain that no macro generated.
    pub(crate) fn anchor(&self, line: LineId) -> LineId {
        self[line].anchor
    }

    pub(crate) fn is_generated(&self, line: LineId) -> bool {
        self[line].anchor != line
    }

    fn file(&self, file: FileId) -> &File {
        &self.files[file.0 as usize]
    }
}
