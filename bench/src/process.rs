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
    pub(crate) fn mebibytes(self) -> f64 {
        self.peak_bytes as f64 / f64::from(1 << 20)
    }

    /// The median time and the highest peak of one or more runs.
    pub(crate) fn typical(mut runs: Vec<Usage>) -> Usage {
        runs.sort_by_key(|run| run.time);
        Usage { time: runs[runs.len() / 2].time, peak_bytes: runs.iter().map(|run| run.peak_bytes).max().unwrap_or(0) }
    }
}

/// A command to time. `{}` in its words stands for the file that it works on.
#[derive(Clone)]
pub(crate) struct Contender {
    pub(crate) name: String,
    pub(crate) words: Vec<String>,
}

impl Contender {
    pub(crate) fn new(name: &str, words: &[&str]) -> Contender {
        Contender { name: name.to_owned(), words: words.iter().map(|&word| word.to_owned()).collect() }
    }

    pub(crate) fn peer(text: &str) -> std::result::Result<Contender, String> {
        let parts = text.split_once('=').filter(|(_, command)| command.contains("{}"));
        let peer =
            parts.and_then(|(name, command)| Some(Contender { name: name.to_owned(), words: shlex::split(command)? }));
        peer.ok_or_else(|| "expected NAME=COMMAND with {} for the file, as in 'vm=/opt/vm --fast {}'".to_owned())
    }

    pub(crate) fn run(&self, file: &Path, folder: &Path) -> Result<(Usage, Vec<u8>)> {
        let words: Vec<_> = self.words.iter().map(|word| word.replace("{}", &file.to_string_lossy())).collect();
        run(&words, folder)
    }
}

fn run(words: &[String], folder: &Path) -> Result<(Usage, Vec<u8>)> {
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
