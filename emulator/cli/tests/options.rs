//! The command line, and what a run reports.

mod support;

use serde_json::json;
use support::Folder;

const CRASH: &str = "P START 1000; LDA #65; WD #5; STA V; DIV #0; RSUB;V RESB 3";

#[test]
fn the_report_of_a_fault() {
    let folder = Folder::with_program(CRASH);
    let run = folder.run("run --report - --dump 100f:3 --dump 0:1 --dev 05=out.txt p.obj", 3);
    let expected = json!({
        "format": 1, "stop": "fault", "instructions": 3, "cycles": 18,
        "registers": {"A": "000041", "X": "000000", "L": "FFFFFF", "B": "000000", "S": "000000", "T": "000000",
                      "F": "000000000000", "PC": "001009", "SW": "800000"},
        "fault": {"code": 4, "class": "program", "pc": "001009", "message": "division by zero"},
        "memory": {"00100F": "000041", "000000": "00"},
        "devices": {"05": {"driver": "file", "bytes_read": 0, "bytes_written": 1, "polls": 0, "busy_polls": 0, "stall_cycles": 0, "unfinished_cycles": 0, "busy_cycles": 0}},
        "channels": {},
        "cache": {"hits": 0, "misses": 0, "readaheads": 0, "writebacks": 0},
        "cpu": {"computing": 18, "polling": 0, "stalled": 0, "idle": 0},
        "interrupts": {"svc": 0, "program": 0, "timer": 0, "io": 0},
    });
    assert_eq!(run.json(), expected);
    run.says(
        "error: division by zero\n  at: 001009 (P+9, p.obj:2)\n  instruction: 250000  DIV #0\n  registers: A=000041",
    );
    assert_eq!(folder.read("out.txt"), "A");
}

#[test]
fn each_limit_stops_the_run_and_is_named() {
    let folder = Folder::with_program("L WD #5; J L");
    for (option, value) in
        [("max-cycles", "10k"), ("max-instructions", "1_000"), ("max-output", "7"), ("timeout", "0.05")]
    {
        let report = folder.run(&format!("--report - --dev 05=null: --{option} {value} p.obj"), 4).json();
        assert_eq!((&report["stop"], &report["limit"]), (&json!("limit"), &json!(option)));
    }
    folder.run("--dev 05=out.txt --max-output 70001 p.obj", 4);
    assert_eq!(folder.read("out.txt").len(), 70_001);
}

#[test]
fn a_device_that_cannot_be_opened_still_gets_a_report() {
    let report = Folder::new().run("--report - --dev F1=file:a\"b,mode=r copy.obj", 5).json();
    assert_eq!(report["stop"], "device-error");
    assert!(report["error"].as_str().unwrap().starts_with("device F1: cannot read a\"b"));
}

#[test]
fn the_trace_shows_operands_and_changed_registers() {
    let folder = Folder::with_program("P START 1000; LDA #65; STCH V; COMP #1; JGT H; CLEAR A;H RSUB;V RESB 1");
    let expected = "     cycle  pc      code      instruction           effect
         0  001000  010041    LDA #65               A=000041
         4  001003  57200B    STCH 001011           [001011]=41
         9  001006  290001    COMP #1               SW=820000
        13  001009  372002    JGT 00100E            PC=00100E
        17  00100E  4F0000    RSUB                  PC=FFFFFF
";
    assert_eq!(folder.run("--trace - p.obj", 0).stdout, expected);
}

#[test]
fn stats_and_dumps_go_to_standard_error() {
    let run = Folder::new().run("--stats --dump 24:2 --dev F1=file:in.txt,latency=100 --dev 05=null: copy.obj", 0);
    // 6 to start, 32 to find the end and halt, and 10 instructions of 55 cycles and 5 busy polls of 12 for each byte.
    run.says("instructions  208\n").says("cycles        1,188 (1.188 ms at 1,000,000 Hz)").says("000024  F1 05");
    assert_eq!(run.stdout, "");
}

#[test]
fn a_timing_file_changes_the_cycles() {
    let folder = Folder::with_program(" LDA #1; MUL #2; RSUB");
    folder.write("t.toml", "\u{FEFF}instruction_byte = 0\r\n[execution]\r\nMUL = 50\r\n");
    assert_eq!(folder.run("--timing t.toml --report - p.obj", 0).json()["cycles"], 52);
}

#[test]
fn a_slowed_run_is_overtaken_by_its_timeout() {
    let folder = Folder::with_program("L TIX #2000; JLT L; RSUB");
    assert_eq!(folder.run("--speed 1 --timeout 0.05 --report - p.obj", 4).json()["limit"], "timeout");
    assert_eq!(folder.run("--speed 1MHz --report - p.obj", 0).json()["cycles"], 16_004);
}

#[test]
fn machine_options_reach_the_machine() {
    let folder = Folder::with_program(" STA #V;H J H;V RESB 3");
    let report = folder.run("--dialect sictools --load-at 0x8000 --engine native --report - p.obj", 0).json();
    assert_eq!((&report["registers"]["L"], &report["registers"]["PC"]), (&json!("000000"), &json!("008003")));
    folder.run("--strict p.obj", 3).says("--strict");
    folder.run("--sic p.obj", 3).says("--sic");
    folder.run("--sic --load-at 7FFE p.obj", 1).says("does not fit in the 32 KiB");
}

