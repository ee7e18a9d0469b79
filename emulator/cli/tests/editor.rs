//! `programs/edit.asm`, which tries the terminal, the disk, the channels and the macro library together.

mod support;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use support::{Folder, project_file};

fn editor() -> Folder {
    let folder = Folder::new();
    std::fs::copy(project_file("programs/edit.asm"), folder.path("edit.asm")).unwrap();
    assert_eq!(folder.run("asm --strict edit.asm", 0).stderr, "");
    folder
}

/// What the editor prints for `keys`, without its prompts.
fn edit(folder: &Folder, options: &str, keys: &str) -> String {
    let arguments = format!("--strict --max-cycles 1G --dev 20=tty:echo=off,crlf=off,tabs=0 {options} edit.obj");
    folder.run_with_input(&arguments, keys, 0).stdout.replace("* \n", "").replace("* ", "")
}

const DISK: &str = "--dev 10=disk:text.img,blocks=128";

#[test]
fn a_text_is_edited_written_and_read_back_in_another_run() {
    let folder = editor();
    let first =
        "a\none two\nthree two twp\x7Fo\nfour\n.\n2i\nnew\n.\n,s/two/2/\n/new/+1s|2|too|g\n1c\nfirst\n.\nq\nw\nq\n=\n";
    for engine in ["step", "blocks", "native"] {
        let printed = edit(&folder, &format!("--engine {engine} {DISK}"), first);
        assert_eq!(
            printed,
            "three 2 two\nthree too two\n? there are changes: w writes them, and the same command again drops them\n29 bytes\n"
        );
        assert!(folder.read("text.img").starts_with("first\nnew\nthree too two\nfour\n\0"));
    }
    assert_eq!(
        edit(&folder, DISK, "r\nf/e/\n/f/\n\n$-3,.n\n2,3d\nr\nr\n=\n").lines().collect::<Vec<_>>().join("|"),
        "29 bytes|2\tnew|3\tthree too two|four|? no such line|1\tfirst|2\tnew|3\tthree too two|4\tfour|? there are changes: w writes them, and the same command again drops them|29 bytes|4"
    );
}

#[test]
fn a_mistake_changes_nothing() {
    let folder = editor();
    for (command, answer) in [
        ("3d", "no such line"),
        ("2,1d", "no such line"),
        ("99999999d", "no such line"),
        ("dd", "unknown"),
        ("x", "unknown"),
        ("1r", "unknown"),
        ("s/a", "unknown"),
        ("3=", "no such line"),
        ("s/z/y/", "not found"),
        ("s//y/", "not found"),
        ("w", "the disk failed"),
    ] {
        let printed = edit(&folder, "", &format!("a\nab\ncd\n.\n{command}\n,p\nq\nq\n"));
        assert!(
            printed.starts_with(&format!("? {answer}")) && printed.contains("\nab\ncd\n? there are changes"),
            "{command}: {printed}"
        );
    }
    let full = format!("a\n{}.\nw\n1s/x/yy/\n1c\nz\n,d\n.\n=\n", format!("{}\n", "x".repeat(3999)).repeat(15));
    assert_eq!(edit(&folder, DISK, &full), "60000 bytes\n? the text is too long\n? the text is too long\n15\n");
    let warnings = edit(&folder, DISK, "a\nkeep\n.\nr\n1\nr\n1\n").matches("? there are changes").count();
    assert_eq!(warnings, 3, "once for each r, and once at the end of input");
}

#[derive(Clone, Debug)]
enum Change {
    Append(Vec<String>),
    Insert(Vec<String>),
    Replace(Vec<String>),
    Delete,
    Substitute(String, String, bool),
}

fn change() -> impl Strategy<Value = Change> {
    let lines = || prop::collection::vec("[ab ]{0,6}", 0..4);
    prop_oneof![
        lines().prop_map(Change::Append),
        lines().prop_map(Change::Insert),
        lines().prop_map(Change::Replace),
        Just(Change::Delete),
        ("[ab]{1,2}", "[ab ]{0,3}", any::<bool>()).prop_map(|(old, new, all)| Change::Substitute(old, new, all)),
    ]
}

#[test]
fn any_edits_leave_on_the_disk_what_they_would_in_a_list_of_lines() {
    let folder = editor();
    let config = ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    proptest!(config, |(changes in prop::collection::vec((0..4usize, 0..3usize, change()), 1..25))| {
        let (mut lines, mut keys) = (Vec::<String>::new(), String::new());
        for (first, more, change) in changes {
            let (last, typed) = (first + more, |new: &[String]| new.iter().map(|line| format!("{line}\n")).collect::<String>());
            let range = (first > 0 && last <= lines.len()).then(|| first - 1..last);
            match change {
                Change::Append(new) if first <= lines.len() => {
                    keys += &format!("{first}a\n{}.\n", typed(&new));
                    lines.splice(first..first, new);
                }
                Change::Insert(new) if (1..=lines.len()).contains(&first) => {
                    keys += &format!("{first}i\n{}.\n", typed(&new));
                    lines.splice(first - 1..first - 1, new);
                }
                Change::Replace(new) if range.is_some() => {
                    keys += &format!("{first},{last}c\n{}.\n", typed(&new));
                    lines.splice(first - 1..last, new);
                }
                Change::Substitute(old, new, all) => {
                    keys += &format!("{first},{last}s/{old}/{new}/{}\n", if all { "g" } else { "" });
                    lines[range.unwrap_or(0..0)].iter_mut().for_each(|line| *line = line.replacen(&old, &new, if all { usize::MAX } else { 1 }));
                }
                _ => {
                    keys += &format!("{first},{last}d\n");
                    lines.drain(range.unwrap_or(0..0));
                }
            }
        }
        edit(&folder, &format!("{DISK} --cache-buffers 2"), &(keys + "w\n"));
        let image = folder.read("text.img");
        prop_assert_eq!(image.split('\0').next().unwrap().lines().collect::<Vec<_>>(), lines);
    });
}
