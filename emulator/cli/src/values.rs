//! Parsers for the values of options.

use std::num::{NonZeroU32, NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PathBufValueParser, TypedValueParser};
use sicemu_isa::Address;
pub(crate) use sicemu_isa::text::{address, count};
use sicemu_machine::CacheConfig;
use sicemu_screens::{Console, Screen};

use crate::output;

/// A stretch of memory to show at the end.
#[derive(Clone, Copy)]
pub(crate) struct Dump {
    pub(crate) start: Address,
    pub(crate) length: usize,
}

impl Dump {
    /// Nothing if it does not lie within `memory`, which is checked before the run.
    pub(crate) fn bytes(self, memory: &[u8]) -> &[u8] {
        memory.get(self.start.index()..).and_then(|rest| rest.get(..self.length)).unwrap_or_default()
    }
}

pub(crate) fn dump(text: &str) -> Result<Dump, String> {
    let expected = || "expected an address in hex and a length in decimal, as in 1030:12".to_owned();
    let (start, length) = text.split_once(':').ok_or_else(expected)?;
    Ok(Dump { start: address(start)?, length: length.parse().map_err(|_| expected())? })
}

pub(crate) fn buffers(text: &str) -> Result<NonZeroU32, String> {
    CacheConfig::buffer_count(count(text).unwrap_or(0))
}

pub(crate) fn jobs(text: &str) -> Result<NonZeroUsize, String> {
    const MAX_JOBS: usize = 256;
    let jobs = text.parse().ok().filter(|jobs: &NonZeroUsize| jobs.get() <= MAX_JOBS);
    jobs.ok_or_else(|| format!("expected a number from 1 to {MAX_JOBS}"))
}

/// Cycles a second; `None` is flat out.
#[derive(Clone, Copy)]
pub(crate) struct Speed(pub(crate) Option<NonZeroU64>);

pub(crate) fn speed(text: &str) -> Result<Speed, String> {
    sicemu_isa::text::speed(text).map(Speed)
}

/// What is left out stays as it is in `usual`.
pub(crate) fn screen(text: &str, usual: Screen) -> Result<Screen, String> {
    let (size, screen) = match text.split_once(':') {
        Some((size, place)) => (size, usual.at(address(place)?)),
        None => (text, usual),
    };
    let resized = || {
        size.split_once(['x', 'X', '×'])
            .and_then(|(columns, rows)| screen.resized(columns.parse().ok()?, rows.parse().ok()?))
    };
    size.is_empty().then_some(screen).or_else(resized).ok_or_else(|| {
        format!(
            "expected columns and rows from 1 to {}, and perhaps an address, as in 80x25 or 80x25:B800",
            Screen::LONGEST_SIDE
        )
    })
}

pub(crate) fn keyboard(text: &str) -> Result<Address, String> {
    if text.is_empty() { Ok(Console::KEYBOARD) } else { address(text) }
}

#[derive(Clone)]
pub(crate) struct Screenshot {
    pub(crate) path: PathBuf,
    pub(crate) is_png: bool,
}

pub(crate) fn screenshot() -> impl TypedValueParser<Value = Screenshot> {
    PathBufValueParser::new().try_map(|path| {
        let ends_in = |wanted: &str| path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(wanted));
        let (is_png, is_text) = (ends_in("png"), ends_in("txt") || output::is_standard(&path));
        (is_png || is_text).then_some(Screenshot { path, is_png }).ok_or("expected a name that ends in .png or .txt")
    })
}

pub(crate) fn comment_marker(text: &str) -> Result<String, String> {
    let is_marker = !text.is_empty() && !text.contains(char::is_whitespace);
    is_marker.then(|| text.to_owned()).ok_or_else(|| "expected a marker without spaces, such as # or //".to_owned())
}

pub(crate) fn parameter_sign(text: &str) -> Result<char, String> {
    let sign = text.parse().ok().filter(|sign| "&$%@#?!^~\\`|".contains(*sign));
    sign.ok_or_else(|| "expected one of & $ % @ # ? ! ^ ~ \\ ` |".to_owned())
}

/// Leaving out the word `asm` is an easy slip, for which the usual hints are no help.
pub(crate) fn only_for_asm(_: &str) -> Result<String, String> {
    Err("-o and --listing belong to `sicemu asm SOURCE`".to_owned())
}

pub(crate) fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "expected a number of seconds, such as 10 or 0.5".to_owned())
}

/// A key alone is a flag that is on.
pub(crate) fn option(text: &str) -> Result<(String, String), std::convert::Infallible> {
    let (key, value) = text.split_once('=').unwrap_or((text, ""));
    Ok((key.to_owned(), value.to_owned()))
}
