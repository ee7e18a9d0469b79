//! Plugins: starting one, the examples, and all that can be wrong with one.
#![cfg(unix)]

mod support;

use std::fs;
use std::io::{Read, Write};
use std::net::TcpListener;
use std::process::Command;
use std::sync::LazyLock;

use support::{Folder, TEXT, project_file};

/// With `examples.so`.
fn with_rust_examples(folder: Folder) -> Folder {
    static LIBRARY: LazyLock<std::path::PathBuf> = LazyLock::new(|| {
        let target = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("examples");
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["build", "--quiet", "--offline", "-p", "sicemu-examples", "--target-dir"]).arg(&target);
        assert!(cargo.current_dir(project_file("")).status().unwrap().success());
        target.join(format!("debug/libsicemu_examples{}", std::env::consts::DLL_SUFFIX))
    });
    fs::copy(&*LIBRARY, folder.path("examples.so")).unwrap();
    folder
}

/// The blocks of a page, each with its language and the text before it.
fn blocks(page: &str) -> Vec<(&str, &str, &str)> {
    let parts: Vec<&str> = page.split("```").collect();
    parts
        .chunks_exact(2)
        .map(|pair| pair[1].split_once('\n').map(|(language, text)| (pair[0], language, text)).unwrap())
        .collect()
}

