//! The lines of a file or of a macro, each marked with what it does and where it may jump.

use std::collections::{HashMap, HashSet};

use super::control::{self, Control, Keyword, Setting};
use super::folded;
use crate::Options;
use crate::mistake::Mistake;
use crate::source::Span;
use crate::syntax;

/// The numbers are positions in the body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// A line to pass on, or a call.
    Model,
    Comment,
    /// The first line of a definition, which ends at the MEND at `end`.
    Define {
        end: usize,
    },
    /// Any other line of one.
    Defined,
    Set,
    /// IF and WHILE.
    JumpUnless(usize),
    /// AIF.
    JumpIf(usize),
    /// ELSE, ENDW and AGO.
    Jump(usize),
    Local,
    Global,
    Note,
    Exit,
    Nothing,
}

#[derive(Debug)]
pub(super) struct BodyLine {
    /// With any sequencing symbol blanked out.
    pub(super) text: Box<str>,
    pub(super) number: u32,
    pub(super) step: Step,
    label: Span,
    operand: Span,
}

impl BodyLine {
    pub(super) fn new(text: &str, number: u32) -> BodyLine {
        BodyLine { text: text.into(), number, step: Step::Model, label: Span::default(), operand: Span::default() }
    }

    /// Of a macro-time statement.
    pub(super) fn label(&self) -> &str {
        self.label.within(&self.text)
    }

    /// Of a macro-time statement.
    pub(super) fn operand(&self) -> &str {
        self.operand.within(&self.text)
    }
}

/// A mistake in the structure of a body, and the position of its line.
pub(super) type Flaw = (usize, Mistake<'static>);

#[derive(Debug, Default)]
pub(super) struct Body {
    pub(super) lines: Vec<BodyLine>,
    /// Each sequencing symbol, with the position of its line.
    pub(super) marks: Vec<(String, usize)>,
}

impl Body {
    /// `setting` says whether the lines are a file's, or a macro's from after its prototype to its MEND.
    pub(super) fn new(lines: Vec<BodyLine>, setting: Setting, options: &Options) -> (Body, Vec<Flaw>) {
        let mut builder = Builder { body: Body { lines, marks: Vec::new() }, open: Vec::new(), flaws: Vec::new() };
        let named = if setting == Setting::Macro { builder.named_symbols(options) } else { HashSet::new() };
        let mut branches = Vec::new();
        let mut at = 0;
        while at < builder.body.lines.len() {
            builder.take_mark(at, &named);
            let setting =
                if setting == Setting::File && !builder.open.is_empty() { Setting::FileBlock } else { setting };
            let line = &mut builder.body.lines[at];
            if let Some(control) = Control::of(&line.text, setting, options) {
                (line.label, line.operand) =
                    (Span::of(control.label, &line.text), Span::of(control.operand, &line.text));
                let keyword = if control.is_else_if() { Keyword::ElseIf } else { control.keyword };
                if matches!(keyword, Keyword::Aif | Keyword::Ago) {
                    branches.push((at, control.target().map(str::to_owned)));
                }
                at = builder.control(at, keyword, setting, options);
            } else if options.starts_comment(syntax::without_line_number(&line.text).trim_start()) {
                line.step = Step::Comment;
            }
            at += 1;
        }
        builder.finish(branches)
    }
}

struct Builder {
    body: Body,
    /// The IF, ELSE and WHILE statements that wait for their ends.
    open: Vec<(usize, Keyword)>,
    flaws: Vec<Flaw>,
}

impl Builder {
    fn named_symbols(&self, options: &Options) -> HashSet<String> {
        let lines = self.body.lines.iter();
        lines.filter_map(|line| Some(folded(marked_control(&line.text, options)?.1.target()?).into_owned())).collect()
    }

    fn take_mark(&mut self, at: usize, named: &HashSet<String>) {
        let line = &mut self.body.lines[at];
        let Some(mark) = mark_of(&line.text).filter(|mark| named.contains(&*folded(mark))) else { return };
        self.body.marks.push((mark.to_owned(), at));
        line.text = line.text.replacen(mark, &" ".repeat(mark.len()), 1).into();
    }

    /// Gives the position of the statement's last line.
    fn control(&mut self, at: usize, keyword: Keyword, setting: Setting, options: &Options) -> usize {
        self.body.lines[at].step = match keyword {
            Keyword::Macro => return self.definition(at, options),
            Keyword::If | Keyword::While => {
                self.open.push((at, keyword));
                Step::Nothing
            }
            Keyword::Else => {
                if self.close(at, &[Keyword::If], "ELSE", "IF").is_some() {
                    self.open.push((at, keyword));
                }
                Step::Nothing
            }
            Keyword::ElseIf => {
                let help = "write ELSE, then the IF on a line of its own, and give each IF an ENDIF";
                self.flaws.push((at, Mistake::error("", "ELSE cannot have a condition").help(help)));
                Step::Nothing
            }
            Keyword::Endif => {
                self.close(at, &[Keyword::If, Keyword::Else], "ENDIF", "IF");
                Step::Nothing
            }
            Keyword::Endw => self.close(at, &[Keyword::While], "ENDW", "WHILE").map_or(Step::Nothing, Step::Jump),
            Keyword::Mend if setting != Setting::Macro => {
                self.flaws.push((at, Mistake::error("", "this MEND has no MACRO").help("start with `NAME MACRO`")));
                Step::Nothing
            }
            Keyword::Mend | Keyword::Mexit => Step::Exit,
            Keyword::Set => Step::Set,
            Keyword::Lcl => Step::Local,
            Keyword::Gbl => Step::Global,
            Keyword::Mnote => Step::Note,
            Keyword::Aif => Step::JumpIf(at),
            Keyword::Ago => Step::Jump(at),
            Keyword::Anop => Step::Nothing,
        };
        at
    }

    /// Makes the innermost open statement jump past `at`, if it is one of `openers`, and gives its position.
    fn close(&mut self, at: usize, openers: &[Keyword], name: &str, opener_name: &str) -> Option<usize> {
        let Some((start, opener)) = self.open.pop_if(|(_, keyword)| openers.contains(keyword)) else {
            let mut error = Mistake::error("", format!("this {name} has no {opener_name}"));
            if let Some(&(start, keyword)) = self.open.last() {
                let line = self.body.lines[start].number;
                error = error.help(format!("line {line} needs its {} first", closer_of(keyword)));
            }
            self.flaws.push((at, error));
            return None;
        };
        // ENDIF is visited, since it may have a label.
        let past = if name == "ENDIF" { at } else { at + 1 };
        self.body.lines[start].step = if opener == Keyword::Else { Step::Jump(past) } else { Step::JumpUnless(past) };
        Some(start)
    }

    fn definition(&mut self, start: usize, options: &Options) -> usize {
        let lines = &mut self.body.lines[start..];
        let length = length_of_definition(lines, options);
        lines.iter_mut().take(length.unwrap_or(usize::MAX)).for_each(|line| line.step = Step::Defined);
        let Some(length) = length else {
            let is_end = |line: &&BodyLine| {
                marked_control(&line.text, options).is_some_and(|(_, found)| found.keyword == Keyword::Mend)
            };
            let help = match lines.iter().filter(is_end).find_map(|line| Some((mark_of(&line.text)?, line.number))) {
                Some((mark, number)) => format!("line {number} is a comment, since no AIF or AGO names {mark}"),
                None => "end the definition with MEND".to_owned(),
            };
            self.flaws.push((start, Mistake::error("", "this MACRO has no MEND").help(help)));
            return self.body.lines.len();
        };
        let end = start + length - 1;
        lines[0].step = Step::Define { end };
        end
    }

    fn finish(mut self, branches: Vec<(usize, Option<String>)>) -> (Body, Vec<Flaw>) {
        for (at, keyword) in self.open {
            self.flaws.push((at, Mistake::error("", format!("this block has no {}", closer_of(keyword)))));
        }
        let mut marks = HashMap::new();
        for (mark, at) in &self.body.marks {
            if marks.insert(folded(mark), *at).is_some() {
                let error = Mistake::error("", format!("the sequencing symbol {mark} is defined twice"));
                self.flaws.push((*at, error.help("rename one, or put a space after the dot of a comment")));
            }
        }
        for (at, name) in branches {
            match (name.as_ref().and_then(|name| marks.get(&folded(name))), &mut self.body.lines[at].step) {
                (Some(&place), Step::Jump(target) | Step::JumpIf(target)) => *target = place,
                _ => self.flaws.push((at, missing_target(name))),
            }
        }
        (self.body, self.flaws)
    }
}

fn closer_of(opener: Keyword) -> &'static str {
    if opener == Keyword::While { "ENDW" } else { "ENDIF" }
}