#[test]
fn a_wrong_command_line_changes_nothing() {
    let cases = [
        ("--dev F1", "expected a device code"),
        ("--dev 100=x", "`100` is not a device code"),
        ("--dev F1=fiel:x", "did you mean file?"),
        ("--dev F1=file:", "needs a path"),
        ("--dev F1=file:x,latncy=3", "did you mean latency?"),
        ("--dev F1=null:,latency=-1", "latency= takes a decimal number"),
        ("--dev F1=null:,eof=100", "eof= takes a byte in hex"),
        ("--dev F1=null:,eof=1,eof=2", "given twice"),
        ("--dev 5=x", "device 05 is attached twice"),
        ("--dump FFFFF:2", "memory ends at 0FFFFF"),
        ("--dump 10", "as in 1030:12"),
        ("--load-at 100000", "from 0 to FFFFF"),
        ("--speed 0", "at least 1"),
        ("--timeout NaN", "number of seconds"),
        ("--timing none.toml", "none.toml: there is no such file"),
    ];
    let folder = Folder::new();
    for (arguments, message) in cases {
        folder.run(&format!("--dev 05=file:in.txt,mode=w {arguments} copy.obj"), 2).says(message);
    }
    assert_eq!(folder.read("in.txt"), support::TEXT);
}

#[test]
fn programs_that_cannot_be_read() {
    let folder = Folder::new();
    folder.write("old.json", "{}");
    folder.run("--report old.json none.obj", 1).says("none.obj: there is no such file");
    assert_eq!(folder.read("old.json"), "");
    folder.run(".", 1).says("this is a folder");
    folder.run("in.txt", 1).says("in.txt:1");
    folder.write("huge.obj", vec![b'\n'; (16 << 20) + 1]);
    folder.run("huge.obj", 1).says("larger than the limit of 16 MiB");
}

#[test]
fn link_writes_a_file_that_runs_and_keeps_the_old_one_on_an_error() {
    let folder = Folder::new();
    folder.write("main.obj", "HMAIN  000000000007\nRVALUE\nT00000007031000004F0000\nM00000105+VALUE\nE000000\n");
    folder.write("data.obj", "HDATA  000000000003\nDVALUE 000000\nT0000000300002A\nE\n");
    folder.run("link main.obj data.obj -o all.obj", 0);
    folder.run("link main.obj -o all.obj", 1).says("main.obj:4: the external symbol VALUE is not defined");
    assert_eq!(folder.run("--load-at 5000 --report - all.obj", 0).json()["registers"]["A"], "00002A");
    assert!(folder.run("disasm main.obj", 0).stdout.contains("+LDA    VALUE"));
}

#[test]
fn help_has_examples_and_lists_every_driver() {
    let help = Folder::new().run("--help", 0).stdout;
    assert!(help.contains("sicemu --dev F1=input.txt --dev 05=out.txt prog.asm"));
    for driver in sicemu_drivers::all() {
        assert!(help.contains(driver.prologue().summary));
    }
}

#[test]
fn a_trace_has_channels_interrupts_drivers_and_the_cache_in_order_of_cycle() {
    let folder = Folder::with_program(
        "P START 1000; ONINT IO,DONE; RDSTART 10,BUF; WAITINT IO;DONE WRREC 05,BUF,LEN; RSUB;LEN WORD 2;BUF RESB 600",
    );
    let devices = "--dev 10=disk:a.img,blocks=9,readahead=2 --dev 05=out.txt p.obj";
    let traced = folder.run(&format!("--report - --trace t.txt {devices}"), 0).json();
    assert_eq!(traced, folder.run(&format!("--report - {devices}"), 0).json());
    let trace = folder.read("t.txt");
    let cycles = trace.lines().skip(1).map(|line| line.split_whitespace().next().unwrap().parse::<u64>().unwrap());
    assert!(cycles.is_sorted(), "{trace}");
    let mut lines = trace.lines().map(|line| line.split_whitespace().skip(1).collect::<Vec<_>>().join(" "));
    let expected = [
        "channel 1 starts at",
        "channel 1 001012: read 600 bytes from 10",
        "cache 10 miss block 0",
        "driver 10 read block 0",
        "cache 10 read ahead block 1",
        "cpu idle",
        "driver 10 read block 1",
        "cache 10 hit block 1",
        "channel 1 ends with status 0",
        "cpu I/O interrupt, code 01",
        "driver 05 write 2 of 2 bytes",
    ];
    for start in expected {
        assert!(lines.any(|line| line.starts_with(start)), "no {start:?} in its place in\n{trace}");
    }
    folder
        .run(&format!("--stats {devices}"), 0)
        .says("hits 1 (50%), misses 1, read-aheads 3")
        .says("interrupts    io 1");
}

#[test]
fn a_wrong_module_or_option_suggests_the_right_one() {
    let folder = Folder::new();
    for (spec, message) in [
        ("file:a,push=crlf+hx", "did you mean hex?"),
        ("file:a,push=hex,push=crlf", "join modules with +"),
        ("file:a,push=hex,width=2", "did you mean hex.width?"),
        ("file:a,hex.width=2", "need that module in push="),
        ("hex:a", "hex is a module"),
        ("ramdisk:push=hex", "takes no modules"),
        ("tty:echo=maybe", "takes on or off"),
        (&format!("null:push=hex{}", "+hex".repeat(16)), "at most 16 modules"),
    ] {
        folder.run(&format!("--dev 05={spec} copy.obj"), 2).says(message);
    }
    folder.run("driver list dsik", 2).says("did you mean disk?");
    assert!(folder.run("driver list", 0).stdout.contains("slip.eor=none"));
}

#[test]
fn the_help_of_each_command_starts_with_its_own_summary() {
    let folder = Folder::new();
    let list = folder.run("--help", 0).stdout;
    for command in ["run", "asm", "expand", "link", "disasm", "debug", "bench", "test", "driver", "completions", "man"]
    {
        let summary = folder.run(&format!("{command} --help"), 0).stdout.lines().next().unwrap().to_owned();
        assert!(list.lines().any(|line| line.trim().starts_with(command) && line.ends_with(&summary)), "{summary}");
    }
}