#[test]
fn a_new_driver_of_each_kind_builds_runs_and_passes_by_its_readme() {
    for (kind, greeting) in
        [("char", "Hello, driver!\n"), ("block", "Hello, driver!\n"), ("module", "Uryyb, qevire!\n")]
    {
        for language in ["c", "rust"] {
            let folder = Folder::new();
            folder.run(&format!("driver new my-own --kind {kind} --lang {language}"), 0);
            let output = folder.shell(&format!("cd my-own\n{}", blocks(&folder.read("my-own/README.md"))[0].2));
            assert!(
                output.contains(greeting) && output.ends_with(" 0 failed\n") && !output.contains("warning"),
                "{output}"
            );
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_guide_works_word_for_word() {
    let (folder, guide) = (Folder::new(), fs::read_to_string(project_file("docs/write-a-driver.md")).unwrap());
    let mut output = String::new();
    for (before, language, text) in blocks(&guide) {
        match language {
            "sh" => output = folder.shell(text),
            "text" => text
                .lines()
                .for_each(|wanted| assert!(output.lines().any(|line| line == wanted), "no {wanted:?} in\n{output}")),
            _ => {
                let path = before.rsplit('`').nth(1).unwrap();
                let [old, new] = ["-", "+"].map(|sign| text.lines().find_map(|line| line.strip_prefix(sign)).unwrap());
                assert!(folder.read(path).contains(old), "no {old:?} in {path}");
                folder.write(path, folder.read(path).replace(old, new));
            }
        }
    }
    assert!(output.ends_with(" 0 failed\n"));
}

#[test]
fn new_keeps_what_is_there_and_refuses_a_name_that_cannot_work() {
    let folder = Folder::new();
    folder.run("driver new mine --lang c", 0);
    folder.write("mine/mine.c", "work");
    folder.run("driver new mine --lang c", 2).says("mine exists already");
    assert_eq!(folder.read("mine/mine.c"), "work");
    folder.run("driver new 9lives", 2).says("with a letter first");
    folder.run("driver new tty", 2).says("already a driver or module called tty");
}

#[test]
fn a_character_plugin_gets_latency_modules_channels_and_statistics_as_file_does() {
    let folder = Folder::new();
    folder.compile("drivers/examples/c/stdio.c", &[]);
    folder.run("driver check lib.so", 0);
    assert!(folder.run("driver list stdio --plugin lib.so", 0).stdout.starts_with("stdio:PATH "));
    for program in ["copy", "chcopy"] {
        fs::copy(project_file(&format!("programs/{program}.asm")), folder.path("p.asm")).unwrap();
        let [plugin, built_in] = ["stdio", "file"].map(|driver| {
            let devices =
                format!("--dev F1={driver}:in.txt,latency=70 --dev 05={driver}:{driver}.out,latency=9,push=hex");
            let report = folder.run(&format!("--plugin lib.so {devices} --report - p.asm"), 0).stdout;
            (report.replace(driver, ""), folder.read(&format!("{driver}.out")))
        });
        assert_eq!(plugin, built_in);
        assert_eq!(plugin.1, "74776F20776F7264730A");
    }
    folder.run("--plugin lib.so --dev F1=in.txt --dev 05=stdio:in.txt copy.obj", 5).says("names the same file");
    folder.run("--plugin lib.so --dev F1=in.txt --dev 05=lib.so copy.obj", 5).says("another file of this run");
}

#[test]
fn a_block_plugin_gets_the_cache() {
    let folder =
        Folder::with_program("P START 1000;L SEEK 10,0; RMO X,A; WRCHAR 10; SEEK 10,1; WRCHAR 10; TIX #4; JLT L; RSUB");
    folder.compile("drivers/examples/c/flash.c", &[]);
    folder.run("driver check lib.so", 0);
    let [small, large] = [1, 2].map(|buffers| {
        folder.run(&format!("--plugin lib.so --dev 10=flash: --cache-buffers {buffers} --report - p.obj"), 0)
    });
    assert_eq!([&small, &large].map(|run| run.json()["cache"]["writebacks"].as_u64()), [Some(8), Some(2)]);
    small.says("device 10: 3 erases");
    large.says("device 10: 0 erases");
}

#[test]
fn an_overlay_leaves_its_image_alone() {
    let folder = with_rust_examples(Folder::with_program(
        "P START 1000; WRSTR 10,C'one'; JSUB SHOW; CHSTART 10,UNDO; JSUB SHOW;H J H;\
         SHOW RDBLOCK 10,0,BUF; WRBUFF 01,BUF,=9; RSUB;UNDO CCCTRL 10,5; CCEND;BUF RESB 9",
    ));
    folder.run("driver check examples.so", 0);
    let devices = "--dev 10=overlay:in.txt,block-size=5 --dev 11=overlay:in.txt,block-size=5";
    assert_eq!(folder.run(&format!("--plugin examples.so {devices} p.obj"), 0).stdout, "one wordstwo words");
    assert_eq!(folder.read("in.txt"), TEXT);
}

#[test]
fn a_live_plugin_wakes_a_machine_that_sleeps_meanwhile() {
    let folder = with_rust_examples(Folder::new());
    let run = folder.run(
        "--plugin examples.so --timeout 60 --dev F1=ticker:every=20,ticks=3 --dev 05=out.txt --report - copy.obj",
        0,
    );
    assert_eq!(folder.read("out.txt"), "...");
    assert!(run.json()["devices"]["F1"]["busy_polls"].as_u64().unwrap() < 100);
}

#[test]
fn a_plugins_module_holds_the_output_until_the_peer_allows_it() {
    let folder = with_rust_examples(Folder::with_program(" WRSTR 30,C'ping'; RDCHAR 30; WRCHAR 30; RSUB"));
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    let arguments = |seconds| {
        format!(
            "--plugin examples.so --timeout {seconds} --dev 30=tcp:connect={port},push=xonxoff,xonxoff.stopped p.obj"
        )
    };
    for (keys, seconds, status, wanted) in [("\x11!", 60, 0, "ping!"), ("!", 1, 4, "")] {
        let child = folder.command(&arguments(seconds)).spawn().unwrap();
        let (mut peer, mut heard) = (listener.accept().unwrap().0, String::new());
        peer.write_all(keys.as_bytes()).and_then(|()| peer.read_to_string(&mut heard)).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &*heard), (Some(status), wanted));
        assert_eq!(String::from_utf8_lossy(&output.stderr).contains("the module xonxoff held it back"), status == 4);
    }
}

#[test]
fn a_library_that_cannot_serve_is_refused_by_name() {
    let flaws = [
        ("is_newer", "it needs ABI version 2"),
        ("has_no_table", "`sicemu_plugin` gave no table"),
        ("has_no_size", "one of its drivers has no size"),
        ("lacks_open", "its driver broken lacks the entry point `open`"),
        ("lacks_strategy", "its driver broken lacks the entry point `strategy`"),
        ("takes_a_name", "there is already a driver or module called disk"),
        ("takes_an_option", "its driver broken cannot have an option called `latency`"),
    ];
    for (flaw, cause) in flaws {
        let folder = Folder::new().with_broken_plugin("BLOCK", flaw);
        for command in ["--plugin lib.so greet.obj", "driver check lib.so", "driver list --plugin lib.so"] {
            folder.run(command, 5).says(&format!("cannot load the plugin lib.so: {cause}")).says("help: ");
        }
    }
    let folder = Folder::new().with_broken_plugin("BLOCK", "none");
    folder.run("--plugin lib.so --plugin lib.so greet.obj", 5).says("already a driver or module called broken");
    folder.run("--plugin in.txt greet.obj", 5).says("in.txt: it is no shared library");
    folder.shell("echo 'int x;' > x.c; cc -shared x.c -o x.so");
    folder.run("--plugin x.so greet.obj", 5).says("x.so: it is no sicemu plugin");
    let run = folder.run("--plugin gone.so --dev 20=gone: --report - greet.obj", 5);
    assert_eq!(run.says("gone.so: there is no such file").json()["stop"], "device-error");
}

const WRITE_THEN_READ: &str =
    "P START 1000; WRSTR 05,C'kept'; RDREC 20,BUF,LEN; WRSTR 05,C' too much'; RSUB;LEN RESW 1;BUF RESB 9";

#[test]
fn a_plugin_that_breaks_a_rule_ends_the_run_and_other_devices_keep_their_output() {
    let folder = Folder::with_program(WRITE_THEN_READ).with_broken_plugin("CHARACTER", "boasts");
    folder.run("--plugin lib.so --dev 05=out.txt --dev 20=broken: p.obj", 5).says(
        "device 20: the driver reported 65 bytes for a buffer of 64 (in `read` of broken, from the plugin lib.so)",
    );
    assert_eq!(folder.read("out.txt"), "kept");
}

#[test]
#[cfg(target_os = "linux")]
fn a_panic_is_a_device_error_and_a_finding() {
    let folder = Folder::with_program(WRITE_THEN_READ);
    folder.run("driver new oops", 0);
    folder.write(
        "oops/src/lib.rs",
        folder.read("oops/src/lib.rs").replace("self.bytes.read(buffer)?", "buffer[buffer.len()].into()"),
    );
    folder.shell("cd oops; cargo build; cp target/debug/liboops.so ..");
    folder
        .run("--plugin liboops.so --dev 05=out.txt --dev 20=oops: p.obj", 5)
        .says("device 20: the driver panicked at src/lib.rs:")
        .says("(in `read` of oops, from the plugin liboops.so)");
    assert_eq!(folder.read("out.txt"), "kept");
    assert!(folder.run("driver check liboops.so", 1).stdout.contains("in `read`: the driver panicked"));
}

#[test]
fn a_crash_or_a_hang_names_the_plugin() {
    for (flaw, status, message, output) in [
        ("crashes", 5, "a bad memory access ended the run in `read` of broken, from the plugin lib.so", "kept"),
        ("exits", 5, "a call of `exit`", "kept"),
        ("hangs", 4, "it hangs in `read` of broken, from the plugin lib.so", "kept"),
        ("crashes_on_load", 5, "an abort ended the run while the plugin lib.so loaded", ""),
    ] {
        let folder = Folder::with_program(WRITE_THEN_READ).with_broken_plugin("CHARACTER", flaw);
        assert_eq!(
            folder.run("--timeout 3 --plugin lib.so --dev 05=- --dev 20=broken: p.obj", status).says(message).stdout,
            output
        );
    }
}

#[test]
fn a_driver_that_may_empty_its_file_in_open_is_not_given_an_input() {
    let folder = Folder::new().with_broken_plugin("CHARACTER", "empties_its_file");
    folder.run("--plugin lib.so --dev F1=in.txt --dev 05=broken:in.txt copy.obj", 5).says("names the same file");
    folder.run("--plugin lib.so --dev 05=broken:copy.obj copy.obj", 5).says("it is the program");
    folder.run("--plugin lib.so --dev F1=file:gone,mode=r --dev 05=broken:in.txt copy.obj", 5).says("no such file");
    assert!(folder.read("in.txt") == TEXT && folder.read("copy.obj").starts_with('H'));
}
