//! What is attached to a device code: a driver, its settings, and the modules pushed on it.

mod parse;

use std::ffi::OsStr;
use std::path::Path;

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
const PUSH: OptionSpec<String> = OptionSpec::text("push", "modules, joined by +; the first is nearest the program", "");

/// The options that the machine provides on every device of a kind.
pub fn common_options(kind: Kind) -> Vec<OptionInfo> {
    match kind {
        Kind::Character => vec![LATENCY.info(), END_OF_INPUT.info(), PUSH.info()],
        Kind::Block => vec![LATENCY.info(), END_OF_INPUT.info(), READ_AHEAD.info()],
        _ => Vec::new(),
    }
}

/// A driver and its settings, for one device code.
#[derive(Clone, Debug)]
pub struct DeviceSpec {
    pub(super) code: DeviceCode,
    pub(super) driver: Driver,
    pub(super) settings: Settings,
    /// From the program's end.
    pub(super) modules: Vec<(Driver, Settings)>,
    /// Whether the user has said, with `mode=`, that the file may be written.
    pub(super) may_overwrite: bool,
    warning: Option<Diagnostic>,
}

impl DeviceSpec {
    /// Attaches `driver` to `code`.
    pub fn new(code: DeviceCode, driver: Driver, settings: Settings) -> DeviceSpec {
        let may_overwrite = allows_overwriting(&settings);
        DeviceSpec { code, driver, settings, modules: Vec::new(), may_overwrite, warning: None }
    }

    /// Adds a module on the driver's side of those that are there. The driver must be a character driver.
    #[must_use]
    pub fn push(mut self, module: Driver, settings: Settings) -> DeviceSpec {
        self.modules.push((module, settings));
        self
    }

    /// Parses `ID=PATH` or `ID=DRIVER:[TARGET][,key=value...]`, where the driver and any modules are among `drivers`.
    pub fn parse(text: &OsStr, drivers: &[Driver]) -> Result<DeviceSpec, Diagnostic> {
        parse::device(text, drivers).map_err(|error| error.at(format_args!("--dev {}", text.display())))
    }

    /// The same for a text that is not from the command line, so that an error has no place yet.
    #[doc(hidden)]
    pub fn parse_unplaced(text: &str, drivers: &[Driver]) -> Result<DeviceSpec, Diagnostic> {
        parse::device(text.as_ref(), drivers)
    }

    /// The device code.
    pub fn code(&self) -> DeviceCode {
        self.code
    }

    /// The driver.
    pub fn driver(&self) -> &Driver {
        &self.driver
    }

    /// Makes the device use another [file](DeviceSpec::file), if it uses one at all.
    #[doc(hidden)]
    pub fn set_file(&mut self, path: &Path) {
        if self.file().is_some() {
            self.settings = parse::retargeted(&self.driver, &self.settings, path);
        }
    }

    /// Sets an option of the driver, or `MODULE.OPTION` of its modules. False if it has no such option.
    #[doc(hidden)]
    pub fn set_option(&mut self, key: &str, value: &str) -> Result<bool, Diagnostic> {
        let mut is_known = false;
        let modules = self.modules.iter_mut().map(|(module, settings)| (&*module, settings));
        for (driver, settings) in modules.chain([(&self.driver, &mut self.settings)]) {
            is_known |= parse::set_option(driver, settings, key, value)?;
        }
        self.may_overwrite = allows_overwriting(&self.settings);
        Ok(is_known)
    }

    /// The host file that the device names, if it names one.
    pub fn file(&self) -> Option<&Path> {
        self.settings
            .target()
            .filter(|&path| self.target() != Target::None && !sicemu_drivers::is_standard_stream(path))
    }

    /// The same, if the device may write it.
    pub(super) fn writable_file(&self) -> Option<&Path> {
        self.file().filter(|_| self.target() == Target::File)
    }

    /// Whether opening it may empty its file.
    pub(super) fn writes_at_once(&self) -> bool {
        self.writable_file().is_some()
            && (self.settings.given("mode") == Some("w") || !self.driver.prologue().defers_writing)
    }

    /// Whether it reads standard input or writes standard output.
    #[doc(hidden)]
    pub fn uses_standard_streams(&self) -> bool {
        self.target() == Target::Terminal || self.target() != Target::None && self.file().is_none()
    }

    pub(super) fn keeps_records(&self) -> bool {
        self.modules.iter().map(|(module, _)| module).chain([&self.driver]).any(|part| part.prologue().keeps_records)
    }

    /// Whether it reads and writes a file at one position.
    pub(super) fn has_one_position(&self) -> bool {
        self.settings.given("mode") == Some("rw")
    }

    /// Whether it can be moved back to what has been written.
    pub(super) fn is_like_a_tape(&self) -> bool {
        self.driver.prologue().reads_back && !self.driver.prologue().controls.is_empty()
    }

    /// The value of an option that is on or off, if the user gave it.
    pub(super) fn flag(&self, name: &str) -> Option<bool> {
        let option = self.driver.prologue().options.iter().find(|option| option.name == name)?;
        option.evaluate(self.settings.given(name)?).ok().map(|value| value != 0)
    }

    fn target(&self) -> Target {
        self.driver.prologue().target
    }

    /// A warning if what was taken as a path looks like a driver or options.
    pub fn warning(&self) -> Option<&Diagnostic> {
        self.warning.as_ref()
    }
}

fn allows_overwriting(settings: &Settings) -> bool {
    settings.given("mode").is_some_and(|mode| ["w", "a", "rw"].contains(&mode))
}
