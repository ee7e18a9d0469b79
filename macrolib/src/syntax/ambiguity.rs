//! Decides which word of a line is the operation, when labels may be indented and spelt like operations.

use sicemu_isa::{Dialect, Opcode};

use super::fields::is_placeholder;
use super::operation::Needs;
use super::{Cursor, Fields, Operation, Survey, Words, is_name, is_over, starts_name};
use crate::mistake::Mistake;

/// What is known beyond the line itself.
pub(crate) trait Context {
    fn dialect(&self) -> Dialect;
    fn operation(&self, word: &str) -> Option<Operation>;
    /// Called only for a line that cannot be settled without it.
    fn survey(&mut self) -> &Survey;
    /// Whether the line is from the built-in library, which the survey does not cover.
    fn is_built_in(&self) -> bool;
}

/// What the first word is, and whether the other reading made sense too.
enum Reading {
    Label,
    Operation,
    DoubtfulLabel,
    DoubtfulOperation,
}

/// The fields of `line`, and a warning if they are a guess. `None` for a comment.
pub(crate) fn split<'a>(line: &'a str, context: &mut impl Context) -> Option<(Fields<'a>, Option<Mistake<'a>>)> {
    let words = Words::of(line);
    if words.first == "*" && words.after_first.strip_prefix('=').is_some_and(starts_literal) {
        return Some((words.without_label(Some(Operation::PoolLine)), None));
    }
    let (first, second) = (context.operation(words.first), context.operation(words.second));
    if is_placeholder(words.first) && second.is_some() && context.survey().uses_placeholders() {
        let operand =
            if is_placeholder(words.after_second.trim_end()) { &line[line.len()..] } else { words.after_second };
        return Some((Fields { label: "", operand, ..words.with_label(second) }, None));
    }
    if words.is_comment() {
        return None;
    }
    let reading = match (first, second) {
        _ if words.has_colon => Reading::Label,
        (Some(_), _) if words.first.starts_with('+') => Reading::Operation,
        (Some(first), Some(second)) => two_operations(&past_margin(words, context), first, second, context),
        (Some(first), None) if words.second.is_empty() => lone_operation(words, first, context),
        (Some(_), None) => Reading::Operation,
        // As in `JMP FIX`, where FIX is a label.
        (None, Some(_))
            if words.is_indented && is_over(words.after_second) && context.survey().labels.contains(words.second) =>
        {
            Reading::Operation
        }
        (None, Some(_)) => Reading::Label,
        (None, None) if is_name(words.first) && words.second.is_empty() => Reading::Label,
        (None, None) if words.is_indented || !starts_name(words.second.trim_start_matches('+')) => Reading::Operation,
        (None, None) => Reading::Label,
    };
    let doubt = |taken: &str, fix: &str| {
        Some(
            Mistake::warning(words.first, format!("{} could be a label or the operation; it is {taken}", words.first))
                .help(fix),
        )
    };
    Some(match reading {
        Reading::Label => (words.with_label(second), None),
        Reading::Operation => (words.without_label(first), None),
        Reading::DoubtfulLabel => {
            (words.with_label(second), doubt("read as a label", "give a label a colon, or indent an operation"))
        }
        Reading::DoubtfulOperation => {
            (words.without_label(first), doubt("read as the operation", "indent an operation, or give a label a colon"))
        }
    })
}

fn starts_literal(text: &str) -> bool {
    text.trim_start_matches('-').starts_with(|first: char| first.is_alphanumeric() || first == '*')
}

fn past_margin<'a>(words: Words<'a>, context: &mut impl Context) -> Words<'a> {
    if words.indent == 0 || context.is_built_in() { words } else { words.past(context.survey().margin()) }
}

fn lone_operation(words: Words, operation: Operation, context: &mut impl Context) -> Reading {
    let is_complete = operation.accepts("");
    let words = if operation == Operation::Instruction(Opcode::RSUB) { words } else { past_margin(words, context) };
    let is_label = match words.is_indented {
        true => (!is_complete || operation.is_from_library()) && context.survey().is_missing(words.first),
        false => !is_complete || context.survey().is_missing(words.first),
    };
    let is_never_a_label = matches!(
        operation,
        Operation::Instruction(Opcode::RSUB)
            | Operation::Directive(_)
            | Operation::Macro { is_from_library: false, .. }
    );
    match () {
        _ if is_label => Reading::Label,
        _ if words.is_indented || is_never_a_label || !context.survey().indents_operations() => Reading::Operation,
        _ if context.dialect() == Dialect::SicTools => Reading::Label,
        _ if operation.is_from_library() => Reading::DoubtfulLabel,
        _ => Reading::DoubtfulOperation,
    }
}

fn two_operations(words: &Words, first: Operation, second: Operation, context: &mut impl Context) -> Reading {
    let has_rest = !is_over(words.after_second);
    let takes_operand = first.needs() != Needs::Nothing;
    if !second.accepts(words.after_second) {
        return Reading::Operation;
    }
    if words.second.starts_with('+') {
        return Reading::Label;
    }
    if words.is_indented && takes_operand && !has_rest && !first.is_from_library() {
        return Reading::Operation;
    }
    let is_sictools = context.dialect() == Dialect::SicTools;
    let survey = context.survey();
    let is_in_label_column = !words.is_indented && !second.is_from_library();
    if !words.is_indented && words.first == words.second
        || is_in_label_column && is_sictools && survey.indents_operations()
    {
        return Reading::Label;
    }
    let is_needed = if words.is_indented { survey.is_missing(words.first) } else { survey.is_operand(words.first) };
    let fits_as_operation = match first {
        _ if !takes_operand => true,
        _ if first.needs() == Needs::Register => false,
        Operation::Macro { is_from_library: false, .. } if !has_rest => true,
        _ => survey.may_be_label(words.second),
    };
    // An unknown name after the second word makes the rest look like prose.
    let operand = Cursor::new(words.after_second).name();
    let is_prose = starts_name(operand)
        && !survey.may_be_label(operand)
        && second.needs() != Needs::Register
        && !words.after_second[operand.len()..].starts_with(['\'', '"']);
    match (fits_as_operation, takes_operand) {
        (false, _) if is_needed || is_in_label_column || first.is_from_library() => Reading::Label,
        (false, _) => Reading::Operation,
        (true, true) if words.is_indented || !has_rest && !is_needed => Reading::Operation,
        (true, true) if is_needed && (first.is_from_library() || !has_rest) => Reading::Label,
        (true, true) if is_needed => Reading::DoubtfulLabel,
        (true, true) if second.is_from_library() => Reading::Operation,
        (true, true) => Reading::DoubtfulOperation,
        (true, false) if is_needed => Reading::Label,
        (true, false) if first.is_from_library() && is_in_label_column => Reading::Label,
        (true, false) if !is_in_label_column => Reading::Operation,
        (true, false) if is_prose => Reading::DoubtfulOperation,
        (true, false) if matches!(second, Operation::Directive(_)) && has_rest => Reading::Label,
        (true, false) => Reading::DoubtfulLabel,
    }
}
