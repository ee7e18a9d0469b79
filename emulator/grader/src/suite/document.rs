//! A suite's TOML, with a place for every key and value.

use std::ops::Range;
use std::path::{Path, PathBuf};

use sicemu_isa::{Diagnostic, text, toml_text};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

pub(super) struct Document<'a> {
    path: &'a Path,
    text: &'a str,
}

/// A value, with its key or with that of its array.
#[derive(Clone)]
pub(super) struct Item<'a> {
    document: &'a Document<'a>,
    key: &'a Spanned<std::borrow::Cow<'a, str>>,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Document<'a> {
    pub(super) fn new(path: &'a Path, text: &'a str) -> Document<'a> {
        Document { path, text }
    }

    pub(super) fn parse(&self) -> Result<DeTable<'a>, Diagnostic> {
        toml_text::check_size(&self.path.to_string_lossy(), self.text)?;
        DeTable::parse(self.text).map(Spanned::into_inner).map_err(|error| {
            let usual = "the suite comes first, as in `sicemu test suite.toml prog.asm`, and has lines such as `name = \"sums\"`";
            toml_text::syntax_error(&self.path.to_string_lossy(), self.text, error.message(), error.span(), usual)
        })
    }

    /// In the order in which they are written.
    pub(super) fn entries(&'a self, table: &'a DeTable<'a>) -> Vec<Item<'a>> {
        let mut entries: Vec<_> = table.iter().map(|(key, value)| Item { document: self, key, value }).collect();
        entries.sort_by_key(|entry| entry.key.span().start);
        entries
    }

    fn mark(&self, message: Diagnostic, span: Range<usize>) -> Diagnostic {
        toml_text::mark(message, &self.path.to_string_lossy(), self.text, span)
    }
}

impl<'a> Item<'a> {
    pub(super) fn key(&self) -> &'a str {
        self.key.get_ref()
    }

    pub(super) fn value(&self) -> &'a DeValue<'a> {
        self.value.get_ref()
    }

    pub(super) fn mark(&self, message: Diagnostic) -> Diagnostic {
        self.document.mark(message, self.value.span())
    }

    pub(super) fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.mark(Diagnostic::error(message))
    }

    pub(super) fn key_error(&self, message: impl Into<String>) -> Diagnostic {
        self.document.mark(Diagnostic::error(message), self.key.span())
    }

    pub(super) fn unknown_key(&self, known: &[&str]) -> Diagnostic {
        let error = self.key_error(format!("unknown key `{}`", self.key()));
        error.suggest(self.key(), known.iter().copied()).detail("keys", known.join(", "))
    }

    /// `example` shows such a table.
    pub(super) fn entries(&self, example: &str) -> Result<Vec<Item<'a>>, Diagnostic> {
        let table = self.value().as_table();
        let error = || self.error("expected a table").help(format!("write {example}"));
        table.map(|table| self.document.entries(table)).ok_or_else(error)
    }

    pub(super) fn elements(&self) -> Option<Vec<Item<'a>>> {
        Some(self.value().as_array()?.iter().map(|value| Item { value, ..*self }).collect())
    }

    pub(super) fn text(&self) -> Result<&'a str, Diagnostic> {
        self.value().as_str().ok_or_else(|| self.error("expected text in quotes"))
    }

    pub(super) fn flag(&self) -> Result<bool, Diagnostic> {
        self.value().as_bool().ok_or_else(|| self.error("expected true or false"))
    }

    pub(super) fn integer(&self) -> Option<i64> {
        self.value().as_integer().and_then(|integer| i64::from_str_radix(integer.as_str(), integer.radix()).ok())
    }

    pub(super) fn real(&self) -> Option<f64> {
        let real = self.value().as_float().and_then(|float| float.as_str().parse().ok());
        real.or(self.integer().map(|integer| integer as f64)).filter(|real| real.is_finite())
    }

    /// A whole number, which may also be written `1e6` or `"20k"`.
    pub(super) fn count(&self) -> Result<u64, Diagnostic> {
        let whole = || self.real().filter(|real| real.fract() == 0.0).map(|real| real as i64);
        let number = self.integer().or_else(whole).and_then(|number| u64::try_from(number).ok());
        let count = number.or_else(|| text::count(self.value().as_str()?).ok());
        count.ok_or_else(|| self.error("expected a whole number, such as 5000 or \"20k\""))
    }

    pub(super) fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T, Diagnostic> {
        let (word, names) = (self.value().as_str().unwrap_or_default(), choices.iter().map(|(name, _)| *name));
        let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
        found.map(|&(_, choice)| choice).ok_or_else(|| {
            let quoted: Vec<_> = names.clone().map(|name| format!("\"{name}\"")).collect();
            self.error(format!("expected one of {}", quoted.join(", "))).suggest(word, names)
        })
    }

    /// Relative to the suite. A name written on Windows works anywhere.
    pub(super) fn path(&self) -> Result<PathBuf, Diagnostic> {
        let name = self.text()?;
        if name.is_empty() || name.contains(char::is_control) {
            return Err(self
                .error("this is no file's name")
                .help("write / between folders, since \\ starts an escape"));
        }
        Ok(self.document.path.parent().unwrap_or(Path::new("")).join(name.replace('\\', "/")))
    }

    /// The same for a file that every case can read anew.
    pub(super) fn file(&self) -> Result<PathBuf, Diagnostic> {
        let path = self.path()?;
        match path.metadata() {
            Ok(file) if file.is_file() && file.len() <= text::MAX_FILE_BYTES => Ok(path),
            Ok(file) if file.is_file() => {
                Err(self.error(format!("the file is larger than the limit of {} MiB", text::MAX_FILE_BYTES >> 20)))
            }
            _ => Err(self
                .error(format!("there is no file {}", path.display()))
                .help("a name counts from the suite's folder")),
        }
    }
}
