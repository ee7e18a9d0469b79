//! `sicemu driver`.

mod check;
mod list;
mod new;
mod trial;

use std::path::PathBuf;

use clap::Subcommand;
use sicemu_driver_api::Driver;
use sicemu_drivers::TerminalChange;
use sicemu_isa::Diagnostic;

use crate::output;
use crate::status::{Failure, Status};
pub(crate) use list::summary;

#[derive(Subcommand)]
pub(crate) enum DriverCommand {
    /// Show the drivers and modules, with their options and commands
    List {
        /// Show only these
        #[arg(value_name = "NAME")]
        names: Vec<String>,
        /// Show those of this shared library too; repeatable
        #[arg(long = "plugin", value_name = "FILE")]
        plugins: Vec<PathBuf>,
    },
    /// Make the folder NAME, with a working driver called NAME, a sample program and a README
    New(new::Arguments),
    /// Try each driver of a plugin against the rules of the interface
    Check(check::Arguments),
    /// What `check` runs in a process of its own
    #[command(hide = true)]
    Trial(trial::Arguments),
}

pub(crate) fn run(command: &DriverCommand) -> Result<Status, Failure> {
    match command {
        DriverCommand::List { names, plugins } => {
            output::print(list::details(&with_plugins(plugins)?, names)?).map(|()| Status::Success)
        }
        DriverCommand::New(arguments) => new::run(arguments),
        DriverCommand::Check(arguments) => check::run(arguments),
        DriverCommand::Trial(arguments) => trial::run(arguments),
    }
}

/// The built-in drivers, and then those of `plugins`.
pub(crate) fn with_plugins(plugins: &[PathBuf]) -> Result<Vec<Driver>, Failure> {
    if !plugins.is_empty() {
        sicemu_driver_loader::report_crashes(TerminalChange::undo_all, Status::DeviceError as u8);
    }
    let mut drivers = sicemu_drivers::all();
    plugins.iter().try_for_each(|path| load(path, &mut drivers)).map(|()| drivers)
}

fn load(path: &std::path::Path, drivers: &mut Vec<Driver>) -> Result<(), Failure> {
    sicemu_driver_loader::load(path, drivers).map_err(|error| {
        Status::DeviceError
            .because(error.help().into_iter().fold(Diagnostic::error(error.to_string()), Diagnostic::help))
    })
}
