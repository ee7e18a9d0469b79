//! `sicemu test`.

mod class;
mod isolation;
mod reports;
#[path = "../support/mod.rs"]
mod support;

use std::fs;

use support::{Folder, project_file};

const CAT: &str = "L RD #0xF1\n COMP #0\n JEQ H\n WD #5\n J L\nH J H\n";
const SUITE: &str = r#"program = "cat.asm"
[[case]]
name = "copies <a> & b"
input = { F1 = "hi\n" }
output = { 05 = "hi\n" }
[[case]]
name = "copies nothing"
points = 2.5
input = { F1 = "" }
output = { 05 = "" }
"#;

fn with_suite() -> Folder {
    let folder = Folder::new();
    folder.write("suite.toml", SUITE);
    folder.write("cat.asm", CAT);
    folder
}

/// `case` is the keys of one case, and `;` separates the statements of `source`.
#[track_caller]
fn grade(source: &str, case: &str, status: i32) -> String {
    let folder = Folder::new();
    folder.write("p.asm", source.replace(';', "\n"));
    folder.write("s.toml", format!("[[case]]\n{case}"));
    let run = folder.run("test s.toml p.asm", status);
    run.stdout + &run.stderr
}

#[track_caller]
fn assert_has(text: &str, wanted: &str) {
    assert!(text.contains(wanted), "no {wanted:?} in:\n{text}");
}

#[test]
fn each_kind_of_expectation_passes_when_it_is_met_and_says_how_it_is_not() {
    const SOURCE: &str = "P START 1000; LDA N; MUL #2; STA T+3; LDF HALF; WD #1;H J H;N WORD 21;T WORD 1,0,3;HALF FLOT 0.5;S BYTE C'abc';FIXED EQU 0x1012";
    let cases = [
        ("registers.A = '2A'", "registers.a = -1", "register A is 00002A (42), not FFFFFF (-1)"),
        ("registers.F = 0.5", "registers.F = 2", "register F is 400800000000 (0.5), not 402800000000 (2.0)"),
        ("registers.PC = '00100F'", "registers.PC = 0x1000", "register PC is 00100F, not 001000"),
        ("memory.n = 21", "memory.N = 20", "memory at N (001012) is 000015 (21), not 000014 (20)"),
        ("memory.T = [1, 42, 3]", "memory.T = [1, 42, 4]", "memory at T[2] (00101B) is 000003 (3), not 000004 (4)"),
        ("memory.1012 = '00 00 15'", "memory.1012 = '01'", "memory at 1012 (001012) is 00, not 01"),
        ("memory.S.text = 'abc'", "memory.S.text = 'abd'", "is \"abc\", not \"abd\""),
        ("memory.HALF = 0.5", "memory.HALT = 0.5", "no label HALT\n        help: did you mean HALF?"),
        ("memory.0FFFFF = '00'", "memory.0FFFFF = 0", "would pass the end of memory"),
        ("memory.0B800 = 0", "memory.B800 = 0", "the suite should say 0B800"),
        ("memory.FIXED = 21", "memory.fixed = 0", "memory at fixed (001012)"),
        ("memory.0ACC = 0", "memory.ACC = 0", "the program has no label ACC"),
        ("memory.HALF = 0.501\ntolerance = 0.002", "memory.HALF = 0.501\ntolerance = 0.0005", "(0.5), not"),
        ("set.N = -4\nregisters.A = -8", "set.M = 1\nstop = 'halt'", "no label M"),
        ("output.01 = '*'", "output.1 = [43]", "expected    1  \"+\"\n        written     1  \"*\""),
        ("stop = 'halt'", "stop = 'fault'", "the program halted, and the case expects stop = \"fault\""),
        ("instructions = 6", "instructions = 5", "the run took 6 instructions, not 5"),
        ("load_at = '2000'\nregisters.PC = '200F'", "sic = true\nstop = 'halt'", "ERROR"),
    ];
    for (right, wrong, reason) in cases {
        assert_has(&grade(SOURCE, right, 0), "ok    case 1");
        assert_has(&grade(SOURCE, wrong, 1), reason);
    }
}

