//! Carries out the macro-time statements: definitions, SET, jumps and notes.

use std::rc::Rc;

use sicemu_isa::Diagnostic;

use super::body::{BodyLine, Flaw, Step};
use super::catalogue::Found;
use super::definition::{self, Definition, Kind, Prototype};
use super::expander::{Expander, Site};
use super::folded;
use super::limits::STEP_COST;
use super::scope::{Locals, Scope};
use crate::mistake::Mistake;
use crate::source::{FileId, LineId, Origin, Role};
use crate::syntax::{self, Cursor};

/// IBM's assemblers, where MNOTE comes from, fail the program from this severity up.
const ERROR_SEVERITY: i64 = 8;

impl Expander<'_> {
    pub(super) fn directive<'t>(&mut self, lines: &'t [BodyLine], at: usize, site: Site) -> Result<(), Mistake<'t>> {
        let line = &lines[at];
        let last = if let Step::Define { end } = line.step { end } else { at };
        for line in lines[at..=last].iter().filter(|_| !site.is_in_macro) {
            self.record(
                &line.text,
                Role::MacroText,
                Site { origin: Origin { number: line.number, ..site.origin }, ..site },
            );
        }
        if !line.label().is_empty() && !matches!(line.step, Step::Set | Step::Define { .. }) {
            let label = self.in_scope(&line.text, site, |scope| scope.substitute(line.label()))?;
            self.statement(&format!("{label:7} EQU     *"), site);
        }
        match line.step {
            Step::Define { end } => {
                self.jump(end + 1);
                self.define(&lines[at..=end], site);
            }
            Step::Set => self.set(line, site)?,
            Step::JumpUnless(target) => {
                // If the condition is wrong, the block is skipped.
                self.jump(target);
                if self.holds(line, site)? {
                    self.jump(at + 1);
                }
            }
            Step::JumpIf(target) if self.holds(line, site)? => self.jump(target),
            Step::Jump(target) => self.jump(target),
            Step::Local | Step::Global if !site.is_in_macro => {
                for name in definition::declared_names(line.operand(), self.options.parameter_sign) {
                    self.globals.entry(folded(name).into_owned()).or_insert_with(|| "0".to_owned());
                }
            }
            Step::Note => self.note(line, site)?,
            Step::Exit => self.leave(),
            _ => {}
        }
        Ok(())
    }

    fn jump(&mut self, target: usize) {
        if let Some(frame) = self.frames.last_mut() {
            frame.next = target;
        }
    }

    /// Runs `read` on a part of `text`, and warns if it met a variable that nothing sets.
    pub(super) fn in_scope<T>(&mut self, text: &str, site: Site, read: impl FnOnce(&mut Scope) -> T) -> T {
        let call = self.frames.last().and_then(|frame| frame.call.as_ref());
        let mut scope = Scope {
            options: self.options,
            locals: call.map(|call| Locals { definition: &call.definition, values: &call.values, serial: call.serial }),
            globals: &self.globals,
            catalogue: &mut self.catalogue,
            work: &mut self.work,
            depth: 0,
            unknown: None,
        };
        let result = read(&mut scope);
        let Some(name) = scope.unknown else { return result };
        let sign = self.options.parameter_sign;
        let written = format!("{sign}{name}");
        let part = text.find(&written).map_or("", |start| &text[start..start + written.len()]);
        let mut warning = Mistake::warning(part, format!("{written} is no parameter and is never set, so it is 0"));
        if self.messages.may_suggest() {
            let known =
                || call.iter().flat_map(|call| &call.definition.variables).map(|variable| variable.name.as_str());
            warning = match known().filter(|known| name.starts_with(known)).max_by_key(|known| known.len()) {
                Some(stem) => warning.help(format!("to join them, write {sign}{stem}->{}", &name[stem.len()..])),
                None => warning.suggest(&name, known()),
            };
        }
        let line = self.record(text, Role::Hidden, site);
        self.messages.add_within(&self.source, line, text, warning);
        result
    }

    fn holds<'t>(&mut self, line: &'t BodyLine, site: Site) -> Result<bool, Mistake<'t>> {
        self.in_scope(&line.text, site, |scope| scope.condition(line.operand()))
    }

    fn set<'t>(&mut self, line: &'t BodyLine, site: Site) -> Result<(), Mistake<'t>> {
        let name = line.label().strip_prefix(self.options.parameter_sign).unwrap_or_default();
        if name.is_empty() || !name.chars().all(syntax::is_name_character) {
            return Err(Mistake::error(line.label(), "SET needs the name of one variable before it"));
        }
        let value = self.in_scope(&line.text, site, |scope| scope.text(line.operand()))?;
        let call = self.frames.last_mut().and_then(|frame| frame.call.as_mut());
        match call.and_then(|call| Some((call.definition.slot(name)?, call))) {
            Some((slot, call)) if call.definition.variables[slot].kind != Kind::Global => call.values[slot] = value,
            _ => drop(self.globals.insert(folded(name).into_owned(), value)),
        }
        Ok(())
    }

    fn note<'t>(&mut self, line: &'t BodyLine, site: Site) -> Result<(), Mistake<'t>> {
        let mut cursor = Cursor::new(line.operand());
        let severity =
            cursor.take_while(|character| !matches!(character, '\'' | '"')).trim_end_matches([' ', '\t', ',']);
        let make: fn(String) -> Diagnostic = match (&*folded(severity), syntax::number(severity)) {
            ("" | "ERROR", _) | (_, Some(ERROR_SEVERITY..)) => Diagnostic::error,
            ("NOTE" | "*", _) | (_, Some(0)) => Diagnostic::note,
            ("WARNING", _) | (_, Some(_)) => Diagnostic::warning,
            _ => {
                return Err(Mistake::error(severity, "expected the text of the note, in quotes")
                    .help("write MNOTE 'text', or MNOTE WARNING,'text'"));
            }
        };
        let message = make(self.in_scope(&line.text, site, |scope| scope.quoted(&mut cursor))?);
        match site.caller.filter(|_| site.is_in_macro && !self.catalogue.is_in_built_in) {
            Some(call) => self.messages.add(&self.source, call, Mistake { part: "", message }),
            None => self.tell(line, site, Mistake { part: "", message }),
        }
        Ok(())
    }

    /// `lines` run from MACRO to MEND. A definition inside a macro keeps the values that its variables have now.
    fn define(&mut self, lines: &[BodyLine], site: Site) {
        let mut prototype = Prototype::of(lines, self.options);
        let head = &lines[prototype.position].text;
        let name = self.in_scope(head, site, |scope| scope.substitute(prototype.name)).unwrap_or_default();
        prototype.name = &name;
        let mut definition = self.read_definition(lines, &prototype, site.origin.file, site.caller);
        if site.is_in_macro {
            for parameter in &mut definition.variables {
                let default = self.in_scope(head, site, |scope| scope.substitute(&parameter.initial).ok());
                parameter.initial = default.unwrap_or_default();
            }
        }
        if let Some(call) = self.frames.last().and_then(|frame| frame.call.as_ref()) {
            for (variable, value) in call.definition.variables.iter().zip(&call.values) {
                self.work.add(variable.name.len() + value.len() + STEP_COST);
                let kind = if variable.kind == Kind::Global { Kind::Global } else { Kind::Captured };
                definition.add(&variable.name, kind, value);
            }
        }
        let definition = Rc::new(definition);
        self.tables.iter_mut().for_each(|tables| tables.add_definition(&definition));
        self.catalogue.define(definition);
    }

    pub(super) fn definition_of(&mut self, name: &str) -> Option<Rc<Definition>> {
        Some(match self.catalogue.find(name)? {
            Found::Defined(definition) => definition,
            Found::Shelved(_, shelved) => {
                let read = || {
                    let prototype = Prototype::of(shelved.lines(), self.options);
                    Rc::new(self.read_definition(shelved.lines(), &prototype, shelved.file, None))
                };
                shelved.definition.get_or_init(read).clone()
            }
        })
    }

    fn read_definition(
        &mut self,
        lines: &[BodyLine],
        prototype: &Prototype,
        file: FileId,
        caller: Option<LineId>,
    ) -> Definition {
        // Reading a line into a body costs a few times as much as visiting it.
        self.work.add(lines.iter().map(|line| 2 * line.text.len() + 8 * STEP_COST).sum());
        let (definition, flaws) = Definition::new(lines, prototype, file, self.options);
        self.tell_flaws(lines, file, caller, flaws);
        definition
    }

    pub(super) fn tell_flaws(&mut self, lines: &[BodyLine], file: FileId, caller: Option<LineId>, flaws: Vec<Flaw>) {
        for (at, mistake) in flaws {
            let site = Site { origin: Origin { file, number: lines[at].number }, caller, is_in_macro: false };
            self.tell(&lines[at], site, mistake);
        }
    }
}
