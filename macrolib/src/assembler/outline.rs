//! Divides the program into control sections and declares their names, so that parsing can tell names from prose.

use std::collections::HashSet;

use sicemu_isa::Diagnostic;
use sicemu_isa::object::{MAX_NAME_CHARS, MAX_SECTIONS};

use super::reporter::Reporter;
use super::symbols::{Meaning, SymbolId};
use super::unit::Unit;
use super::unknown::advice_for_foreign;
use crate::mistake::Mistake;
use crate::source::{FileId, LineId, Role};
use crate::syntax::{self, Cursor, Directive, Fields, Operation};

/// A file with this many lines and not one operation is something else.
const CONVINCING_LINES: usize = 5;

/// An END statement.
pub(super) struct End {
    pub(super) line: LineId,
    /// The section of the START that it closes.
    pub(super) first_unit: usize,
}

struct Outline<'a, 'r> {
    reporter: &'r mut Reporter<'a>,
    unit: Unit<'a>,
    finished: Vec<Unit<'a>>,
    ends: Vec<End>,
    first_unit: usize,
    has_head: bool,
    /// The section's first statement that takes up memory.
    first_content: Option<LineId>,
    after_end: AfterEnd,
}

#[derive(PartialEq, Eq)]
enum AfterEnd {
    No,
    Yes,
    Warned,
}

pub(super) fn divide<'a>(reporter: &mut Reporter<'a>) -> Result<(Vec<Unit<'a>>, Vec<End>), Diagnostic> {
    let source = reporter.source;
    let statements = || source.lines().filter(|&line| source[line].role == Role::Statement);
    let file = source.file_name(FileId::MAIN);
    if statements().nth(CONVINCING_LINES).is_some() && statements().all(|line| source.fields(line).operation.is_none())
    {
        return Err(Diagnostic::error("this is neither SIC/XE source nor an object file")
            .at(file)
            .detail("note", "no line has an instruction or a directive, and the first is no H record"));
    }
    let Some(first) = statements().next() else { return Ok((Vec::new(), Vec::new())) };
    let mut outline = Outline {
        reporter,
        unit: Unit::new(first),
        finished: Vec::new(),
        ends: Vec::new(),
        first_unit: 0,
        has_head: false,
        first_content: None,
        after_end: AfterEnd::No,
    };
    let mut lines = statements().map(|line| (line, source.fields(line))).peekable();
    while let Some((mut line, mut fields)) = lines.next() {
        if let Some((next, named)) = lines.next_if(|(_, next)| fields.name.is_empty() && needs_label(next)) {
            (line, fields) = (next, Fields { label: fields.label, ..named });
        }
        outline.statement(line, fields);
        if outline.finished.len() == MAX_SECTIONS {
            let error = Diagnostic::error(format!("the file has more sections than the limit of {MAX_SECTIONS}"));
            return Err(error.at(source.place(line)).help("split the file"));
        }
    }
    Ok(outline.finish())
}

/// Such a statement takes the label that stands alone on the line before it.
fn needs_label(fields: &Fields) -> bool {
    fields.label.is_empty() && matches!(fields.directive(), Some(Directive::Equ | Directive::Start | Directive::Csect))
}

