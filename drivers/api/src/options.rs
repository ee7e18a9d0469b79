//! A driver's options: declared once with a type and a default, then checked and read through that.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// The values that an option takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OptionType {
    /// A decimal number.
    Number {
        /// The smallest value allowed.
        min: u64,
        /// The largest value allowed.
        max: u64,
    },
    /// One or two hex digits.
    Byte,
    /// One of these words.
    Choice(&'static [&'static str]),
}

impl OptionType {
    /// Whether `text` is such a value.
    pub fn accepts(self, text: &str) -> bool {
        match self {
            OptionType::Number { min, max } => parse_number(text).is_some_and(|number| (min..=max).contains(&number)),
            OptionType::Byte => parse_byte(text).is_some(),
            OptionType::Choice(words) => words.contains(&text),
        }
    }

    /// The values, in words that follow "takes".
    pub fn describe(self) -> String {
        match self {
            OptionType::Number { min, max } => format!("a decimal number from {min} to {max}"),
            OptionType::Byte => "a byte in hex, such as 0A".to_owned(),
            OptionType::Choice(words) => format!("one of {}", words.join(", ")),
        }
    }
}

fn parse_number(text: &str) -> Option<u64> {
    text.parse().ok()
}

fn parse_byte(text: &str) -> Option<u8> {
    u8::from_str_radix(text, 16).ok().filter(|_| text.len() <= 2 && !text.starts_with('+'))
}

/// Declares an option whose value is a `T`. Make it a constant, for the prologue and for [`Settings::get`].
#[derive(Clone, Copy, Debug)]
pub struct OptionSpec<T> {
    name: &'static str,
    summary: &'static str,
    value_type: OptionType,
    default: T,
    parse: fn(&str, OptionType) -> Option<T>,
    show: fn(T) -> String,
}

impl OptionSpec<u64> {
    /// A decimal number from `min` to `max`.
    pub const fn number(name: &'static str, summary: &'static str, default: u64, min: u64, max: u64) -> Self {
        let value_type = OptionType::Number { min, max };
        OptionSpec { name, summary, value_type, default, parse: |text, _| parse_number(text), show: |n| n.to_string() }
    }
}

impl OptionSpec<u8> {
    /// A byte, written in hex.
    pub const fn byte(name: &'static str, summary: &'static str, default: u8) -> Self {
        let show = |byte| format!("{byte:02X}");
        OptionSpec { name, summary, value_type: OptionType::Byte, default, parse: |text, _| parse_byte(text), show }
    }
}

impl OptionSpec<&'static str> {
    /// One of `words`, of which the first is the default.
    pub const fn choice(name: &'static str, summary: &'static str, words: &'static [&'static str]) -> Self {
        let default = if let [first, ..] = words { first } else { "" };
        let parse = |text: &str, value_type| match value_type {
            OptionType::Choice(words) => words.iter().copied().find(|&word| word == text),
            _ => None,
        };
        OptionSpec { name, summary, value_type: OptionType::Choice(words), default, parse, show: str::to_owned }
    }
}

impl<T: Copy> OptionSpec<T> {
    /// The option as listings and checks see it.
    pub fn info(self) -> OptionInfo {
        let default = (self.show)(self.default);
        OptionInfo { name: self.name, summary: self.summary, value_type: self.value_type, default }
    }
}

/// An option in a [`Prologue`](crate::Prologue).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OptionInfo {
    /// The key in `key=value`.
    pub name: &'static str,
    /// What it does, in a few words.
    pub summary: &'static str,
    /// The values that it takes.
    pub value_type: OptionType,
    /// Its default, as a user would write it.
    pub default: String,
}

/// What the user wrote after `DRIVER:`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    target: Option<PathBuf>,
    values: BTreeMap<String, String>,
}

impl Settings {
    /// Settings with no options yet.
    pub fn new(target: Option<PathBuf>) -> Settings {
        Settings { target, values: BTreeMap::new() }
    }

    /// Adds `name=value`.
    #[must_use]
    pub fn with(mut self, name: &str, value: &str) -> Settings {
        self.values.insert(name.to_owned(), value.to_owned());
        self
    }

    /// The part before the options. It is there whenever the prologue asks for a [`Target`](crate::Target).
    pub fn target(&self) -> Option<&Path> {
        self.target.as_deref()
    }

    /// The option's value as the user wrote it, if they did.
    pub fn given(&self, name: &str) -> Option<&str> {
        self.values.get(name).map(String::as_str)
    }

    /// The option's value, or its default.
    pub fn get<T: Copy>(&self, option: OptionSpec<T>) -> Result<T> {
        let Some(text) = self.given(option.name) else { return Ok(option.default) };
        let value = (option.parse)(text, option.value_type).filter(|_| option.value_type.accepts(text));
        value.ok_or_else(|| Error::new(format!("{}= takes {}", option.name, option.value_type.describe())))
    }
}
