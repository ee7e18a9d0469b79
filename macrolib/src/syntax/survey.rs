//! A quick look at whole files, ahead of the macro processor: which names are labels, and which are operands.
//!
//! It settles lines such as `J END`, and gives the attributes of data that are defined further down.

use foldhash::HashSet;
use sicemu_isa::Opcode;

use super::fields::is_placeholder;
use super::labels::{Labels, section_started};
use super::operation::Needs;
use super::{Cursor, Directive, Fields, Operation, Words, is_blank, is_name_character, is_over, starts_name, tidy};

/// Labels alone on their lines, and macro-time statements, have no operation either.
const FOREIGN_LINES_PER_STATEMENT: usize = 3;

#[derive(Default)]
pub(crate) struct Survey {
    pub(crate) labels: Labels,
    /// Operations alone in column 1, which may be labels.
    lone_operations: HashSet<Box<str>>,
    /// Only those that are spelt like operations.
    operands: HashSet<Box<str>>,
    /// Of the statements without a label, how many are indented, in column 1, and after a placeholder.
    indented: usize,
    unindented: usize,
    after_placeholder: usize,
    /// How many lines are no comment and have no operation.
    foreign: usize,
    /// How many have an instruction, a directive, or a library macro in capitals.
    native: usize,
    margin: usize,
}

impl Survey {
    pub(crate) fn add(&mut self, text: &str, operation: &impl Fn(&str) -> Option<Operation>) {
        let mut lone_label: Option<Box<str>> = None;
        self.labels.start_section("");
        self.margin = margin_of(text, operation);
        for line in text.lines().map(tidy) {
            let words = Words::of(&line).past(self.margin);
            let fields = match (operation(words.first).filter(|_| !words.has_colon), operation(words.second)) {
                (_, Some(second)) if is_placeholder(words.first) => {
                    self.after_placeholder += 1;
                    words.with_label(Some(second))
                }
                _ if words.is_comment() => continue,
                (Some(first), None) if words.second.is_empty() && !words.is_indented && first.accepts("") => {
                    if first != Operation::Instruction(Opcode::RSUB) {
                        self.lone_operations.insert(words.first.into());
                    }
                    continue;
                }
                (Some(_), None) if words.second.is_empty() && !words.is_indented => words.with_label(None),
                (Some(first), Some(second)) if is_likely_label(&words, first, second) => words.with_label(Some(second)),
                (Some(first), _) => words.without_label(Some(first)),
                (None, second) => words.with_label(second),
            };
            if fields.label.is_empty() && fields.operation.is_some() {
                *(if words.is_indented { &mut self.indented } else { &mut self.unindented }) += 1;
            }
            self.foreign += usize::from(fields.operation.is_none());
            self.native += usize::from(match fields.operation {
                Some(Operation::Macro { is_from_library, .. }) => {
                    is_from_library && !fields.name.contains(char::is_lowercase)
                }
                other => other.is_some(),
            });
            if let Some(label) = lone_label.take() {
                self.labels.define(&label, fields);
            }
            match fields.name {
                "" => lone_label = Some(fields.label.into()),
                _ => self.note(fields, operation),
            }
        }
        lone_label.into_iter().for_each(|label| self.labels.define(&label, Fields::default()));
    }

    fn note(&mut self, fields: Fields, operation: &impl Fn(&str) -> Option<Operation>) {
        section_started(fields).into_iter().for_each(|name| self.labels.start_section(name));
        if starts_name(fields.label) {
            self.labels.define(fields.label, fields);
        }
        if fields.operation.is_none_or(|operation| operation.needs() == Needs::Nothing) {
            return;
        }
        let mut cursor = Cursor::new(fields.operand);
        while !is_over(cursor.rest()) && !cursor.rest().starts_with(['\'', '"']) {
            let name = cursor.name();
            if fields.directive() == Some(Directive::Extref) {
                self.labels.import(name);
            } else if !self.operands.contains(name) && operation(name).is_some() {
                self.operands.insert(name.into());
            }
            let is_joint =
                |c: char| !is_blank(c) && !is_name_character(c) && !matches!(c, '\'' | '"' | '.' | ';' | ',');
            if !cursor.eat_comma() && cursor.take_while(is_joint).is_empty() {
                break;
            }
        }
    }

    /// Whether this is some other text, in which a line may start with `Return` or `call` by chance.
    pub(crate) fn is_foreign(&self) -> bool {
        self.foreign > FOREIGN_LINES_PER_STATEMENT * self.native
    }

    pub(super) fn margin(&self) -> usize {
        self.margin
    }

    pub(super) fn uses_placeholders(&self) -> bool {
        self.after_placeholder > self.indented + self.unindented
    }

    pub(super) fn may_be_label(&self, name: &str) -> bool {
        self.labels.contains(name) || self.lone_operations.contains(name)
    }

    pub(super) fn is_operand(&self, operation_name: &str) -> bool {
        self.operands.contains(operation_name)
    }

    /// Whether an operand needs this name, and no line is known to define it.
    pub(super) fn is_missing(&self, operation_name: &str) -> bool {
        self.is_operand(operation_name) && !self.labels.contains(operation_name)
    }

    pub(super) fn indents_operations(&self) -> bool {
        self.indented > self.unindented
    }
}

/// How far in the labels stand, if the whole file is indented.
fn margin_of(text: &str, operation: &impl Fn(&str) -> Option<Operation>) -> usize {
    let (mut least, mut least_of_labels) = (usize::MAX, usize::MAX);
    for words in text.lines().map(Words::of).filter(|words| !words.is_comment()) {
        least = least.min(words.indent);
        if least == 0 {
            break;
        }
        if operation(words.first).is_none() && operation(words.second).is_some() && !words.has_colon {
            least_of_labels = least_of_labels.min(words.indent);
        }
    }
    if least == least_of_labels && least != usize::MAX { least } else { 0 }
}

fn is_likely_label(words: &Words, first: Operation, second: Operation) -> bool {
    // `J END` and `JSUB PUSH` are far more common than a label J or JSUB.
    let reads_as_operand = first.needs() == Needs::Operand
        && is_over(words.after_second)
        && (second.is_from_library() || second == Operation::Directive(Directive::End));
    let may_be_label = !words.is_indented || first.is_from_library() && !is_over(words.after_second);
    may_be_label && second.accepts(words.after_second) && !reads_as_operand
}
