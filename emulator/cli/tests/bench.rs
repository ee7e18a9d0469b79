//! `sicemu bench`, and `--profile`.

mod support;

use std::io::{Seek, SeekFrom, Write};

use serde_json::{Value, json};
use support::{Folder, TEXT, project_file};

const FILES: &str = "--dev F1=in.txt --dev 05=out.txt";
const EAGER: &str = "R RD #0xF1; COMP #0;H JEQ H; WD #5; J R";

fn folder_with(programs: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    programs.iter().for_each(|(name, source)| folder.write(name, source.replace(';', "\n")));
    folder
}

fn column<'a>(runs: &'a Value, key: &str) -> Vec<&'a Value> {
    runs.as_array().unwrap().iter().map(|run| &run[key]).collect()
}

#[test]
fn each_row_has_the_figures_of_a_plain_run() {
    let folder = folder_with(&[("eager.asm", EAGER)]);
    let devices = "--dev F1=file:in.txt,latency=100 --dev 05=file:out.txt,latency=50";
    let outcome = folder.run(&format!("bench {devices} --json b.json --csv b.csv copy.obj eager.asm"), 0);
    assert!(outcome.stdout.contains("The outputs agree: out.txt.") && outcome.stderr.is_empty(), "{}", outcome.stdout);
    assert!(!folder.path("out.txt").exists());

    let (bench, csv): (Value, _) = (serde_json::from_str(&folder.read("b.json")).unwrap(), folder.read("b.csv"));
    for (index, program) in ["copy.obj", "eager.asm"].into_iter().enumerate() {
        let (plain, row) = (folder.run(&format!("{devices} --report - {program}"), 0).json(), &bench["runs"][index]);
        ["stop", "instructions", "cycles", "cpu", "devices"]
            .iter()
            .for_each(|key| assert_eq!(row[key], plain[key], "{key}"));
        let cycles = plain["cycles"].as_u64().unwrap();
        assert_eq!((&row["bytes"], &row["cycles_per_byte"]), (&json!(TEXT.len()), &json!(cycles as f64 / 10.0)));
        let start = format!("{program},,,halt,false,{},{cycles},10,", plain["instructions"]);
        assert!(csv.lines().nth(index + 1).unwrap().starts_with(&start), "{csv}");
        let line = outcome.stdout.lines().nth(index + 1).unwrap();
        assert!(
            line.starts_with(program) && line.contains(&format!(" {},{:03} ", cycles / 1000, cycles % 1000)),
            "{line}"
        );
    }
}

#[test]
fn every_run_gets_fresh_copies_and_the_same_standard_input() {
    let count_up = " RD #0; WD #1; RD #0x10; ADD #1; STCH B; SEEK 10,0; LDCH B; WD #0x10; WD #1; RD #0xA1; WD #0xA1; WD #0xB2;H J H;B RESB 1";
    let folder =
        folder_with(&[("a.asm", &format!("P START 1000;{count_up}")), ("b.asm", &format!("P START 2000;{count_up}"))]);
    folder.write("a.img", [b'A'; 512]);
    folder.write("a1.DEV", "xy");
    let image = folder.path("a.img");
    let outcome = folder.run_with_input(&format!("bench --dev 10=disk:{} a.asm b.asm a.asm", image.display()), "?", 0);
    let agreement = format!("The outputs agree: {}, B2.dev, a1.DEV, standard output.", image.display());
    assert!(outcome.stdout.contains(&agreement), "{}", outcome.stdout);
    assert_eq!((folder.read("a.img"), folder.read("a1.DEV")), ("A".repeat(512), "xy".to_owned()));
    assert!(!folder.path("B2.dev").exists());
}

#[test]
fn standard_input_that_never_ends_holds_nothing_up() {
    let folder = Folder::new();
    let mut child = folder.command(&format!("bench {FILES} copy.obj copy.obj")).spawn().unwrap();
    let _still_open = child.stdin.take();
    assert!(child.wait_with_output().unwrap().status.success());
}

#[test]
fn an_output_that_differs_is_named_with_its_place() {
    let folder = folder_with(&[
        ("upper.asm", "R RD #0xF1; COMP #0;H JEQ H; COMP #0x6F; JLT W; JGT W; SUB #32;W WD #5; J R"),
        ("short.asm", "R RD #0xF1; COMP #32;H JEQ H; WD #5; J R"),
        ("silent.asm", " LDA #7; STA 99;H J H"),
        ("other.asm", " LDA #8; STA 99;H J H"),
    ]);
    let outcome = folder.run(&format!("bench {FILES} copy.obj upper.asm short.asm silent.asm"), 1);
    for finding in [
        "upper.asm: out.txt has 4F at offset 2, where that of copy.obj has 6F",
        "short.asm: out.txt ends at offset 3, where that of copy.obj goes on",
        "silent.asm: it writes nothing to out.txt, but copy.obj does",
    ] {
        assert!(outcome.stdout.contains(finding), "{}", outcome.stdout);
    }
    assert!(folder.run("bench silent.asm other.asm", 0).stdout.contains("no output to compare"));
    assert!(folder.run("bench --dump 63:3 silent.asm other.asm", 1).stdout.contains("the memory at 000063 differs"));
}

