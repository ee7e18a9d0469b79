//! Refuses a comparison whose runs could not be the same.

use std::path::Path;

use sicemu_driver_api::Target;
use sicemu_isa::Diagnostic;
use sicemu_machine::{Config, DeviceSpec};

use super::BenchArguments;
use crate::output;
use crate::run::config;

pub(super) fn check(arguments: &BenchArguments, config: &mut Config) -> Result<(), Diagnostic> {
    let of_one_run = [
        ("--trace", arguments.run.trace.is_some()),
        ("--screenshot", !arguments.run.screens.screenshots.is_empty()),
        ("--debug-on-fault", arguments.run.debug_on_fault),
        ("--record", arguments.run.record.is_some()),
        ("--replay", arguments.run.replay.is_some()),
    ];
    if let Some((option, _)) = of_one_run.into_iter().find(|&(_, is_given)| is_given) {
        return Err(
            Diagnostic::error(format!("{option} is for one run, and bench makes many")).help("give it to `sicemu run`")
        );
    }
    output::takes_standard_output(arguments.results())?;
    arguments.own_results().try_for_each(|(option, path)| config::reserve(option, path, config))?;
    config.devices.iter().try_for_each(check_repeatable)?;
    let mut files = arguments.run.programs.iter().chain(&arguments.linked).chain(&arguments.run.timing);
    if let Some(path) = files.find(|path| is_read_once(path)) {
        return Err(
            Diagnostic::error(format!("{} can be read only once", path.display())).help("save it to a file first")
        );
    }
    let mut points = arguments.sweep.iter().flat_map(|sweep| sweep.values.iter().map(move |value| (sweep, value)));
    points.try_for_each(|(sweep, value)| sweep.apply(value, &mut config.clone()))
}

fn check_repeatable(device: &DeviceSpec) -> Result<(), Diagnostic> {
    let prologue = device.driver().prologue();
    let what = match device.file() {
        Some(path) if is_read_once(path) => path.display().to_string(),
        _ if prologue.is_live && prologue.target == Target::None => format!("the {} driver", prologue.name),
        _ => return Ok(()),
    };
    let error = Diagnostic::error(format!("{what} cannot give every run the same input"));
    Err(error.at(format_args!("device {}", device.code())).help("save the input to a file, and attach that"))
}

#[cfg(unix)]
fn is_read_once(path: &Path) -> bool {
    use std::os::unix::fs::FileTypeExt;
    path.metadata().is_ok_and(|file| file.file_type().is_fifo() || file.file_type().is_socket())
}

#[cfg(not(unix))]
fn is_read_once(_: &Path) -> bool {
    false
}
