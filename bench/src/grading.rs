//! Times `sicemu test` on generated classes, at several sizes so that any growth in memory shows.

use std::fmt::Write as _;
use std::fs;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use wait4::Wait4;

use crate::process::Usage;
use crate::{Arguments, Result, workload};

const CLASSES: [usize; 3] = [100, 1000, 10_000];
const CASES: usize = 10;
const STARTS: u32 = 30;

pub(crate) fn measure(sicemu: &Path, arguments: &Arguments) -> Result<()> {
    let (scratch, mut out) = (tempfile::tempdir()?, io::stdout());
    let folder = scratch.path();
    fs::write(folder.join("suite.toml"), suite()?)?;
    writeln!(out, "\n| Programs, with {CASES} cases each | Time | Peak memory of one process |\n|---|---|---|")?;
    for size in CLASSES {
        fs::create_dir(folder.join(size.to_string()))?;
        (0..size).try_for_each(|student| fs::write(folder.join(format!("{size}/{student}.asm")), source(student)))?;
        let usage = Usage::typical((0..arguments.runs).map(|_| grade(sicemu, size, folder)).collect::<Result<_>>()?);
        writeln!(out, "| {size} | {:.2?} | {:.1} MiB |", usage.time, usage.mebibytes())?;
    }
    for peer in &arguments.peers {
        let start = |_| peer.run(&workload::object_file("hello"), folder).map(|(usage, _)| usage.time);
        writeln!(
            out,
            "| {} starts {STARTS} times | {:.2?} | |",
            peer.name,
            (0..STARTS).map(start).sum::<Result<Duration>>()?
        )?;
    }
    Ok(())
}

fn suite() -> Result<String> {
    let mut text = String::new();
    for case in 1..=CASES {
        let input = "a line of text\n".repeat(case);
        writeln!(
            text,
            "[[case]]\ninput.F1 = {input:?}\noutput.05 = {:?}\nmemory.COUNT = {}",
            input.to_uppercase(),
            input.len()
        )?;
    }
    Ok(text)
}

/// Of every hundred, one loops to the default limit, one faults, one does not assemble, and ten give wrong output.
fn source(student: usize) -> String {
    let change = match student % 100 {
        0 => "SPIN TIX #0\n J SPIN",
        1 => " DIV #0",
        2 => " SUB NOWHERE",
        3..13 => " SUB #31",
        _ => " SUB #32",
    };
    format!(
        ". Student {student}\nUPPER START {student:X}\nNEXT RDCHAR F1\n COMP #0\n JEQ HALT\n COMP #97\n JLT PUT\n{change}\n\
         PUT WRCHAR 05\n LDA COUNT\n ADD #1\n STA COUNT\n J NEXT\nHALT J HALT\nCOUNT WORD 0\n END NEXT\n"
    )
}

/// With every report. What it prints is not kept, since a child's peak memory starts from its parent's.
fn grade(sicemu: &Path, size: usize, folder: &Path) -> Result<Usage> {
    let mut command = Command::new(sicemu);
    command.args(["test", "suite.toml", &size.to_string(), "--junit", "a.xml", "--json", "a.json", "--csv", "a.csv"]);
    let start = Instant::now();
    let mut child = command.current_dir(folder).stdout(Stdio::piped()).spawn()?;
    let last = BufReader::new(child.stdout.take().ok_or("no pipe")?).lines().map_while(io::Result::ok).last();
    let (peak_bytes, right) = (child.wait4()?.rusage.maxrss, size * 87 / 100);
    let [right, all, passed, cases] = [right, size, right * CASES, size * CASES];
    let expected = format!("{right} of {all} programs passed every case and {passed} of {cases} cases passed.");
    match last.unwrap_or_default().replace(',', "") {
        said if said == expected => Ok(Usage { time: start.elapsed(), peak_bytes }),
        said => Err(format!("sicemu test said {said:?}, not {expected:?}").into()),
    }
}
