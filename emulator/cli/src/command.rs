//! The subcommands, and how the command line is read.

use std::ffi::OsString;
use std::path::Path;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};

use crate::arguments::{AsmArguments, DisasmArguments, ExpandArguments, LinkArguments, RunArguments};
use crate::bench::BenchArguments;
use crate::debug::DebugArguments;
use crate::driver::DriverCommand;
use crate::help;
use crate::test::TestArguments;

/// Assembles and runs SIC/XE programs, counts their cycles, and connects their devices to files and drivers.
#[derive(Parser)]
#[command(name = "sicemu", version, max_term_width = 110)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true, arg_required_else_help = true)]
#[command(after_help = help::EXAMPLES, after_long_help = help::long())]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    run: RunArguments,
}

// Building the options of every subcommand would take a tenth of a short run.
#[derive(Subcommand)]
#[command(defer = true)]
pub(crate) enum Command {
    /// Assemble, link, load and run a program (the default)
    #[command(after_help = help::EXAMPLES, after_long_help = help::long())]
    Run(Box<RunArguments>),
    /// Assemble a source into an object file
    Asm(AsmArguments),
    /// Print a text with its macros expanded
    Expand(ExpandArguments),
    /// Link object files into one
    Link(LinkArguments),
    /// Print an object file as assembly source
    Disasm(DisasmArguments),
    /// Step through a program, forwards and backwards, at a prompt or in a full-screen view
    #[command(after_help = help::DEBUG_EXAMPLES)]
    Debug(Box<DebugArguments>),
    /// Compare programs on the same inputs: their cycles, and where those go
    #[command(after_help = help::BENCH_EXAMPLES)]
    Bench(Box<BenchArguments>),
    /// Try a suite of cases on one program, or grade a whole class's
    #[command(after_help = help::TEST_EXAMPLES)]
    Test(Box<TestArguments>),
    /// List the drivers, start one of your own, or check it
    #[command(subcommand, after_help = help::DRIVER_EXAMPLES)]
    Driver(DriverCommand),
    /// Print a script that completes sicemu's commands and options in a shell
    #[command(after_help = help::COMPLETION_EXAMPLES)]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    #[command(after_help = help::MAN_EXAMPLES)]
    Man,
    #[command(skip)]
    Worker,
}

pub(crate) fn definition() -> clap::Command {
    Arguments::command()
}

pub(crate) fn parse() -> Command {
    const OF_SICTOOLS: [(&str, &str); 4] = [
        ("-graph", "--graphic-screen COLSxROWS"),
        ("-text", "--text-screen COLSxROWS"),
        ("-keyb", "--keyboard HEX"),
        ("-freq", "--speed HZ, which counts cycles: about 6 for each instruction"),
    ];
    let is_given = |option: &str| std::env::args_os().take_while(|word| word != "--").any(|word| word == option);
    if let Some((theirs, ours)) = OF_SICTOOLS.into_iter().find(|(option, _)| is_given(option)) {
        Arguments::command()
            .error(ErrorKind::UnknownArgument, format!("{theirs} is an option of SicTools; write {ours}"))
            .exit();
    }
    if std::env::args_os().skip(1).eq(crate::test::WORKER_ARGUMENTS) {
        return Command::Worker;
    }
    // The shells of Windows leave `*.asm` to the program.
    let arguments = Arguments::parse_from(join_optional_values(wild::args_os()));
    arguments.command.unwrap_or_else(|| Command::Run(Box::new(arguments.run)))
}

/// In `--text-screen prog.obj` the second word is no size. So these options take `=`, which is put in where it fits.
fn join_optional_values(words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let is_value = |word: &OsString| {
        word.to_str().is_some_and(|text| !text.starts_with('-') && !text.contains(['.', '/', '\\']))
            && !Path::new(word).is_file()
    };
    let (mut words, mut joined) = (words.peekable(), Vec::new());
    while let Some(mut word) = words.next() {
        if ["--text-screen", "--graphic-screen", "--keyboard"].iter().any(|option| word == *option)
            && let Some(value) = words.next_if(is_value)
        {
            word.push("=");
            word.push(value);
        }
        joined.push(word);
    }
    joined
}
