//! `sicemu run`.

pub(crate) mod config;
pub(crate) mod profile;
pub(crate) mod report;
pub(crate) mod screens;
pub(crate) mod stopping;
pub(crate) mod summary;
mod trace;
mod watchers;

use std::io::{self, IsTerminal};
use std::time::Instant;

use sicemu_isa::Dialect;
use sicemu_machine::{Machine, Stop};
use sicemu_profile::Profiler;

use crate::arguments::RunArguments;
use crate::driver;
use crate::output::{self, Destination, Output};
use crate::programs::Reader;
use crate::status::{Failure, OrStatus, Status};
use trace::Trace;
use watchers::Watchers;

pub(crate) fn run(arguments: &RunArguments) -> Result<Status, Failure> {
    let mut reader = Reader::new(&arguments.language);
    let console = screens::console(&arguments.screens, reader.options.model).or_status(Status::Usage)?;
    // A plugin that is refused ends the run as a device that does not open would, with a report.
    let drivers = driver::with_plugins(&arguments.plugins).map_err(|failure| failure.message);
    let mut config = config::from_arguments(arguments, &reader.options, &console, drivers.as_deref().ok())
        .or_status(Status::Usage)?;
    let (clock_hz, speed, dialect) = (config.timing.clock_hz(), config.speed, config.dialect);
    let program = reader.program(&arguments.programs, arguments.load_at);
    for (option, path) in config::results(arguments) {
        // Only now are the included files known.
        Destination::new(option, path, &reader.inputs, |_| None)?;
    }
    if let Some(old) = arguments.report.as_deref().filter(|path| !output::is_standard(path) && path.is_file()) {
        // If the program does not load, an earlier run's report must not pass for this one's.
        Output::create(old).or_status(Status::DeviceError)?;
    }
    let program = program?;
    let source_map = program.source_map().clone();
    config.protected_files.extend(reader.inputs);
    let mut machine = Machine::new(program, config).or_status(Status::BadFile)?;
    machine.on_notice(|notice| output::tell(notice));
    stopping::arrange(machine.stopper(), arguments);

    // Made first, so that a wrong path does not come to light only after a long run.
    let report = arguments.report.as_deref().map(Output::create).transpose().or_status(Status::DeviceError)?;
    let trace = arguments
        .trace
        .as_deref()
        .map(|path| Trace::create(path, source_map))
        .transpose()
        .or_status(Status::DeviceError)?;
    let profile_file =
        arguments.profile_file().map(|path| Output::create(path)).transpose().or_status(Status::DeviceError)?;
    let mut watchers = Watchers { trace, profiler: arguments.profile.is_some().then(Profiler::default) };
    let screenshots = arguments.screens.screenshots.iter().map(|screenshot| Output::create(&screenshot.path));
    let screenshots = screenshots.collect::<Result<_, _>>().or_status(Status::DeviceError)?;
    console.attach(&mut machine, speed.unwrap_or(clock_hz));

    let started = Instant::now();
    let mut stop = drivers.map_or_else(Stop::DeviceError, |_| machine.run(watchers.observer()));
    let host_time = started.elapsed();
    let mut failures = screens::save(&arguments.screens, screenshots, &console, machine.memory());
    failures.extend(watchers.trace.and_then(|trace| trace.finish().err()));
    let profile = watchers.profiler.map(|mut profiler| profiler.profile(&machine));
    let mut profile_text = profile.as_ref().map(profile::text);
    failures.extend(profile_file.and_then(|file| file.finish(profile_text.take()?).err()));

    // Ctrl-C is the usual way to leave a game, and the registers would push its last frame away.
    let explanation = machine.explain(&stop).filter(|_| stop != Stop::Interrupted || !console.is_live());
    if (explanation.is_some() || arguments.stats || profile_text.is_some())
        && io::stdout().is_terminal()
        && io::stderr().is_terminal()
    {
        // The program, or the echo of Ctrl-C, may have left a line unfinished.
        output::tell("");
    }
    explanation.into_iter().for_each(output::tell);
    if dialect == Dialect::SicTools && !console.has_screen() && arguments.dumps.is_empty() {
        screens::hint(&machine).into_iter().for_each(output::tell);
    }
    for failure in failures {
        output::tell(&failure);
        if stop == Stop::Halt {
            stop = Stop::DeviceError(failure);
        }
    }
    if arguments.stats {
        output::tell(summary::stats(&machine, &stop, clock_hz, host_time));
    }
    if let Some(text) = profile_text {
        output::tell(format_args!("{}{}", if arguments.stats { "\n" } else { "" }, text.trim_end()));
    }
    match report {
        Some(report) => report
            .finish(report::json(&machine, &stop, &arguments.dumps, profile.as_ref()))
            .or_status(Status::DeviceError)?,
        None => arguments.dumps.iter().for_each(|&dump| output::tell(summary::dump(&machine, dump))),
    }
    Ok(Status::of(&stop))
}
