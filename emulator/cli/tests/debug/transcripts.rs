//! Transcripts, in `tests/transcripts` and in the manual.
//!
//! `--- NAME` starts a file for the folder, and `$ ` a shell command. A line after `(sicemu) ` or `(guest) ` goes to its
//! standard input. The other lines are what it must print, on either stream, where `...` stands for any number.

use std::fs;

use crate::support::{Folder, project_file};

fn fits(expected: &[&str], printed: &[&str]) -> bool {
    match expected {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..])),
        [first, rest @ ..] => printed.first() == Some(first) && fits(rest, &printed[1..]),
    }
}

fn check(name: &str, transcript: &str) {
    let folder = Folder::new();
    std::os::unix::fs::symlink(project_file("programs"), folder.path("programs")).unwrap();
    let lines: Vec<_> = transcript.lines().collect();
    let parts: Vec<_> = lines.chunk_by(|_, next| !next.starts_with("--- ") && !next.starts_with("$ ")).collect();
    assert!(parts.iter().any(|part| part[0].starts_with("$ ") && part.len() > 1), "{name} expects nothing");
    for (head, body) in parts.into_iter().filter_map(<[_]>::split_first) {
        if let Some(file) = head.strip_prefix("--- ") {
            folder.write(file, body.join("\n") + "\n");
        } else if let Some(command) = head.strip_prefix("$ ") {
            let typed = |line: &&str| {
                line.strip_prefix("(sicemu) ").or(line.strip_prefix("(guest) ")).map(|text| format!("{text}\n"))
            };
            folder.write("typed", body.iter().filter_map(typed).collect::<String>());
            let printed = folder.shell(&format!("{{ {command}; }} < typed || true"));
            let expected: Vec<_> = body.iter().copied().filter(|line| typed(line).is_none()).collect();
            assert!(fits(&expected, &printed.lines().collect::<Vec<_>>()), "{name}: `{command}` printed:\n{printed}");
        }
    }
}

#[test]
fn each_transcript_is_repeated() {
    let files: Vec<_> =
        project_file("emulator/cli/tests/transcripts").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!files.is_empty());
    for file in files {
        let transcript = fs::read_to_string(&file).unwrap();
        for engine in ["step", "blocks", "native"] {
            check(
                &format!("{file:?}"),
                &transcript.replace("$ sicemu debug ", &format!("$ sicemu debug --engine {engine} ")),
            );
        }
    }
}

#[test]
fn the_manual_shows_a_real_sitting_and_every_command() {
    let manual = fs::read_to_string(project_file("docs/debugger.md")).unwrap();
    check("debugger.md", manual.split_once("```console\n").unwrap().1.split_once("```").unwrap().0);
    let help = Folder::new().run_with_input("debug copy.obj", "help\n", 0).stdout;
    let commands: Vec<_> = help.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    assert!(commands.len() > 30 && help.lines().all(|line| line.len() <= 80), "{help}");
    commands.iter().for_each(|command| assert!(manual.contains(&format!("`{command}")), "no {command}"));
}