#[test]
fn the_majority_is_right_and_an_old_file_hides_nothing() {
    let folder = folder_with(&[("eager.asm", EAGER), ("short.asm", "R RD #0xF1; COMP #32;H JEQ H; WD #5; J R")]);
    folder.write("05.dev", TEXT);
    let outcome = folder.run("bench --dev F1=in.txt --json - short.asm copy.obj eager.asm", 1);
    outcome.says("short.asm: it writes 3 bytes to files, but copy.obj writes 10");
    let differs: Vec<_> = column(&outcome.json()["runs"], "difference").into_iter().map(Value::is_string).collect();
    assert_eq!((differs, &outcome.json()["outputs_agree"]), (vec![true, false, false], &json!(false)));
    assert!(
        folder.run("bench --dev F1=in.txt --dev 05=null: --json - short.asm eager.asm", 0).json()["outputs_agree"]
            .is_null()
    );
}

#[test]
fn a_huge_image_is_copied_and_compared_where_it_has_data() {
    let write_at =
        |byte: u8| format!("P START 1000; SEEK 10,BLOCK; RD #0x10; ADD #{byte}; WD #0x10;H J H;BLOCK WORD 1000000");
    let folder = folder_with(&[("a.asm", &write_at(1)), ("b.asm", &write_at(2))]);
    let mut image = std::fs::File::create(folder.path("a.img")).unwrap();
    image.set_len(600_000_000).unwrap();
    image.seek(SeekFrom::Start(512_000_000)).and_then(|_| image.write_all(b"@")).unwrap();
    let said = folder.run("bench --dev 10=disk:a.img,seek=0 a.asm a.asm b.asm", 1).stdout;
    assert!(said.contains("b.asm: a.img has 42 at offset 512000001, where that of a.asm has 41"), "{said}");
    assert!(said.contains("cycles of work left for device 10"), "{said}");
}

#[test]
fn an_output_that_a_plain_run_refuses_fails_here_too() {
    let folder = Folder::new();
    for output in ["missing/out.txt", "copy.obj", "in.txt"] {
        assert!(
            folder
                .run(&format!("bench --dev F1=in.txt --dev 05={output} copy.obj"), 5)
                .stdout
                .contains("cannot write to")
        );
    }
}

#[test]
fn a_program_that_fails_is_a_row_and_the_others_still_run() {
    let folder = folder_with(&[
        ("zero.asm", " DIV #0"),
        ("spin.asm", "L TIX #0; J L"),
        ("bad.asm", " LDA"),
        ("deaf.asm", " RD #9"),
    ]);
    let programs = "zero.asm spin.asm bad.asm deaf.asm missing.asm copy.obj";
    let outcome = folder.run(&format!("bench {FILES} --max-cycles 9k --json - --html p.html {programs}"), 3);
    let stops = ["fault", "limit", "bad-program", "device-error", "bad-program", "halt"];
    assert_eq!(column(&outcome.json()["runs"], "stop"), stops);
    outcome.says("zero.asm: division by zero").says("spin.asm: stopped at the limit").says("bad.asm:1");
    assert!(outcome.json()["runs"][2]["message"].as_str().unwrap().contains("bad.asm:1"));
    assert!(stops.iter().all(|stop| folder.read("p.html").contains(stop)));
}

#[cfg(unix)]
#[test]
fn a_plugin_that_crashes_costs_only_its_row() {
    let folder =
        folder_with(&[("calm.asm", "H J H"), ("reads.asm", " RD #7;H J H")]).with_broken_plugin("CHARACTER", "crashes");
    let outcome = folder.run("bench --plugin lib.so --dev 07=broken: --json - reads.asm calm.asm", 5);
    assert_eq!(column(&outcome.json()["runs"], "stop"), ["device-error", "halt"]);
}

#[test]
fn a_sweep_shows_where_one_loop_overtakes_another() {
    let folder = Folder::new();
    let [input, double, interrupt] =
        ["numbers.txt", "double.asm", "interrupt.asm"].map(|name| project_file("programs/io").join(name));
    let (devices, programs) = (
        format!("--dev F1={} --dev 05=out.txt", input.display()),
        format!("{} {}", double.display(), interrupt.display()),
    );
    let outcome =
        folder.run(&format!("bench {devices} --sweep latency=0..400:100 --json - --html p.html {programs}"), 0);
    outcome.says("interrupt.asm overtakes double.asm between latency=200 and 300.");
    let points = &outcome.json()["sweep"]["points"];
    assert_eq!(column(points, "value"), ["0", "100", "200", "300", "400"]);
    let plain = format!(
        "--dev F1=file:{},latency=300 --dev 05=file:out.txt,latency=300 --report - {}",
        input.display(),
        double.display()
    );
    assert_eq!(points[3]["runs"][0]["cycles"], folder.run(&plain, 0).json()["cycles"]);

    let page = folder.read("p.html");
    for part in ["<polyline", "channel F", "device 05", "GETBUF  F1,IN", "class=\"hot\""] {
        assert!(page.contains(part), "{part}");
    }
    assert!(["<script", "<link", "<img", "url("].iter().all(|outside| !page.contains(outside)));
}

