//! Terminals, signals, pipes and links.
#![cfg(unix)]

mod support;

use std::fs::{self, File};
use std::io::Read;
use std::process::Child;

use rustix::process::{Pid, Signal, kill_process};
use support::terminal::Terminal;
use support::{Folder, TEXT};

/// Blocks until the child has written exactly `text`.
#[track_caller]
fn expect_output(child: &mut Child, text: &str) {
    let mut bytes = vec![0; text.len()];
    child.stdout.as_mut().unwrap().read_exact(&mut bytes).unwrap();
    assert_eq!(String::from_utf8_lossy(&bytes), text);
}

fn status_of(mut child: Child) -> Option<i32> {
    // Taken out, since waiting would close it.
    let _input_stays_open = child.stdin.take();
    child.wait().unwrap().code()
}

#[test]
fn a_prompt_shows_before_the_program_waits_for_a_terminal() {
    let (folder, mut terminal) = (Folder::new(), Terminal::new());
    let mut child = folder.command("--timeout 60 greet.obj").stdin(terminal.line()).spawn().unwrap();
    expect_output(&mut child, "Your name? ");
    terminal.press("tty\n");
    expect_output(&mut child, "Hello, tty!\n");
    assert_eq!(status_of(child), Some(0));
}

#[test]
fn a_silent_terminal_is_busy_and_is_polled_only_a_few_times() {
    let (folder, terminal) = (Folder::new(), Terminal::new());
    let child = folder.command("--timeout 1 --report r.json greet.obj").stdin(terminal.line()).spawn().unwrap();
    assert_eq!(status_of(child), Some(4));
    let report: serde_json::Value = serde_json::from_str(&folder.read("r.json")).unwrap();
    let busy_polls = report["devices"]["00"]["busy_polls"].as_u64().unwrap();
    assert!((1..20).contains(&busy_polls), "{busy_polls} busy polls");
}

#[test]
fn an_output_device_on_a_terminal_is_not_busy_for_want_of_input() {
    let (folder, terminal) = (Folder::new(), Terminal::new());
    let output =
        folder.command("--timeout 60 --dev F1=in.txt --dev 05=- copy.obj").stdin(terminal.line()).output().unwrap();
    assert_eq!((output.status.code(), output.stdout), (Some(0), TEXT.into()));
}

#[test]
fn a_signal_ends_a_run_that_computes_or_waits_and_keeps_its_output() {
    for (signal, ending) in
        [(Signal::INT, "L CLEAR A; J L"), (Signal::INT, " RD #0; RSUB"), (Signal::TERM, " RD #0; RSUB")]
    {
        let folder = Folder::with_program(&format!(" LDA #65; WD #16; WD #5; WD #5; WD #1; WD #1;{ending}"));
        let mut child = folder
            .command("--timeout 60 --dev 05=out.txt --dev 10=disk:a.img,blocks=1 --report r.json p.obj")
            .spawn()
            .unwrap();
        expect_output(&mut child, "AA");
        kill_process(Pid::from_child(&child), signal).unwrap();
        assert_eq!(status_of(child), Some(130));
        assert_eq!(folder.read("out.txt"), "AA");
        assert!(folder.read("a.img").starts_with("A\0"));
        assert!(folder.read("r.json").contains(r#""stop": "interrupted""#));
    }
}

#[test]
fn the_timeout_ends_a_wait_on_a_silent_pipe() {
    let folder = Folder::new();
    assert_eq!(status_of(folder.command("--timeout 0.1 greet.obj").spawn().unwrap()), Some(4));
    assert!(std::process::Command::new("mkfifo").arg(folder.path("fifo")).status().unwrap().success());
    folder.run("--timeout 0.5 --dev F1=fifo copy.obj", 4).says("waiting for input");
}

#[test]
fn a_closed_pipe_is_a_device_error() {
    let folder = Folder::with_program("L WD #1; J L");
    let mut child = folder.command("--timeout 60 p.obj").spawn().unwrap();
    expect_output(&mut child, "\0");
    child.stdout = None;
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(5));
    assert!(
        String::from_utf8_lossy(&output.stderr)
            .contains("device 01: cannot write to standard output: the pipe was closed")
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_a_device_error() {
    let folder = Folder::new();
    folder.run("--dev F1=in.txt --dev 05=/dev/full copy.obj", 5).says("cannot write to /dev/full: the disk is full");
    for option in ["--trace", "--report"] {
        folder
            .run(&format!("--dev F1=in.txt --dev 05=out.txt {option} /dev/full copy.obj"), 5)
            .says("cannot write to /dev/full");
        assert_eq!(folder.read("out.txt"), TEXT);
    }
}

#[test]
fn an_input_is_safe_under_any_name() {
    let folder = Folder::new();
    fs::hard_link(folder.path("in.txt"), folder.path("hard")).unwrap();
    std::os::unix::fs::symlink("in.txt", folder.path("soft")).unwrap();
    for name in ["hard", "soft"] {
        folder.run(&format!("--dev F1=in.txt --dev 05={name} copy.obj"), 5).says("names the same file");
    }
    for arguments in ["--dev F1=- --dev 05=in.txt copy.obj", "--report in.txt greet.obj"] {
        let redirected = folder.command(arguments).stdin(File::open(folder.path("in.txt")).unwrap()).output();
        assert!(!redirected.unwrap().status.success());
    }
    assert_eq!(folder.read("in.txt"), TEXT);
}

#[test]
fn redirected_output_is_not_written_over() {
    let folder = Folder::with_program("L RD #0; WD #1; RD #0xF1; WD #5; TIX #2; JLT L; RSUB");
    let run = |arguments| {
        let log = File::options().create(true).append(true).open(folder.path("log")).unwrap();
        let input = File::open(folder.path("in.txt")).unwrap();
        folder.command(arguments).stdin(input).stdout(log).output().unwrap().status.code()
    };
    assert_eq!(run("--dev F1=/dev/stdin --dev 05=/dev/stdout p.obj"), Some(0));
    assert_eq!(run("--dev F1=- --dev 05=log p.obj"), Some(5));
    assert_eq!(folder.read("log"), "two t");
}
