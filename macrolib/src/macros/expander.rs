//! The macro processor's loop. Files and calls are frames on a stack of its own, so deep recursion is safe.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use sicemu_isa::Diagnostic;

use super::arguments;
use super::body::{Body, BodyLine, Step};
use super::catalogue::{self, Catalogue};
use super::control::KEYWORDS;
use super::definition::{Definition, Kind};
use super::files::OpenFile;
use super::limits::{self, MAX_DEPTH, MAX_LINES, STEP_COST, Work};
use super::tables::Tables;
use crate::messages::Messages;
use crate::mistake::Mistake;
use crate::source::{FileId, LineId, Origin, Role, Source};
use crate::syntax::{self, Directive, Fields, Operation};
use crate::{Options, Rejection};

pub(crate) struct Expanded {
    pub(crate) source: Source,
    pub(crate) messages: Messages,
    /// Every file that was read.
    pub(crate) files: Vec<PathBuf>,
    /// The macros and the macro-time statements, for suggestions.
    pub(crate) macro_names: Vec<String>,
    pub(super) tables: Option<Tables>,
}

pub(super) struct Call {
    pub(super) definition: Rc<Definition>,
    pub(super) values: Vec<String>,
    pub(super) serial: usize,
}

pub(super) struct Frame {
    pub(super) body: Rc<Body>,
    pub(super) next: usize,
    pub(super) file: FileId,
    pub(super) caller: Option<LineId>,
    /// `None` for a file.
    pub(super) call: Option<Call>,
}

impl Frame {
    pub(super) fn of_file(file: FileId, body: Rc<Body>, caller: Option<LineId>) -> Frame {
        Frame { body, next: 0, file, caller, call: None }
    }
}

/// The line in hand, and the frame that it is from.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub(super) origin: Origin,
    pub(super) caller: Option<LineId>,
    pub(super) is_in_macro: bool,
}

pub(super) struct Expander<'o> {
    pub(super) options: &'o Options,
    pub(super) source: Source,
    pub(super) messages: Messages,
    pub(super) catalogue: Catalogue,
    pub(super) files: Vec<OpenFile>,
    pub(super) frames: Vec<Frame>,
    pub(super) globals: HashMap<String, String>,
    pub(super) work: Work,
    /// Of all files together.
    pub(super) lines_read: usize,
    pub(super) tables: Option<Tables>,
    /// False once lines have been lost, when assembling the rest would only bury the cause.
    pub(super) is_whole: bool,
    calls: usize,
    /// A call whose label waits for the first line that it generates.
    labelled_call: Option<LineId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TextKind {
    Source,
    Any,
}

/// Expands a program. Errors that leave it fit to assemble are among the messages.
pub(crate) fn run(path: &Path, text: &str, kind: TextKind, options: &Options) -> Result<Expanded, Rejection> {
    let mut expander = Expander {
        options,
        source: Source::default(),
        messages: Messages::default(),
        catalogue: Catalogue::new(options.dialect),
        files: Vec::new(),
        frames: Vec::new(),
        globals: HashMap::new(),
        work: Work::default(),
        lines_read: 0,
        tables: options.tables.then(Tables::default),
        is_whole: true,
        calls: 0,
        labelled_call: None,
    };
    expander.open_program(path, text)?;
    if kind == TextKind::Any {
        expander.catalogue.spare_foreign_text();
    }
    while expander.step() {}
    let Expander { source, mut messages, catalogue, files, tables, is_whole, .. } = expander;
    if !is_whole {
        std::mem::take(&mut messages).finish(&source)?;
    }
    let macro_names = catalogue.names().chain(KEYWORDS.map(|(name, _)| name)).map(str::to_owned).collect();
    Ok(Expanded { source, messages, files: files.into_iter().map(|file| file.path).collect(), macro_names, tables })
}

