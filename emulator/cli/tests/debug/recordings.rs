//! `--record` and `--replay`.

use std::fs;
use std::io::{Read, Write};
use std::net::TcpListener;

use rustix::process::Signal;
use serde_json::Value;

use crate::signal;
use crate::support::terminal::Terminal;
use crate::support::{Folder, TEXT, project_file};

fn report(folder: &Folder, name: &str) -> Value {
    serde_json::from_str(&folder.read(name)).unwrap()
}

/// Each folder has recordings that a release made, and is never changed. Later releases may add keys to a report.
#[test]
fn recordings_of_every_format_are_replayed() {
    fn includes(all: &Value, part: &Value) -> bool {
        part.as_object().map_or(all == part, |part| part.iter().all(|(key, value)| includes(&all[key], value)))
    }
    let formats = project_file("emulator/cli/tests/recordings").read_dir().unwrap();
    let files =
        formats.flat_map(|format| format.unwrap().path().read_dir().unwrap()).map(|entry| entry.unwrap().path());
    let recordings: Vec<_> = files.filter(|path| path.extension().is_some_and(|ending| ending == "rec")).collect();
    assert!(recordings.len() >= 3);
    for (recording, engine) in
        recordings.iter().flat_map(|recording| ["step", "auto"].map(|engine| (recording, engine)))
    {
        let folder = Folder::new();
        let mut command = folder.command(&format!("--engine {engine} --report report.json --replay"));
        let output = command.arg(recording).arg(recording.with_extension("obj")).output().unwrap();
        assert_eq!(output.stdout, fs::read(recording.with_extension("out")).unwrap(), "{recording:?}");
        let expected = serde_json::from_slice(&fs::read(recording.with_extension("json")).unwrap()).unwrap();
        assert!(includes(&report(&folder, "report.json"), &expected), "{recording:?}: {}", folder.read("report.json"));
    }
}

#[test]
fn typing_is_replayed_with_its_timing_up_to_the_ctrl_c() {
    // X counts the polls, and so depends on when each key came.
    let folder = Folder::with_program(" LDA #62; WD #0x20;L TIXR T; TD #0x20; JEQ L; RD #0x20; WD #5; J L");
    let mut terminal = Terminal::new();
    let mut child = terminal.start(folder.command("--record a.rec --report first.json --dev 20=tty: --dev 05=- p.obj"));
    terminal.wait_for(">");
    terminal.press("ab\r");
    terminal.wait_for(">ab\nab");
    signal(&child, Signal::INT);
    assert_eq!(child.wait().unwrap().code(), Some(130));

    let replay = folder.run("--replay a.rec --report second.json --dev 05=out.txt p.obj", 130);
    assert_eq!((&*replay.stdout, &*folder.read("out.txt")), (">ab\n", "ab\n"));
    assert_eq!(report(&folder, "second.json"), report(&folder, "first.json"));
}

#[test]
fn a_replay_needs_no_peer_and_leaves_inputs_and_disks_alone() {
    let folder = Folder::with_program(" RD #0x30; WD #0x10; WD #0x30; WD #1; WD #0x20; RD #0x20; WD #5; RSUB");
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    let devices = format!(
        "--dev 30=tcp:connect={port} --dev 10=disk:a.img,blocks=1 --dev 20=file:in.txt,mode=rw --dev 05=out.txt p.obj"
    );
    let child = folder.command(&format!("--record a.rec {devices}")).spawn().unwrap();
    let (mut peer, _) = listener.accept().unwrap();
    peer.write_all(b"Q").and_then(|()| peer.read_exact(&mut [0])).unwrap();
    drop((peer, listener));
    assert_eq!(child.wait_with_output().unwrap().stdout, b"Q");

    ["a.img", "in.txt", "out.txt"].iter().for_each(|name| folder.write(name, "newer"));
    assert_eq!(folder.run(&format!("--replay a.rec {devices}"), 0).says("did not write to device 10").stdout, "Q");
    assert_eq!(["a.img", "in.txt", "out.txt"].map(|name| folder.read(name)), ["newer", "newer", &TEXT[1..2]]);
}

#[test]
fn a_timeout_inside_a_driver_is_replayed_as_a_timeout() {
    let folder = Folder::new();
    folder.run("--timeout 0.2 --record a.rec --dev F1=in.txt --dev 05=tcp:listen=0 copy.obj", 4);
    folder.run("--replay a.rec copy.obj", 4).says("--timeout");
}

#[test]
fn a_recording_that_does_not_fit_is_refused_and_none_is_written_over() {
    let (folder, devices) = (Folder::new(), "--dev F1=in.txt --dev 05=out.txt");
    folder.run(&format!("--record a.rec {devices} copy.obj"), 0);
    folder.write("slow.toml", "indirect = 9");
    folder.write("future.rec", "sicemu recording, format 99\n");
    for (arguments, status, message) in [
        ("--replay a.rec greet.obj", 1, "another program"),
        ("--replay a.rec --load-at 30 copy.obj", 1, "another program"),
        ("--replay a.rec --strict copy.obj", 1, "without --strict"),
        ("--replay a.rec --cache-policy fifo copy.obj", 1, "with --cache-policy lru"),
        ("--replay a.rec --timing slow.toml copy.obj", 1, "--timing"),
        ("--replay future.rec copy.obj", 1, "format 99"),
        ("--replay in.txt copy.obj", 1, "not a recording"),
        ("--replay missing copy.obj", 1, "cannot read"),
        ("--replay a.rec --dev 05=a.rec copy.obj", 5, "cannot write to a.rec"),
        ("--replay a.rec --report a.rec copy.obj", 2, "cannot write to a.rec"),
        ("--replay a.rec --max-instructions 20 copy.obj", 4, "limit of 20"),
        ("--record copy.obj copy.obj", 2, "cannot write to copy.obj"),
        ("--record in.txt --dev F1=in.txt copy.obj", 2, "cannot write to in.txt"),
        ("--record no/such copy.obj", 5, "cannot write the recording"),
        ("--record - copy.obj", 2, "must be a file"),
    ] {
        folder.run(arguments, status).says(message);
    }
    assert_eq!(folder.run("--replay a.rec --dev 05=- copy.obj", 0).stdout, TEXT);
}

#[test]
fn a_damaged_recording_never_passes_for_a_whole_one() {
    let folder = Folder::new();
    folder.run("--record a.rec --dev F1=in.txt --dev 05=out.txt copy.obj", 0);
    let whole = fs::read(folder.path("a.rec")).unwrap();
    let cut = (0..whole.len()).step_by(5).map(|length| whole[..length].to_vec());
    let flipped = (0..whole.len())
        .step_by(3)
        .map(|index| [&whole[..index], &[whole[index] ^ 0x11], &whole[index + 1..]].concat());
    for damaged in cut.chain(flipped) {
        folder.write("b.rec", damaged);
        let output = folder.command("--timeout 60 --replay b.rec --dev 05=- copy.obj").output().unwrap();
        // The gzip header has bytes that mean nothing.
        let is_unharmed = output.status.success()
            && output.stdout == TEXT.as_bytes()
            && fs::metadata(folder.path("b.rec")).unwrap().len() == whole.len() as u64;
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(is_unharmed || matches!(output.status.code(), Some(1 | 5)) && message.contains("b.rec"), "{message}");
    }
}
