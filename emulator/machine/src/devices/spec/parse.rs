//! Parses `ID=SPEC`, and checks it against the prologues of its driver and modules.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use clap_lex::OsStrExt;
use sicemu_driver_api::{Driver, Kind, OptionInfo, OptionType, Prologue, Settings, Target};
use sicemu_isa::Diagnostic;

use super::{DeviceSpec, common_options};
use crate::DeviceCode;
use crate::devices::explain;

const MAX_MODULES: usize = 16;

/// `key=value`, or a key alone.
struct Given {
    key: String,
    value: String,
}

pub(super) fn device(text: &OsStr, drivers: &[Driver]) -> Result<DeviceSpec, Diagnostic> {
    let Some((id, spec)) = text.split_once("=").filter(|(_, spec)| !spec.is_empty()) else {
        return Err(
            Diagnostic::error("expected a device code, `=`, and a file or driver").help("write --dev F1=input.txt")
        );
    };
    let code = id.to_str().and_then(DeviceCode::parse).ok_or_else(|| {
        Diagnostic::error(format!("`{}` is not a device code", id.display()))
            .help("use one or two hex digits, such as F1 or 05")
    })?;
    let named = spec
        .split_once(":")
        .and_then(|(name, rest)| Some((name.to_str().filter(|name| Prologue::is_driver_name(name))?, rest)));
    let Some((name, rest)) = named else {
        let mut device = DeviceSpec::new(code, sicemu_drivers::file(), Settings::new(Some(spec.into())));
        device.warning = doubt_about_path(code, spec, drivers);
        return Ok(device);
    };
    let driver = find_driver(name, drivers)?;
    let (target, given) = split(rest, driver)?;
    let modules = find_modules(&given, driver, drivers)?;
    check_options(&given, driver, &modules)?;
    let device = DeviceSpec::new(code, driver.clone(), settings_of(driver, target, &given)?);
    modules
        .into_iter()
        .try_fold(device, |device, module| Ok(device.push(module.clone(), settings_of(module, None, &given)?)))
}

fn is_module(driver: &Driver) -> bool {
    driver.prologue().kind == Kind::Module
}

fn names(drivers: &[Driver], are_modules: bool) -> Vec<&'static str> {
    drivers.iter().filter(|driver| is_module(driver) == are_modules).map(|driver| driver.prologue().name).collect()
}

fn find_driver<'a>(name: &str, drivers: &'a [Driver]) -> Result<&'a Driver, Diagnostic> {
    match drivers.iter().find(|driver| driver.prologue().name == name) {
        Some(module) if is_module(module) => Err(Diagnostic::error(format!("{name} is a module, not a driver"))
            .help(format!("push it on a device, as in file:PATH,push={name}"))),
        Some(driver) => Ok(driver),
        None => Err(Diagnostic::error(format!("there is no driver called `{name}`"))
            .suggest(name, names(drivers, false))
            .detail("drivers", names(drivers, false).join(", "))
            .detail(
                "note",
                "load any other with --plugin; for a file with a colon in its name, start the path with ./",
            )),
    }
}

fn find_modules<'a>(given: &[Given], driver: &Driver, drivers: &'a [Driver]) -> Result<Vec<&'a Driver>, Diagnostic> {
    let Some(Given { value, .. }) = given.iter().find(|given| given.key == "push") else { return Ok(Vec::new()) };
    if driver.prologue().kind != Kind::Character {
        return Err(Diagnostic::error(format!("{} is a block driver, which takes no modules", driver.prologue().name))
            .help("remove push=, or use a character device such as file:PATH"));
    }
    if value.split('+').count() > MAX_MODULES {
        return Err(Diagnostic::error(format!("a device takes at most {MAX_MODULES} modules")));
    }
    let find = |name: &str| {
        drivers.iter().find(|driver| is_module(driver) && driver.prologue().name == name).ok_or_else(|| {
            Diagnostic::error(format!("there is no module called `{name}`"))
                .suggest(name, names(drivers, true))
                .detail("modules", names(drivers, true).join(", "))
                .detail("note", "join several with +, as in push=records+crlf; load any other with --plugin")
        })
    };
    value.split('+').map(find).collect()
}

/// Each option, with the key by which a user gives it.
fn options_of(driver: &Driver) -> impl Iterator<Item = (String, OptionInfo)> {
    let prologue = driver.prologue();
    let prefix = if is_module(driver) { format!("{}.", prologue.name) } else { String::new() };
    let options = prologue.options.iter().cloned().chain(common_options(prologue.kind));
    options.map(move |option| (format!("{prefix}{}", option.name), option))
}

