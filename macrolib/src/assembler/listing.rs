//! The listing: each line with its address and bytes, then each section's blocks, symbols and cross references.

use std::fmt::{self, Write};

use sicemu_isa::text::Printable;
use sicemu_isa::{Address, Hex, Word};

use super::symbols::{Meaning, Symbol};
use super::unit::{Action, Statement, Unit};
use super::value::Value;
use crate::source::{FileId, LineId, Role, Source};
use crate::syntax::{self, Directive, Fields, Operation};

const BYTES_PER_ROW: usize = 6;
const USUAL_ROW_BYTES: usize = 80;
const REFERENCES_PER_ROW: usize = 10;
const WIDEST_NAME_COLUMN: usize = 24;

pub(super) fn text(source: &Source, units: &[Unit]) -> String {
    let mut listing = Listing { source, text: String::with_capacity(source.line_count() * USUAL_ROW_BYTES) };
    // Writing to a string cannot fail.
    let _ = listing.lines(units).and_then(|()| units.iter().try_for_each(|unit| listing.tables(unit)));
    listing.text
}

struct Listing<'a> {
    source: &'a Source,
    text: String,
}

impl Listing<'_> {
    fn lines(&mut self, units: &[Unit]) -> fmt::Result {
        let source = self.source;
        self.text.push_str("  line   address  code          source\n");
        let mut statements = units.iter().flat_map(|unit| unit.statements.iter().map(move |s| (unit, s))).peekable();
        let mut own = Vec::new();
        let mut file = FileId::MAIN;
        for line in source.lines().filter(|&line| source[line].role != Role::Hidden) {
            let origin = source[source.anchor(line)].origin;
            if std::mem::replace(&mut file, origin.file) != file {
                writeln!(self.text, "{:32}. file {}", "", Printable(source.file_name(file)))?;
            }
            own.clear();
            own.extend(std::iter::from_fn(|| statements.next_if(|(_, statement)| statement.line == line)));
            let is_literal = |statement: &Statement| matches!(statement.action, Action::Literal(..));
            write!(self.text, "{:6}", origin.number)?;
            self.text.push_str(if source.is_generated(line) { "+  " } else { "   " });
            self.line(line, own.iter().find(|(_, statement)| !is_literal(statement)).copied())?;
            for &(unit, statement) in &own {
                if let Action::Literal(name, _) = statement.action {
                    write!(self.text, "{:9}", "")?;
                    let fields = Fields { label: "*", name, ..Fields::default() };
                    self.row(Some(statement.address()), unit.bytes_of(statement), fields)?;
                }
            }
        }
        Ok(())
    }

    fn line(&mut self, line: LineId, own: Option<(&Unit, &Statement)>) -> fmt::Result {
        let (text, fields) = (self.source.text(line), self.source.fields(line));
        match (self.source[line].role, own) {
            (Role::Statement, Some((unit, statement))) => {
                self.row(shown_address(unit, statement, fields), unit.bytes_of(statement), fields)
            }
            (Role::Call | Role::Include, _) => {
                self.row(None, &[], Fields { label: &format!(".{}", fields.label), ..fields })
            }
            _ => {
                let label = &without_tabs(syntax::without_line_number(text));
                self.row(None, &[], Fields { label, ..Fields::default() })
            }
        }
    }

    fn row(&mut self, address: Option<Address>, bytes: &[u8], fields: Fields) -> fmt::Result {
        const BLANK_COLUMNS: &str = "                       ";
        let (start, mut rows) = (self.text.len(), bytes.chunks(BYTES_PER_ROW));
        if let Some(address) = address {
            write!(self.text, "{address}   {}", Hex(rows.next().unwrap_or_default()))?;
        }
        self.text.push_str(&BLANK_COLUMNS[self.text.len() - start..]);
        fields.write(&mut self.text);
        if !self.text[start..].bytes().fold(true, |is_plain, byte| is_plain & matches!(byte, b' '..=b'~')) {
            let row = self.text.split_off(start);
            write!(self.text, "{}", Printable(&row))?;
        }
        self.end_row();
        let addresses = (1..).map(|row| address.unwrap_or_default().after(row * BYTES_PER_ROW));
        rows.zip(addresses).try_for_each(|(bytes, address)| writeln!(self.text, "{:9}{address}   {}", "", Hex(bytes)))
    }

    fn tables(&mut self, unit: &Unit) -> fmt::Result {
        let width = unit.symbols.names().map(str::len).max().unwrap_or(0).clamp(8, WIDEST_NAME_COLUMN);
        let extent = unit.extent();
        let name = if unit.name.is_empty() { "(no name)" } else { unit.name };
        let length = extent.end.distance_from(extent.start);
        writeln!(self.text, "\nSection {name}: start {}, length {length:06X} ({length} bytes)", extent.start)?;
        if unit.blocks.len() > 1 {
            writeln!(self.text, "\n  {:width$}  start   length", "block")?;
            for block in &unit.blocks {
                let (name, extent) = (if block.name.is_empty() { "(first)" } else { block.name }, &block.extent);
                writeln!(
                    self.text,
                    "  {name:width$}  {}  {:06X}",
                    extent.start,
                    extent.end.distance_from(extent.start)
                )?;
            }
        }
        let mut uses = unit.uses.clone();
        uses.iter_mut().for_each(|(_, line)| *line = self.source.anchor(*line));
        uses.sort_unstable();
        uses.dedup();
        let mut symbols: Vec<_> = unit.symbols.named().collect();
        symbols.sort_unstable_by_key(|(_, symbol)| symbol.name);
        writeln!(self.text, "\n  {:width$}  value   type      defined  used", "symbol")?;
        for (id, symbol) in symbols {
            let value = unit.value_of(id).unwrap_or_default();
            let (kind, defined) = (kind(symbol, &value), LineNumber(self.source, self.source.anchor(symbol.line)));
            write!(self.text, "  {:width$}  {}  {kind:8}  {defined:7} ", symbol.name, Word::wrapping(value.number))?;
            let own = uses[uses.partition_point(|&(used, _)| used < id)..].iter().take_while(|&&(used, _)| used == id);
            for (index, &(_, line)) in own.enumerate() {
                if index > 0 && index % REFERENCES_PER_ROW == 0 {
                    write!(self.text, "\n{:1$}", "", width + 30)?;
                }
                write!(self.text, " {}", LineNumber(self.source, line))?;
            }
            self.end_row();
        }
        Ok(())
    }

    fn end_row(&mut self) {
        self.text.truncate(self.text.trim_ascii_end().len());
        self.text.push('\n');
    }
}

