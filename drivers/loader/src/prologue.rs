//! Reads a driver's description of itself, and refuses one that `--dev` could not use.

use std::ffi::c_char;

use sicemu_driver_api::abi::*;
use sicemu_driver_api::export::border::{self, KINDS, TARGETS, set_flags, slice};
use sicemu_driver_api::{ControlCommand, Error, Kind, OptionInfo, OptionType, Prologue, Result, Target};

use crate::table::LONGEST_LIST;

const NAME_RULE: &str = "use letters, digits, - and _, with a letter first";
const MACHINE_OPTIONS: [&str; 4] = ["latency", "eof", "push", "readahead"];

/// # Safety
/// Every pointer in `table` must be null or valid.
pub(crate) unsafe fn read(table: &SicemuDriver) -> Result<Prologue> {
    // SAFETY: the caller's promise.
    let name = unsafe { text(table.name) };
    if !Prologue::is_driver_name(name) {
        return Err(Error::new(format!("`{name}` cannot be the name of a driver"))
            .with_help(format!("{NAME_RULE}, and two at least")));
    }
    // SAFETY: the same.
    unsafe { read_rest(name, table) }.map_err(|error| crate::reword(&error, format!("its driver {name} {error}")))
}

/// # Safety
/// As for [`read`].
unsafe fn read_rest(name: &'static str, table: &SicemuDriver) -> Result<Prologue> {
    if table.option_count.max(table.command_count) > LONGEST_LIST {
        return Err(Error::new("has too many options or commands").with_help("count them with SICEMU_COUNT"));
    }
    // SAFETY: the caller's promise.
    let (summary, example, options, commands) = unsafe {
        let options = slice(table.options, table.option_count).iter().map(|option| read_option(option));
        let commands = slice(table.commands, table.command_count).iter();
        let commands = commands.map(|command| ControlCommand { code: command.code, summary: text(command.summary) });
        (text(table.summary), text(table.example), options.collect::<Result<_>>()?, commands.collect())
    };
    let mut prologue = Prologue::character(name, summary).example(example);
    prologue.kind = named_by(table.kind, &KINDS).ok_or_else(|| {
        Error::new("has no kind").with_help("set .kind to SICEMU_CHARACTER, SICEMU_BLOCK or SICEMU_MODULE")
    })?;
    prologue.target = named_by(table.target, &TARGETS)
        .ok_or_else(|| Error::new("has an unknown target").with_help("set .target to a SICEMU_TARGET_ constant"))?;
    (prologue.options, prologue.controls) = (options, commands);
    set_flags(&mut prologue, table.flags);
    check(&prologue).map(|()| prologue)
}

/// # Safety
/// As for [`read`].
unsafe fn read_option(option: &SicemuOption) -> Result<OptionInfo> {
    // SAFETY: the caller's promise.
    let [name, summary, default, choices] =
        [option.name, option.summary, option.default_value, option.choices].map(|pointer| unsafe { text(pointer) });
    let value_type = match option.kind {
        SICEMU_OPTION_NUMBER => OptionType::Number { min: option.min, max: option.max },
        SICEMU_OPTION_BYTE => OptionType::Byte,
        SICEMU_OPTION_CHOICE => OptionType::Choice(choices.split('|').collect::<Vec<_>>().leak()),
        SICEMU_OPTION_FLAG => OptionType::Flag,
        SICEMU_OPTION_TEXT => OptionType::Text,
        _ => {
            return Err(Error::new(format!("gives its option `{name}` no kind"))
                .with_help("set .kind to a SICEMU_OPTION_ constant"));
        }
    };
    // A user's bare `name` means on, but a default that was left out should not.
    let default = if default.is_empty() && value_type == OptionType::Flag { "off" } else { default };
    Ok(OptionInfo::new(name, summary, value_type, default.to_owned()))
}

fn check(prologue: &Prologue) -> Result<()> {
    for (index, option @ OptionInfo { name, default, .. }) in prologue.options.iter().enumerate() {
        let is_taken =
            MACHINE_OPTIONS.contains(name) || prologue.options[..index].iter().any(|other| other.name == *name);
        // An option may have a single letter.
        if is_taken || !Prologue::is_driver_name(&name.repeat(2)) {
            let help = format!("{NAME_RULE}; give each name once, and none of {}", MACHINE_OPTIONS.join(", "));
            return Err(Error::new(format!("cannot have an option called `{name}`")).with_help(help));
        }
        let bad_default =
            |rule: Error| Error::new(format!("gives its option {name} a wrong default")).with_help(rule.to_string());
        option.evaluate(default).map_err(bad_default)?;
    }
    if prologue.kind == Kind::Module && (prologue.target != Target::None || !prologue.controls.is_empty()) {
        return Err(Error::new("is a module, which has no target and no commands").with_help("use options instead"));
    }
    let first = if prologue.kind == Kind::Block { 5 } else { 3 };
    match prologue.controls.iter().find(|command| !(first..=0xF).contains(&command.code)) {
        Some(command) => {
            Err(Error::new(format!("has a command {}", command.code))
                .with_help(format!("choose one from {first} to 15")))
        }
        None => Ok(()),
    }
}

fn named_by<T: Copy>(number: u32, names: &[(T, u32)]) -> Option<T> {
    names.iter().find(|&&(_, known)| known == number).map(|&(value, _)| value)
}

/// Empty for a null pointer.
///
/// # Safety
/// Any other must lead to a C string.
unsafe fn text(pointer: *const c_char) -> &'static str {
    // SAFETY: the caller's promise.
    unsafe { border::text(pointer) }.unwrap_or_default().into_owned().leak()
}
