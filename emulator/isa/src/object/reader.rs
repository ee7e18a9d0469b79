//! Reads an object file line by line and gathers its records into sections.

use super::settle::Draft;
use super::{Definition, ObjectFile, fields, names, recognise, records};
use crate::{Diagnostic, Place};

/// The caret, and what it becomes when copied from slides and books.
pub(super) const CARETS: [char; 5] = ['^', '\u{2C6}', '\u{2038}', '\u{2227}', '\u{FF3E}'];
/// These separate fields only in a section whose H record uses them so.
pub(super) const OTHER_SEPARATORS: [char; 6] = ['|', ',', '.', '_', '*', ';'];
const QUOTED_CHARS: usize = 100;
/// In one file.
pub const MAX_SECTIONS: usize = 10_000;
/// Of D and R records together: some 80,000 symbols.
const MAX_SYMBOL_BYTES: usize = 1 << 20;

/// Parses `text`, which came from the file called `file` through [`crate::text::decode`].
pub fn read(file: &str, text: &str) -> Result<ObjectFile, Diagnostic> {
    let mut reader = Reader { place: Place { file: file.into(), line: 0 }, ..Reader::default() };
    for (index, line) in text.lines().enumerate() {
        let record = line.trim();
        if record.is_empty() || record.starts_with('.') {
            continue;
        }
        reader.place.line = index + 1;
        reader.check_limits(record).map_err(|error| error.at(&reader.place).help("split the file"))?;
        match reader.record(record) {
            Ok(None) => {}
            Ok(Some(draft)) => reader.object.sections.push(draft.settle(&mut reader.object.warnings)?),
            Err(error) => return Err(reader.explain(error, record, text)),
        }
    }
    if let Some(draft) = reader.open {
        return Err(missing_end(&draft)
            .at(reader.place)
            .help("the file may be cut short; if not, add a last line `E`"));
    }
    if reader.object.sections.is_empty() {
        return Err(Diagnostic::error("the file holds no records").at(file).help("assemble the program again"));
    }
    Ok(reader.object)
}

#[derive(Default)]
struct Reader {
    object: ObjectFile,
    open: Option<Draft>,
    separator: Option<char>,
    symbol_bytes: usize,
    place: Place,
}

impl Reader {
    fn check_limits(&mut self, record: &str) -> Result<(), Diagnostic> {
        if self.open.is_some() && record.starts_with(['D', 'd', 'R', 'r']) {
            self.symbol_bytes += record.len();
        }
        if self.symbol_bytes > MAX_SYMBOL_BYTES {
            Err(Diagnostic::error(format!("the D and R records pass the limit of {} MiB", MAX_SYMBOL_BYTES >> 20)))
        } else if self.object.sections.len() == MAX_SECTIONS {
            Err(Diagnostic::error(format!("the file has more sections than the limit of {MAX_SECTIONS}")))
        } else {
            Ok(())
        }
    }

    /// Takes in one record. An E record hands back its section.
    fn record(&mut self, record: &str) -> Result<Option<Draft>, Diagnostic> {
        let mut characters = record.chars();
        let kind = characters.next().unwrap_or_default().to_ascii_uppercase();
        let body = characters.as_str();
        if kind == 'H' {
            self.separator = separator_in(body);
        }
        let body = body.replace(|c: char| c.is_whitespace() || CARETS.contains(&c) || Some(c) == self.separator, " ");
        let line = self.place.line;
        match (kind, &mut self.open) {
            ('H', None) => {
                let mut section = records::header(&body)?;
                section.place = self.place.clone();
                self.open = Some(Draft { section, reference_records: Vec::new(), end_line: line });
            }
            ('H', Some(draft)) => return Err(missing_end(draft)),
            ('D', Some(draft)) => {
                let pairs = names::definitions(&body, &draft.section)?.into_iter();
                draft.section.definitions.extend(pairs.map(|(name, address)| Definition { name, address, line }));
            }
            ('R', Some(draft)) => draft.reference_records.push((line, body)),
            ('T', Some(draft)) => {
                let (text, modifications, doubt) = records::text(&body, line)?;
                self.object.warnings.extend(doubt.map(|doubt| doubt.at(&self.place)));
                draft.section.texts.push(text);
                draft.section.modifications.extend(modifications);
            }
            ('M', Some(draft)) => draft.section.modifications.push(records::modification(&body, line)?),
            ('E', Some(draft)) => {
                draft.section.entry = records::end(&body)?;
                draft.end_line = line;
                return Ok(self.open.take());
            }
            (_, None) => return Err(Diagnostic::error("expected the H record that starts a section")),
            _ => return Err(Diagnostic::error(format!("no record starts with `{kind}`"))),
        }
        Ok(None)
    }

    /// Adds the place, the record and its proper form, unless the file is something else altogether.
    fn explain(&self, error: Diagnostic, record: &str, text: &str) -> Diagnostic {
        if self.open.is_none() && self.object.sections.is_empty() {
            if text.contains('\0') {
                return Diagnostic::error("this is a binary file, not a SIC/XE object file")
                    .at(&self.place.file)
                    .help("an object file is text that starts with an H record");
            }
            if recognise::looks_like_source(text) {
                return Diagnostic::error("this looks like assembly source, not an object file")
                    .at(&self.place)
                    .help("`sicemu asm` makes an object file of it");
            }
        }
        let form = match (record.chars().next().map(|kind| kind.to_ascii_uppercase()), &self.open) {
            (Some('H'), Some(_)) => "put a line `E` before this one",
            (_, None) => "an H record is a name, a start address and a length, as in `HPROG  001000000020`",
            (Some('D'), _) => "a D record is pairs of a name and an address, as in `DTABLE 000040TOTAL 000054`",
            (Some('T'), _) => "a T record is an address, a byte count and that many bytes, as in `T001000033F2FFD`",
            (Some('M'), _) => "an M record is an address, half-bytes and perhaps a symbol, as in `M00000405+TABLE`",
            (Some('E'), _) => "an E record is the entry address or nothing, as in `E001000`",
            _ => "records start with H, D, R, T, M or E, and comments with `.`",
        };
        let quoted: String = record.chars().take(QUOTED_CHARS).collect();
        error.at(&self.place).detail("record", quoted).help(form)
    }
}

/// For what follows the letter of an H record.
pub(super) fn separator_in(body: &str) -> Option<char> {
    let separates = |&sign: &char| {
        let fields = body.trim_end().trim_end_matches(sign).rsplit(sign).map(str::trim);
        let ends_in_numbers = fields.clone().take(2).all(|field| fields::hex(field).is_some()) && fields.count() > 2;
        ends_in_numbers || body.starts_with(sign) && body.matches(sign).count() > 2
    };
    OTHER_SEPARATORS.into_iter().find(separates)
}

fn missing_end(draft: &Draft) -> Diagnostic {
    Diagnostic::error(format!("the section that starts on line {} has no E record", draft.section.place.line))
}
