//! The side of `sicemu driver check` that loads the plugin. It tries one rule, and may crash or hang in doing so.

use std::cell::Cell;
use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use serde::{Deserialize, Serialize};
use sicemu_driver_api::Driver;
use sicemu_driver_kit::{Kit, Rule, Verdict};
use sicemu_isa::Diagnostic;

use super::{check, list};
use crate::status::{Failure, OrStatus, Status};

/// Starts each line of news, since the plugin may print to standard output too.
pub(super) const MARK: &str = "\u{1}sicemu ";

#[derive(Args)]
#[group(skip)]
pub(crate) struct Arguments {
    #[command(flatten)]
    check: check::Arguments,
    /// Which of all the rules of all the drivers to try. Without it, they are listed
    #[arg(long)]
    number: Option<usize>,
    /// Where any file that a driver makes of its own accord should go
    #[arg(long)]
    folder: PathBuf,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Trial {
    pub(super) driver: String,
    pub(super) rule: String,
    pub(super) demand: String,
}

#[derive(Serialize, Deserialize)]
pub(super) enum News {
    Trials(Vec<Trial>),
    Entering(String),
    Kept,
    Skipped(String),
    Broken {
        entry_point: String,
        observation: String,
    },
    /// The check cannot start, and the reason is about to be printed.
    Refused,
}

fn send(news: &News) {
    // If nobody is listening, the check has been given up.
    let _ = writeln!(io::stdout(), "{MARK}{}", serde_json::to_string(news).unwrap_or_default());
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    try_rule(arguments).inspect_err(|_| send(&News::Refused)).map(|()| Status::Success)
}

fn try_rule(Arguments { check, number, folder }: &Arguments) -> Result<(), Failure> {
    let mut drivers = sicemu_drivers::all();
    let built_in = drivers.len();
    super::load(&check.plugin, &mut drivers)?;
    let drivers = &drivers[built_in..];
    check_options(&check.options, drivers).or_status(Status::Usage)?;
    let sample = check.target.as_ref().map(|path| {
        let usable = path.canonicalize().ok().filter(|path| path.is_file());
        usable.ok_or_else(|| {
            Diagnostic::error(format!("there is no file {}", path.display()))
                .help("give --target a file that the driver takes")
        })
    });
    let sample = sample.transpose().or_status(Status::Usage)?;
    let mut trials =
        drivers.iter().flat_map(|driver| Rule::of(driver.prologue().kind).iter().map(move |&rule| (driver, rule)));
    let Some((driver, rule)) = number.and_then(|number| trials.nth(number)) else {
        let describe = |(driver, rule): (&Driver, Rule)| Trial {
            driver: format!("{}, a {}", driver.prologue().name, list::kind_of(driver.prologue())),
            rule: rule.name().to_owned(),
            demand: rule.demand().to_owned(),
        };
        send(&News::Trials(trials.map(describe).collect()));
        return Ok(());
    };

    let _ = std::env::set_current_dir(folder);
    let last = Cell::new("");
    let watcher = |entry_point| {
        if last.replace(entry_point) != entry_point {
            send(&News::Entering(entry_point.to_owned()));
        }
    };
    let kit =
        check.options.iter().fold(Kit::new(driver).watched_by(&watcher), |kit, (key, value)| kit.option(key, value));
    send(&match sample.into_iter().fold(kit, Kit::target).check(rule) {
        Verdict::Kept => News::Kept,
        Verdict::Skipped(reason) => News::Skipped(reason),
        Verdict::Broken(finding) => {
            News::Broken { entry_point: finding.entry_point.to_owned(), observation: finding.observation }
        }
        other => News::Skipped(format!("{other:?}")),
    });
    Ok(())
}

fn check_options(given: &[(String, String)], drivers: &[Driver]) -> Result<(), Diagnostic> {
    let options = || drivers.iter().flat_map(|driver| &driver.prologue().options);
    for (key, value) in given {
        let Some(option) = options().find(|option| option.name == key) else {
            let error = Diagnostic::error(format!("no driver of the plugin has an option `{key}`"));
            return Err(error.suggest(key, options().map(|option| option.name)));
        };
        option.evaluate(value).map_err(|error| Diagnostic::error(error.to_string()))?;
    }
    Ok(())
}
