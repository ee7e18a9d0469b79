//! One worker, as the pool sees it.

use std::io::{self, BufRead, BufReader, PipeReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use sicemu_isa::text::Printable;

use crate::worker::{Job, MARK, News};

/// Time is counted in these, so that none passes while the whole command is suspended.
const TICK: Duration = Duration::from_millis(50);
const LONGEST_LINE: u64 = 1 << 20;
const LAST_WORDS_BYTES: usize = 1000;

/// Why there is no news.
pub(super) enum Silence {
    Interrupted,
    Hung,
    /// With how it ended, and the last that it printed.
    Ended(String, String),
}

pub(super) struct Process {
    child: Child,
    news: Receiver<News>,
    last_words: Option<JoinHandle<Vec<u8>>>,
}

impl Process {
    pub(super) fn start(mut command: Command, briefing: &str) -> io::Result<Process> {
        let (reader, writer) = io::pipe()?;
        // Ctrl-C is for the pool, which must not take a worker's end for a crash.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        #[cfg(windows)]
        std::os::windows::process::CommandExt::creation_flags(&mut command, 0x200 /* CREATE_NEW_PROCESS_GROUP */);
        let (sender, news) = crossbeam_channel::unbounded();
        let last_words = Some(thread::Builder::new().spawn(move || listen(reader, &sender))?);
        let child = command.stdin(Stdio::piped()).stdout(writer.try_clone()?).stderr(writer).spawn()?;
        let mut process = Process { child, news, last_words };
        process.send_line(briefing);
        Ok(process)
    }

    pub(super) fn send(&mut self, job: &Job) {
        self.send_line(&serde_json::to_string(job).unwrap_or_default());
    }

    /// If it has ended, the wait for its news says how.
    fn send_line(&mut self, line: &str) {
        let _ = self.child.stdin.as_mut().map(|input| input.write_all(format!("{line}\n").as_bytes()));
    }

    pub(super) fn news(&mut self, patience: Duration, is_cancelled: &AtomicBool) -> Result<News, Silence> {
        for _ in 0..=patience.as_millis() / TICK.as_millis() {
            match self.news.recv_timeout(TICK) {
                _ if is_cancelled.load(Ordering::Relaxed) => return Err(Silence::Interrupted),
                Ok(news) => return Ok(news),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err(self.ending()),
            }
        }
        Err(Silence::Hung)
    }

    fn ending(&mut self) -> Silence {
        let words = self.last_words.take().and_then(|thread| thread.join().ok()).unwrap_or_default();
        let words: Vec<_> =
            String::from_utf8_lossy(&words).trim().lines().map(|line| Printable(line).to_string()).collect();
        // It may only have closed its output.
        let _ = self.child.kill();
        Silence::Ended(
            self.child.wait().map_or_else(|error| error.to_string(), |status| status.to_string()),
            words.join("\n"),
        )
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// Gives what was printed after the last news.
fn listen(pipe: PipeReader, news: &Sender<News>) -> Vec<u8> {
    let (mut pipe, mut line, mut words) = (BufReader::new(pipe), Vec::new(), Vec::new());
    while (&mut pipe).take(LONGEST_LINE).read_until(b'\n', &mut line).is_ok_and(|length| length > 0) {
        match String::from_utf8_lossy(&line).rsplit_once(MARK).and_then(|(_, json)| serde_json::from_str(json).ok()) {
            Some(next) => {
                let _ = news.send(next);
                words.clear();
            }
            None => words.extend(&line),
        }
        words.drain(..words.len().saturating_sub(LAST_WORDS_BYTES));
        line.clear();
    }
    words
}