#[test]
fn a_caller_is_the_main_program_and_its_labels_win() {
    let folder = Folder::new();
    folder.write("caller.asm", " EXTREF TWICE\n LDA N\n +JSUB TWICE\n STA N\nH J H\nN WORD 0\n END");
    folder.write("right.asm", "TWICE START 1000\n STA N\n ADD N\n RSUB\nTRY J TRY\nN RESW 1\n END TRY");
    folder.write("wrong.asm", "TWICE START 0\n RSUB\nN WORD 42\n END TWICE");
    folder.write("s.toml", "caller = 'caller.asm'\n[[case]]\nset.N = 21\nmemory.N = 42");
    folder.run("test s.toml right.asm", 0);
    folder.run("test s.toml right.asm --dialect sictools", 0);
    assert_has(&folder.run("test s.toml wrong.asm", 1).stdout, "is 000015 (21), not");
    folder.write("caller.obj", support::object_text(&format!(" EXTDEF N\n{}", folder.read("caller.asm"))));
    folder.write("s.toml", folder.read("s.toml").replace("caller.asm", "caller.obj"));
    folder.run("test s.toml right.asm", 0);
    folder.run("test s.toml wrong.asm", 1);
}

#[test]
fn a_verdict_comes_with_what_may_explain_it() {
    let cases = [
        (" JSUB S;H J H;S JSUB T; RSUB;T RSUB", "stop = 'halt'", 0, "returned to itself"),
        (" WD #1;H J H", "input.F1 = 'a'\noutput.05 = 'a'", 1, "wrote to device 01, which the case does not look at"),
        ("H J H", "input.F1 = 'a'\noutput.05 = 'a'", 1, "never read device F1"),
        (" RD #1;H J H", "stop = 'halt'", 1, "it is an output"),
        (" J H;T RESW 1;H J H", "set.T = [1, 2]\nstop = 'halt'", 1, "would run into the code"),
        (" WRCHAR 01;H J H", "library = false\nstop = 'halt'", 1, "library is turned off"),
        ("H J H", "devices.10 = 'disk:'\nstop = 'device-error'", 1, "no fault of the program's"),
        ("H J H", "devices.10 = 'disk:blocks=1,block-size=2'\ninput.10 = 'abc'\nstop = 'halt'", 1, "needs 2 blocks"),
        ("H J H", "devices.10 = 'disk:'\ninput.10 = 'a  b'\noutput.10 = 'a b'\ncompare = 'words'", 1, "at offset 2"),
        ("H J H", "devices.10 = 'disk:'\ninput.10 = 'ab'\noutput.10 = 'a'", 1, "at offset 1"),
    ];
    cases.into_iter().for_each(|(source, case, status, text)| assert_has(&grade(source, case, status), text));
}

#[test]
fn a_budget_is_met_to_the_cycle_and_to_the_byte() {
    const SOURCE: &str = " WD #1; WD #1;H J H";
    assert_has(&grade(SOURCE, "cycles = 18", 0), "(18 cycles)");
    for (key, needed, unit) in
        [("max_cycles", 18, "cycles"), ("max_instructions", 3, "instructions"), ("max_output", 2, "bytes of output")]
    {
        grade(SOURCE, &format!("stop = 'halt'\n{key} = {needed}"), 0);
        let text = grade(SOURCE, &format!("stop = 'halt'\n{key} = {}", needed - 1), 1);
        assert_has(&text, &format!("over the limit of {} {unit} ({key})", needed - 1));
    }
    grade("L WD #1; J L", "stop = 'limit'\nmax_output = 2\noutput.01 = [0, 0]", 0);
    assert_has(&grade("L TIX #0; J L", "stop = 'limit'\nmax_cycles = '1000G'\ntimeout = 0.01", 1), "(timeout)");

    let folder = with_suite();
    assert_has(&folder.run("test suite.toml --max-cycles 30", 1).stdout, "1/2");
}

