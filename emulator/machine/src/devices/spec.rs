//! Parses `ID=SPEC`, and checks it against the driver's prologue.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use clap_lex::OsStrExt;
use sicemu_driver_api::{Driver, Kind, OptionInfo, OptionSpec, Settings, Target};
use sicemu_isa::Diagnostic;

use crate::DeviceCode;

const MAX_LATENCY: u64 = 1_000_000_000_000;
const MAX_READ_AHEAD: u64 = 256;

pub(super) const LATENCY: OptionSpec<u64> =
    OptionSpec::number("latency", "cycles for which the device is busy after each byte", 0, 0, MAX_LATENCY);
pub(super) const END_OF_INPUT: OptionSpec<u8> = OptionSpec::byte("eof", "what RD gives at the end of input", 0);
pub(super) const READ_AHEAD: OptionSpec<u64> =
    OptionSpec::number("readahead", "blocks to fetch beyond each that is read", 0, 0, MAX_READ_AHEAD);

/// The options that the machine provides on every device of a kind.
pub fn common_options(kind: Kind) -> Vec<OptionInfo> {
    let of_kind = (kind == Kind::Block).then(|| READ_AHEAD.info());
    [LATENCY.info(), END_OF_INPUT.info()].into_iter().chain(of_kind).collect()
}

fn options_of(driver: &Driver) -> impl Iterator<Item = OptionInfo> {
    driver.prologue().options.iter().cloned().chain(common_options(driver.prologue().kind))
}

/// A driver and its settings, for one device code.
#[derive(Clone, Debug)]
pub struct DeviceSpec {
    pub(super) code: DeviceCode,
    pub(super) driver: Driver,
    pub(super) settings: Settings,
    /// Whether the user has said, with `mode=`, what may happen to the file.
    pub(super) has_explicit_mode: bool,
    doubt: Option<Diagnostic>,
}

impl DeviceSpec {
    /// Attaches `driver` to `code`.
    pub fn new(code: DeviceCode, driver: Driver, settings: Settings) -> DeviceSpec {
        let has_explicit_mode = settings.given("mode").is_some_and(|mode| mode != "auto");
        DeviceSpec { code, driver, settings, has_explicit_mode, doubt: None }
    }

    /// Parses `ID=PATH` or `ID=DRIVER:[TARGET][,key=value...]`, where the driver is one of `drivers`.
    pub fn parse(text: &OsStr, drivers: &[Driver]) -> Result<DeviceSpec, Diagnostic> {
        parse(text, drivers).map_err(|error| error.at(format_args!("--dev {}", text.display())))
    }

    /// The device code.
    pub fn code(&self) -> DeviceCode {
        self.code
    }

    /// The host file that the device names, if it names one.
    pub(super) fn file(&self) -> Option<&Path> {
        self.target_file().filter(|&path| !sicemu_drivers::is_standard_stream(path))
    }

    /// The same, or a name for the standard streams.
    pub(super) fn target_file(&self) -> Option<&Path> {
        self.settings.target().filter(|_| self.driver.prologue().target == Target::File)
    }

    /// A warning if what was taken as a path looks like a driver or options.
    pub fn doubt(&self) -> Option<&Diagnostic> {
        self.doubt.as_ref()
    }
}

fn parse(text: &OsStr, drivers: &[Driver]) -> Result<DeviceSpec, Diagnostic> {
    let Some((id, spec)) = text.split_once("=").filter(|(_, spec)| !spec.is_empty()) else {
        return Err(
            Diagnostic::error("expected a device code, `=`, and a file or driver").help("write --dev F1=input.txt")
        );
    };
    let code = id.to_str().and_then(DeviceCode::parse).ok_or_else(|| {
        Diagnostic::error(format!("`{}` is not a device code", id.display()))
            .help("use one or two hex digits, such as F1 or 05")
    })?;
    let named =
        spec.split_once(":").and_then(|(name, rest)| Some((name.to_str().filter(|name| is_driver_name(name))?, rest)));
    let Some((name, rest)) = named else {
        let mut device = DeviceSpec::new(code, sicemu_drivers::file(), Settings::new(Some(spec.into())));
        device.doubt = doubt_about_path(code, spec, drivers);
        return Ok(device);
    };
    let names = || drivers.iter().map(|driver| driver.prologue().name);
    let driver = drivers.iter().find(|driver| driver.prologue().name == name).ok_or_else(|| {
        Diagnostic::error(format!("there is no driver called `{name}`"))
            .suggest(name, names())
            .detail("drivers", names().collect::<Vec<_>>().join(", "))
            .detail("note", "for a file with a colon in its name, start the path with ./")
    })?;
    Ok(DeviceSpec::new(code, driver.clone(), parse_settings(rest, driver)?))
}

/// One letter is a Windows drive.
fn is_driver_name(name: &str) -> bool {
    name.len() > 1
        && name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-')
}

fn parse_settings(text: &OsStr, driver: &Driver) -> Result<Settings, Diagnostic> {
    let prologue = driver.prologue();
    let name = prologue.name;
    let mut parts = text.split(",");
    let mut settings = match prologue.target {
        Target::None => Settings::new(None),
        _ => Settings::new(Some(parts.next().filter(|path| !path.is_empty()).map(PathBuf::from).ok_or_else(|| {
            Diagnostic::error(format!("the {name} driver needs a path")).help(format!("write {name}:PATH"))
        })?)),
    };
    let known: Vec<OptionInfo> = options_of(driver).collect();
    let names = || known.iter().map(|option| option.name);
    for part in parts.filter(|part| !part.is_empty()) {
        let part = part.to_string_lossy();
        let (key, value) = part.split_once('=').unwrap_or((&part, ""));
        let key = key.trim();
        let Some(option) = known.iter().find(|option| option.name == key) else {
            let error = Diagnostic::error(format!("the {name} driver has no option `{key}`")).suggest(key, names());
            let error = error.detail("options", names().collect::<Vec<_>>().join(", "));
            return Err(match prologue.target {
                Target::File if value.is_empty() => {
                    error.detail("note", "a path with commas works without the driver's name")
                }
                _ => error,
            });
        };
        if settings.given(key).is_some() {
            return Err(Diagnostic::error(format!("{key}= is given twice")).help("remove one"));
        }
        if !option.value_type.accepts(value) {
            return Err(Diagnostic::error(format!("{key}= takes {}, not `{value}`", option.value_type.describe())));
        }
        settings = settings.with(key, value);
    }
    Ok(settings)
}

fn doubt_about_path(code: DeviceCode, spec: &OsStr, drivers: &[Driver]) -> Option<Diagnostic> {
    let text = spec.to_str()?;
    let has_option_of = |driver: &&Driver| {
        driver.prologue().target == Target::File
            && options_of(driver).any(|option| text.contains(&format!(",{}=", option.name)))
    };
    let meant = if drivers.iter().any(|driver| driver.prologue().name == text) {
        format!("{text}:")
    } else {
        format!("{}:{text}", drivers.iter().find(has_option_of)?.prologue().name)
    };
    let warning = Diagnostic::warning(format!("device {code}: all of `{text}` is taken as the name of a file"));
    (!Path::new(spec).exists()).then(|| warning.help(format!("did you mean --dev {code}={meant} ?")))
}
