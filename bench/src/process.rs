//! Runs a command once, for its output, its whole-process time and its peak memory.

use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use wait4::Wait4;

use crate::Result;

#[derive(Clone, Copy)]
pub(crate) struct Usage {
    pub(crate) time: Duration,
    pub(crate) peak_bytes: u64,
}

impl Usage {
    /// The median time and the highest peak of one or more runs.
    pub(crate) fn typical(mut runs: Vec<Usage>) -> Usage {
        runs.sort_by_key(|run| run.time);
        Usage { time: runs[runs.len() / 2].time, peak_bytes: runs.iter().map(|run| run.peak_bytes).max().unwrap_or(0) }
    }
}

pub(crate) fn run(words: &[String], folder: &Path) -> Result<(Usage, Vec<u8>)> {
    let (program, arguments) = words.split_first().ok_or("the command is empty")?;
    let mut command = Command::new(program);
    command.args(arguments).current_dir(folder).stdin(Stdio::null()).stdout(Stdio::piped());
    let start = Instant::now();
    let mut child = command.spawn().map_err(|error| format!("cannot run {program}: {error}"))?;
    let mut output = Vec::new();
    child.stdout.take().ok_or("no pipe")?.read_to_end(&mut output)?;
    let ending = child.wait4()?;
    let time = start.elapsed();
    if !ending.status.success() {
        return Err(format!("`{}` failed: {}", words.join(" "), ending.status).into());
    }
    Ok((Usage { time, peak_bytes: ending.rusage.maxrss }, output))
}
