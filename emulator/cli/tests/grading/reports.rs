//! The summary, JUnit XML, JSON and CSV.

use roxmltree::{Document, Node};

use super::{CAT, assert_has, with_suite};

#[test]
fn the_reports_agree_and_keep_a_programs_text_as_text() {
    let folder = with_suite();
    folder.write("=a&b,.asm", " WRLINE 05,C\"<x>]]>\\e[2J\\xFF\\xEF\\xBF\\xBF\"\nH J H");
    folder.write("no.asm", " LDA </error>\u{1B}\u{FFFF}");
    folder.write("half.asm", "H J H");
    let run =
        folder.run("test suite.toml cat.asm =a&b,.asm no.asm half.asm --junit j.xml --json j.json --csv j.csv", 1);
    assert!(!run.stdout.contains('\u{1B}') && run.stderr.is_empty());
    assert_has(&run.stdout, "half.asm       1/2      2.5/3.5                 the output of device 05 is empty\n");
    assert!(run.stdout.ends_with("1 of 4 programs passed every case, and 3 of 8 cases passed.\n"));

    let text = folder.read("j.xml");
    let xml = Document::parse(&text).unwrap();
    let counts =
        |node: Node| ["tests", "failures", "errors"].map(|name| node.attribute(name).unwrap().parse::<u32>().unwrap());
    assert_eq!(counts(xml.root_element()), [8, 3, 2]);
    let suites: Vec<_> = xml.root_element().children().filter(Node::is_element).map(counts).collect();
    assert_eq!(suites, [[2, 0, 0], [2, 2, 0], [2, 0, 2], [2, 1, 0]]);
    let failure = xml.descendants().find(|node| node.has_tag_name("failure")).unwrap();
    let names = ["classname", "name"].map(|name| failure.parent().unwrap().attribute(name).unwrap());
    assert_eq!(names, ["=a&b,.asm", "copies <a> & b"]);
    assert_has(failure.text().unwrap(), r#""<x>]]>\x1B[2J\xFF\u{ffff}\n""#);

    let json: serde_json::Value = serde_json::from_str(&folder.read("j.json")).unwrap();
    let case = serde_json::json!({"name": "copies nothing", "result": "pass", "points": 2.5, "max_points": 2.5,
        "stop": "halt", "cycles": 4, "instructions": 1});
    assert_eq!((&json["format"], &json["programs"][3]["cases"][1]), (&1.into(), &case));
    assert_eq!(["passed", "failed", "errors"].map(|key| json["summary"][key].as_u64().unwrap()), [3, 3, 2]);

    let csv = folder.read("j.csv");
    assert!(
        csv.starts_with("program,passed,failed,errors,points,max_points,cycles,first_failure\ncat.asm,2,0,0,3.5,3.5,"),
        "{csv}"
    );
    assert_has(&csv, "\n\"./=a&b,.asm\",0,2,0,0,3.5,");
}

#[test]
fn a_report_never_replaces_the_suite_or_a_program() {
    let folder = with_suite();
    folder.write("mine.txt", CAT);
    for path in ["suite.toml", "cat.asm", "mine.txt", "copy.obj", "a.xml --json a.xml", "- --csv -"] {
        folder.run(&format!("test suite.toml mine.txt --junit {path}"), 2);
    }
    folder.run("test suite.toml --junit no/such.xml", 5).says("no/such.xml");
    assert_eq!(folder.run("test suite.toml mine.txt cat.asm -q", 0).stdout.lines().count(), 5);
}

#[test]
#[cfg(unix)]
fn ctrl_c_leaves_whole_reports_of_the_programs_that_are_done() {
    use std::io::{BufRead, BufReader};
    let folder = with_suite();
    folder.write("loop.asm", "L TIX #0\n J L");
    let mut child = folder
        .command("test suite.toml cat.asm loop.asm -v --max-cycles 1000000G --json j.json --junit j.xml")
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_has(&lines.next().unwrap(), "ok    cat.asm");
    rustix::process::kill_process(rustix::process::Pid::from_child(&child), rustix::process::Signal::INT).unwrap();
    assert_has(&lines.last().unwrap(), "not graded: 1");
    assert_eq!(child.wait().unwrap().code(), Some(130));
    let json: serde_json::Value = serde_json::from_str(&folder.read("j.json")).unwrap();
    assert!(json["summary"]["programs"] == 1 && json["summary"]["programs_not_graded"] == 1);
    let text = folder.read("j.xml");
    let xml = Document::parse(&text).unwrap();
    assert_eq!(["tests", "errors"].map(|name| xml.root_element().attribute(name).unwrap()), ["3", "1"]);
}

#[test]
#[cfg(target_os = "linux")]
fn one_report_that_fails_does_not_cut_another_short() {
    let folder = with_suite();
    folder.run("test suite.toml cat.asm cat.asm cat.asm --json /dev/full --csv j.csv", 5).says("/dev/full");
    assert_eq!(folder.read("j.csv").lines().count(), 4);
}
