//! The `sicemu` command: arguments and printing.

mod arguments;
mod bench;
mod command;
mod debug;
mod driver;
mod figures;
mod help;
mod manual;
mod objects;
mod output;
mod programs;
mod run;
mod sources;
mod status;
mod test;
mod values;

use std::process::ExitCode;

use command::Command;

fn main() -> ExitCode {
    // A file that outgrows `ulimit -f` is then an error like any other, and the rest of the output is kept.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(
        signal_hook::consts::SIGXFSZ,
        std::sync::Arc::<std::sync::atomic::AtomicBool>::default(),
    );
    let outcome = match command::parse() {
        Command::Run(arguments) if arguments.debug_on_fault => debug::on_fault(&arguments),
        Command::Run(arguments) => run::run(&arguments),
        Command::Debug(arguments) => debug::run(&arguments),
        Command::Asm(arguments) => sources::assemble(&arguments),
        Command::Expand(arguments) => sources::expand(&arguments),
        Command::Link(arguments) => objects::link(&arguments),
        Command::Disasm(arguments) => objects::disassemble(&arguments),
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Test(arguments) => test::run(&arguments),
        Command::Worker => test::work(),
        Command::Driver(command) => driver::run(&command),
        Command::Completions { shell } => manual::completions(command::definition(), shell),
        Command::Man => manual::page(command::definition()),
    };
    let status = outcome.unwrap_or_else(|failure| {
        output::tell(&failure.message);
        failure.status
    });
    ExitCode::from(status as u8)
}
