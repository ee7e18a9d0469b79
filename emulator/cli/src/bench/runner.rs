//! Starts the runs, one at a time so that they do not slow one another, and shows how far they have got.

use std::fs::{self, File};
use std::io::{self, IsTerminal};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use sicemu_isa::Diagnostic;
use sicemu_isa::text::Printable;
use wait_timeout::ChildExt;

use super::replay::Replay;
use super::results::Outcome;
use super::scratch::{Outputs, Scratch};
use super::trial::Order;
use crate::status::Status;

const TICK: Duration = Duration::from_millis(100);
/// A comparison that is over sooner shows no progress.
const QUIET_TIME: Duration = Duration::from_millis(400);

pub(super) struct Runner {
    scratch: Scratch,
    /// `None` if standard input is a terminal: nobody could type the same for every run.
    input: Option<Replay>,
    progress: ProgressBar,
    is_interrupted: Arc<AtomicBool>,
}

impl Runner {
    pub(super) fn new(scratch: Scratch, runs: usize) -> Runner {
        let is_interrupted = Arc::<AtomicBool>::default();
        let flag = Arc::downgrade(&is_interrupted);
        // Without it Ctrl-C merely leaves the copies behind. Once they have gone, there is nothing to wait for.
        let _ = ctrlc::set_handler(move || match flag.upgrade() {
            Some(flag) => flag.store(true, Ordering::Relaxed),
            None => std::process::exit(Status::Interrupted as i32),
        });
        let style = ProgressStyle::with_template("{spinner} {bar:20} {pos}/{len} runs, {elapsed}  {wide_msg}");
        let progress = ProgressBar::with_draw_target(Some(runs as u64), ProgressDrawTarget::hidden())
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Runner { scratch, input: (!io::stdin().is_terminal()).then(Replay::default), progress, is_interrupted }
    }

    pub(super) fn is_interrupted(&self) -> bool {
        self.is_interrupted.load(Ordering::Relaxed)
    }

    /// `label` says in the progress bar what the run is. The other arguments are those of an [`Order`].
    pub(super) fn run(
        &self,
        label: &str,
        program: usize,
        value: Option<&str>,
        timelines: Option<&[u64]>,
    ) -> Result<(Outcome, Outputs), Diagnostic> {
        self.progress.set_message(Printable(label).to_string());
        self.scratch.refresh()?;
        let order = Order {
            program,
            value: value.map(str::to_owned),
            timelines: timelines.map(Vec::from),
            working_folder: self.scratch.working_folder(),
            answer: self.scratch.file("answer"),
        };
        let outcome =
            self.carry_out(&order).and_then(|exit| Ok((self.outcome(&order, exit)?, self.scratch.take_outputs()?)));
        self.progress.inc(1);
        outcome.map_err(|error| Diagnostic::error(format!("cannot run {label}: {error}")))
    }

    /// The run gets this command's own arguments, and the order.
    fn carry_out(&self, order: &Order) -> io::Result<ExitStatus> {
        let mut words = std::env::args_os().skip(1);
        let mut command = Command::new(std::env::current_exe()?);
        command.args(words.next()).arg("--trial").arg(serde_json::to_string(order)?).args(words);
        command.stdin(if self.input.is_some() { Stdio::piped() } else { Stdio::null() });
        command
            .stdout(File::create(self.scratch.standard_output())?)
            .stderr(File::create(self.scratch.file("stderr"))?);
        File::create(&order.answer)?;
        let mut child = command.spawn()?;
        if let Some((input, pipe)) = self.input.as_ref().zip(child.stdin.take()) {
            input.feed(pipe)?;
        }
        loop {
            if self.progress.is_hidden() && self.progress.elapsed() > QUIET_TIME {
                // It stays hidden unless that is a terminal.
                self.progress.set_draw_target(ProgressDrawTarget::stderr());
            }
            self.progress.tick();
            let exit = child.wait_timeout(TICK)?;
            self.input.iter().try_for_each(Replay::check).inspect_err(|_| _ = child.kill())?;
            if let Some(exit) = exit {
                return Ok(exit);
            }
            if self.is_interrupted() {
                child.kill()?;
            }
        }
    }

    fn outcome(&self, order: &Order, exit: ExitStatus) -> io::Result<Outcome> {
        if let Ok(measurement) = serde_json::from_slice(&fs::read(&order.answer)?) {
            return Ok(Outcome::Measured(measurement));
        }
        let said = String::from_utf8_lossy(&fs::read(self.scratch.file("stderr"))?).into_owned();
        let message = said
            .rsplit_once("error: ")
            .map_or(format!("the run ended with {exit}"), |(_, error)| error.trim_end().to_owned());
        Ok(match exit.code() {
            _ if self.is_interrupted() => Outcome::Failed(Status::Interrupted, "it was stopped".to_owned()),
            Some(code) if code == Status::BadFile as i32 => Outcome::Failed(Status::BadFile, message),
            Some(code) if code == Status::Limit as i32 => Outcome::Failed(Status::Limit, message),
            _ => Outcome::Failed(Status::DeviceError, message),
        })
    }
}

impl Drop for Runner {
    fn drop(&mut self) {
        self.progress.finish_and_clear();
    }
}
