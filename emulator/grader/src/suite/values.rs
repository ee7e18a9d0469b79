//! The ways to write bytes, registers and memory in a suite.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use sicemu_isa::{Address, Diagnostic, Dialect, Float, Register, Word, text};
use toml::de::DeValue;

use super::document::Item;

const BYTES_EXAMPLE: &str = "\"text\", { hex = \"00FF\" }, { file = \"in.txt\" } or [0, 255]";

/// A file is read for each run, so that a large suite need not lie in memory.
#[derive(Clone)]
pub(crate) enum Bytes {
    Given(Arc<[u8]>),
    File(PathBuf),
}

impl Bytes {
    /// A plain string is text.
    pub(super) fn read(item: &Item) -> Result<Bytes, Diagnostic> {
        if let Some(elements) = item.elements() {
            let byte = |element: &Item| {
                let byte = element.integer().and_then(|number| u8::try_from(number).ok());
                byte.ok_or_else(|| element.error("expected a byte, from 0 to 255"))
            };
            return elements.iter().map(byte).collect::<Result<_, _>>().map(Bytes::Given);
        }
        let error = || item.error("expected some bytes").help(format!("write {BYTES_EXAMPLE}"));
        if item.value().is_str() {
            return Ok(Bytes::Given(item.text()?.as_bytes().into()));
        }
        let entries = item.entries(BYTES_EXAMPLE).map_err(|_| error())?;
        let mut forms = entries.iter().map(|entry| match entry.key() {
            "text" => entry.text().map(|text| Bytes::Given(text.as_bytes().into())),
            "hex" => hex(entry).map(|bytes| Bytes::Given(bytes.into())),
            "file" => entry.file().map(Bytes::File),
            _ => Err(entry.unknown_key(&["text", "hex", "file"]).detail("note", "a device's options go in `devices`")),
        });
        match (forms.next().transpose()?, forms.next().transpose()?) {
            (Some(bytes), None) => Ok(bytes),
            _ => Err(error()),
        }
    }

    pub(crate) fn file(&self) -> Option<&Path> {
        if let Bytes::File(path) = self { Some(path) } else { None }
    }

    pub(crate) fn load(&self) -> Result<Arc<[u8]>, Diagnostic> {
        match self {
            Bytes::Given(bytes) => Ok(bytes.clone()),
            Bytes::File(path) => text::read_bytes(path).map(Arc::from),
        }
    }
}

fn hex(item: &Item) -> Result<Vec<u8>, Diagnostic> {
    let digits = item.text()?.chars().filter(|digit| !digit.is_whitespace()).map(|digit| digit.to_digit(16));
    let digits = digits.collect::<Option<Vec<_>>>().filter(|digits| digits.len() % 2 == 0).ok_or_else(|| {
        item.error("expected hex, with two digits for each byte")
            .help("a word is a number without quotes, and characters are { text = \"abc\" }")
    })?;
    Ok(digits.chunks(2).map(|pair| (pair[0] << 4 | pair[1]) as u8).collect())
}

/// How a value was written, and so how a difference is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unit {
    Hex,
    Text,
    Word,
    Float,
}

/// Bytes at a label or an address.
pub(crate) struct Stretch {
    /// As it is written.
    pub(crate) place: String,
    /// `None` for a label.
    pub(crate) address: Option<Address>,
    pub(crate) bytes: Bytes,
    pub(crate) unit: Unit,
}

impl Stretch {
    /// A plain string is hex.
    pub(super) fn read(entry: &Item, dialect: Dialect) -> Result<Stretch, Diagnostic> {
        let (bytes, unit) = match entry.value() {
            DeValue::String(_) => (Bytes::Given(hex(entry)?.into()), Unit::Hex),
            DeValue::Table(table) => {
                (Bytes::read(entry)?, if table.contains_key("hex") { Unit::Hex } else { Unit::Text })
            }
            _ => {
                let numbers = entry.elements().unwrap_or_else(|| vec![entry.clone()]);
                let unit =
                    if numbers.iter().any(|number| number.value().is_float()) { Unit::Float } else { Unit::Word };
                let encode = |number| if unit == Unit::Float { float(number, dialect) } else { word(number) };
                (Bytes::Given(numbers.iter().map(encode).collect::<Result<Vec<_>, _>>()?.concat().into()), unit)
            }
        };
        if bytes.load()?.is_empty() {
            return Err(entry.error("expected at least one byte"));
        }
        // No label starts with a digit, and ACC or F1 is likelier to be one than an address.
        let address = entry.key().starts_with(|first: char| first.is_ascii_digit()).then(|| text::address(entry.key()));
        let address = address.transpose().map_err(|expected| entry.key_error(expected))?;
        Ok(Stretch { place: entry.key().to_owned(), address, bytes, unit })
    }
}

/// The register, and its contents as memory would hold them.
pub(super) fn register(entry: &Item, dialect: Dialect) -> Result<(Register, Vec<u8>), Diagnostic> {
    let register = Register::from_name(entry.key()).ok_or_else(|| {
        entry.key_error(format!("`{}` is no register", entry.key())).help("they are A, X, L, B, S, T, F, PC and SW")
    })?;
    let Some(digits) = entry.value().as_str() else {
        return Ok((register, if register == Register::F { float(entry, dialect) } else { word(entry) }?));
    };
    let length = if register == Register::F { 2 * Word::BYTES } else { Word::BYTES };
    let digits = digits.strip_prefix("0x").unwrap_or(digits);
    // Zeros in front would change a float's exponent.
    let (fits, how_many) = match register {
        Register::F => (digits.len() == 2 * length, "exactly"),
        _ => (digits.len() <= 2 * length, "up to"),
    };
    let number = u64::from_str_radix(digits, 16).ok().filter(|_| fits);
    let error = || entry.error(format!("expected {how_many} {} hex digits, or a number without quotes", 2 * length));
    Ok((register, number.ok_or_else(error)?.to_be_bytes()[size_of::<u64>() - length..].to_vec()))
}

fn word(item: &Item) -> Result<Vec<u8>, Diagnostic> {
    let number = item.integer().filter(|number| (-(1 << 23)..1 << 24).contains(number));
    let word = number.map(|number| Word::wrapping(number).to_bytes().into());
    word.ok_or_else(|| item.error("expected a word, from -8388608 to 16777215"))
}

fn float(item: &Item, dialect: Dialect) -> Result<Vec<u8>, Diagnostic> {
    let float = item.real().and_then(|real| Float::from_value(real, dialect));
    float.map(|float| float.to_bytes().into()).ok_or_else(|| item.error("expected a number that fits in a float"))
}
