//! What a plugin costs beside the `file` driver, and what the screens cost the compute workloads.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, Winsize};

use crate::process::Contender;
use crate::workload::{self, Kind, WORKLOADS};
use crate::{Arguments, Result};

const SCREENS: &str = "--text-screen --graphic-screen --speed max";
/// Large enough for both screens.
const TERMINAL: Winsize = Winsize { ws_col: 150, ws_row: 40, ws_xpixel: 0, ws_ypixel: 0 };

/// Options for sicemu, and whether its standard output is a terminal.
type Variant<'a> = (&'a str, bool);

struct Bench<'a> {
    sicemu: &'a Path,
    folder: &'a Path,
    arguments: &'a Arguments,
}

pub(crate) fn measure(sicemu: &Path, arguments: &Arguments) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let bench = Bench { sicemu, folder: scratch.path(), arguments };
    bench.plugin()?;
    bench.screens()
}

impl Bench<'_> {
    fn plugin(&self) -> Result<()> {
        let drivers = Path::new(env!("CARGO_MANIFEST_DIR")).join("../drivers");
        let include = format!("-I{}", drivers.join("api/include").display());
        let cc = Contender::new("cc", &["cc", "-O2", "-shared", "-fPIC", &include, "{}", "-o", "stdio.so"]);
        cc.run(&drivers.join("examples/c/stdio.c"), self.folder)?;
        let lines = workload::write_input(&self.folder.join("in"), self.arguments.copy_mib)?;
        let variants =
            [("--dev F1=in --dev 05=out", false), ("--plugin stdio.so --dev F1=stdio:in --dev 05=stdio:out", false)];
        let copy = self.folder.join("out");
        let [file, plugin] = self.compare("copy", variants, || {
            let is_right = workload::holds_lines(&copy, lines)?;
            Ok(fs::remove_file(&copy).map(|()| is_right)?)
        })?;
        let ratio = plugin.div_duration_f64(file);
        Ok(writeln!(
            io::stdout(),
            "\ncopy takes {plugin:.2?} through a plugin, {ratio:.2} times its {file:.2?} through `file`"
        )?)
    }

    fn screens(&self) -> Result<()> {
        writeln!(
            io::stdout(),
            "\n| Workload | No screen | Both screens, not drawn | Drawn in a terminal |\n|---|---|---|---|"
        )?;
        for workload in WORKLOADS.iter().filter(|workload| workload.kind == Kind::Compute) {
            let [off, on, drawn] =
                self.compare(workload.name, [("", false), (SCREENS, false), (SCREENS, true)], || Ok(true))?;
            let [on, drawn] = [on, drawn].map(|time| time.div_duration_f64(off));
            writeln!(io::stdout(), "| {} | {off:.2?} | {on:.3} times | {drawn:.3} times |", workload.name)?;
        }
        Ok(())
    }

    /// The shortest times, since a busy host moves a median by more than the differences that are looked for.
    ///
    /// The variants take turns, and must all print the same.
    fn compare<const N: usize>(
        &self,
        name: &str,
        variants: [Variant; N],
        is_right: impl Fn() -> Result<bool>,
    ) -> Result<[Duration; N]> {
        let (mut times, mut expected) = (variants.map(|_| Vec::new()), None);
        for _ in 0..self.arguments.runs {
            for (variant, times) in variants.into_iter().zip(&mut times) {
                times.push(self.time(name, variant)?);
                let printed = fs::read(self.folder.join("printed"))?;
                if !is_right()? || *expected.get_or_insert_with(|| printed.clone()) != printed {
                    return Err(format!("{name} gave a wrong result with `{}`", variant.0).into());
                }
            }
        }
        Ok(times.map(|times| times.into_iter().min().unwrap_or_default()))
    }

    fn time(&self, name: &str, (options, has_terminal): Variant) -> Result<Duration> {
        let mut command = Command::new(self.sicemu);
        command.args(["--engine", &self.arguments.engine, "--dev", "01=printed"]).args(options.split_whitespace());
        command
            .arg(workload::object_file(name))
            .current_dir(self.folder)
            .env("TERM", "xterm")
            .stdin(Stdio::null())
            .stderr(Stdio::null());
        let (stdout, drawn) = if has_terminal {
            terminal().map(|(line, drawn)| (line.into(), Some(drawn)))?
        } else {
            (Stdio::null(), None)
        };
        let start = Instant::now();
        let status = command.stdout(stdout).status()?;
        let time = start.elapsed();
        drop(command);
        if !status.success() || drawn.is_some_and(|drawn| !drawn.join().is_ok_and(|bytes| bytes > 0)) {
            return Err(format!("{name} failed, or drew nothing, with `{options}`").into());
        }
        Ok(time)
    }
}

/// A terminal that takes output as fast as it comes, and counts it.
fn terminal() -> Result<(File, thread::JoinHandle<usize>)> {
    let screen = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
    pty::grantpt(&screen).and_then(|()| pty::unlockpt(&screen))?;
    let line = rustix::fs::open(
        pty::ptsname(&screen, Vec::new())?,
        OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC,
        Mode::empty(),
    )?;
    termios::tcsetwinsize(&line, TERMINAL)?;
    let count = move || io::Read::bytes(io::BufReader::new(File::from(screen))).take_while(io::Result::is_ok).count();
    Ok((line.into(), thread::spawn(count)))
}