#[test]
fn a_difference_is_short_and_names_its_likely_cause() {
    let differ = |written: &str, expected: &str, compare: &str, status| {
        grade(CAT, &format!("input.F1 = {written:?}\noutput.05 = {expected:?}\ncompare = '{compare}'"), status)
    };
    let rows = "differs at line 2, column 1\n                    1  \"a\\n\"\n        expected    2  \"b\\n\"\n                    2  \"c\\n\"\n        written     4  \"e\"\n";
    assert_has(&differ("a\nc\nd\ne", "a\nb\nc\nd\n", "exact", 1), rows);
    assert_has(&differ("a", "ab", "exact", 1), "ends too soon, at line 1, column 2");
    assert_has(&differ("a\r\nb \n\n", "a\nb", "exact", 1), "only the ends of lines differ");
    assert_has(&differ(" a  b", "a\nb", "lines", 1), "only the spacing differs");
    assert_has(&differ("a c", "a\nb", "words", 1), "differs at word 2");
    assert_has(&differ("abc", "bd", "contains", 1), "lacks the expected text");
    for (written, compare) in [("a\r\nb \n\n", "lines"), (" a  b", "words"), ("..a\nb..", "contains")] {
        differ(written, "a\nb", compare, 0);
    }
    let long = "x".repeat(5000);
    assert_has(
        &differ(&format!("{long}1{long}"), &format!("{long}2{long}"), "exact", 1),
        &format!("...\"{}1x", &long[..24]),
    );
    let all_wrong = differ(&"1\n".repeat(5000), &"2\n".repeat(5000), "exact", 1);
    assert!(
        all_wrong.lines().count() < 25 && all_wrong.contains("written") && all_wrong.contains("and more"),
        "{all_wrong}"
    );
}

#[test]
fn a_wrong_suite_is_refused_with_its_line() {
    let cases = [
        ("name = 'x'\nmax_cycles = 5\ninput.F1 = 'a'\noutput = {}", "the case `x` has no expectation", 1),
        ("ouptut.05 = 'a'", "did you mean output?", 2),
        ("output.GG = 'a'", "`GG` is not a device code", 2),
        ("output = { 5 = 'a', 05 = 'b' }", "device 05 is given twice", 2),
        ("output = 'a'", "expected a table", 2),
        ("output.05 = { file = 'no.txt' }", "there is no file no.txt", 2),
        ("output.05 = { text = 'a', latency = 5 }", "options go in `devices`", 2),
        ("output.05 = [256]", "expected a byte", 2),
        ("output.05 = ''\ncompare = 'contains'", "any output would do", 2),
        ("registers.Q = 1", "`Q` is no register", 2),
        ("registers.A = '1000000'", "up to 6 hex digits", 2),
        ("memory.N = 'abc'", "two digits for each byte", 2),
        ("registers.F = '4018'", "exactly 12 hex digits", 2),
        ("memory.100000 = 0", "from 0 to FFFFF", 2),
        ("memory.N = []", "at least one byte", 2),
        ("memory.N = 16777216", "expected a word", 2),
        ("stop = 'halted'", "did you mean halt?", 2),
        ("stop = 'halt'\nmax_cycles = -1", "expected a whole number", 3),
        ("stop = 'halt'\nload_at = 1000", "an address in hex", 3),
        ("stop = 'halt'\ndevices.10 = 'ramdsk:'", "did you mean ramdisk?", 3),
        ("output.10 = 'a'\ndevices.10 = 'null:'", "which null does not take", 3),
        ("name = \u{201C}x\u{201D}", "U+201C", 2),
    ];
    for (case, reason, line) in cases {
        let text = grade("H J H", case, 1);
        assert_has(&text, reason);
        assert_has(&text, &format!("s.toml:{line}:"));
    }
    let folder = with_suite();
    for (suite, reason) in [
        ("", "no cases"),
        ("format = 2\nnew = 1", "newer sicemu"),
        ("[case]", "two brackets"),
        ("name = 'x'", "[[case]]"),
    ] {
        folder.write("s.toml", suite);
        folder.run("test s.toml", 1).says(reason);
    }
    folder.write("s.toml", "[[case]]\nstop = 'halt'");
    folder.run("test s.toml", 2).says("has no program");
    folder.run("test cat.asm suite.toml", 1).says("the suite comes first");
}

/// These folders are never changed. Each case in them must pass, unless its name says that it fails.
#[test]
fn suites_of_every_format_still_mean_the_same() {
    for entry in fs::read_dir(project_file("emulator/cli/tests/suites")).unwrap() {
        let folder = Folder::new();
        folder.copy_in(&entry.unwrap().path(), "");
        let json = folder.run("test suite.toml --json -", 1).json();
        let cases =
            json["programs"].as_array().unwrap().iter().flat_map(|program| program["cases"].as_array().unwrap());
        let count = cases.inspect(|case| {
            let fails = case["name"].as_str().unwrap().starts_with("fails");
            assert_eq!(case["result"], if fails { "fail" } else { "pass" }, "{case}");
        });
        assert_eq!(count.count(), folder.read("suite.toml").matches("[[case]]").count());
    }
}
