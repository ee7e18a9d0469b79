//! Which macro a name stands for: the program's own, then one in an `-I` folder, then the built-in one.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;
use sicemu_isa::Dialect;

use super::body::{Body, BodyLine, Step};
use super::definition::{Definition, Prototype};
use super::folded;
use crate::Options;
use crate::source::FileId;
use crate::syntax::{Context, Directive, Fields, Labelled, Operation, Survey, section_started};

/// In order of precedence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shelf {
    /// The program defines it, but further down.
    Program,
    Folder,
    BuiltIn,
}

/// A definition that is not read until it is called.
pub(super) struct Shelved {
    body: Rc<Body>,
    start: usize,
    end: usize,
    has_parameters: bool,
    pub(super) file: FileId,
    pub(super) definition: OnceCell<Rc<Definition>>,
}

impl Shelved {
    pub(super) fn lines(&self) -> &[BodyLine] {
        &self.body.lines[self.start..=self.end]
    }
}

#[derive(Clone)]
pub(super) enum Found {
    Defined(Rc<Definition>),
    Shelved(Shelf, Rc<Shelved>),
}

/// The macros whose names differ only in letter case.
#[derive(Default)]
struct Namesakes {
    exact: HashMap<String, Rc<Definition>>,
    latest: Option<Rc<Definition>>,
    shelves: [Option<Rc<Shelved>>; 3],
}

pub(super) struct Catalogue {
    dialect: Dialect,
    macros: HashMap<String, Namesakes>,
    /// The built-in library sees none of the program's macros, so a name that both use breaks nothing.
    pub(super) is_in_built_in: bool,
    /// The operands of this section's EQU statements so far, by exact and by upper-case name.
    equates: HashMap<String, Rc<str>>,
    section: String,
    survey: Survey,
    unsurveyed: Vec<Arc<str>>,
}

impl Catalogue {
    pub(super) fn new(dialect: Dialect) -> Catalogue {
        let survey = Survey::default();
        Catalogue {
            dialect,
            macros: HashMap::default(),
            equates: HashMap::default(),
            is_in_built_in: false,
            section: String::new(),
            survey,
            unsurveyed: Vec::new(),
        }
    }

    pub(super) fn define(&mut self, definition: Rc<Definition>) {
        let namesakes = self.macros.entry(folded(&definition.name).into_owned()).or_default();
        namesakes.exact.insert(definition.name.clone(), definition.clone());
        namesakes.latest = Some(definition);
    }

    /// Notes the definitions of a file, except those inside IF or WHILE. On each shelf the first of a name stays.
    pub(super) fn shelve(&mut self, shelf: Shelf, file: FileId, text: Arc<str>, body: &Rc<Body>, options: &Options) {
        if shelf == Shelf::Program {
            self.unsurveyed.push(text);
        }
        let mut start = 0;
        while let Some(line) = body.lines.get(start) {
            start = match line.step {
                Step::Define { end } => {
                    let prototype = Prototype::of(&body.lines[start..=end], options);
                    let (has_parameters, definition) = (prototype.has_parameters(options), OnceCell::new());
                    let shelved = Shelved { body: body.clone(), start, end, has_parameters, file, definition };
                    let namesakes = self.macros.entry(folded(prototype.name).into_owned()).or_default();
                    namesakes.shelves[shelf as usize].get_or_insert(Rc::new(shelved));
                    end + 1
                }
                Step::JumpUnless(past) if matches!(body.lines[past - 1].step, Step::Jump(_)) => past - 1,
                Step::JumpUnless(past) | Step::Jump(past) => past.max(start + 1),
                _ => start + 1,
            };
        }
    }

    pub(super) fn find(&self, name: &str) -> Option<Found> {
        let namesakes = self.macros.get(&*folded(name)).filter(|_| !name.is_empty())?;
        let on = |shelf: Shelf| Some(Found::Shelved(shelf, namesakes.shelves[shelf as usize].clone()?));
        if self.is_in_built_in {
            return on(Shelf::BuiltIn);
        }
        if let Some(definition) = namesakes.exact.get(name).or(namesakes.latest.as_ref()) {
            return Some(Found::Defined(definition.clone()));
        }
        // Only a definition that has been reached replaces an instruction.
        let built_in = || on(Shelf::BuiltIn).filter(|_| !is_private(name));
        let shelved = on(Shelf::Program).or_else(|| on(Shelf::Folder)).or_else(built_in);
        shelved.filter(|_| Operation::built_in(name).is_none())
    }

    /// Keeps the built-in library out of a text that is no SIC/XE source.
    pub(super) fn spare_foreign_text(&mut self) {
        if self.survey().is_foreign() {
            self.macros.values_mut().for_each(|namesakes| namesakes.shelves[Shelf::BuiltIn as usize] = None);
        }
    }

    /// Learns from a statement that is passed on to the assembler.
    pub(super) fn note(&mut self, fields: Fields) {
        section_started(fields).into_iter().for_each(|name| name.clone_into(&mut self.section));
        match fields.directive() {
            Some(Directive::Csect) => self.equates.clear(),
            Some(Directive::Equ) => {
                self.equates.entry(folded(fields.label).into_owned()).or_insert_with(|| fields.operand.into());
                self.equates.insert(fields.label.to_owned(), fields.operand.into());
            }
            _ => {}
        }
    }

    /// The statement that a label stands on, anywhere in the program.
    pub(super) fn statement_of(&mut self, label: &str) -> Option<&Labelled> {
        self.survey();
        self.survey.labels.statement_of(label, &self.section)
    }

    /// The operand of the EQU that defines `name`, above or else further down.
    pub(super) fn equated(&mut self, name: &str) -> Option<Rc<str>> {
        self.equates.get(name).or_else(|| self.equates.get(&*folded(name))).cloned().or_else(|| {
            let statement = self.statement_of(name)?;
            statement.name.eq_ignore_ascii_case("EQU").then(|| (*statement.operand).into())
        })
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.macros.keys().map(String::as_str).filter(|name| !is_private(name))
    }
}

/// In the built-in library, such a macro serves the others: programs cannot call it, and its calls are not shown.
pub(super) fn is_private(name: &str) -> bool {
    name.ends_with('$')
}

impl Context for Catalogue {
    fn dialect(&self) -> Dialect {
        self.dialect
    }

    fn operation(&self, word: &str) -> Option<Operation> {
        let (has_parameters, is_from_library) = match self.find(word) {
            None => return Operation::built_in(word),
            Some(Found::Defined(definition)) => (definition.parameter_count > 0, false),
            Some(Found::Shelved(shelf, shelved)) => (shelved.has_parameters, shelf != Shelf::Program),
        };
        Some(Operation::Macro { has_parameters, is_from_library })
    }

    fn is_built_in(&self) -> bool {
        self.is_in_built_in
    }

    fn survey(&mut self) -> &Survey {
        let was_in_built_in = std::mem::take(&mut self.is_in_built_in);
        while let Some(text) = self.unsurveyed.pop() {
            let mut survey = std::mem::take(&mut self.survey);
            survey.add(&text, &|word| self.operation(word));
            self.survey = survey;
        }
        self.is_in_built_in = was_in_built_in;
        &self.survey
    }
}
