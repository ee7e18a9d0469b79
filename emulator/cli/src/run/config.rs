//! Turns the options of `run` into a machine's configuration.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use sicemu_driver_api::Driver;
use sicemu_isa::{Diagnostic, text};
use sicemu_machine::{Config, Cycles, DefaultDevices, DeviceSpec, Recording, Timing};
use sicemu_macrolib::Options;
use sicemu_screens::Console;

use crate::arguments::{EngineName, RunArguments};
use crate::{output, programs};

/// `drivers` is `None` if a plugin has been refused, so that the run will not start.
pub(crate) fn from_arguments(
    arguments: &RunArguments,
    language: &Options,
    console: &Console,
    drivers: Option<&[Driver]>,
) -> Result<Config, Diagnostic> {
    let mut config = Config::default();
    (config.dialect, config.model, config.strict) = (language.dialect, language.model, language.strict);
    config.engine = arguments.engine.into();
    if arguments.engine == EngineName::Native && !cfg!(feature = "native") {
        output::tell(Diagnostic::note("this build has no native engine; using blocks"));
    }
    if let Some(path) = &arguments.timing {
        config.timing = Timing::from_toml(&path.to_string_lossy(), &text::read_file(path)?)?;
    }
    config.speed = arguments.speed.map_or(console.is_live().then(|| config.timing.clock_hz()), |speed| speed.0);
    config.limits.cycles = arguments.max_cycles.map(Cycles);
    config.limits.instructions = arguments.max_instructions;
    config.limits.output_bytes = arguments.max_output;
    config.limits.timeout = arguments.timeout;
    config.devices = match drivers {
        Some(drivers) => devices(&arguments.devices, drivers)?,
        // Their files must still be kept from the report.
        None => arguments.devices.iter().flat_map(|text| DeviceSpec::parse(text, &sicemu_drivers::all())).collect(),
    };
    config.cache.buffers = arguments.cache_buffers;
    (config.cache.policy, config.cache.scheduler) = (arguments.cache_policy.into(), arguments.disk_scheduler.into());
    config.default_devices =
        if arguments.no_default_devices { DefaultDevices::Streams } else { DefaultDevices::StreamsAndFiles };

    config.protected_files = arguments
        .programs
        .iter()
        .chain(&arguments.timing)
        .chain(&arguments.plugins)
        .chain(&arguments.replay)
        .cloned()
        .collect();
    config.recording = recording(arguments)?;
    results(arguments).try_for_each(|(option, path)| reserve(option, path, &mut config))?;

    let size = config.model.memory_size();
    if let Some(dump) = arguments.dumps.iter().find(|dump| dump.start.index().saturating_add(dump.length) > size) {
        let error = Diagnostic::error(format!("memory ends at {:06X}", size - 1));
        return Err(error.at(format_args!("--dump {}:{}", dump.start, dump.length)).help("the length is decimal"));
    }
    Ok(config)
}

fn recording(arguments: &RunArguments) -> Result<Option<Recording>, Diagnostic> {
    if arguments.record.iter().chain(&arguments.replay).any(|path| output::is_standard(path)) {
        return Err(Diagnostic::error("a recording must be a file, not `-`").help("give it a name, such as run.rec"));
    }
    Ok(arguments.record.clone().map(Recording::Record).or(arguments.replay.clone().map(Recording::Replay)))
}

/// Refuses a file for results that the run needs for something else, and keeps the run off any other.
pub(crate) fn reserve(option: &str, path: &Path, config: &mut Config) -> Result<(), Diagnostic> {
    if output::is_standard(path) {
        return Ok(());
    }
    if let Some(reason) = config.claim_on(path).or_else(|| programs::held_program(path).map(str::to_owned)) {
        let error = Diagnostic::error(format!("cannot write to {}: {reason}", path.display()));
        return Err(error.help(format!("give {option} a file of its own, or - for standard output")));
    }
    config.protected_files.push(path.to_owned());
    Ok(())
}

/// The files that the run writes beside its devices, each with its option.
pub(crate) fn results(arguments: &RunArguments) -> impl Iterator<Item = (&'static str, &PathBuf)> {
    let screenshots = arguments.screens.screenshots.iter().map(|screenshot| ("--screenshot", &screenshot.path));
    let files = [
        ("--report", arguments.report.as_ref()),
        ("--trace", arguments.trace.as_ref()),
        ("--profile", arguments.profile_file()),
        ("--record", arguments.record.as_ref()),
    ];
    files.into_iter().filter_map(|(option, path)| Some((option, path?))).chain(screenshots)
}

pub(crate) fn devices(texts: &[OsString], drivers: &[Driver]) -> Result<Vec<DeviceSpec>, Diagnostic> {
    let mut devices: Vec<DeviceSpec> = Vec::new();
    for text in texts {
        let device = DeviceSpec::parse(text, drivers)?;
        if devices.iter().any(|other| other.code() == device.code()) {
            return Err(
                Diagnostic::error(format!("device {} is attached twice", device.code())).help("remove one --dev")
            );
        }
        device.warning().into_iter().for_each(output::tell);
        devices.push(device);
    }
    Ok(devices)
}
