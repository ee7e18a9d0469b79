//! A macro: its prototype, its variables and its body.

use std::rc::Rc;

use foldhash::HashMap;

use super::body::{Body, BodyLine, Flaw, Step};
use super::control::Setting;
use super::{arguments, folded};
use crate::Options;
use crate::mistake::Mistake;
use crate::source::FileId;
use crate::syntax::{self, Cursor, Words};

/// Each takes a look at the whole body.
const CHECKED_PARAMETERS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    /// `NAME MACRO parameters`.
    Beck,
    /// MACRO, and then the prototype.
    Dhamdhere,
}

/// The head of a definition, as written.
pub(super) struct Prototype<'a> {
    style: Style,
    /// The position of its line in the definition.
    pub(super) position: usize,
    /// A parameter that receives the label of the call.
    label: &'a str,
    pub(super) name: &'a str,
    pub(super) parameters: &'a str,
}

impl<'a> Prototype<'a> {
    /// `lines` run from MACRO to MEND.
    pub(super) fn of(lines: &'a [BodyLine], options: &Options) -> Prototype<'a> {
        let (name, operand) = (lines[0].label(), lines[0].operand());
        let mut prototype = Prototype { style: Style::Beck, position: 0, label: "", name, parameters: operand };
        if !name.is_empty() {
            return prototype;
        }
        let is_parameter = |word: &str| word.starts_with(options.parameter_sign);
        let is_over = |text: &str| text.is_empty() || options.starts_comment(text);
        let mut words = Words::of(operand);
        if !syntax::is_name(words.first) || !(is_over(words.after_first) || is_parameter(words.after_first)) {
            let has_text = |line: &BodyLine| !is_over(syntax::without_line_number(&line.text).trim_start());
            let Some(index) = lines[1..lines.len() - 1].iter().position(has_text) else { return prototype };
            (prototype.style, prototype.position) = (Style::Dhamdhere, index + 1);
            words = Words::of(&lines[index + 1].text);
        }
        let has_label = is_parameter(words.first) && !words.second.is_empty() && !is_parameter(words.second);
        let fields = if has_label { words.with_label(None) } else { words.without_label(None) };
        Prototype { label: fields.label, name: fields.name, parameters: fields.operand, ..prototype }
    }

    pub(super) fn has_parameters(&self, options: &Options) -> bool {
        self.parameters.starts_with(options.parameter_sign)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Positional,
    Keyword,
    Label,
    Local,
    Global,
    /// A parameter or variable of the call that defined this macro, with the value that it had then.
    Captured,
}

#[derive(Debug)]
pub(super) struct Variable {
    /// Without its sign.
    pub(super) name: String,
    pub(super) kind: Kind,
    pub(super) initial: String,
}

#[derive(Debug)]
pub(super) struct Definition {
    pub(super) name: String,
    pub(super) style: Style,
    pub(super) file: FileId,
    /// The parameters come first, in their order.
    pub(super) variables: Vec<Variable>,
    pub(super) parameter_count: usize,
    slots: HashMap<String, usize>,
    pub(super) body: Rc<Body>,
    /// Its errors have been told, and a call makes nothing.
    pub(super) is_flawed: bool,
}

impl Definition {
    /// `lines` run from MACRO to MEND, and the flaws' positions count from the first.
    pub(super) fn new(
        lines: &[BodyLine],
        prototype: &Prototype,
        file: FileId,
        options: &Options,
    ) -> (Definition, Vec<Flaw>) {
        let first = prototype.position + 1;
        let body_lines = lines[first..].iter().map(|line| BodyLine::new(&line.text, line.number)).collect();
        let (body, flaws) = Body::new(body_lines, Setting::Macro, options);
        let mut flaws: Vec<Flaw> = flaws.into_iter().map(|(at, mistake)| (first + at, mistake)).collect();
        let mut definition = Definition {
            name: prototype.name.to_owned(),
            style: prototype.style,
            file,
            variables: Vec::new(),
            parameter_count: 0,
            slots: HashMap::default(),
            body: Rc::new(body),
            is_flawed: false,
        };
        if let Err(mistake) = definition.add_parameters(prototype, options) {
            flaws.push((prototype.position, mistake.about("")));
        }
        definition.add_variables(options.parameter_sign);
        definition.is_flawed = flaws.iter().any(|(_, mistake)| mistake.message.is_error());
        (definition, flaws)
    }

    fn add_parameters<'a>(&mut self, prototype: &Prototype<'a>, options: &Options) -> Result<(), Mistake<'a>> {
        let sign = options.parameter_sign;
        if !syntax::is_name(&self.name) {
            let problem = if self.name.is_empty() { "no name".to_owned() } else { format!("the name `{}`", self.name) };
            return Err(Mistake::error("", format!("a macro cannot have {problem}"))
                .help("write `NAME MACRO`, or MACRO alone with the name on the next line"));
        }
        let (declarations, comment) = arguments::split(prototype.parameters, options)?;
        for declaration in declarations.iter().filter(|_| prototype.has_parameters(options)).filter(|d| !d.is_empty()) {
            let mut cursor = Cursor::new(declaration);
            let name = if cursor.eat(sign) { cursor.name() } else { "" };
            cursor.skip_blanks();
            let kind = if cursor.eat('=') { Kind::Keyword } else { Kind::Positional };
            if name.is_empty() || kind == Kind::Positional && !cursor.rest().is_empty() {
                return Err(Mistake::error("", format!("`{declaration}` is no parameter"))
                    .help(format!("write {sign}NAME, or {sign}NAME=DEFAULT")));
            }
            if !self.add(name, kind, arguments::value(cursor.past_blanks().rest())) {
                return Err(Mistake::error("", format!("the parameter {sign}{name} is declared twice")));
            }
            self.parameter_count += 1;
        }
        if let Some(name) = prototype.label.strip_prefix(sign) {
            self.add(name, Kind::Label, "");
        }
        if comment.starts_with(sign) {
            return Err(
                Mistake::warning("", format!("`{comment}` is read as a comment")).help("put commas between parameters")
            );
        }
        self.check_signs(&declarations, sign)
    }

