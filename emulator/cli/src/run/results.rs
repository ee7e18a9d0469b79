//! All that a run leaves beside its devices: the trace, the profile, screenshots, the summary and the report.

use std::io::{self, IsTerminal};
use std::time::Duration;

use sicemu_isa::Dialect;
use sicemu_machine::{Machine, Observer, Stop};
use sicemu_profile::Profiler;

use super::setup::Setup;
use super::trace::Trace;
use super::watchers::Watchers;
use super::{profile, report, screens, summary};
use crate::arguments::RunArguments;
use crate::output::{self, Output};
use crate::status::{Failure, OrStatus, Status};

pub(crate) struct Results {
    watchers: Watchers,
    report: Option<Output>,
    profile: Option<Output>,
    screenshots: Vec<Output>,
}

impl Results {
    /// The files are made first, so that a wrong path does not come to light only after a long run.
    pub(crate) fn create(arguments: &RunArguments, machine: &Machine) -> Result<Results, Failure> {
        let report = arguments.report.as_deref().map(Output::create).transpose().or_status(Status::DeviceError)?;
        let trace = arguments.trace.as_deref().map(|path| Trace::create(path, machine.program().source_map().clone()));
        let trace = trace.transpose().or_status(Status::DeviceError)?;
        let profile =
            arguments.profile_file().map(|path| Output::create(path)).transpose().or_status(Status::DeviceError)?;
        let screenshots = arguments.screens.screenshots.iter().map(|screenshot| Output::create(&screenshot.path));
        let screenshots = screenshots.collect::<Result<_, _>>().or_status(Status::DeviceError)?;
        let watchers = Watchers { trace, profiler: arguments.profile.is_some().then(Profiler::default) };
        Ok(Results { watchers, report, profile, screenshots })
    }

    pub(crate) fn observer(&mut self) -> Option<&mut dyn Observer> {
        self.watchers.observer()
    }

    /// The profile starts afresh, and the trace goes on.
    pub(crate) fn turn_to(&mut self, machine: &Machine) {
        self.watchers.profiler.iter_mut().for_each(|profiler| *profiler = Profiler::default());
        self.watchers.trace.iter_mut().for_each(|trace| trace.source_map = machine.program().source_map().clone());
    }

    /// A result that cannot be written turns a halt into a device error.
    pub(crate) fn finish(
        self,
        Setup { arguments, console, config, .. }: &Setup,
        machine: &Machine,
        (mut stop, is_explained): (Stop, bool),
        host_time: Duration,
    ) -> Result<Stop, Failure> {
        let mut failures = screens::save(&arguments.screens, self.screenshots, console, machine.memory());
        failures.extend(self.watchers.trace.and_then(|trace| trace.finish().err()));
        let profile = self.watchers.profiler.map(|mut profiler| profiler.profile(machine));
        let mut profile_text = profile.as_ref().map(profile::text);
        failures.extend(self.profile.and_then(|file| file.finish(profile_text.take()?).err()));

        let explanation = machine.explain(&stop).filter(|_| !is_explained);
        if (explanation.is_some() || arguments.stats || profile_text.is_some())
            && io::stdout().is_terminal()
            && io::stderr().is_terminal()
        {
            // The program, or the echo of Ctrl-C, may have left a line unfinished.
            output::tell("");
        }
        explanation.into_iter().for_each(output::tell);
        if config.dialect == Dialect::SicTools && !console.has_screen() && arguments.dumps.is_empty() {
            screens::hint(machine).into_iter().for_each(output::tell);
        }
        for failure in failures {
            output::tell(&failure);
            if stop == Stop::Halt {
                stop = Stop::DeviceError(failure);
            }
        }
        if arguments.stats {
            output::tell(summary::stats(machine, &stop, config.timing.clock_hz(), host_time));
        }
        if let Some(text) = profile_text {
            output::tell(format_args!("{}{}", if arguments.stats { "\n" } else { "" }, text.trim_end()));
        }
        match self.report {
            Some(file) => file
                .finish(report::json(machine, &stop, &arguments.dumps, profile.as_ref()))
                .or_status(Status::DeviceError)?,
            None => arguments.dumps.iter().for_each(|&dump| output::tell(summary::dump(machine, dump))),
        }
        Ok(stop)
    }
}
