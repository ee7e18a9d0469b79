//! What the README and the manual show, run as they show it.

mod support;

use std::fs;

use support::{Folder, project_file};

fn read(path: &str) -> String {
    fs::read_to_string(project_file(path)).unwrap()
}

fn pages() -> Vec<String> {
    let names = project_file("docs").read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names
        .filter(|name| name.ends_with(".md"))
        .map(|name| format!("docs/{name}"))
        .chain(["README.md".to_owned()])
        .collect()
}

/// The text of each block in this language.
fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let inside = page.split("```").skip(1).step_by(2);
    inside.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

/// Commands that need a person or a peer are in `screens.rs`, `editor.rs`, `network.rs` and `debug`, and those of
/// the guide to drivers in `plugins.rs`.
#[test]
#[cfg(unix)]
fn every_shell_example_succeeds() {
    const ELSEWHERE: [&str; 7] = ["cargo ", "target/", "emulator/fuzz", "--tui", "--graphic-screen", "tty:", "tcp:"];
    let mut count = 0;
    for page in pages().into_iter().filter(|page| page != "docs/write-a-driver.md") {
        let folder = Folder::with_examples();
        folder.write("prog.asm", read("programs/hello.asm"));
        for block in blocks(&read(&page), "sh") {
            let joined = block.replace("\\\n", "");
            let lines = joined.lines().filter(|line| !ELSEWHERE.iter().any(|word| line.contains(word)));
            // The one program that is meant to fault.
            let lines: Vec<_> = lines.map(|line| line.replace("mistake.asm", "mistake.asm || test $? = 3")).collect();
            let output = folder.shell(&format!("export HOME=$PWD\n{}\necho DONE", lines.join("\n")));
            assert!(
                output.ends_with("DONE\n") && !output.contains("warning:"),
                "{page}:\n{block}\n{}",
                &output[output.floor_char_boundary(output.len().saturating_sub(2000))..]
            );
            count += lines.len();
        }
    }
    assert!(count > 20);
}

#[test]
fn the_guide_to_grading_shows_a_real_run() {
    let (folder, guide) = (Folder::with_examples(), read("docs/grading.md"));
    assert_eq!(blocks(&guide, "toml")[0], read("programs/class/suite.toml"));
    let (command, output) = blocks(&guide, "console")[0].split_once('\n').unwrap();
    assert_eq!(folder.run(command.strip_prefix("$ sicemu ").unwrap(), 1).stdout.replace("class\\", "class/"), output);
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    for page in pages() {
        let text = read(&page);
        let links = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.contains("://")) {
            let (name, heading) = link.split_once('#').unwrap_or((link, ""));
            let file = if name.is_empty() { project_file(&page) } else { project_file(&page).with_file_name(name) };
            let anchor = |line: &str| -> String {
                let title = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
                title.chars().filter(|&letter| letter.is_alphanumeric() || letter == '-').collect()
            };
            let has_heading = || {
                fs::read_to_string(&file).unwrap().lines().any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            assert!(file.exists() && (heading.is_empty() || has_heading()), "{page}: {link}");
        }
    }
}

#[test]
fn completions_the_man_page_and_the_manual_have_every_option() {
    let (folder, manual) = (Folder::new(), pages().iter().map(|page| read(page)).collect::<String>());
    let scripts = ["bash", "zsh", "fish", "powershell", "elvish"]
        .map(|shell| folder.run(&format!("completions {shell}"), 0).stdout);
    let man = folder.run("man", 0).stdout.replace("\\-", "-");
    for command in [
        "run",
        "asm",
        "expand",
        "link",
        "disasm",
        "debug",
        "bench",
        "test",
        "driver list",
        "driver new",
        "driver check",
    ] {
        let help = folder.run(&format!("{command} -h"), 0).stdout;
        let options =
            help.lines().filter(|line| line.trim_start().starts_with('-')).filter_map(|line| line.split_once("--"));
        for name in options.filter_map(|(_, rest)| rest.split([' ', '[', '.']).next()).filter(|&name| name != "help") {
            assert!(scripts.iter().all(|script| script.contains(name)) && man.contains(&format!("--{name}")), "{name}");
            assert!(manual.contains(&format!("--{name}")), "the manual lacks --{name}");
        }
    }
}

/// The cells of the row of the manual's walk through I/O that starts with `title`, as numbers.
fn figures(title: &str) -> Vec<u64> {
    let manual = read("docs/io.md");
    let row = manual.lines().find_map(|row| row.strip_prefix(&format!("| {title} |"))).unwrap();
    row.split('|').filter_map(|cell| cell.trim().replace(',', "").parse().ok()).collect()
}

#[test]
fn each_way_to_do_the_job_beats_the_last_as_the_manual_says() {
    let folder = Folder::with_examples();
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
    let folder = Folder::with_examples();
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
fn the_readme_command_copies_the_sample() {
    let readme = read("README.md");
    let arguments = readme.lines().find_map(|line| line.strip_prefix("cargo run --release -- ")).unwrap();
    let folder = Folder::with_examples();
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
    let (folder, manual) = (Folder::with_examples(), read("docs/streams.md"));
    let runs: Vec<_> = manual
        .lines()
        .filter_map(|line| line.strip_prefix("sicemu "))
        .take(2)
        .map(|arguments| folder.run(arguments, 0))
        .collect();
    assert_eq!(runs[1].stdout, read("programs/sample.txt"));
    assert!(folder.read("wire.txt").ends_with("0D0A\n"));
}
