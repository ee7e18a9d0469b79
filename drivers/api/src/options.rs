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
    /// `on` or `off`. The name alone means `on`.
    Flag,
    /// Any text without a comma.
    Text,
}

impl OptionType {
    fn evaluate(self, text: &str) -> Option<u64> {
        match self {
            OptionType::Number { min, max } => text.parse().ok().filter(|number| (min..=max).contains(number)),
            OptionType::Byte => {
                u64::from_str_radix(text, 16).ok().filter(|_| text.len() <= 2 && !text.starts_with('+'))
            }
            OptionType::Choice(words) => words.iter().position(|&word| word == text).map(|index| index as u64),
            OptionType::Flag => match text {
                "" | "on" | "yes" | "true" | "1" => Some(1),
                "off" | "no" | "false" | "0" => Some(0),
                _ => None,
            },
            OptionType::Text => Some(0),
        }
    }

    /// The values, in words that follow "takes".
    fn describe(self) -> String {
        match self {
            OptionType::Number { min, max } => format!("a decimal number from {min} to {max}"),
            OptionType::Byte => "a byte in hex, such as 0A".to_owned(),
            OptionType::Choice(words) => format!("one of {}", words.join(", ")),
            OptionType::Flag => "on or off".to_owned(),
            OptionType::Text => "text".to_owned(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Preset {
    Decimal(u64),
    Hex(u8),
    Text(&'static str),
}

/// Declares an option whose value is a `T`. Make it a constant, for the prologue and for [`Settings::get`].
#[derive(Debug)]
pub struct OptionSpec<T> {
    name: &'static str,
    summary: &'static str,
    value_type: OptionType,
    default: Preset,
    /// Gets a valid text, its type and what it evaluates to.
    convert: fn(&str, OptionType, u64) -> T,
}

impl<T> Copy for OptionSpec<T> {}

impl<T> Clone for OptionSpec<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl OptionSpec<u64> {
    /// A decimal number from `min` to `max`.
    pub const fn number(name: &'static str, summary: &'static str, default: u64, min: u64, max: u64) -> Self {
        let value_type = OptionType::Number { min, max };
        OptionSpec { name, summary, value_type, default: Preset::Decimal(default), convert: |_, _, number| number }
    }
}

impl OptionSpec<u8> {
    /// A byte, written in hex.
    pub const fn byte(name: &'static str, summary: &'static str, default: u8) -> Self {
        let default = Preset::Hex(default);
        OptionSpec { name, summary, value_type: OptionType::Byte, default, convert: |_, _, byte| byte as u8 }
    }
}

impl OptionSpec<&'static str> {
    /// One of `words`, of which the first is the default.
    pub const fn choice(name: &'static str, summary: &'static str, words: &'static [&'static str]) -> Self {
        let default = Preset::Text(if let [first, ..] = words { first } else { "" });
        let convert = |_: &str, value_type, index| match value_type {
            OptionType::Choice(words) => words[index as usize],
            _ => "",
        };
        OptionSpec { name, summary, value_type: OptionType::Choice(words), default, convert }
    }
}

impl OptionSpec<bool> {
    /// On or off.
    pub const fn flag(name: &'static str, summary: &'static str, default: bool) -> Self {
        let default = Preset::Text(if default { "on" } else { "off" });
        OptionSpec { name, summary, value_type: OptionType::Flag, default, convert: |_, _, number| number != 0 }
    }
}

impl OptionSpec<String> {
    /// Any text without a comma.
    pub const fn text(name: &'static str, summary: &'static str, default: &'static str) -> Self {
        let default = Preset::Text(default);
        OptionSpec { name, summary, value_type: OptionType::Text, default, convert: |text, _, _| text.to_owned() }
    }
}

impl<T> OptionSpec<T> {
    /// The option as listings and checks see it.
    pub fn info(self) -> OptionInfo {
        let default = match self.default {
            Preset::Decimal(number) => number.to_string(),
            Preset::Hex(byte) => format!("{byte:02X}"),
            Preset::Text(text) => text.to_owned(),
        };
        OptionInfo::new(self.name, self.summary, self.value_type, default)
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

impl OptionInfo {
    /// The number, the byte, the choice's index, 1 for `on`, or else 0. An error says what the option takes.
    #[doc(hidden)]
    pub fn evaluate(&self, text: &str) -> Result<u64> {
        let wrong = || Error::new(format!("{}= takes {}, not `{text}`", self.name, self.value_type.describe()));
        self.value_type.evaluate(text).ok_or_else(wrong)
    }

    /// For an option that is known only at run time. A driver has no need of it: see [`OptionSpec`].
    #[doc(hidden)]
    pub fn new(name: &'static str, summary: &'static str, value_type: OptionType, default: String) -> OptionInfo {
        OptionInfo { name, summary, value_type, default }
    }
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
    pub fn get<T>(&self, option: OptionSpec<T>) -> Result<T> {
        let info = option.info();
        let text = self.given(info.name).unwrap_or(&info.default);
        Ok((option.convert)(text, info.value_type, info.evaluate(text)?))
    }
}
