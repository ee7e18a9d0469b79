//! Users' text: the one place that reads it, however it was saved, and ways to show it and to match it.

use std::fmt::{self, Write};
use std::fs::File;
use std::io::{self, Read};
use std::num::NonZeroU64;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Address, Diagnostic, Model};

/// Several times the object file of a program that fills memory.
#[doc(hidden)]
pub const MAX_FILE_BYTES: u64 = 16 << 20;
/// Comparing two names takes time in the square of their length.
const MAX_MISSPELT_BYTES: usize = 64;
const CTRL_Z: char = '\u{1A}';

/// Reads a file of at most 16 MiB and [`decode`]s it.
pub fn read_file(path: &Path) -> Result<String, Diagnostic> {
    read_bytes(path).map(|bytes| decode(&bytes))
}

#[doc(hidden)]
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    let mut bytes = Vec::new();
    let outcome = File::open(path).and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes));
    let problem = match outcome {
        Ok(length) if length as u64 <= MAX_FILE_BYTES => return Ok(bytes),
        Ok(_) => Diagnostic::error(format!("the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20))
            .help("check that it is the right file, or split it"),
        Err(_) if path.is_dir() => Diagnostic::error("this is a folder").help("name a file in it"),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            Diagnostic::error("there is no such file").help("check the name and the current folder")
        }
        Err(error) => Diagnostic::error(format!("cannot read the file: {error}")),
    };
    Err(problem.at(path.display()))
}

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a mark, and anything else as Windows-1252.
///
/// Lines end in LF in the result, and a final Ctrl-Z or padding with NUL is gone.
pub fn decode(bytes: &[u8]) -> String {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0xFF, 0, 0, 0, ..] => decode_utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0xFF, ..] => decode_utf32(bytes, u32::from_be_bytes),
        _ => guess_encoding(bytes).decode(bytes).0.into_owned(),
    };
    // A mark can stand anywhere once files have been joined.
    let replace = |text: String, (old, new)| if text.contains(old) { text.replace(old, new) } else { text };
    let text = [("\u{FEFF}", ""), ("\r\n", "\n"), ("\r", "\n"), ("\u{2028}", "\n"), ("\u{2029}", "\n")]
        .into_iter()
        .fold(text, replace);
    match text.trim_end().strip_suffix([CTRL_Z, '\0']) {
        Some(body) => body.trim_end_matches([CTRL_Z, '\0']).to_owned(),
        None => text,
    }
}

/// A file does not say which code page it is in. This warns of the first guess in what `data_of` finds in a line.
#[doc(hidden)]
pub fn doubt_about_code_page(path: &Path, data_of: fn(&str) -> &str) -> Option<Diagnostic> {
    let bytes = path.is_file().then(|| read_bytes(path).ok())??;
    if guess_encoding(&bytes) != WINDOWS_1252 || Encoding::for_bom(&bytes).is_some() {
        return None;
    }
    decode(&bytes).lines().zip(1..).find_map(|(line, number)| {
        let guess = data_of(line).chars().find(|character| !character.is_ascii() && !character.is_whitespace())?;
        let warning =
            Diagnostic::warning(format!("the file is not in UTF-8, so `{guess}` is a guess from Windows-1252"));
        Some(warning.at(format_args!("{}:{number}", path.display())).help("save it as UTF-8"))
    })
}

/// A byte-order mark overrides this guess.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=0xFF, 0, ..] => UTF_16LE,
        [0, 1..=0xFF, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        _ => WINDOWS_1252,
    }
}

fn decode_utf32(bytes: &[u8], number: fn([u8; 4]) -> u32) -> String {
    let (units, _) = bytes.as_chunks();
    units.iter().map(|&unit| char::from_u32(number(unit)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Prints text with its control characters escaped, so that it cannot steer a terminal. A tab is a space.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Printable<'a>(pub &'a str);

impl fmt::Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            return f.write_str(self.0);
        }
        self.0.chars().try_for_each(|character| match character {
            '\t' => f.write_char(' '),
            _ if character.is_control() => write!(f, "{}", character.escape_default()),
            _ => f.write_char(character),
        })
    }
}

/// The one of `known` that `wrong` is most likely a misspelling of.
#[doc(hidden)]
pub fn nearest<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wrong = Some(wrong).filter(|wrong| wrong.len() <= MAX_MISSPELT_BYTES)?.to_lowercase();
    let tolerance = (wrong.len() / 3).clamp(1, 3);
    // Of equally near names, one with two letters swapped is the likeliest.
    let has_same_letters = |name: &str| wrong.chars().all(|letter| name.to_lowercase().contains(letter));
    known
        .into_iter()
        .filter(|name| name.len().abs_diff(wrong.len()) <= tolerance)
        .map(|name| (strsim::osa_distance(&wrong, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= tolerance && distance < wrong.len())
        .min_by_key(|&(distance, name)| (distance, !has_same_letters(name), name.len().abs_diff(wrong.len()), name))
        .map(|(_, name)| name)
}

/// A whole number, perhaps with `_` between its digits or k, M or G after them.
#[doc(hidden)]
pub fn count(text: &str) -> Result<u64, String> {
    let suffixes = [('k', 1_000), ('K', 1_000), ('M', 1_000_000), ('G', 1_000_000_000)];
    let scaled = suffixes.into_iter().find_map(|(letter, scale)| Some((text.strip_suffix(letter)?, scale)));
    let (digits, scale) = scaled.unwrap_or((text, 1));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let scale =
        10_u64.checked_pow(fraction.len() as u32).filter(|&divisor| divisor <= scale).map(|divisor| scale / divisor);
    let number = format!("{}{fraction}", whole.replace('_', ""))
        .parse::<u64>()
        .ok()
        .and_then(|number| number.checked_mul(scale?));
    number.ok_or_else(|| "expected a whole number, such as 5000, 20k or 1.5M".to_owned())
}

/// Cycles a second, as a [`count`]. `max` gives `None`.
#[doc(hidden)]
pub fn speed(text: &str) -> Result<Option<NonZeroU64>, String> {
    if text == "max" {
        return Ok(None);
    }
    let number = count(text.strip_suffix("Hz").or(text.strip_suffix("hz")).unwrap_or(text))?;
    NonZeroU64::new(number).map(Some).ok_or_else(|| "the speed must be at least 1, or max".to_owned())
}

/// An address in memory, in hex.
#[doc(hidden)]
pub fn address(text: &str) -> Result<Address, String> {
    let digits = text.strip_prefix("0x").or(text.strip_prefix("0X")).unwrap_or(text);
    let last = Model::Xe.memory_size() - 1;
    let value = u32::from_str_radix(digits, 16).ok().filter(|&value| value as usize <= last);
    value.map(Address::new).ok_or_else(|| format!("expected an address in hex, from 0 to {last:X}"))
}