impl<'a> Outline<'a, '_> {
    fn statement(&mut self, line: LineId, fields: Fields<'a>) {
        use Directive::*;
        match fields.directive() {
            Some(directive @ (Start | Csect)) => return self.head(line, fields.label, directive),
            _ if self.after_end != AfterEnd::No && !self.is_kept_after_end(line, fields) => return,
            Some(End) => {
                self.ends.push(self::End { line, first_unit: self.first_unit });
                self.after_end = AfterEnd::Yes;
            }
            Some(Extref) => self.externals(line, fields.operand),
            Some(Equ | Extdef | Base | Nobase | Use | Ltorg) => {}
            _ if fields.operation.is_some() => self.first_content = self.first_content.or(Some(line)),
            _ => {}
        }
        let is_label = !fields.label.is_empty() && (fields.operation.is_some() || syntax::is_name(fields.label));
        let symbol = is_label.then(|| self.declare(fields.label, line, Meaning::Unsettled)).flatten();
        self.unit.lines.push((line, symbol));
    }

    /// Text after END that is no statement is taken for notes.
    fn is_kept_after_end(&mut self, line: LineId, fields: Fields) -> bool {
        let is_statement = fields.operation.is_some() || fields.name.is_empty();
        if !is_statement {
            self.reporter.tell(line, Mistake::warning("", "this line after END is no statement, and is left out"));
        } else if fields.operation != Some(Operation::PoolLine) && self.after_end == AfterEnd::Yes {
            let warning = Mistake::warning("", "this statement comes after END");
            let note = "it and those that follow are assembled all the same";
            self.reporter.tell(line, warning.note(note).help("move END to the last line"));
            self.after_end = AfterEnd::Warned;
        }
        is_statement
    }

    fn head(&mut self, line: LineId, name: &'a str, directive: Directive) {
        if directive == Directive::Csect && name.is_empty() {
            return self.reporter.tell(line, Mistake::error("", "CSECT needs a name").help("write `NAME CSECT`"));
        }
        if let Some(content) = self.first_content.filter(|_| directive == Directive::Start && !self.has_head) {
            let note = format!("the first is at {}", self.reporter.source.place(content));
            let error = Mistake::error("", "instructions or data come before START").note(note);
            self.reporter.tell(line, error.help("move START above them"));
        } else if self.has_head || self.first_content.is_some() {
            self.finished.push(std::mem::replace(&mut self.unit, Unit::new(line)));
        }
        if directive == Directive::Start {
            self.first_unit = self.finished.len();
        }
        (self.unit.name, self.unit.head) = (name, line);
        (self.has_head, self.first_content, self.after_end) = (true, None, AfterEnd::No);
        self.unit.lines.push((line, None));
        if !is_external_name(name) {
            self.reporter.tell(line, bad_external_name(name));
        }
    }

    fn externals(&mut self, line: LineId, operand: &'a str) {
        for name in names(operand, line, self.reporter).0 {
            let earlier = self.unit.symbols.find_exactly(name).map(|id| self.unit.symbols[id].meaning);
            if !matches!(earlier, Some(Meaning::External)) {
                self.declare(name, line, Meaning::External);
            }
        }
    }

    fn declare(&mut self, name: &'a str, line: LineId, meaning: Meaning<'a>) -> Option<SymbolId> {
        let source = self.reporter.source;
        if !syntax::is_name(name) {
            let help = "a name has letters, digits, _ and $, and does not start with a digit";
            self.reporter.tell(line, Mistake::error(name, format!("`{name}` cannot be a label")).help(help));
            return None;
        }
        let earlier = match self.unit.symbols.declare(name, line, meaning) {
            Ok(id) => return Some(id),
            Err(earlier) => &self.unit.symbols[earlier],
        };
        let help = match (earlier.meaning, meaning) {
            (Meaning::External, _) | (_, Meaning::External) => "EXTREF is for other sections' names; EXTDEF offers one",
            _ if source[earlier.line].origin == source[line].origin && source.is_generated(line) => {
                "start the label with $, which makes it differ in each call"
            }
            _ => {
                advice_for_foreign(name).filter(|_| source.fields(line).name.is_empty()).unwrap_or("rename one of them")
            }
        };
        let note = format!("it is first defined at {}", source.place(source.user_line(earlier.line)));
        self.reporter.tell(line, Mistake::error(name, format!("{name} is defined twice")).note(note).help(help));
        None
    }

    fn finish(mut self) -> (Vec<Unit<'a>>, Vec<End>) {
        self.finished.push(self.unit);
        let mut section_names = HashSet::new();
        for unit in self.finished.iter_mut().filter(|unit| !unit.name.is_empty()) {
            // A label of the same name wins.
            let _ = unit.symbols.declare(unit.name, unit.head, Meaning::SectionName);
            if !section_names.insert(unit.name) {
                let error = Mistake::error(unit.name, format!("there are two sections called {}", unit.name));
                self.reporter.tell(unit.head, error.help("rename one; USE goes back to a block within a section"));
            }
        }
        for unit in self.finished.iter().filter(|_| self.finished.len() > 1) {
            let own = unit.symbols.named().filter(|(_, symbol)| !matches!(symbol.meaning, Meaning::External));
            self.reporter.homes.extend(own.map(|(_, symbol)| (symbol.name, unit.name)));
        }
        (self.finished, self.ends)
    }
}

/// The names that an EXTDEF or EXTREF lists, and what follows them.
pub(super) fn names<'a>(operand: &'a str, line: LineId, reporter: &mut Reporter) -> (Vec<&'a str>, &'a str) {
    let mut cursor = Cursor::new(operand);
    let mut names = Vec::new();
    while names.is_empty() || cursor.eat_comma() && !syntax::is_over(cursor.rest()) {
        let (place, name) = (cursor, cursor.name());
        let ends_well = cursor.rest().starts_with([',', ' ', '\t']) || syntax::is_over(cursor.rest());
        if !syntax::is_name(name) || !ends_well {
            reporter.tell(
                line,
                Mistake::error(place.next_word(), "expected a name").help("list the names with commas between them"),
            );
            break;
        }
        if !is_external_name(name) {
            reporter.tell(line, bad_external_name(name));
        }
        names.push(name);
    }
    (names, cursor.rest())
}

fn is_external_name(name: &str) -> bool {
    name.chars().count() <= MAX_NAME_CHARS && name.chars().all(|c| syntax::is_name_character(c) || c == '-')
}

fn bad_external_name(name: &str) -> Mistake<'_> {
    Mistake::error(name, "an object file cannot hold this name")
        .help(format!("use at most {MAX_NAME_CHARS} letters and digits"))
}