    /// Warns of a name in the prototype that the body uses, but never with its sign.
    fn check_signs(&self, declarations: &[&str], sign: char) -> Result<(), Mistake<'static>> {
        let code = || self.body.lines.iter().filter(|line| line.step != Step::Comment).map(|line| &*line.text);
        let operands = || code().map(Words::of).flat_map(|words| [words.after_first, words.after_second]);
        let is_bare_operand =
            |name: &str| operands().any(|text| Cursor::new(text.trim_start_matches(['#', '@'])).name() == name);
        let is_signed = |name: &str| code().any(|line| folded(line).contains(&*folded(&format!("{sign}{name}"))));
        let names =
            declarations.iter().take(CHECKED_PARAMETERS).map(|text| Cursor::new(text.trim_start_matches(sign)).name());
        match names.filter(|name| syntax::is_name(name)).find(|name| is_bare_operand(name) && !is_signed(name)) {
            Some(name) => Err(Mistake::warning("", format!("{name} in the body of {} is not a parameter", self.name))
                .help(format!("write {sign}{name}, both here and in the body"))),
            None => Ok(()),
        }
    }

    /// Declarations count for the whole body, wherever they stand.
    fn add_variables(&mut self, sign: char) {
        let body = self.body.clone();
        for (step, kind) in [(Step::Local, Kind::Local), (Step::Global, Kind::Global), (Step::Set, Kind::Local)] {
            for line in body.lines.iter().filter(|line| line.step == step) {
                for name in declared_names(if step == Step::Set { line.label() } else { line.operand() }, sign) {
                    self.add(name, kind, "0");
                }
            }
        }
    }

    /// False if the name is taken.
    pub(super) fn add(&mut self, name: &str, kind: Kind, initial: &str) -> bool {
        let is_new = self.slot(name).is_none();
        if is_new {
            self.slots.insert(folded(name).into_owned(), self.variables.len());
            self.variables.push(Variable { name: name.to_owned(), kind, initial: initial.to_owned() });
        }
        is_new
    }

    /// The position of a name among the variables.
    pub(super) fn slot(&self, name: &str) -> Option<usize> {
        self.slots.get(&*folded(name)).copied()
    }

    pub(super) fn parameters(&self) -> &[Variable] {
        &self.variables[..self.parameter_count]
    }
}

/// The names in `&A,&B`.
pub(super) fn declared_names(list: &str, sign: char) -> Vec<&str> {
    let mut cursor = Cursor::new(list);
    let mut names = Vec::new();
    while (names.is_empty() || cursor.eat_comma()) && cursor.eat(sign) {
        names.push(cursor.name());
    }
    names
}