/// An EQU shows its value, and a directive that is nowhere in memory shows nothing.
fn shown_address(unit: &Unit, statement: &Statement, fields: Fields) -> Option<Address> {
    use Directive::*;
    match (&statement.action, fields.operation) {
        (&Action::Equate(symbol), _) => Some(Address::default().offset(unit.value_of(symbol)?.number)),
        (_, Some(Operation::Directive(Base | Nobase | Extdef | Extref | Ltorg | End | Org) | Operation::PoolLine)) => {
            (!fields.label.is_empty()).then(|| statement.address())
        }
        _ => Some(statement.address()),
    }
}

fn kind(symbol: &Symbol, value: &Value) -> &'static str {
    match symbol.meaning {
        Meaning::SectionName => "section",
        _ if symbol.exported_by.is_some() => "EXTDEF",
        _ if value.is_external() => "external",
        _ if value.is_absolute() => "absolute",
        _ => "relative",
    }
}

fn without_tabs(line: &str) -> String {
    let mut pieces = line.split('\t');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| {
        let gap = 8 - text.len() % 8;
        text + &" ".repeat(gap) + piece
    })
}

/// With the file's name, unless that is the program's own.
struct LineNumber<'a>(&'a Source, LineId);

impl fmt::Display for LineNumber<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0[self.1].origin {
            origin if origin.file == FileId::MAIN => origin.number.fmt(f),
            _ => f.pad(&Printable(&self.0.place(self.1).to_string()).to_string()),
        }
    }
}