fn split(text: &OsStr, driver: &Driver) -> Result<(Option<PathBuf>, Vec<Given>), Diagnostic> {
    let mut parts = text.split(",").peekable();
    let is_option = |part: &OsStr| {
        part.contains("=")
            || options_of(driver).any(|(key, option)| part == &*key && option.value_type == OptionType::Flag)
    };
    let target = match driver.prologue().target {
        Target::None => None,
        Target::Terminal => Some(parts.next_if(|part| !part.is_empty() && !is_option(part)).unwrap_or("-".as_ref())),
        _ => Some(parts.next().filter(|path| !path.is_empty()).ok_or_else(|| {
            let name = driver.prologue().name;
            Diagnostic::error(format!("the {name} driver needs a path")).help(format!("write {name}:PATH"))
        })?),
    };
    let given = parts.filter(|part| !part.is_empty()).map(|part| {
        let part = part.to_string_lossy();
        let (key, value) = part.split_once('=').unwrap_or((&part, ""));
        Given { key: key.trim().to_owned(), value: value.to_owned() }
    });
    Ok((target.map(PathBuf::from), given.collect()))
}

fn check_options(given: &[Given], driver: &Driver, modules: &[&Driver]) -> Result<(), Diagnostic> {
    let known: Vec<_> = [driver].iter().chain(modules).flat_map(|driver| options_of(driver)).collect();
    for (index, Given { key, value }) in given.iter().enumerate() {
        let Some((_, option)) = known.iter().find(|(known, _)| known == key) else {
            return Err(unknown_option(&given[index], driver, &known));
        };
        if given[..index].iter().any(|earlier| earlier.key == *key) {
            let help = if key == "push" { "join modules with +, as in push=records+crlf" } else { "remove one" };
            return Err(Diagnostic::error(format!("{key}= is given twice")).help(help));
        }
        option.evaluate(value).map_err(|error| explain(&error))?;
    }
    Ok(())
}

fn unknown_option(Given { key, value }: &Given, driver: &Driver, known: &[(String, OptionInfo)]) -> Diagnostic {
    let keys: Vec<&str> = known.iter().map(|(key, _)| key.as_str()).collect();
    let error = Diagnostic::error(format!("the {} driver has no option `{key}`", driver.prologue().name));
    let error = match known.iter().find(|(_, option)| option.name == key) {
        Some((of_module, _)) => error.help(format!("did you mean {of_module}?")),
        None => error.suggest(key, keys.iter().copied()),
    };
    let error = error.detail("options", keys.join(", "));
    match driver.prologue().target {
        _ if key.contains('.') && !value.is_empty() => {
            error.detail("note", "a module's options need that module in push=")
        }
        Target::None if value.is_empty() => match driver.prologue() {
            Prologue { example: "", .. } => error.detail("note", "it takes no path"),
            Prologue { name, example, .. } => {
                error.detail("note", format!("it takes only options, as in {name}:{example}"))
            }
        },
        Target::File if value.is_empty() => error.detail("note", "a path with commas works without the driver's name"),
        _ => error,
    }
}

fn settings_of(driver: &Driver, target: Option<PathBuf>, given: &[Given]) -> Result<Settings, Diagnostic> {
    let settings = options_of(driver).fold(Settings::new(target), |settings, (key, option)| {
        given
            .iter()
            .filter(|given| given.key == key)
            .fold(settings, |settings, given| settings.with(option.name, &given.value))
    });
    driver.validate(&settings).map_err(|error| explain(&error))?;
    Ok(settings)
}

pub(super) fn retargeted(driver: &Driver, settings: &Settings, target: &Path) -> Settings {
    let given = options_of(driver).filter_map(|(_, option)| Some((option.name, settings.given(option.name)?)));
    given.fold(Settings::new(Some(target.into())), |settings, (name, value)| settings.with(name, value))
}

/// False if there is no such option. `push` is none, since the modules have been found already.
pub(super) fn set_option(driver: &Driver, settings: &mut Settings, key: &str, value: &str) -> Result<bool, Diagnostic> {
    let Some((_, option)) = options_of(driver).find(|(known, _)| known == key && key != "push") else {
        return Ok(false);
    };
    let changed = settings.clone().with(option.name, value);
    option.evaluate(value).and_then(|_| driver.validate(&changed)).map_err(|error| explain(&error))?;
    *settings = changed;
    Ok(true)
}

fn doubt_about_path(code: DeviceCode, spec: &OsStr, drivers: &[Driver]) -> Option<Diagnostic> {
    let text = spec.to_str()?;
    let has_option_of = |driver: &&Driver| {
        driver.prologue().target == Target::File
            && options_of(driver).any(|(key, _)| text.contains(&format!(",{key}=")))
    };
    let meant = if names(drivers, false).contains(&text) {
        format!("{text}:")
    } else {
        format!("{}:{text}", drivers.iter().find(has_option_of)?.prologue().name)
    };
    let warning = Diagnostic::warning(format!("device {code}: all of `{text}` is taken as the name of a file"));
    (!Path::new(spec).exists()).then(|| warning.help(format!("did you mean --dev {code}={meant} ?")))
}
