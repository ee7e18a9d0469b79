//! From the options of `run` to a machine with its program. The debugger asks for a new one at each reload.

use sicemu_isa::Diagnostic;
use sicemu_machine::{Config, Machine, Program};
use sicemu_screens::Console;

use super::{config, screens};
use crate::arguments::RunArguments;
use crate::driver;
use crate::output::{self, Destination, Output};
use crate::programs::Reader;
use crate::status::{Failure, OrStatus, Status};

pub(crate) struct Setup<'a> {
    pub(crate) arguments: &'a RunArguments,
    pub(crate) console: Console,
    pub(crate) config: Config,
    /// It ends the run as a device that does not open would, with a report.
    pub(crate) refused_plugin: Option<Diagnostic>,
    draws_screens: bool,
}

impl<'a> Setup<'a> {
    pub(crate) fn new(arguments: &'a RunArguments, draws_screens: bool) -> Result<Setup<'a>, Failure> {
        let language = Reader::new(&arguments.language).options;
        let mut console = screens::console(&arguments.screens, language.model).or_status(Status::Usage)?;
        console.keyboard.take_if(|_| arguments.replay.is_some());
        let drivers = driver::with_plugins(&arguments.plugins).map_err(|failure| failure.message);
        let config =
            config::from_arguments(arguments, &language, &console, drivers.as_deref().ok()).or_status(Status::Usage)?;
        Ok(Setup { arguments, console, config, refused_plugin: drivers.err(), draws_screens })
    }

    pub(crate) fn first_machine(&self) -> Result<Machine, Failure> {
        let (program, reader) = self.read()?;
        if let Some(old) = self.arguments.report.as_deref().filter(|path| !output::is_standard(path) && path.is_file())
        {
            // If the program does not load, an earlier run's report must not pass for this one's.
            Output::create(old).or_status(Status::DeviceError)?;
        }
        self.machine(program?, reader)
    }

    pub(crate) fn next_machine(&self) -> Result<Machine, Failure> {
        let (program, reader) = self.read()?;
        self.machine(program?, reader)
    }

    /// The outer error is for a result that would go to one of the program's files.
    fn read(&self) -> Result<(Result<Program, Failure>, Reader), Failure> {
        let mut reader = Reader::new(&self.arguments.language);
        let program = reader.program(&self.arguments.programs, self.arguments.load_at);
        for (option, path) in config::results(self.arguments) {
            // Only now are the included files known.
            Destination::new(option, path, &reader.inputs, |_| None)?;
        }
        Ok((program, reader))
    }

    fn machine(&self, program: Program, reader: Reader) -> Result<Machine, Failure> {
        let mut config = self.config.clone();
        config.protected_files.extend(reader.inputs);
        let speed = config.speed.unwrap_or(config.timing.clock_hz());
        let mut machine = Machine::new(program, config).or_status(Status::BadFile)?;
        match self.draws_screens {
            true => self.console.attach(&mut machine, speed),
            false => self.console.attach_unseen(&mut machine, speed),
        }
        Ok(machine)
    }
}