impl Expander<'_> {
    /// Handles one line. False at the end.
    fn step(&mut self) -> bool {
        let Some(frame) = self.frames.last_mut() else { return false };
        let (body, at) = (frame.body.clone(), frame.next);
        let Some(line) = body.lines.get(at) else {
            self.leave();
            return true;
        };
        frame.next += 1;
        let origin = Origin { file: frame.file, number: line.number };
        let site = Site { origin, caller: frame.caller, is_in_macro: frame.call.is_some() };
        self.catalogue.is_in_built_in = self.source.is_built_in_file(origin.file);
        if site.caller.is_none() {
            self.work.reach(line.number);
        }
        self.work.add(line.text.len() + STEP_COST);
        let outcome = match line.step {
            Step::Model => self.model(&line.text, site),
            Step::Comment if site.is_in_macro => Ok(()),
            Step::Comment => {
                self.record(&line.text, Role::Comment, site);
                Ok(())
            }
            _ => self.directive(&body.lines, at, site),
        };
        if let Some(error) = self.passed_limit() {
            let line = self.record(&line.text, Role::Hidden, site);
            self.messages.add_last(&self.source, line, error);
            self.is_whole = false;
            return false;
        }
        if let Err(mistake) = outcome {
            self.tell(line, site, mistake);
            if site.is_in_macro {
                self.leave();
            }
        }
        true
    }

    fn passed_limit(&self) -> Option<Diagnostic> {
        match () {
            _ if self.work.is_over_limit() => Some(limits::too_much_work()),
            _ if self.source.line_count().max(self.lines_read) > MAX_LINES => Some(limits::too_many_lines()),
            _ if self.frames.len() > MAX_DEPTH + 1 => {
                let callee = self.frames.last().and_then(|frame| frame.call.as_ref());
                Some(limits::too_deep(callee.map_or("", |call| &call.definition.name)))
            }
            _ => None,
        }
    }

    /// Adds a line that the assembler has no use for.
    pub(super) fn record(&mut self, text: &str, role: Role, site: Site) -> LineId {
        self.source.add_line(text, Fields::default(), role, site.origin, site.caller)
    }

    /// `mistake` is about a part of `line`.
    pub(super) fn tell(&mut self, line: &BodyLine, site: Site, mistake: Mistake) {
        let recorded = self.record(&line.text, Role::Hidden, site);
        self.messages.add_within(&self.source, recorded, &line.text, mistake);
    }

    fn model<'t>(&mut self, text: &'t str, site: Site) -> Result<(), Mistake<'t>> {
        let may_change = site.is_in_macro || !self.globals.is_empty();
        let text = match may_change && text.contains([self.options.parameter_sign, '$', '%']) {
            true => Cow::Owned(self.in_scope(text, site, |scope| scope.substitute(text))?),
            false => Cow::Borrowed(text),
        };
        self.statement(&text, site);
        Ok(())
    }

    /// Passes on a line that has been substituted, or starts the call or INCLUDE that it is.
    pub(super) fn statement(&mut self, text: &str, site: Site) {
        let Some((fields, doubt)) = syntax::split(text, &mut self.catalogue) else {
            let line = self.record(text, Role::Comment, site);
            if text.trim_start().starts_with("#include") && self.options.comment_marker.is_none() {
                let warning = Mistake::warning("", "this is read as a comment").help("write INCLUDE 'file'");
                self.messages.add(&self.source, line, warning);
            }
            return;
        };
        let role = match fields.operation {
            Some(Operation::Macro { .. }) if self.catalogue.is_in_built_in && catalogue::is_private(fields.name) => {
                Role::Hidden
            }
            Some(Operation::Macro { .. }) => Role::Call,
            Some(Operation::Directive(Directive::Include)) => Role::Include,
            _ => Role::Statement,
        };
        if !fields.label.is_empty() {
            self.place_label_alone();
        }
        let line = match self.labelled_call.take_if(|_| role == Role::Statement) {
            Some(call) => self.add_with_label(call, text, fields, site),
            None => self.source.add_line(text, fields, role, site.origin, site.caller),
        };
        let outcome = match role {
            Role::Statement => {
                self.catalogue.note(fields);
                Ok(())
            }
            Role::Include => self.include(line, fields.operand),
            _ => self.call(line, fields),
        };
        for mistake in outcome.err().into_iter().chain(doubt) {
            self.messages.add_within(&self.source, line, text, mistake);
        }
        if !fields.label.is_empty() && role != Role::Statement && !self.takes_label_as_argument(line) {
            self.labelled_call = Some(line);
            if self.frames.last().is_none_or(|frame| frame.caller != Some(line)) {
                self.place_label_alone();
            }
        }
    }

    fn call<'t>(&mut self, line: LineId, fields: Fields<'t>) -> Result<(), Mistake<'t>> {
        let Some(definition) = self.definition_of(fields.name).filter(|definition| !definition.is_flawed) else {
            return Ok(());
        };
        self.work.add(definition.variables.iter().map(|variable| variable.initial.len() + STEP_COST).sum());
        let operand = if definition.parameter_count == 0 { "" } else { fields.operand };
        let (arguments, comment) = arguments::split(operand, self.options)?;
        let mut values = arguments::bind(&definition, &arguments, self.options)?;
        let is_unmarked = !comment.is_empty() && !self.options.starts_comment(comment);
        let doubt = is_unmarked.then(|| arguments::doubt(comment, &mut self.catalogue)).flatten();
        if let Some(slot) = label_slot(&definition) {
            fields.label.clone_into(&mut values[slot]);
        }
        // A private macro counts as a part of its caller, so the two must not both have a `$` label of one name.
        let is_private = self.source[line].role == Role::Hidden;
        let outer = self.frames.last().and_then(|frame| frame.call.as_ref()).filter(|_| is_private);
        let serial = outer.map_or(self.calls, |outer| outer.serial);
        if !is_private {
            self.calls += 1;
            self.tables.iter_mut().for_each(|tables| tables.add_call(line, &definition, &values));
        }
        let frame = Frame::of_file(definition.file, definition.body.clone(), Some(line));
        self.frames.push(Frame { call: Some(Call { definition, values, serial }), ..frame });
        doubt.map_or(Ok(()), Err)
    }

    fn takes_label_as_argument(&self, line: LineId) -> bool {
        let callee =
            self.frames.last().filter(|frame| frame.caller == Some(line)).and_then(|frame| frame.call.as_ref());
        callee.is_some_and(|call| label_slot(&call.definition).is_some())
    }

    pub(super) fn leave(&mut self) {
        let Some(frame) = self.frames.pop() else { return };
        if frame.caller == self.labelled_call {
            self.place_label_alone();
        }
        if let (Some(tables), Some(line), Some(call)) = (&mut self.tables, frame.caller, frame.call) {
            tables.end_call(line, call.values);
        }
    }

    /// Writes the label of `call` into the blanks before a statement that has none.
    fn add_with_label(&mut self, call: LineId, text: &str, fields: Fields, site: Site) -> LineId {
        let label = self.source.fields(call).label;
        let start = syntax::position(fields.name, text).map_or(0, |name| name.start);
        let number = text[..text.len() - syntax::without_line_number(text).len()].trim_end();
        let indent = &text[text[..start].trim_end().len()..start];
        let gap = indent.get(label.len()..).filter(|gap| !gap.is_empty() && !indent.contains('\t'));
        let gap = gap.unwrap_or(if indent.contains('\t') { "\t" } else { " " });
        let before = if number.is_empty() { String::new() } else { format!("{number} ") };
        let labelled = format!("{before}{label}{gap}{}", &text[start..]);
        let (label, rest) = labelled[before.len()..].split_at(label.len());
        let rest = &rest[gap.len()..];
        let (name, operand) = (&rest[..fields.name.len()], &rest[rest.len() - fields.operand.len()..]);
        let fields = Fields { label, name, operand, ..fields };
        self.source.add_line(&labelled, fields, Role::Statement, site.origin, site.caller)
    }

    /// For a waiting label when the first line has its own, or there is none.
    fn place_label_alone(&mut self) {
        const TEXT: &str = "        EQU     *";
        let Some(call) = self.labelled_call.take() else { return };
        let fields = syntax::Words::of(TEXT).without_label(Some(Operation::Directive(Directive::Equ)));
        let site = Site { origin: self.source[call].origin, caller: self.source[call].caller, is_in_macro: false };
        self.add_with_label(call, TEXT, fields, site);
    }
}

fn label_slot(definition: &Definition) -> Option<usize> {
    let slot = definition.parameter_count;
    definition.variables.get(slot).is_some_and(|variable| variable.kind == Kind::Label).then_some(slot)
}
