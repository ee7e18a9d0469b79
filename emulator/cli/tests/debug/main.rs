//! `sicemu debug`, `--debug-on-fault`, `--record` and `--replay`.
#![cfg(unix)]

mod recordings;
#[path = "../support/mod.rs"]
mod support;
mod terminal;
mod transcripts;

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use rustix::process::{Pid, Signal, kill_process};
use support::{Folder, TEXT};

fn signal(child: &Child, signal: Signal) {
    kill_process(Pid::from_child(child), signal).unwrap();
}

/// Reads standard output up to the line that has `text`.
#[track_caller]
fn read_until(child: &mut Child, text: &str) {
    let mut lines = BufReader::with_capacity(1, child.stdout.as_mut().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().contains(text)), "no {text:?}");
}

#[test]
fn a_plugin_is_not_called_again_for_the_past() {
    let folder = Folder::new();
    folder.compile("drivers/examples/c/stdio.c", &[]);
    let commands = "step 50\nback 40\ncontinue\nback 1000\nstep 30\n";
    folder.run_with_input("debug --plugin ./lib.so --dev F1=stdio:in.txt --dev 05=stdio:out.txt copy.obj", commands, 0);
    assert_eq!(folder.read("out.txt"), TEXT);
}

#[test]
fn results_describe_the_furthest_point_and_see_each_instruction_once() {
    let (folder, devices) = (Folder::new(), "--dev F1=in.txt --dev 05=out.txt copy.obj");
    folder.run(&format!("--report plain.json --trace plain.txt --profile=plain.profile {devices}"), 0);
    let arguments = format!("debug --report debug.json --trace debug.txt --profile=debug.profile {devices}");
    folder.run_with_input(&arguments, "step 30\nback 20\nwho A\ncontinue\nback 9\n", 0);
    let instructions = |name| folder.read(name).lines().filter(|line| !line.contains("driver")).collect::<String>();
    assert_eq!(instructions("debug.txt"), instructions("plain.txt"));
    assert_eq!(
        [folder.read("debug.json"), folder.read("debug.profile")],
        [folder.read("plain.json"), folder.read("plain.profile")]
    );
}

#[test]
fn ctrl_c_pauses_and_a_signal_to_end_closes_the_devices() {
    let folder = Folder::with_program(" LDA #65; WD #0x10; WD #1; LDA #10; WD #1;L TIXR T; J L");
    let mut child = folder.command("debug --dev 10=disk:a.img,blocks=1 p.obj").spawn().unwrap();
    writeln!(child.stdin.as_ref().unwrap(), "continue\nprint instructions > 5").unwrap();
    read_until(&mut child, "000000  LDA #65");
    read_until(&mut child, "A");
    signal(&child, Signal::INT);
    read_until(&mut child, "Paused.");
    read_until(&mut child, "instructions > 5 = 000001");
    signal(&child, Signal::TERM);
    let _stdin = child.stdin.take();
    assert!(child.wait().unwrap().success() && folder.read("a.img").starts_with("A\0"));
}

#[test]
fn without_a_fault_the_run_is_an_ordinary_one() {
    let folder = Folder::with_program("L TIXR T; J L");
    let text = "one\ntwo, unended".repeat(30_000);
    assert_eq!(folder.run_with_input("--debug-on-fault --dev F1=- --dev 05=- copy.obj", &text, 0).stdout, text);
    folder.run("--debug-on-fault --max-cycles 100 p.obj", 4).says("limit of 100 cycles");
    folder.run("--debug-on-fault --timeout 0.05 p.obj", 4).says("--timeout");
    assert!(folder.run_with_input("debug --timeout 0.01 p.obj", "next 900G", 0).stdout.contains("--timeout allows"));
    folder.run("--debug-on-fault --dev F1=file:missing,mode=r p.obj", 5).says("missing");
    folder
        .run("--debug-on-fault --dev 05=out.txt --dev F1=in.txt --dev 33=null: copy.obj", 0)
        .says("never read or wrote device 33");
}

#[test]
fn a_debugger_that_cannot_start_says_why() {
    let folder = Folder::new();
    folder.write("script", "quit\n");
    folder.run("debug --tui copy.obj", 2).says("needs a terminal");
    folder.run("debug -x missing copy.obj", 1).says("missing: there is no such file");
    folder.run("debug -x script --report script copy.obj", 2).says("already uses it");
    folder.run("debug --dev F1=file:missing,mode=r copy.obj", 5).says("missing");
    folder.run("bench --record a.rec copy.obj", 2).says("--record is for one run");
    assert_eq!(folder.read("script"), "quit\n");
}

#[test]
fn it_ends_when_nobody_reads_its_answers() {
    let folder = Folder::with_program("L TIXR T; J L");
    folder.write("script", "trace\ncontinue\n");
    let mut child = folder.command("debug -x script p.obj").stderr(Stdio::null()).spawn().unwrap();
    read_until(&mut child, "TIXR T");
    drop(child.stdout.take());
    assert!(child.wait().unwrap().success());
}
