//! `sicemu test`: checks the command, has the programs graded, and passes each verdict to the reports.

mod arguments;
mod csv;
mod json;
mod junit;
mod report;
mod text;

use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::{ProgressBar, ProgressStyle};
use serde::{Deserialize, Serialize};
use sicemu_grader::{Pool, Selection, Submission, Suite};
use sicemu_isa::Diagnostic;
use sicemu_machine::DeviceSpec;

pub(crate) use arguments::TestArguments;

use crate::output::{self, Destination, Output};
use crate::programs;
use crate::status::{Failure, OrStatus, Status};
use arguments::RuleArguments;
use report::{Report, Totals};

pub(crate) const WORKER_ARGUMENTS: [&str; 2] = ["test", "--worker"];

static IS_CANCELLED: AtomicBool = AtomicBool::new(false);

/// All that a worker needs in order to have the same suite.
#[derive(Serialize, Deserialize)]
struct Briefing {
    path: std::ffi::OsString,
    text: String,
    rules: RuleArguments,
}

pub(crate) fn run(arguments: &TestArguments) -> Result<Status, Failure> {
    let orders = arguments.rules.orders()?;
    let shares_host = |device: &DeviceSpec| device.file().is_some() || device.driver().prologue().is_live;
    let cores = std::thread::available_parallelism().ok().filter(|_| !orders.devices.iter().any(shares_host));
    let text = sicemu_isa::text::read_file(&arguments.suite).or_status(Status::BadFile)?;
    let suite = Suite::parse(&arguments.suite, &text, orders).or_status(Status::BadFile)?;
    sicemu_isa::text::doubt_about_code_page(&arguments.suite, unless_comment).into_iter().for_each(output::tell);
    let selection =
        Selection { programs: &arguments.programs, case_names: &arguments.case_names, shard: arguments.shard };
    let submissions = sicemu_grader::submissions(&suite, &selection, &mut output::tell).or_status(Status::Usage)?;
    let mut reports = reports(arguments, &suite, &submissions)?;

    let briefing = Briefing { path: arguments.suite.clone().into(), text, rules: arguments.rules.clone() };
    let (briefing, own_path) = serde_json::to_string(&briefing)
        .map_err(io::Error::from)
        .and_then(|line| Ok((line, std::env::current_exe()?)))
        .map_err(|error| Status::Usage.because(Diagnostic::error(format!("cannot start the workers: {error}"))))?;
    // Without it Ctrl-C merely leaves the reports unfinished.
    let _ = ctrlc::set_handler(|| {
        if IS_CANCELLED.swap(true, Ordering::Relaxed) {
            std::thread::sleep(std::time::Duration::from_secs(2));
            std::process::exit(Status::Interrupted as i32);
        }
    });
    let progress = progress(&submissions);
    let pool = Pool {
        suite: &suite,
        workers: arguments.jobs.or(cores).unwrap_or(NonZeroUsize::MIN),
        command: &|| {
            let mut command = Command::new(&own_path);
            command.args(WORKER_ARGUMENTS);
            command
        },
        briefing: &briefing,
        on_case: &|| progress.inc(1),
        is_cancelled: &IS_CANCELLED,
    };
    let (mut totals, mut failures) = (Totals::default(), Vec::new());
    let graded = pool.grade(&submissions, |graded| {
        totals.add(&graded);
        let name = graded.submission.name(&suite);
        // One report's failure, such as a pipe to `head`, should not cut the others short.
        progress.suspend(|| {
            reports.retain_mut(|report| report.add(&name, &graded).map_err(|error| failures.push(error)).is_ok())
        });
        IS_CANCELLED.fetch_or(reports.is_empty(), Ordering::Relaxed);
    });
    progress.finish_and_clear();
    totals.not_graded = submissions.len() as u64 - totals.programs;
    failures.extend(graded.err());
    failures.extend(reports.into_iter().filter_map(|report| report.finish(&totals).err()));
    if let Some(last) = failures.pop() {
        failures.into_iter().for_each(output::tell);
        return Err(Status::DeviceError.because(last));
    }
    Ok(match () {
        _ if totals.not_graded > 0 => Status::Interrupted,
        _ if totals.cases.is_perfect() => Status::Success,
        _ => Status::BadFile,
    })
}

/// What each of [`run`]'s processes does.
pub(crate) fn work() -> Result<Status, Failure> {
    let failure =
        |error: io::Error| Status::Usage.because(Diagnostic::error(format!("the worker has no orders: {error}")));
    let line = io::stdin().lines().next().transpose().map_err(failure)?.unwrap_or_default();
    let Briefing { path, text, rules } = serde_json::from_str(&line).map_err(|error| failure(error.into()))?;
    let suite = Suite::parse(path.as_ref(), &text, rules.orders()?).or_status(Status::BadFile)?;
    sicemu_grader::serve(&suite).map(|()| Status::Success).map_err(failure)
}

fn unless_comment(line: &str) -> &str {
    if line.trim_start().starts_with('#') { "" } else { line }
}

/// The files are made first, so that a wrong path does not come to light only after the whole class.
fn reports(
    arguments: &TestArguments,
    suite: &Suite,
    submissions: &[Submission],
) -> Result<Vec<Box<dyn Report>>, Failure> {
    let is_taken = output::takes_standard_output(arguments.results()).or_status(Status::Usage)?;
    let mut in_use = [suite.files.clone(), arguments.rules.plugins.clone()].concat();
    for (option, path) in arguments.results() {
        Destination::new(option, path, &in_use, programs::held_program)?;
        Destination::new(option, path, &arguments.programs, |_| None)?;
        in_use.push(path.clone());
    }
    let create =
        |path: &Option<PathBuf>| path.as_deref().map(Output::create).transpose().or_status(Status::DeviceError);
    let suite_name = arguments.suite.display().to_string();
    let screen = if is_taken { Ok(Output::standard_error()) } else { Output::create(Path::new("-")) };
    let reports: [Option<Box<dyn Report>>; 4] = [
        create(&arguments.junit)?.map(|file| Box::new(junit::Junit::new(file, &suite_name)) as _),
        create(&arguments.json)?.map(|file| Box::new(json::Json::new(file, &suite_name)) as _),
        create(&arguments.csv)?.map(|file| Box::new(csv::Csv::new(file)) as _),
        Some(Box::new(text::Text::new(screen.or_status(Status::DeviceError)?, arguments, suite, submissions))),
    ];
    Ok(reports.into_iter().flatten().collect())
}

fn progress(submissions: &[Submission]) -> ProgressBar {
    if !io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{spinner} {bar:20} {pos}/{len} cases, {elapsed}");
    let cases = submissions.iter().map(|submission| submission.case_count() as u64).sum();
    let progress = ProgressBar::new(cases).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    progress.enable_steady_tick(std::time::Duration::from_millis(100));
    progress
}
