//! `sicemu run`.

pub(crate) mod config;
pub(crate) mod profile;
pub(crate) mod report;
pub(crate) mod results;
pub(crate) mod screens;
pub(crate) mod setup;
pub(crate) mod stopping;
pub(crate) mod summary;
mod trace;
mod watchers;

use std::time::Instant;

use sicemu_machine::Stop;

use crate::arguments::RunArguments;
use crate::output;
use crate::status::{Failure, Status};
use results::Results;
use setup::Setup;

pub(crate) fn run(arguments: &RunArguments) -> Result<Status, Failure> {
    let setup = Setup::new(arguments, true)?;
    let mut machine = setup.first_machine()?;
    machine.on_notice(|notice| output::tell(notice));
    stopping::arrange(machine.stopper(), arguments);
    let mut results = Results::create(arguments, &machine)?;

    let started = Instant::now();
    let stop = setup.refused_plugin.clone().map_or_else(|| machine.run(results.observer()), Stop::DeviceError);
    // Ctrl-C is the usual way to leave a game, and the registers would push its last frame away.
    let is_explained = stop == Stop::Interrupted && setup.console.is_live();
    results.finish(&setup, &machine, (stop, is_explained), started.elapsed()).map(|stop| Status::of(&stop))
}
