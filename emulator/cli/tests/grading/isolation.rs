//! A graded program is untrusted.

use super::{CAT, assert_has, grade, with_suite};

#[test]
fn no_program_affects_another_or_leaves_a_file() {
    let folder = with_suite();
    let bad = [
        ("L TIX #0\n J L", "over the limit of 100000000 cycles"),
        ("L WD #5\n J L", "bytes of output (max_output)"),
        (" DIV #0\nH J H", "division by zero"),
        (" LDA NOWHERE", "NOWHERE"),
        ("M MACRO\n M\n MEND\n M", "nested deeper"),
        ("\x7FELF\0\0\0\0\x01", "binary file"),
        (" WD #6\nH J H", "the case has 00, 01, 02, 05, F1"),
        (" RD #7\nH J H", "nothing is attached"),
        (" WD #0xF1\nH J H", "it is an input"),
        (" RD #5\nH J H", "it is an output"),
    ];
    folder.write("07.dev", "x");
    let mut command = "test suite.toml --json - -j 1".to_owned();
    for (index, (source, _)) in bad.iter().enumerate() {
        folder.write(&format!("{index}.asm"), source);
        folder.write(&format!("good{index}.asm"), format!(" WD #1\n WD #2\n{CAT}"));
        command += &format!(" {index}.asm good{index}.asm");
    }
    let files = || folder.path("").read_dir().unwrap().count();
    let (before, json) = (files(), folder.run(&command, 1).json());
    for (pair, (_, reason)) in json["programs"].as_array().unwrap().chunks(2).zip(bad) {
        assert_has(pair[0]["cases"][1]["details"].as_str().unwrap(), reason);
        assert!(pair[0]["passed"] == 0 && pair[1]["passed"] == 2, "{pair:?}");
    }
    assert_eq!((files(), &json["summary"]["programs_passed"]), (before, &10.into()));
}

#[test]
fn include_stays_in_the_programs_folder_and_those_of_the_runner() {
    let folder = with_suite();
    for path in ["own/part/cat.inc", "lib/cat.inc", "secret.inc", "own2/cat.inc", "own/.git/config"] {
        folder.write(path, CAT);
    }
    let include = |name: &str, options: &str, status| {
        folder.write("own/p.asm", format!(" INCLUDE '{name}'"));
        folder.run(&format!("test suite.toml own/p.asm {options}"), status).stdout.replace(name, "")
    };
    include("./part/cat.inc", "", 0);
    include("part\\CAT.INC", "", 0);
    include("cat.inc", "-I lib", 0);
    include("../lib/cat.inc", "-I lib", 0);
    let absolute = folder.path("own/part/cat.inc").display().to_string();
    let mut refused = vec![
        "../secret.inc",
        "..\\secret.inc",
        "../own2/cat.inc",
        "../missing.inc",
        ".git/config",
        "../lib/../own/part/cat.inc",
        &absolute,
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../secret.inc", folder.path("own/link.asm")).unwrap();
        assert_has(&folder.run("test suite.toml own/link.asm", 1).stdout, "a link out of its folder");
        refused.push("link.asm");
        std::os::unix::fs::symlink("..", folder.path("own/hw")).unwrap();
        folder.write("own2/hw/cat.asm", CAT);
        for ending in ["", "/cat.asm"] {
            let text = folder.run(&format!("test suite.toml own/hw{ending} own2/hw{ending}"), 1).stdout;
            assert!(text.contains("a link out of its folder") && text.contains("1 of 2 programs"), "{text}");
            assert_has(&folder.run(&format!("test suite.toml own/hw{ending}"), 1).stdout, "a link out of its folder");
        }
    }
    refused.iter_mut().for_each(|name| assert_has(&include(name, "-I lib", 1), "that a graded program may include"));

    folder.write("s.toml", "program = 'cat.asm'\n[[case]]\ninput.F1 = ''\noutput.05.file = 'secret.inc'");
    for name in ["s.toml", "secret.inc", "cat.asm"] {
        folder.write("p.asm", format!(" INCLUDE '{name}'"));
        assert_has(&folder.run("test s.toml p.asm", 1).stdout, "that a graded program may include");
    }
}

#[test]
fn a_suite_names_no_host_file_or_socket() {
    for spec in ["in.txt", "file:in.txt", "file:-", "disk:a.img,blocks=4", "printer:-", "tape:t.tap", "tty:in.txt"] {
        assert_has(&grade("H J H", &format!("stop = 'halt'\ndevices.10 = '{spec}'"), 1), "has no path");
    }
    assert_has(&grade("H J H", "stop = 'halt'\ndevices.10 = 'tcp:listen=0'", 1), "whoever runs the suite can");
    let folder = with_suite();
    folder.run("test suite.toml --dev 06=out.txt", 2).says("no host file");
    folder.run("test suite.toml --dev F1=null:", 1).says("attached with --dev too");
}

#[test]
fn the_runner_can_give_a_socket() {
    use std::io::Write;
    let (folder, server) = (with_suite(), std::net::TcpListener::bind("127.0.0.1:0").unwrap());
    folder.write("s.toml", "[[case]]\noutput.05 = 'hi'");
    let command = format!("test s.toml cat.asm --dev F1=tcp:connect={}", server.local_addr().unwrap());
    std::thread::spawn(move || server.accept().unwrap().0.write_all(b"hi\0"));
    folder.run(&command, 0);
}

#[test]
#[cfg(unix)]
fn a_plugin_that_crashes_or_hangs_costs_only_its_case() {
    for (flaw, copies, reason) in [("crashes", 4, "lib.so"), ("hangs", 1, "stopped by force")] {
        let folder = with_suite().with_broken_plugin("CHARACTER", flaw);
        let cases = ["0", "1", "0"].map(|wild| {
            format!("[[case]]\nset.WILD = {wild}\nstop = 'halt'\ntimeout = {}\n", if wild == "1" { 0.5 } else { 60.0 })
        });
        folder.write("s.toml", format!("devices.20 = 'broken:'\n{}", cases.concat()));
        folder.write("p.asm", " LDA WILD\n COMP #0\n JEQ H\n RD #0x20\nH J H\nWILD WORD 0");
        folder.run("test s.toml p.asm", 1).says("no driver called `broken`");
        let json =
            folder.run(&format!("test s.toml -j 1 --plugin lib.so --json -{}", " p.asm".repeat(copies)), 1).json();
        for program in json["programs"].as_array().unwrap() {
            assert_eq!(
                [0, 1, 2].map(|index| program["cases"][index]["result"].as_str().unwrap()),
                ["pass", "error", "pass"]
            );
            assert_has(program["cases"][1]["details"].as_str().unwrap(), reason);
        }
    }
}
