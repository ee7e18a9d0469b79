//! Times each workload under sicemu, as native C and under any peers, side by side, and checks the results.

mod assembly;
mod channels;
mod debugger;
#[cfg(unix)]
mod drivers;
mod grading;
mod process;
mod workload;

use std::error::Error;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;

use process::Contender;
use workload::{Kind, LATENCY, Outcome, WORKLOADS, Workload};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const ASSEMBLY: &str = "assembly";
const CHANNELS: &str = "channels";
const DEBUGGER: &str = "debugger";
const DRIVERS: &str = "drivers";
const GRADING: &str = "grading";

/// Times sicemu beside native C and any other SIC/XE simulator. It needs `cc` and `sh`, as on Unix.
#[derive(Parser)]
struct Arguments {
    /// The workloads to run [default: all]
    #[arg(value_parser = [&WORKLOADS.map(|workload| workload.name)[..], &[CHANNELS, DEBUGGER, DRIVERS, GRADING, ASSEMBLY]].concat())]
    workloads: Vec<String>,
    /// NAME=COMMAND, with {} for the object file. It runs flat out, reads F1.dev and writes 05.dev; repeatable
    #[arg(long = "peer", value_parser = Contender::peer)]
    peers: Vec<Contender>,
    /// NAME=COMMAND, with {} for the source. It writes an object file and a listing; repeatable
    #[arg(long = "assembler-peer", value_parser = Contender::peer)]
    assembler_peers: Vec<Contender>,
    /// The binary to measure [default: the one beside this program]
    #[arg(long)]
    sicemu: Option<PathBuf>,
    /// Its --engine
    #[arg(long, default_value = "auto")]
    engine: String,
    /// Runs of each; the median counts. Start-up gets 50 times as many
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    /// The size of the file that `copy` copies
    #[arg(long, default_value_t = 16)]
    copy_mib: usize,
    /// Fail if the compute workloads take more than this many times as long as native C
    #[arg(long, value_name = "RATIO")]
    at_most: Option<f64>,
}

fn main() -> ExitCode {
    measure(&Arguments::parse()).map_or_else(
        |error| {
            let _ = writeln!(io::stderr(), "error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn measure(arguments: &Arguments) -> Result<()> {
    let beside = std::env::current_exe()?.with_file_name(format!("sicemu{}", std::env::consts::EXE_SUFFIX));
    let sicemu = arguments.sicemu.clone().unwrap_or(beside);
    let sicemu =
        sicemu.canonicalize().map_err(|_| format!("{} is missing: run cargo build --release", sicemu.display()))?;
    let is_chosen =
        |wanted: &str| arguments.workloads.is_empty() || arguments.workloads.iter().any(|name| name == wanted);
    let workloads: Vec<_> = WORKLOADS.iter().filter(|workload| is_chosen(workload.name)).collect();
    if !workloads.is_empty() || arguments.at_most.is_some() {
        measure_machine(&sicemu, &workloads, arguments)?;
    }
    if is_chosen(CHANNELS) {
        channels::measure(&sicemu, arguments)?;
    }
    if is_chosen(DEBUGGER) {
        debugger::measure(&sicemu, arguments)?;
    }
    #[cfg(unix)]
    if is_chosen(DRIVERS) {
        drivers::measure(&sicemu, arguments)?;
    }
    if is_chosen(GRADING) {
        grading::measure(&sicemu, arguments)?;
    }
    if is_chosen(ASSEMBLY) { assembly::measure(&sicemu, arguments) } else { Ok(()) }
}

fn measure_machine(sicemu: &Path, workloads: &[&Workload], arguments: &Arguments) -> Result<()> {
    let mut out = io::stdout();
    let peer_columns: String = arguments.peers.iter().map(|peer| format!(" Speed-up on {} |", peer.name)).collect();
    writeln!(out, "| Workload | Time | MIPS | Peak memory | Native C | Time over C |{peer_columns}")?;
    writeln!(out, "|{}", "---|".repeat(6 + arguments.peers.len()))?;

    let mut compute = Vec::new();
    for workload in workloads {
        let outcome = workload.measure(sicemu, arguments).map_err(|error| format!("{}: {error}", workload.name))?;
        let seconds = outcome.sicemu.time.as_secs_f64();
        let mips = if workload.kind == Kind::StartUp {
            String::new()
        } else {
            format!("{:.0}", outcome.instructions as f64 / seconds / 1e6)
        };
        let mebibytes = outcome.sicemu.mebibytes();
        let (time, native) = (outcome.sicemu.time, outcome.native.time);
        writeln!(
            out,
            "| {} | {time:.2?} | {mips} | {mebibytes:.1} MiB | {native:.2?} |{}",
            workload.name,
            cells(&outcome.ratios())
        )?;
        if let Some(waiting) = outcome.waiting {
            let (ratio, mebibytes) = (waiting.time.div_duration_f64(time), waiting.mebibytes());
            let name = format!("copy at latency={LATENCY}: {ratio:.1} times that");
            writeln!(
                out,
                "| {name} | {:.2?} | | {mebibytes:.1} MiB | |{}",
                waiting.time,
                " |".repeat(1 + arguments.peers.len())
            )?;
        }
        if workload.kind == Kind::Compute {
            compute.push(outcome);
        }
    }
    if compute.is_empty() {
        return arguments.at_most.map_or(Ok(()), |_| Err("--at-most needs a compute workload".into()));
    }
    let means = geometric_means(&compute);
    writeln!(out, "| compute, geometric mean | | | | |{}", cells(&means))?;
    match arguments.at_most.zip(means[0]) {
        Some((bar, mean)) if mean > bar => {
            Err(format!("{mean:.1} times native C's time is over the bar of {bar}").into())
        }
        _ => Ok(()),
    }
}

fn geometric_means(outcomes: &[Outcome]) -> Vec<Option<f64>> {
    let rows: Vec<_> = outcomes.iter().map(Outcome::ratios).collect();
    let sum_of_logs = |column: usize| rows.iter().map(|row| row[column].map(f64::ln)).sum::<Option<f64>>();
    (0..rows[0].len()).map(|column| sum_of_logs(column).map(|sum| (sum / rows.len() as f64).exp())).collect()
}

fn cells(ratios: &[Option<f64>]) -> String {
    ratios.iter().map(|ratio| ratio.map_or(" failed |".to_owned(), |ratio| format!(" {ratio:.1} |"))).collect()
}
