//! `sicemu completions` and `sicemu man`, both made from the definition of the command line.

use std::io;

use clap::{Arg, Command};
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};
use sicemu_isa::Diagnostic;

use crate::output;
use crate::status::{Failure, Status};

/// These take the options of `run`, which the page has once.
const LIKE_RUN: [&str; 2] = ["debug", "bench"];

pub(crate) fn completions(mut command: Command, shell: Shell) -> Result<Status, Failure> {
    if shell == Shell::Zsh {
        // Its script would take the first word for a program, and only the second for a subcommand.
        command.build();
        let options = command.get_arguments().filter(|option| !option.is_positional()).cloned();
        let bare = Command::new("sicemu").disable_help_flag(true).disable_help_subcommand(true);
        command = bare
            .version(env!("CARGO_PKG_VERSION"))
            .disable_version_flag(true)
            .args(options)
            .subcommands(command.get_subcommands().cloned());
    }
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "sicemu", &mut script);
    let mut script = String::from_utf8_lossy(&script).into_owned();
    if shell == Shell::Zsh {
        // A file may stand for `run` and its first program.
        script = script.replacen("(run)", "(run|*[./]*)", 1).replacen(
            ":_sicemu_commands\"",
            ":{_sicemu_commands; _files}\"",
            1,
        );
    }
    output::print(script).map(|()| Status::Success)
}

pub(crate) fn page(command: Command) -> Result<Status, Failure> {
    let page = whole_page(command).map_err(|error| Status::BadFile.because(Diagnostic::error(error.to_string())))?;
    output::print(page).map(|()| Status::Success)
}

fn whole_page(command: Command) -> io::Result<String> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let (man, mut page) = (Man::new(command.clone()).title("SICEMU"), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    let mut page = String::from_utf8_lossy(&page).into_owned();
    let commands: Vec<_> = command.get_subcommands().flat_map(with_subcommands).collect();
    let usages: Vec<_> =
        commands.iter().filter(|command| !command.has_subcommands()).map(|command| usage(command)).collect();
    page += &Roff::new().control("SH", ["SYNOPSIS"]).to_roff();
    page += &verbatim(&usages.join("\n").replacen(" run ", " [run] ", 1));
    commands.into_iter().try_fold(page, |page, own| Ok(page + &section(own, &command)?))
}

fn with_subcommands(command: &Command) -> impl Iterator<Item = &Command> {
    [command].into_iter().chain(command.get_subcommands()).filter(|command| !command.is_hide_set())
}

fn usage(command: &Command) -> String {
    command.clone().render_usage().to_string().trim_start_matches("Usage: ").to_owned()
}

fn section(command: &Command, root: &Command) -> io::Result<String> {
    let is_like_run = LIKE_RUN.contains(&command.get_name());
    let is_of_language = |option: &Arg| option.get_help_heading() == Some("Language") && command.get_name() != "run";
    let is_of_run = |option: &Arg| is_like_run && root.get_arguments().any(|other| other.get_id() == option.get_id());
    let is_told = |option: &Arg| option.get_id() == "help" || is_of_run(option) || is_of_language(option);
    let shown = command.get_arguments().filter(|option| !is_told(option) && !option.is_hide_set());
    let mut options = Vec::new();
    Man::new(
        Command::new("sicemu")
            .disable_help_flag(true)
            .args(shown.map(|option| option.clone().conflicts_with(clap::builder::Resettable::<clap::Id>::Reset))),
    )
    .render_options_section(&mut options)?;

    let title = command.get_bin_name().unwrap_or_default().to_uppercase();
    let about = command.get_about().map(ToString::to_string).unwrap_or_default();
    let about = match () {
        _ if is_like_run => format!("{about}. It also takes the options of run."),
        _ if command.get_arguments().any(is_of_language) => {
            format!("{about}. It also takes the language options of run.")
        }
        _ => format!("{about}."),
    };
    let more = command.get_after_long_help().or(command.get_after_help()).map(|text| verbatim(&text.to_string()));
    let options = String::from_utf8_lossy(&options);
    // The page has a section for each command, so their own sections go one level down.
    let options = options.lines().filter(|line| !line.contains(".ds Aq") && *line != ".SH OPTIONS");
    let options: String = options
        .map(|line| line.strip_prefix(".SH").map_or(format!("{line}\n"), |rest| format!(".SS{rest}\n")))
        .collect();
    Ok(Roff::new().control("SH", [&*title]).text([roman(about)]).to_roff() + &options + &more.unwrap_or_default())
}

fn verbatim(text: &str) -> String {
    Roff::new().control("PP", []).control("nf", []).text([roman(text)]).control("fi", []).to_roff()
}
