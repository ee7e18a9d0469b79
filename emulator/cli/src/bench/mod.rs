//! `sicemu bench`: checks the command, has the comparison carried out, and writes its results.

mod arguments;
mod check;
mod comparison;
mod export;
mod page;
mod replay;
mod results;
mod runner;
mod scratch;
mod sparse;
mod sweep;
mod tables;
mod text;
mod trial;

use std::path::{Path, PathBuf};

use sicemu_isa::Diagnostic;
use sicemu_machine::Config;
use sicemu_screens::Console;

pub(crate) use arguments::BenchArguments;

use crate::driver;
use crate::output::{self, Destination, Output};
use crate::programs::Reader;
use crate::run::{config, screens};
use crate::status::{Failure, OrStatus, Status};
use check::check;
use scratch::Scratch;
use text::{profile_text, summary, tell_notices};

/// What the options of `run` come to.
struct Setting {
    reader: Reader,
    console: Console,
    config: Config,
}

impl Setting {
    fn new(arguments: &BenchArguments) -> Result<Setting, Failure> {
        let run = &arguments.run;
        let reader = Reader::new(&run.language);
        let console = screens::devices(&run.screens, reader.options.model).or_status(Status::Usage)?;
        let drivers = driver::with_plugins(&run.plugins)?;
        let config = config::from_arguments(run, &reader.options, &console, Some(&drivers)).or_status(Status::Usage)?;
        Ok(Setting { reader, console, config })
    }
}

pub(crate) fn run(arguments: &BenchArguments) -> Result<Status, Failure> {
    if let Some(order) = &arguments.trial {
        return trial::run(arguments, order);
    }
    let Setting { mut reader, mut config, .. } = Setting::new(arguments)?;
    check(arguments, &mut config).or_status(Status::Usage)?;
    let load = |program| {
        let failure = reader.program(&arguments.files_of(program), arguments.run.load_at).err()?;
        output::tell(&failure.message);
        Some(reader.first_error.take().unwrap_or(failure.message).headline())
    };
    let refusals: Vec<_> = (0..arguments.run.programs.len()).map(load).collect();
    for (option, path) in arguments.results() {
        Destination::new(option, path, &reader.inputs, |_| None)?;
    }
    // Made first, so that a wrong path does not come to light only after a long comparison.
    let create =
        |path: Option<&PathBuf>| path.map(|path| Output::create(path)).transpose().or_status(Status::DeviceError);
    let (html, json) = (create(arguments.html.as_ref())?, create(arguments.json_file())?);
    let (csv, profiles) = (create(arguments.csv.as_ref())?, create(arguments.run.profile_file())?);

    let scratch = Scratch::new(&config).map_err(|error| {
        Diagnostic::error(format!("cannot make a folder for the runs: {error}")).help("TMPDIR chooses the place for it")
    });
    let results = scratch
        .and_then(|scratch| comparison::carry_out(arguments, &refusals, scratch))
        .or_status(Status::DeviceError)?;

    tell_notices(&results);
    let mut text = summary(&results, arguments.run.stats);
    if arguments.run.profile == Some(None) {
        text += &profile_text(&results);
    }
    let printed = match arguments.results().any(|(_, path)| output::is_standard(path)) {
        true => {
            output::tell(text.trim_end());
            Ok(())
        }
        false => Output::create(Path::new("-")).and_then(|output| output.finish(text)),
    };
    let written = [
        html.map(|file| file.finish(page::html(&results))),
        json.map(|file| file.finish_with_bytes(export::json(&results))),
        csv.map(|file| file.finish_with_bytes(export::csv(&results))),
        profiles.map(|file| file.finish(profile_text(&results).trim_start())),
    ];
    written.into_iter().flatten().chain([printed]).collect::<Result<(), _>>().or_status(Status::DeviceError)?;
    Ok(results.status())
}