#[test]
fn a_sweep_can_vary_one_device_or_the_cache() {
    let folder = folder_with(&[("eager.asm", EAGER)]);
    let swept =
        |arguments: &str| folder.run(&format!("bench --json - {arguments}"), 0).json()["sweep"]["points"].clone();
    let devices = &swept(&format!("{FILES} --html one.html --sweep 5.latency=1k eager.asm"))[0]["runs"][0]["devices"];
    assert_eq!((&devices["F1"]["busy_cycles"], devices["05"]["busy_cycles"].as_u64() > Some(9000)), (&json!(0), true));

    let cache = format!("--dev 10=disk:a.img,blocks=2048 {}", project_file("programs/cache.asm").display());
    for (sweep, hits) in [
        ("cache-buffers=4..32:x2", &[246, 457, 717, 888][..]),
        ("cache-policy=fifo,clock --cache-buffers 8", &[407, 417]),
    ] {
        let points = swept(&format!("{cache} --sweep {sweep}"));
        assert_eq!(column(&points, "runs").iter().map(|runs| &runs[0]["cache"]["hits"]).collect::<Vec<_>>(), hits);
    }
}

#[test]
fn a_wrong_command_is_refused_before_anything_runs() {
    let folder = Folder::new();
    for (arguments, says) in [
        ("--sweep latency", "as in latency=0..1000"),
        ("--sweep latency=9..1", "runs backwards"),
        ("--sweep latency=0..9:0", "at least 1"),
        ("--sweep latency=0..1G:1", "more than 200 values"),
        ("--sweep latncy=1,2", "did you mean latency?"),
        ("--sweep 07.latency=1", "device 07 is not attached"),
        ("--sweep latency=1,soon", "latency=soon"),
        ("--sweep cache-policy=mru", "lru, fifo, clock"),
        ("--html in.txt", "device F1 names the same file"),
        ("--csv copy.obj", "cannot write to copy.obj"),
        ("--json r --csv r", "cannot write to r"),
        ("--json - --csv -", "only one result"),
        ("--trace t.txt", "is for one run"),
        ("--dev 20=tcp:listen=0", "cannot give every run the same input"),
    ] {
        folder.run(&format!("bench {FILES} {arguments} copy.obj"), 2).says(says);
    }
    assert_eq!(folder.read("in.txt"), TEXT);
}

#[cfg(unix)]
#[test]
fn names_and_sources_stay_text() {
    let name = "=<b>\u{1b}.asm";
    let folder = folder_with(&[(name, " LDCH =C'<i>' . </td><script>\n RSUB")]);
    let outcome = folder
        .run(&format!("bench --html p.html --csv c.csv --profile --dev 05=printer:p.txt --sweep mode=w {name}"), 0);
    let page = folder.read("p.html");
    assert!(page.contains("&lt;script&gt;") && !["<script", "<b>", "C'<i>"].iter().any(|markup| page.contains(markup)));
    assert!(!outcome.stdout.contains('\u{1b}') && folder.read("c.csv").contains("\n./=<b>"));
}

#[cfg(unix)]
#[test]
fn a_long_comparison_shows_progress_and_ctrl_c_keeps_what_it_has() {
    let folder = folder_with(&[("spin.asm", "L TIX #0; J L")]);
    let mut terminal = support::terminal::Terminal::new();
    let mut child = terminal.start(folder.command(&format!("bench {FILES} copy.obj spin.asm")));
    terminal.wait_for("1/2 runs");
    rustix::process::kill_process(rustix::process::Pid::from_child(&child), rustix::process::Signal::INT).unwrap();
    terminal.wait_for("interrupted");
    terminal.wait_for("copy.obj");
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

#[test]
fn a_plain_run_has_a_profile_too() {
    let folder = folder_with(&[("eager.asm", EAGER)]);
    folder.run(&format!("{FILES} --profile eager.asm"), 0).says("eager.asm:1  R RD #0xF1").says("Subroutines");
    assert_eq!(folder.read("out.txt"), TEXT);
    let outcome = folder.run(&format!("{FILES} --profile=p.txt --trace t.txt --report - copy.obj"), 0);
    let (report, text) = (outcome.json(), folder.read("p.txt"));
    let cycles = column(&report["profile"]["lines"], "cycles").into_iter().flat_map(Value::as_u64).sum::<u64>();
    assert!(report["cycles"] == cycles && text.contains("TD ") && outcome.stderr.is_empty(), "{text}");
    folder.run(&format!("{FILES} --profile=in.txt copy.obj"), 2).says("cannot write to in.txt");
}
