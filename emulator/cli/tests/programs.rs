//! The example programs, through their suites.

mod support;

use std::fs;

use support::{Folder, project_file};

/// They need a terminal or a peer, and are in `editor.rs`, `screens.rs` and `network.rs`.
const TESTED_ELSEWHERE: [&str; 4] = ["edit.asm", "snake.asm", "server.asm", "client.asm"];

fn read(path: &str) -> String {
    fs::read_to_string(project_file(path)).unwrap()
}

#[test]
fn each_program_passes_its_cases_on_every_engine_and_has_no_warning() {
    let (folder, mut tested) = (Folder::with_examples(), Vec::new());
    for engine in ["step", "blocks", "native"] {
        for suite in ["programs/suite.toml", "programs/io/suite.toml programs/io"] {
            let json = folder.run(&format!("test {suite} --engine {engine} --json -"), 0).json();
            tested.extend(
                json["programs"].as_array().unwrap().iter().map(|row| row["program"].as_str().unwrap().to_owned()),
            );
        }
    }
    for name in ["programs", "programs/io", "programs/net"] {
        let files =
            folder.path(name).read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        for file in files.filter(|file| file.ends_with(".asm")) {
            let path = format!("{name}/{file}");
            assert!(
                tested.iter().any(|own| own.replace('\\', "/") == path) || TESTED_ELSEWHERE.contains(&&*file),
                "no test runs {path}"
            );
            assert_eq!(folder.run(&format!("asm --strict {path} -o -"), 0).stderr, "");
        }
    }
}

#[test]
fn long_input_and_an_assembled_object_file_come_through_real_streams() {
    let (folder, text) = (Folder::with_examples(), "0123456789abcdef".repeat(12_800));
    for engine in ["step", "blocks", "native"] {
        let run = |options: &str, input: &str| {
            folder.run_with_input(&format!("--strict --engine {engine} {options}"), input, 0)
        };
        let copy = run("--dev F1=- --dev 05=- programs/chcopy.asm", &text);
        assert!(copy.stdout == text && copy.stderr.is_empty());
        assert_eq!(run("--dev F1=- --dev 05=- programs/records.asm", &text[..1024]).stdout, text[..1024]);
        assert_eq!(run("--dev F1=greet.obj programs/boot.asm", "Boot\n").stdout, "Your name? Hello, Boot!\n");
    }
}

#[test]
fn the_stored_object_file_matches_its_source() {
    assert_eq!(support::object_text(&read("programs/copy.asm")), read("programs/copy.obj"));
}