fn missing_target(name: Option<String>) -> Mistake<'static> {
    match name {
        Some(name) => Mistake::error("", format!("no line of this macro starts with {name}")),
        None => {
            Mistake::error("", "the sequencing symbol is missing").help("write `AGO .NAME` or `AIF (A EQ B) .NAME`")
        }
    }
}

fn mark_of(line: &str) -> Option<&str> {
    control::sequencing_symbol(syntax::without_line_number(line).trim_start())
}

/// A macro-time statement, and the word before it that may be a sequencing symbol.
fn marked_control<'a>(line: &'a str, options: &Options) -> Option<(Option<&'a str>, Control<'a>)> {
    let mark = mark_of(line);
    let start = mark.and_then(|mark| syntax::position(mark, line)).map_or(0, |bytes| bytes.end);
    Some((mark, Control::of(&line[start..], Setting::Macro, options)?))
}

/// How many lines there are up to the MEND that matches the first.
fn length_of_definition(lines: &[BodyLine], options: &Options) -> Option<usize> {
    let mut named = HashSet::new();
    let mut depth = 1_usize;
    for (index, line) in lines.iter().enumerate().skip(1) {
        let Some((mark, control)) = marked_control(&line.text, options) else { continue };
        named.extend(control.target().map(folded));
        match control.keyword {
            _ if mark.is_some_and(|mark| !named.contains(&folded(mark))) => {}
            Keyword::Macro => depth += 1,
            Keyword::Mend if depth == 1 => return Some(index + 1),
            Keyword::Mend => depth -= 1,
            _ => {}
        }
    }
    None
}
