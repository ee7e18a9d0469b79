//! Many programs: finding them, and sharing them out.

use serde_json::Value;

use super::{CAT, assert_has, with_suite};

fn programs(json: &Value) -> Vec<(String, u64)> {
    let row = |row: &Value| (row["program"].as_str().unwrap().replace('\\', "/"), row["passed"].as_u64().unwrap());
    json["programs"].as_array().unwrap().iter().map(row).collect()
}

#[test]
fn a_folder_is_a_student_if_it_has_the_program_and_otherwise_a_class() {
    let folder = with_suite();
    for path in ["a/CAT.ASM", "b/work/cat.asm", "c/mine.asm", "e.asm", "__MACOSX/f.asm", "._e.asm"] {
        folder.write(&format!("class/{path}"), CAT);
    }
    for path in ["a/other.asm", "d/report.pdf", "e.obj", "g.txt"] {
        folder.write(&format!("class/{path}"), "?");
    }
    let run = folder.run("test suite.toml class --json -", 1);
    let wanted = [("a", 2), ("b/work", 2), ("c/mine.asm", 2), ("d", 0), ("e.asm", 2)];
    assert_eq!(programs(&run.json()), wanted.map(|(name, passed)| (format!("class/{name}"), passed)));
    run.says("not graded: 2, such as").says("the folder has no cat.asm").says("it has report.pdf");
    run.says("beside the suite's, which are not graded: 1").says("other.asm");
}

#[test]
fn no_student_vanishes_behind_a_loose_file_or_in_a_section() {
    let folder = with_suite();
    for path in ["cat.asm", "a/cat.asm", "b/cat.asm", "later/c/cat.asm", "later/d/cat.txt", "later/e/cat.asm"] {
        folder.write(&format!("class/{path}"), CAT);
    }
    let wanted = [("a", 2), ("b", 2), ("cat.asm", 2), ("later/c", 2), ("later/d", 0), ("later/e", 2)];
    let found = programs(&folder.run("test suite.toml class --json -", 1).json());
    assert_eq!(found, wanted.map(|(name, passed)| (format!("class/{name}"), passed)));
}

#[test]
fn shards_cover_a_class_once_in_whatever_order_it_is_named() {
    let folder = with_suite();
    let mut names: Vec<_> = (10..47).map(|number| format!("{number}.asm")).collect();
    names.iter().zip(0..).for_each(|(name, index)| folder.write(name, if index % 3 == 0 { "H J H" } else { CAT }));
    let whole = programs(&folder.run(&format!("test suite.toml -j 3 --json - {}", names.join(" ")), 1).json());
    assert!(
        whole.iter().map(|(name, _)| name).eq(&names)
            && whole.iter().map(|row| row.1).eq([1, 2, 2].into_iter().cycle().take(37))
    );

    let mut parts = Vec::new();
    for number in 1..=4 {
        names.rotate_left(5);
        parts.extend(programs(
            &folder.run(&format!("test suite.toml --shard {number}/4 --json - {}", names.join(" ")), 1).json(),
        ));
    }
    parts.sort();
    assert_eq!(parts, whole);
}

#[test]
fn one_programs_cases_are_sharded_or_chosen_by_name() {
    let folder = with_suite();
    for (options, name) in
        [("--shard 1/3", "copies <a> & b"), ("--shard 2/3", "copies nothing"), ("--case noth", "copies nothing")]
    {
        let cases = &folder.run(&format!("test suite.toml --json - {options}"), 0).json()["programs"][0]["cases"];
        assert!(cases[0]["name"] == name && cases[1].is_null(), "{cases}");
    }
    assert_has(&folder.run("test suite.toml --shard 3/3", 0).stdout, "nothing to grade");
    folder.run("test suite.toml --shard 0/3", 2).says("from 1/N");
    folder.run("test suite.toml --case other", 2).says("no case has `other`");
}
