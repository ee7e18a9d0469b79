//! `sicemu run`.

mod config;
mod report;
mod screens;
mod stopping;
mod summary;
mod trace;

use std::io::{self, IsTerminal};
use std::time::Instant;

use sicemu_isa::Dialect;
use sicemu_machine::{Machine, Observer, Stop};

use crate::arguments::RunArguments;
use crate::driver;
use crate::output::{self, Destination, Output};
use crate::programs::Reader;
use crate::status::{Failure, OrStatus, Status};
use trace::Trace;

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
    stopping::on_signals(machine.stopper());
    if let Some(timeout) = arguments.timeout.filter(|_| !arguments.plugins.is_empty()) {
        stopping::if_plugin_hangs_after(timeout);
    }

    // Made first, so that a wrong path does not come to light only after a long run.
    let report = arguments.report.as_deref().map(Output::create).transpose().or_status(Status::DeviceError)?;
    let mut trace = arguments
        .trace
        .as_deref()
        .map(|path| Trace::create(path, source_map))
        .transpose()
        .or_status(Status::DeviceError)?;
    let screenshots = arguments.screens.screenshots.iter().map(|screenshot| Output::create(&screenshot.path));
    let screenshots = screenshots.collect::<Result<_, _>>().or_status(Status::DeviceError)?;
    console.attach(&mut machine, speed.unwrap_or(clock_hz));

    let started = Instant::now();
    let observer = trace.as_mut().map(|trace| trace as &mut dyn Observer);
    let mut stop = drivers.map_or_else(Stop::DeviceError, |_| machine.run(observer));
    let host_time = started.elapsed();
    let mut failures = screens::save(&arguments.screens, screenshots, &console, machine.memory());
    failures.extend(trace.and_then(|trace| trace.finish().err()));

    // Ctrl-C is the usual way to leave a game, and the registers would push its last frame away.
    let explanation = machine.explain(&stop).filter(|_| stop != Stop::Interrupted || !console.is_live());
    if (explanation.is_some() || arguments.stats) && io::stdout().is_terminal() && io::stderr().is_terminal() {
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
    match report {
        Some(report) => {
            report.finish(report::json(&machine, &stop, &arguments.dumps)).or_status(Status::DeviceError)?
        }
        None => arguments.dumps.iter().for_each(|&dump| output::tell(summary::dump(&machine, dump))),
    }
    Ok(name_and_status(&stop).1)
}

fn name_and_status(stop: &Stop) -> (&'static str, Status) {
    match stop {
        Stop::Halt => ("halt", Status::Success),
        Stop::Fault(_) => ("fault", Status::Fault),
        Stop::Limit(_) => ("limit", Status::Limit),
        Stop::DeviceError(_) => ("device-error", Status::DeviceError),
        Stop::Interrupted => ("interrupted", Status::Interrupted),
    }
}
