//! The example programs, and the commands that the README and the manual show.

mod support;

use std::fs;

use support::{Folder, project_file};

fn read(path: &str) -> String {
    fs::read_to_string(project_file(path)).unwrap()
}

fn folder_with_programs() -> Folder {
    let folder = Folder::new();
    fs::create_dir(folder.path("programs")).unwrap();
    for entry in project_file("programs").read_dir().unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), folder.path("programs").join(entry.file_name())).unwrap();
    }
    folder
}

#[test]
fn each_program_does_its_job_without_a_warning() {
    let long_text = "0123456789abcdef".repeat(64);
    let runs = [
        ("hello", "", "", "Hello, world!\n"),
        ("greet", "", "SIC/XE\r\nunread", "Your name? Hello, SIC/XE!\n"),
        ("copy", "--dev F1=- --dev 05=-", "a\nb", "a\nb"),
        ("records", "--dev F1=- --dev 05=-", "a\nb", "a\nb"),
        ("records", "--dev F1=- --dev 05=-", &long_text, &long_text),
        ("wc", "", "  one two\n\n\tthree", "      2       3      17\n"),
        ("sort", "", "5 -3 8388607\n-8388608 0 +4 5", "-8388608\n-3\n0\n4\n5\n5\n8388607\n"),
        ("sort", "", "", ""),
        ("hanoi", "", "3", "A to C\nA to B\nC to B\nA to C\nB to A\nB to C\nA to C\n"),
        ("sections", "--load-at 40000", "12 18\n35 0\n", "gcd(12, 18) = 6\ngcd(35, 0) = 35\n"),
        ("upper", "--sic", "`az{ Q\n", "`AZ{ Q\n"),
        ("boot", "--dev F1=greet.obj", "Boot\n", "Your name? Hello, Boot!\n"),
    ];
    let folder = folder_with_programs();
    for (name, options, input, output) in runs {
        for engine in ["step", "blocks"] {
            let run =
                folder.run_with_input(&format!("--strict --engine {engine} {options} programs/{name}.asm"), input, 0);
            assert_eq!((&*run.stdout, &*run.stderr), (output, ""), "{name}");
        }
    }
    let files = folder.path("programs").read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    for file in files.map(|name| name.into_string().unwrap()).filter(|name| name.ends_with(".asm")) {
        assert!(runs.iter().any(|(name, ..)| file == format!("{name}.asm")), "no test runs {file}");
    }
    folder.run("--dev F1=in.txt programs/boot.asm", 0).says("no object file");
}

#[test]
fn the_stored_object_file_matches_its_source() {
    assert_eq!(support::object_text(&read("programs/copy.asm")), read("programs/copy.obj"));
}

#[test]
fn the_readme_command_copies_the_sample() {
    let readme = read("README.md");
    let arguments = readme.lines().find_map(|line| line.strip_prefix("cargo run --release -- ")).unwrap();
    let folder = folder_with_programs();
    assert_eq!(folder.run(arguments, 0).stderr, "");
    assert_eq!(folder.read("out.txt"), read("programs/sample.txt"));
}

#[test]
fn the_manuals_timing_file_is_the_default() {
    let manual = read("docs/machine.md");
    let (_, example) = manual.split_once("```toml\n").unwrap();
    let timing = sicemu_machine::Timing::from_toml("machine.md", example.split_once("```").unwrap().0);
    assert_eq!(timing, Ok(sicemu_machine::Timing::default()));
}

#[test]
fn the_manuals_programs_assemble_without_a_warning() {
    let folder = Folder::new();
    for page in ["assembler", "macros", "macro-library"] {
        let manual = read(&format!("docs/{page}.md"));
        assert!(manual.contains("```asm\n"));
        for example in manual.split("```asm\n").skip(1) {
            folder.write("p.asm", example.split_once("```").unwrap().0);
            assert_eq!(folder.run("asm --strict p.asm", 0).stderr, "", "{example}");
        }
    }
}
