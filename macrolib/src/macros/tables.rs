//! The macro processor's tables, drawn as Beck or Dhamdhere draws them, by the style of each definition.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Write;
use std::rc::Rc;

use sicemu_isa::text::Printable;

use super::body::{BodyLine, Step};
use super::control;
use super::definition::{Definition, Kind, Style, Variable};
use crate::Options;
use crate::source::{LineId, Source};
use crate::syntax::{self, Cursor, Operation, Words};

struct Call {
    definition: Rc<Definition>,
    at_start: Vec<String>,
    at_end: Vec<String>,
}

#[derive(Default)]
pub(crate) struct Tables {
    definitions: Vec<Rc<Definition>>,
    known: HashSet<*const Definition>,
    calls: BTreeMap<LineId, Call>,
}

const LINE_HEADINGS: &[&str] = &["#", "label", "operation", "operand"];
/// A longer value of an outer macro is shown by its name, since a line can use it any number of times.
const LONGEST_CAPTURED: usize = 80;

type Rows = Vec<Vec<String>>;

macro_rules! row {
    ($($cell:expr),*) => { vec![$($cell.to_string()),*] };
}

impl Tables {
    pub(super) fn add_definition(&mut self, definition: &Rc<Definition>) {
        if self.known.insert(Rc::as_ptr(definition)) {
            self.definitions.push(definition.clone());
        }
    }

    pub(super) fn add_call(&mut self, line: LineId, definition: &Rc<Definition>, values: &[String]) {
        self.add_definition(definition);
        self.calls.insert(line, Call { definition: definition.clone(), at_start: values.to_vec(), at_end: Vec::new() });
    }

    pub(super) fn end_call(&mut self, line: LineId, values: Vec<String>) {
        self.calls.entry(line).and_modify(|call| call.at_end = values);
    }

    pub(super) fn draw(&self, source: &Source, options: &Options) -> String {
        let mut page = Page(String::new());
        let of_style =
            |style| self.definitions.iter().filter(move |definition| definition.style == style).map(|d| &**d);
        page.beck(of_style(Style::Beck), options.parameter_sign);
        page.dhamdhere(of_style(Style::Dhamdhere), options.parameter_sign);
        for (&line, Call { definition, at_start, at_end }) in &self.calls {
            let call = format!("`{}` at {}", syntax::squeezed(source.text(line)), source.place(line));
            let values = |values: &[String], is_wanted: fn(&Variable) -> bool| -> Rows {
                let wanted = definition.variables.iter().zip(values).filter(|(variable, _)| is_wanted(variable));
                wanted.zip(1..).map(|((variable, value), number)| row![number, variable.name, value]).collect()
            };
            let name = if definition.style == Style::Beck { "ARGTAB" } else { "APTAB" };
            page.table(&format!("{name} for {call}"), &["#", "parameter", "value"], values(at_start, is_parameter));
            if definition.style == Style::Dhamdhere {
                let locals = values(at_end, |variable| variable.kind == Kind::Local);
                page.table(&format!("EVTAB after {call}"), &["#", "variable", "value"], locals);
            }
        }
        page.0
    }
}

fn is_parameter(variable: &Variable) -> bool {
    matches!(variable.kind, Kind::Positional | Kind::Keyword | Kind::Label)
}

fn is_expansion_variable(variable: &Variable) -> bool {
    matches!(variable.kind, Kind::Local | Kind::Global)
}

struct Page(String);

