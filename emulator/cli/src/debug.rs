//! `sicemu debug` and `--debug-on-fault`.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use sicemu_debugger::{Manner, Options, Outcome, Workshop};
use sicemu_isa::{Diagnostic, text};
use sicemu_machine::{Machine, Observer, Stop};

use crate::arguments::RunArguments;
use crate::output::{self, Destination};
use crate::run::config;
use crate::run::results::Results;
use crate::run::setup::Setup;
use crate::status::{Failure, OrStatus, Status};

#[derive(Args)]
#[command(mut_arg("debug_on_fault", |flag| flag.help("Run at once, and take commands only after a fault")))]
#[command(mut_arg("timeout", |timeout| timeout.help("Pause a command that has run for this much host time")))]
pub(crate) struct DebugArguments {
    /// Take commands from this file first; repeatable
    #[arg(short = 'x', long = "script", value_name = "SCRIPT")]
    scripts: Vec<PathBuf>,
    /// Show the source, registers, memory, devices and output on the whole screen
    #[arg(long, conflicts_with = "debug_on_fault")]
    tui: bool,

    #[command(flatten)]
    run: RunArguments,
}

pub(crate) fn run(DebugArguments { scripts, tui, run }: &DebugArguments) -> Result<Status, Failure> {
    if *tui && run.trace.as_deref().is_some_and(output::is_standard) {
        let error = Diagnostic::error("--trace cannot share standard output with --tui");
        return Err(Status::Usage.because(error.help("give it a file, or use the command `trace`")));
    }
    let manner = match (tui, run.debug_on_fault) {
        (true, _) => Manner::FullScreen,
        (_, true) => Manner::OnFault,
        _ => Manner::Prompt,
    };
    debug(run, manner, scripts)
}

pub(crate) fn on_fault(arguments: &RunArguments) -> Result<Status, Failure> {
    debug(arguments, Manner::OnFault, &[])
}

fn debug(arguments: &RunArguments, manner: Manner, scripts: &[PathBuf]) -> Result<Status, Failure> {
    let mut setup = Setup::new(arguments, manner != Manner::FullScreen)?;
    config::results(arguments)
        .try_for_each(|(option, path)| Destination::new(option, path, scripts, |_| None).map(drop))?;
    setup.config.protected_files.extend_from_slice(scripts);
    let read = |path: &PathBuf| text::read_file(path).map(|text| (path.clone(), text));
    let scripts = scripts.iter().map(read).collect::<Result<_, _>>().or_status(Status::BadFile)?;
    let options =
        Options { manner, scripts, console: setup.console, speed: setup.config.speed, timeout: arguments.timeout };
    let machine = setup.first_machine()?;
    let mut shop = Shop { results: Results::create(arguments, &machine)?, setup: &setup };

    let started = Instant::now();
    let Outcome { machine, stop, is_explained, was_entered } = match setup.refused_plugin.clone() {
        Some(error) => Outcome { machine, stop: Stop::DeviceError(error), is_explained: false, was_entered: false },
        None => sicemu_debugger::debug(machine, &mut shop, &options).or_status(Status::Usage)?,
    };
    let last = shop.results.finish(&setup, &machine, (stop.clone(), is_explained), started.elapsed())?;
    let is_news = matches!(last, Stop::DeviceError(_)) && (!is_explained || last != stop);
    Ok(match manner {
        _ if !was_entered || is_news => Status::of(&last),
        Manner::OnFault if last != Stop::Halt => Status::Fault,
        _ => Status::Success,
    })
}

struct Shop<'a> {
    setup: &'a Setup<'a>,
    results: Results,
}

impl Workshop for Shop<'_> {
    fn load(&mut self) -> (Option<Machine>, String) {
        let (machine, messages) =
            output::capture(|| self.setup.next_machine().map_err(|failure| output::tell(failure.message)).ok());
        machine.iter().for_each(|machine| self.results.turn_to(machine));
        (machine, messages)
    }

    fn observer(&mut self) -> Option<&mut dyn Observer> {
        self.results.observer()
    }
}
