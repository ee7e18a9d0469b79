//! Lists of drivers, made from their prologues.

use std::fmt::Write;

use sicemu_driver_api::{Driver, Kind, OptionInfo, OptionType, Prologue, Target};
use sicemu_isa::Diagnostic;
use sicemu_isa::text::Printable;

use crate::status::{Failure, Status};

pub(super) fn kind_of(prologue: &Prologue) -> &'static str {
    match (prologue.kind, prologue.target) {
        (Kind::Block, _) => "block driver",
        (Kind::Module, _) => "STREAMS module",
        (_, Target::Terminal) => "terminal driver",
        _ => "character driver",
    }
}

/// How a user writes it.
fn usage(prologue: &Prologue) -> String {
    let Prologue { name, example, .. } = prologue;
    let target = match prologue.target {
        _ if prologue.kind == Kind::Module => return format!("push={name}"),
        Target::None => "",
        Target::Terminal => "[PATH]",
        _ => "PATH",
    };
    let comma = if target.is_empty() || example.is_empty() { "" } else { "," };
    format!("{name}:{target}{comma}{}", Printable(example))
}

/// A line for each.
pub(crate) fn summary(drivers: &[Driver]) -> String {
    let mut text = "Drivers and modules for --dev, whose options `sicemu driver list` shows:\n".to_owned();
    for prologue in drivers.iter().map(Driver::prologue) {
        let _ = writeln!(text, "  {:23} {}", usage(prologue), prologue.summary);
    }
    text + "  Without --dev, devices 00, 01 and 02 are standard input, output and error.\n"
}

/// All that there is to say of those called `names`, or of all.
pub(super) fn details(drivers: &[Driver], names: &[String]) -> Result<String, Failure> {
    let known = || drivers.iter().map(|driver| driver.prologue().name);
    if let Some(name) = names.iter().find(|&name| known().all(|known| known != name)) {
        let error = Diagnostic::error(format!("there is no driver or module called `{name}`")).suggest(name, known());
        return Err(Status::Usage.because(error.detail("note", "to list a plugin's, write --plugin FILE")));
    }
    let mut text = String::new();
    for prologue in drivers
        .iter()
        .map(Driver::prologue)
        .filter(|prologue| names.is_empty() || names.iter().any(|name| name == prologue.name))
    {
        let _ = writeln!(text, "{:25} {}: {}", usage(prologue), kind_of(prologue), Printable(prologue.summary));
        let prefix = if prologue.kind == Kind::Module { format!("{}.", prologue.name) } else { String::new() };
        prologue.options.iter().for_each(|option| describe(&mut text, &prefix, option));
        for control in &prologue.controls {
            let _ = writeln!(text, "    {:21} {}", format!("command {:X}", control.code), Printable(control.summary));
        }
        text.push('\n');
    }
    for (kind, title) in
        [(Kind::Character, "Every character driver, and the terminal:"), (Kind::Block, "Every block driver:")]
    {
        let _ = writeln!(text, "{title}");
        sicemu_machine::common_options(kind).iter().for_each(|option| describe(&mut text, "", option));
    }
    Ok(text)
}

fn describe(text: &mut String, prefix: &str, option: &OptionInfo) {
    let values = match option.value_type {
        OptionType::Number { min, max: u64::MAX } => format!(" ({min} or more)"),
        OptionType::Number { min, max } => format!(" ({min} to {max})"),
        OptionType::Byte => " (hex)".to_owned(),
        OptionType::Choice(words) => format!(" ({})", words.join(", ")),
        _ => String::new(),
    };
    let setting = format!("{prefix}{}={}", option.name, Printable(&option.default));
    let _ = writeln!(text, "    {setting:21} {}{}", Printable(option.summary), Printable(&values));
}