impl Page {
    fn beck<'a>(&mut self, definitions: impl Iterator<Item = &'a Definition>, sign: char) {
        let (mut names, mut lines) = (Rows::new(), Rows::new());
        for definition in definitions {
            let first = lines.len() + 1;
            let declared = definition.parameters().iter().map(|parameter| match parameter.kind {
                Kind::Keyword => format!("{sign}{}={}", parameter.name, parameter.initial),
                _ => format!("{sign}{}", parameter.name),
            });
            lines.push(row![first, "", definition.name, declared.collect::<Vec<_>>().join(",")]);
            for (at, line) in stored_lines(definition) {
                let positional =
                    |slot: usize| is_parameter(&definition.variables[slot]).then(|| format!("?{}", slot + 1));
                let mark = definition.body.marks.iter().find(|&&(_, marked)| marked == at).map_or("", |(mark, _)| mark);
                let [label, name, operand] =
                    fields_of(line).map(|field| in_notation(definition, field, sign, positional, |_| None));
                lines.push(row![lines.len() + 1, format!("{mark}{label}"), name, operand]);
            }
            names.push(row![definition.name, first, lines.len()]);
        }
        self.table("NAMTAB", &["name", "first", "last"], names);
        self.table("DEFTAB", LINE_HEADINGS, lines);
    }

    fn dhamdhere<'a>(&mut self, definitions: impl Iterator<Item = &'a Definition>, sign: char) {
        let [mut mnt, mut pntab, mut evntab, mut ssntab, mut kpdtab, mut sstab, mut mdt] = [const { Rows::new() }; 7];
        for definition in definitions {
            let (name, marks) = (&definition.name, &definition.body.marks);
            let all = |is_wanted: fn(&Variable) -> bool| definition.variables.iter().filter(move |v| is_wanted(v));
            let keywords = || all(|variable| variable.kind == Kind::Keyword);
            let pointer = |count: usize, table: &Rows| if count == 0 { 0 } else { table.len() + 1 };
            let (keyword_count, first_mark) = (keywords().count(), sstab.len() + 1);
            mnt.push(row![
                name,
                all(is_parameter).count() - keyword_count,
                keyword_count,
                all(is_expansion_variable).count(),
                mdt.len() + 1,
                pointer(keyword_count, &kpdtab),
                pointer(marks.len(), &sstab)
            ]);
            pntab.extend(all(is_parameter).zip(1..).map(|(parameter, number)| row![name, number, parameter.name]));
            evntab.extend(
                all(is_expansion_variable).zip(1..).map(|(variable, number)| row![name, number, variable.name]),
            );
            ssntab.extend(marks.iter().zip(1..).map(|((mark, _), number)| row![name, number, &mark[1..]]));
            for keyword in keywords() {
                kpdtab.push(row![kpdtab.len() + 1, keyword.name, keyword.initial]);
            }
            let first_variable = all(is_parameter).count();
            let variable = |slot: usize| match slot.checked_sub(first_variable) {
                None => Some(format!("(P,{})", slot + 1)),
                Some(index) => Some(format!("(E,{})", index + 1)),
            };
            let mark = |wanted: &str| {
                let index = marks.iter().position(|(mark, _)| mark.eq_ignore_ascii_case(wanted))?;
                Some(format!("(S,{})", first_mark + index))
            };
            for (at, line) in stored_lines(definition) {
                if marks.iter().any(|&(_, marked)| marked == at) {
                    sstab.push(row![sstab.len() + 1, mdt.len() + 1]);
                }
                if !matches!(line.step, Step::Local | Step::Global) {
                    let [label, name, operand] =
                        fields_of(line).map(|field| in_notation(definition, field, sign, variable, mark));
                    mdt.push(row![mdt.len() + 1, label, name, operand]);
                }
            }
        }
        self.table("MNT", &["name", "#PP", "#KP", "#EV", "MDTP", "KPDTP", "SSTP"], mnt);
        self.table("PNTAB", &["macro", "#", "parameter"], pntab);
        self.table("EVNTAB", &["macro", "#", "variable"], evntab);
        self.table("SSNTAB", &["macro", "#", "symbol"], ssntab);
        self.table("KPDTAB", &["#", "parameter", "default"], kpdtab);
        self.table("SSTAB", &["#", "MDT entry"], sstab);
        self.table("MDT", LINE_HEADINGS, mdt);
    }

    /// An empty table is left out.
    fn table(&mut self, title: &str, headings: &[&str], mut rows: Rows) {
        const WIDEST_COLUMN: usize = 40;
        if rows.is_empty() {
            return;
        }
        rows.insert(0, headings.iter().map(|&heading| heading.to_owned()).collect());
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..headings.len()).map(|column| width(column).min(WIDEST_COLUMN)).collect();
        let _ = writeln!(self.0, "\n{}", Printable(title));
        for row in &rows {
            let cells: String = row.iter().zip(&widths).map(|(cell, width)| format!("  {cell:width$}")).collect();
            let _ = writeln!(self.0, "{}", Printable(cells.trim_end()));
        }
    }
}

/// Comment lines are not stored.
fn stored_lines(definition: &Definition) -> impl Iterator<Item = (usize, &BodyLine)> {
    let lines = definition.body.lines.iter().enumerate();
    lines.filter(|(_, line)| line.step != Step::Comment && !syntax::is_over(syntax::without_line_number(&line.text)))
}

/// Before substitution an operation may be a parameter, so the columns have to say where the label is.
fn fields_of(line: &BodyLine) -> [&str; 3] {
    let words = Words::of(&line.text);
    let is_known = |word| Operation::built_in(word).is_some();
    let has_label = match line.step {
        Step::Model | Step::Defined if words.is_indented => !is_known(words.first) && is_known(words.second),
        Step::Model | Step::Defined => !is_known(words.first) && !words.second.is_empty(),
        _ => !line.label().is_empty(),
    };
    let fields = if has_label { words.with_label(None) } else { words.without_label(None) };
    [fields.label, fields.name, fields.operand]
}

/// `field` with its variables and sequencing symbols in a table's notation, where that has one for them.
fn in_notation(
    definition: &Definition,
    field: &str,
    sign: char,
    variable: impl Fn(usize) -> Option<String>,
    mark: impl Fn(&str) -> Option<String>,
) -> String {
    let mut cursor = Cursor::new(field);
    let mut text = String::new();
    while !cursor.rest().is_empty() {
        let mut ahead = cursor;
        let replacement = match control::sequencing_symbol(cursor.rest()) {
            Some(symbol) => mark(ahead.advance(symbol.len())),
            _ if ahead.eat(sign) => definition.slot(ahead.name()).and_then(|slot| match &definition.variables[slot] {
                Variable { kind: Kind::Captured, initial, .. } if initial.len() <= LONGEST_CAPTURED => {
                    Some(initial.clone())
                }
                Variable { kind: Kind::Captured, .. } => None,
                _ => variable(slot),
            }),
            _ => None,
        };
        match replacement {
            Some(replacement) => (text, cursor) = (text + &replacement, ahead),
            None => text.extend(cursor.next_character()),
        }
    }
    text
}
