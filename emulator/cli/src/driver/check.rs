//! `sicemu driver check`. Each rule is tried in a process of its own, so that a crash or a hang is one finding.

use std::io::{self, BufRead, BufReader, Read};
use std::path::PathBuf;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use clap::Args;
use sicemu_isa::Diagnostic;
use sicemu_isa::text::Printable;
use wait_timeout::ChildExt;

use super::trial::{MARK, News, Trial};
use crate::status::{Failure, Status};
use crate::{output, values};

/// A short `--timeout` is for the rules, and should not fail a plugin that loads on a busy computer.
const TIME_TO_LOAD: Duration = Duration::from_secs(10);

#[derive(Args)]
pub(crate) struct Arguments {
    /// A shared library
    pub(super) plugin: PathBuf,
    /// Open its devices with this option; repeatable
    #[arg(long = "option", value_name = "KEY=VALUE", value_parser = values::option)]
    pub(super) options: Vec<(String, String)>,
    /// Open its devices on copies of this file, if they take only a format of their own
    #[arg(long, value_name = "FILE")]
    pub(super) target: Option<PathBuf>,
    /// How long a rule may take before it counts as a hang
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = values::seconds)]
    timeout: Duration,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let trials = match run_trial(arguments, None)? {
        (News::Trials(trials), _) => trials,
        (News::Broken { observation, .. }, _) => {
            let plugin = arguments.plugin.display();
            return Err(
                Status::BadFile.because(Diagnostic::error(format!("while the plugin {plugin} loaded, {observation}")))
            );
        }
        (_, status) => {
            return Ok(if status == Some(Status::Usage as i32) { Status::Usage } else { Status::DeviceError });
        }
    };
    let (mut kept, mut broken, mut last_finding) = (0, 0, None);
    for (number, Trial { driver, rule, demand }) in trials.iter().enumerate() {
        if number == 0 || trials[number - 1].driver != *driver {
            output::print(format_args!("{driver}\n"))?;
        }
        output::print(match run_trial(arguments, Some(number))?.0 {
            News::Kept => {
                kept += 1;
                format!("  ok      {rule}\n")
            }
            News::Skipped(reason) => format!("  -       {rule}: {reason}\n"),
            News::Broken { entry_point, observation }
                if last_finding == Some((driver, entry_point.clone(), observation.clone())) =>
            {
                broken += 1;
                format!("  FAILED  {rule}, in `{entry_point}`: the same\n")
            }
            News::Broken { entry_point, observation } => {
                (broken, last_finding) = (broken + 1, Some((driver, entry_point.clone(), observation.clone())));
                format!(
                    "  FAILED  {rule}, in `{entry_point}`: {}\n          the rule: {demand}\n",
                    Printable(&observation)
                )
            }
            _ => return Ok(Status::DeviceError),
        })?;
    }
    output::print(format_args!("{}: {kept} passed, {broken} failed\n", arguments.plugin.display()))?;
    Ok(if broken == 0 { Status::Success } else { Status::BadFile })
}

/// The trial's last news, and its exit status.
fn run_trial(arguments: &Arguments, number: Option<usize>) -> Result<(News, Option<i32>), Failure> {
    watch(arguments, number)
        .map_err(|error| Status::BadFile.because(Diagnostic::error(format!("cannot run the check: {error}"))))
}

fn watch(arguments: &Arguments, number: Option<usize>) -> io::Result<(News, Option<i32>)> {
    let folder = tempfile::tempdir()?;
    let mut command = Command::new(std::env::current_exe()?);
    command.args(["driver", "trial", "--folder"]).arg(folder.path());
    command.args(number.map(|number| format!("--number={number}")));
    command.args(arguments.options.iter().map(|(key, value)| format!("--option={key}={value}")));
    command.args(arguments.target.iter().flat_map(|path| ["--target".as_ref(), path.as_os_str()]));
    // A trial that crashes cannot remove its own files.
    command.envs(["TMPDIR", "TMP"].map(|name| (name, folder.path())));
    let mut child = command.arg("--").arg(&arguments.plugin).stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?;

    let news = listen(child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?)?;
    let (mut started, mut entry_point, mut last) = (None, "sicemu_plugin".to_owned(), None);
    let has_hung = loop {
        let time_left = |started: Instant| arguments.timeout.saturating_sub(started.elapsed());
        match news.recv_timeout(started.map_or(arguments.timeout.max(TIME_TO_LOAD), time_left)) {
            Ok(News::Entering(name)) => (entry_point, started) = (name, started.or(Some(Instant::now()))),
            Ok(other) => last = Some(other),
            Err(reason) => break reason == RecvTimeoutError::Timeout,
        }
    };
    // A plugin may close standard output and then hang.
    let ended = child.wait_timeout(if has_hung { Duration::ZERO } else { arguments.timeout })?;
    let (has_hung, status) = (ended.is_none(), ended.map_or_else(|| child.kill().and_then(|()| child.wait()), Ok)?);
    let observation = match last {
        Some(news @ (News::Broken { .. } | News::Refused)) => return Ok((news, status.code())),
        Some(news) if status.success() => return Ok((news, status.code())),
        _ if has_hung => format!("it had not returned after {} s", arguments.timeout.as_secs_f64()),
        _ => describe_end(status),
    };
    Ok((News::Broken { entry_point, observation }, status.code()))
}

/// Whatever else the plugin prints is dropped, since each rule would repeat it.
fn listen(stdout: impl Read + Send + 'static) -> io::Result<Receiver<News>> {
    let (sender, news) = mpsc::channel();
    let lines = BufReader::new(stdout).split(b'\n').map_while(Result::ok);
    let mut parsed =
        lines.filter_map(|line| serde_json::from_str(String::from_utf8_lossy(&line).split_once(MARK)?.1).ok());
    thread::Builder::new().spawn(move || parsed.try_for_each(|news| sender.send(news)))?;
    Ok(news)
}

fn describe_end(status: ExitStatus) -> String {
    // On Windows a crash is a negative status.
    match status.code().filter(|&code| code >= 0) {
        Some(code) => format!("it ended the process with status {code}, where it should return a failure"),
        None => format!("it crashed, with {status}"),
    }
}
