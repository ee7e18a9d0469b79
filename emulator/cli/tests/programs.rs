//! The example programs, and the commands that the README and the manual show.

mod support;

use std::fs;

use sicemu_isa::object;
use support::assembler::assemble;
use support::{Folder, project_file};

fn read(path: &str) -> String {
    fs::read_to_string(project_file(path)).unwrap()
}

#[test]
fn each_object_file_matches_its_source() {
    for name in ["copy", "greet"] {
        let stored = object::read(name, &read(&format!("programs/{name}.obj"))).unwrap().sections.remove(0);
        let assembled = assemble(&read(&format!("programs/{name}.asm"))).section;
        assert_eq!(
            (stored.image(), stored.length, stored.entry),
            (assembled.image(), assembled.length, assembled.entry)
        );
    }
}

#[test]
fn the_readme_command_copies_the_sample() {
    let readme = read("README.md");
    let arguments = readme.lines().find_map(|line| line.strip_prefix("cargo run --release -- ")).unwrap();
    let folder = Folder::new();
    fs::create_dir(folder.path("programs")).unwrap();
    for name in ["programs/copy.obj", "programs/sample.txt"] {
        folder.write(name, read(name));
    }
    assert_eq!(folder.run(arguments, 0).stderr, "");
    assert_eq!(folder.read("out.txt"), read("programs/sample.txt"));
}

#[test]
fn greet_answers_with_the_name() {
    for engine in ["step", "blocks"] {
        let run = Folder::new().run_with_input(&format!("--engine {engine} greet.obj"), "SIC/XE\r\nunread", 0);
        assert_eq!(run.stdout, "Your name? Hello, SIC/XE!\n");
    }
}

#[test]
fn the_manuals_timing_file_is_the_default() {
    let manual = read("docs/machine.md");
    let (_, example) = manual.split_once("```toml\n").unwrap();
    let timing = sicemu_machine::Timing::from_toml("machine.md", example.split_once("```").unwrap().0);
    assert_eq!(timing, Ok(sicemu_machine::Timing::default()));
}
