//! Times the debugger: `continue` with a breakpoint set, and `back` after a billion instructions.

use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use wait4::Wait4;

use crate::process::{Contender, Usage};
use crate::workload::{self, Kind, WORKLOADS, Workload};
use crate::{Arguments, Result, cells};

const BILLION: u64 = 1_000_000_000;
const DISTANCES: [u64; 3] = [1, 1_000_000, 500_000_000];
/// More than a billion instructions copy.
const COPY_MEBIBYTES: usize = 128;
const COUNTER: &str = "NEXT LDA N\n ADD #1\n STA N\n TIXR T\n J NEXT\nN WORD 0\nM WORD 0\n";
/// None of them ever stops the counter.
const POINTS: [&str; 5] = ["break NEXT if N != X", "break NEXT if N - X == 1", "watch M", "rwatch M", "watch N if M"];
const PASSED: u64 = 50_000_000;

pub(crate) fn measure(sicemu: &Path, arguments: &Arguments) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let (folder, mut out) = (scratch.path(), io::stdout());
    let peers: String = arguments.peers.iter().map(|peer| format!(" Speed-up on {} |", peer.name)).collect();
    writeln!(out, "\n| `continue` | Time | MIPS | Peak memory | Time over C |{peers}")?;
    writeln!(out, "|{}", "---|".repeat(5 + arguments.peers.len()))?;
    for workload in WORKLOADS.iter().filter(|workload| matches!(workload.kind, Kind::Compute | Kind::Other)) {
        resume(sicemu, workload, arguments, folder).map_err(|error| format!("{}: {error}", workload.name))?;
    }

    writeln!(out, "\n| A point in a loop of 5 instructions | MIPS |\n|---|---|")?;
    std::fs::write(folder.join("counter.asm"), COUNTER)?;
    POINTS.into_iter().try_for_each(|point| pass(sicemu, point, arguments, folder))?;

    let titles: String = DISTANCES.iter().map(|distance| format!(" `back {distance}` |")).collect();
    writeln!(out, "\n| After a billion instructions | To get there |{titles} Peak memory |")?;
    writeln!(out, "|{}", "---|".repeat(3 + DISTANCES.len()))?;
    workload::write_input(&folder.join("in"), COPY_MEBIBYTES)?;
    go_back(sicemu, "counter", &["-w".as_ref(), "counter.asm".as_ref()], folder)?;
    go_back(sicemu, "scribble", &[&source("scribble")], folder)?;
    go_back(sicemu, "copy", &["--dev=F1=in".as_ref(), "--dev=05=out".as_ref(), &source("copy")], folder)
}

fn source(name: &str) -> std::path::PathBuf {
    workload::object_file(name).with_extension("asm")
}

/// The whole process, from the source to a breakpoint on its halt.
fn resume(sicemu: &Path, workload: &Workload, arguments: &Arguments, folder: &Path) -> Result<()> {
    let (object, twin) = (workload::object_file(workload.name), workload.build_twin(folder)?);
    std::fs::write(folder.join("script"), "break HALT\ncontinue\nprint instructions\n")?;
    let ours = Contender::new("sicemu", &[&sicemu.to_string_lossy(), "debug", "-x", "script", "{}"]);
    let (mut usages, mut others) = (Vec::new(), vec![Vec::new(); 1 + arguments.peers.len()]);
    let mut instructions = 0;
    for _ in 0..arguments.runs {
        let (native, expected) = twin.run(&object, folder)?;
        let (usage, answers) = ours.run(&source(workload.name), folder)?;
        let (expected, answers) = (String::from_utf8(expected)?, String::from_utf8(answers)?);
        instructions = count_in(answers.lines().last().unwrap_or_default()).ok_or("it gave no count")?;
        if !answers.contains(&expected) || !answers.contains("Breakpoint 1, HALT") {
            return Err(format!("the debugger answered {answers:?}").into());
        }
        usages.push(usage);
        others[0].push(native);
        // A peer without floats or interrupts may never end on the others.
        for (peer, usages) in arguments.peers.iter().zip(&mut others[1..]).filter(|_| workload.kind == Kind::Compute) {
            usages.extend(
                peer.run(&object, folder)
                    .ok()
                    .filter(|(_, output)| output == expected.as_bytes())
                    .map(|(usage, _)| usage),
            );
        }
    }
    let usage = Usage::typical(usages);
    let ratio = |runs: Vec<Usage>| (!runs.is_empty()).then(|| Usage::typical(runs).time.div_duration_f64(usage.time));
    let mut ratios: Vec<_> = others.into_iter().map(ratio).collect();
    ratios[0] = ratios[0].map(f64::recip);
    let (time, mips) = (usage.time, instructions as f64 / usage.time.as_secs_f64() / 1e6);
    Ok(writeln!(
        io::stdout(),
        "| {} | {time:.2?} | {mips:.0} | {:.1} MiB |{}",
        workload.name,
        usage.mebibytes(),
        cells(&ratios)
    )?)
}

fn pass(sicemu: &Path, point: &str, arguments: &Arguments, folder: &Path) -> Result<()> {
    std::fs::write(folder.join("script"), format!("{point}\nstep {PASSED}\nprint instructions\n"))?;
    let ours = Contender::new("sicemu", &[&sicemu.to_string_lossy(), "debug", "-w", "-x", "script", "{}"]);
    let run = |_| match ours.run("counter.asm".as_ref(), folder)? {
        (usage, answers) if String::from_utf8_lossy(&answers).lines().last().and_then(count_in) == Some(PASSED) => {
            Ok(usage)
        }
        _ => Err(format!("`{point}` stopped the run").into()),
    };
    let time = Usage::typical((0..arguments.runs).map(run).collect::<Result<_>>()?).time;
    Ok(writeln!(io::stdout(), "| `{point}` | {:.0} |", PASSED as f64 / time.as_secs_f64() / 1e6)?)
}

fn go_back(sicemu: &Path, name: &str, words: &[&Path], folder: &Path) -> Result<()> {
    let mut command = Command::new(sicemu);
    command.arg("debug").args(words).current_dir(folder).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn()?;
    let mut answers = BufReader::new(child.stdout.take().ok_or("no pipe")?);
    let mut row = format!("| {name} | {:.2?} |", time(&format!("step {BILLION}"), &mut child, &mut answers)?.0);
    for distance in DISTANCES {
        let (taken, count) = time(&format!("back {distance}"), &mut child, &mut answers)?;
        row += &format!(" {taken:.1?}{} |", if count == BILLION - distance { "" } else { ", to the history's start" });
        if time(&format!("step {}", BILLION - count), &mut child, &mut answers)?.1 != BILLION {
            return Err(format!("{name} did not come back to where it was").into());
        }
    }
    drop(child.stdin.take());
    let usage = Usage { time: Duration::ZERO, peak_bytes: child.wait4()?.rusage.maxrss };
    Ok(writeln!(io::stdout(), "{row} {:.0} MiB |", usage.mebibytes())?)
}

/// How long the answer takes, and how many instructions have run then.
fn time(command: &str, child: &mut Child, answers: &mut BufReader<ChildStdout>) -> Result<(Duration, u64)> {
    let start = Instant::now();
    writeln!(child.stdin.as_ref().ok_or("no pipe")?, "{command}\nprint instructions")?;
    let count = answers.lines().map_while(io::Result::ok).find_map(|line| count_in(&line));
    Ok((start.elapsed(), count.ok_or("the debugger has ended")?))
}

fn count_in(answer: &str) -> Option<u64> {
    answer.strip_prefix("instructions = ")?.split(['(', ')']).nth(1)?.parse().ok()
}
