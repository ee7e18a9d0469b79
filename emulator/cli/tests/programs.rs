//! The example programs, and the commands that the README and the manual show.

mod support;

use std::fs;

use support::{Folder, project_file};

const FOLDERS: [&str; 3] = ["programs", "programs/io", "programs/net"];
/// In `editor.rs`, `screens.rs`, `network.rs` and `debug`.
const TESTED_ELSEWHERE: [&str; 5] = ["edit", "snake", "net/server", "net/client", "mistake"];

fn read(path: &str) -> String {
    fs::read_to_string(project_file(path)).unwrap()
}

fn folder_with_programs() -> Folder {
    let folder = Folder::new();
    for name in FOLDERS {
        fs::create_dir(folder.path(name)).unwrap();
        for entry in project_file(name).read_dir().unwrap().map(Result::unwrap).filter(|entry| entry.path().is_file()) {
            fs::copy(entry.path(), folder.path(name).join(entry.file_name())).unwrap();
        }
    }
    folder
}

#[test]
fn each_program_does_its_job_without_a_warning() {
    const NUMBERS: &str = "     91\n      0\n8388593\n     49\n2";
    const FACTORS: &str = "     91       7\n      0       0\n8388593 8388593\n     49       7\n      2       2\n";
    const KERNEL_OUTPUT: &str = "process 1: 1\nprocess 2: 1\nprocess 1: 2\nprocess 2: 2\nprocess 1: 3\nprocess 2: 3\n\
                                 kernel: process 2 is ended by fault 03\nprocess 1: 4\nprocess 1: 5\n";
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
        ("chcopy", "--dev F1=- --dev 05=-", &long_text.repeat(200), &long_text.repeat(200)),
        ("cache", "--dev 10=ramdisk:", "", "500 lookups\n"),
        ("scatter", "--dev 10=ramdisk:", "", "192 blocks written\n"),
        ("kernel", "", "", KERNEL_OUTPUT),
        ("io/polled", "--dev F1=- --dev 05=-", NUMBERS, FACTORS),
        ("io/channel", "--dev F1=- --dev 05=-", NUMBERS, FACTORS),
        ("io/double", "--dev F1=- --dev 05=-", NUMBERS, FACTORS),
        ("io/interrupt", "--dev F1=- --dev 05=-", NUMBERS, FACTORS),
        ("boot", "--dev F1=greet.obj", "Boot\n", "Your name? Hello, Boot!\n"),
    ];
    let folder = folder_with_programs();
    for (name, options, input, output) in runs {
        for engine in ["step", "blocks", "native"] {
            let run =
                folder.run_with_input(&format!("--strict --engine {engine} {options} programs/{name}.asm"), input, 0);
            assert_eq!((&*run.stdout, &*run.stderr), (output, ""), "{name}");
        }
    }
    let files =
        FOLDERS.iter().flat_map(|name| folder.path(name).read_dir().unwrap()).map(|entry| entry.unwrap().path());
    for file in files.filter(|path| path.extension().is_some_and(|ending| ending == "asm")) {
        let mut tested = runs.iter().map(|&(name, ..)| name).chain(TESTED_ELSEWHERE);
        assert!(tested.any(|name| file.ends_with(format!("{name}.asm"))), "no test runs {file:?}");
    }
    folder.run("--dev F1=in.txt programs/boot.asm", 0).says("no object file");
}

/// The cells of the row of the manual's walk through I/O that starts with `title`, as numbers.
fn figures(title: &str) -> Vec<u64> {
    let manual = read("docs/io.md");
    let row = manual.lines().find_map(|row| row.strip_prefix(&format!("| {title} |"))).unwrap();
    row.split('|').filter_map(|cell| cell.trim().replace(',', "").parse().ok()).collect()
}

#[test]
fn each_way_to_do_the_job_beats_the_last_as_the_manual_says() {
    let folder = folder_with_programs();
    let devices = "--dev F1=file:programs/io/numbers.txt,latency=1000 --dev 05=file:out.txt,latency=1000";
    let runs = ["polled", "channel", "double", "interrupt"].map(|name| {
        let report = folder.run(&format!("--report - {devices} programs/io/{name}.asm"), 0).json();
        let cpu = &report["cpu"];
        let cycles = [&report["cycles"], &cpu["computing"], &cpu["polling"], &cpu["idle"]].map(|n| n.as_u64().unwrap());
        assert_eq!(figures(&format!("[`{name}.asm`](../programs/io/{name}.asm)")), cycles);
        assert_eq!(cycles[0], cycles[1..].iter().sum::<u64>());
        (cycles[0], folder.read("out.txt"))
    });
    assert!(runs.is_sorted_by(|slower, faster| slower.0 > faster.0 && slower.1 == faster.1));
    assert!(runs[0].1.starts_with("1000001     101\n1000003 1000003\n") && runs[0].1.lines().count() == 200);
}

#[test]
fn the_cache_and_the_scheduler_make_the_difference_that_the_manual_says() {
    let folder = folder_with_programs();
    let run = |options: String| {
        folder.run(&format!("--report - --dev 10=disk:a.img,blocks=2048 --dev 01=null: {options}"), 0).json()
    };
    for policy in ["lru", "fifo", "clock"] {
        let hits = [4, 8, 16, 32, 64].map(|buffers| {
            run(format!("--cache-policy {policy} --cache-buffers {buffers} programs/cache.asm"))["cache"]["hits"]
                .as_u64()
        });
        assert_eq!(figures(&format!("`{policy}`")), hits.map(Option::unwrap));
    }
    for scheduler in ["fcfs", "sstf", "elevator"] {
        let cycles = run(format!("--disk-scheduler {scheduler} programs/scatter.asm"))["cycles"].as_u64();
        assert_eq!(figures(&format!("`{scheduler}`")), [cycles.unwrap()]);
    }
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
    for page in ["assembler", "macros", "macro-library", "io"] {
        let manual = read(&format!("docs/{page}.md"));
        assert!(manual.contains("```asm\n"));
        for example in manual.split("```asm\n").skip(1) {
            folder.write("p.asm", example.split_once("```").unwrap().0);
            assert_eq!(folder.run("asm --strict p.asm", 0).stderr, "", "{example}");
        }
    }
}

#[test]
fn the_manual_has_every_driver_and_option() {
    let manual = ["devices", "storage", "streams", "terminals"].map(|page| read(&format!("docs/{page}.md"))).concat();
    for prologue in sicemu_drivers::all().iter().map(|driver| driver.prologue()) {
        for name in prologue.options.iter().map(|option| option.name).chain([prologue.name]) {
            assert!(
                ["`", "."].iter().any(|before| manual.contains(&format!("{before}{name}"))),
                "no {name} of {}",
                prologue.name
            );
        }
    }
}

#[test]
fn the_manuals_modules_stack_both_ways() {
    let (folder, manual) = (folder_with_programs(), read("docs/streams.md"));
    let runs: Vec<_> = manual
        .lines()
        .filter_map(|line| line.strip_prefix("sicemu "))
        .take(2)
        .map(|arguments| folder.run(arguments, 0))
        .collect();
    assert_eq!(runs[1].stdout, read("programs/sample.txt"));
    assert!(folder.read("wire.txt").ends_with("0D0A\n"));
}
