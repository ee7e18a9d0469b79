//! `sicemu bench`: checks the command, has the comparison carried out, and writes its results.

mod arguments;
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
mod trial;

use std::collections::HashSet;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use sicemu_driver_api::Target;
use sicemu_isa::Diagnostic;
use sicemu_isa::text::Printable;
use sicemu_machine::{Config, DeviceSpec};
use sicemu_screens::Console;

pub(crate) use arguments::BenchArguments;

use crate::driver;
use crate::output::{self, Destination, Output};
use crate::programs::Reader;
use crate::run::{config, profile, screens};
use crate::status::{Failure, OrStatus, Status};
use results::{Results, Run};
use scratch::Scratch;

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
        Some(headline(&reader.first_error.take().unwrap_or(failure.message)))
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

/// The cause and the place, on one line.
fn headline(error: &Diagnostic) -> String {
    let text = error.to_string();
    let mut lines = text.trim_start_matches("error: ").lines();
    let (cause, place) =
        (lines.next().unwrap_or_default(), lines.next().and_then(|line| line.trim().strip_prefix("--> ")));
    place.map_or(cause.to_owned(), |place| format!("{place}: {cause}"))
}

fn check(arguments: &BenchArguments, config: &mut Config) -> Result<(), Diagnostic> {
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
    if arguments.results().filter(|(_, path)| output::is_standard(path)).count() > 1 {
        return Err(Diagnostic::error("only one result can go to standard output").help("give the others a file each"));
    }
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

fn tell_notices(results: &Results) {
    let measured =
        || results.plain.runs.iter().zip(&results.names).filter_map(|(run, name)| Some((run.measurement()?, name)));
    let mut told = HashSet::new();
    for (measurement, name) in measured() {
        for notice in measurement.notices.iter().filter(|notice| told.insert(notice.as_str())) {
            let is_shared = measured().all(|(other, _)| other.notices.contains(notice));
            output::tell(if is_shared { notice.clone() } else { format!("{notice}\n  in: {}", Printable(name)) });
        }
    }
    if results.is_interrupted {
        output::tell(Diagnostic::note("interrupted, so some runs or profiles are missing"));
    }
    let reads_keys = |run: &Run| run.measurement().is_some_and(|measurement| measurement.has_found_no_input);
    if io::stdin().is_terminal() && results.plain.runs.iter().any(reads_keys) {
        let note = Diagnostic::note("standard input is a terminal, so the programs found it empty");
        output::tell(note.help("redirect it from a file, as in `< input.txt`"));
    }
}

fn summary(results: &Results, with_stats: bool) -> String {
    let lines = |sentences: Vec<String>| -> String {
        let lines = sentences.iter().flat_map(|sentence| sentence.lines());
        lines.map(|line| format!("{}\n", Printable(line))).collect()
    };
    let mut parts = vec![tables::comparison(results).to_string()];
    if let Some((name, rounds)) = &results.sweep {
        parts.extend([
            tables::sweep(results, name, rounds).to_string(),
            lines(tables::overtakings(results, name, rounds)),
        ]);
    }
    parts.push(lines(tables::findings(results)));
    let stats = results.plain.runs.iter().zip(&results.names).filter(|_| with_stats);
    parts.extend(stats.filter_map(|(run, name)| Some(format!("{}\n{}\n", Printable(name), run.measurement()?.stats))));
    parts.retain(|part| !part.trim().is_empty());
    parts.join("\n")
}

fn profile_text(results: &Results) -> String {
    let studies = results.studies.iter().zip(&results.names).filter_map(|(study, name)| Some((study.as_ref()?, name)));
    studies
        .map(|(study, name)| format!("\n== {} ==\n{}", Printable(&study.title(name)), profile::text(&study.profile)))
        .collect()
}
