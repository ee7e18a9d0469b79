//! Runs each macro of the built-in library on every engine, with its data far from its code.

mod support;

use std::fs;

use proptest::prelude::*;
use sicemu_isa::{Model, Register};
use sicemu_machine::{Config, Program, Stop};
use sicemu_macrolib::Options;
use support::ENGINES;

const BOTH: [Model; 2] = [Model::Xe, Model::Sic];
/// What each register holds at the start of an XE test.
const MARKS: [(Register, u32); 6] = [
    (Register::A, 0xA1A2A3),
    (Register::X, 0x111213),
    (Register::L, 0x212223),
    (Register::B, 0xB1B2B3),
    (Register::S, 0x414243),
    (Register::T, 0x515253),
];
/// Writes `=` or `!`, by the condition code, and keeps A.
const TELL_CC: &str = "TELLCC MACRO\n JEQ $E\n WRSTR 05,C'!'\n J $D\n$E WRSTR 05,C'='\n$D EQU *\n MEND\n";

struct Outcome {
    output: String,
    /// The names of the registers that no longer hold their marks.
    changed: String,
}

/// `;` separates statements. The slow devices and `strict` make a transfer without a wait a fault.
#[track_caller]
fn run(model: Model, code: &str, input: &str) -> Outcome {
    let marks: String = MARKS.iter().map(|(register, mark)| format!(" LD{register} ={mark};")).collect();
    let (marks, gap) = if model == Model::Xe { (marks + " J GO; LTORG;GO", 70_000) } else { (String::new(), 20_000) };
    let stack =
        if model == Model::Xe { " STACK 40;IN BUFPAIR 4;OUT BUFPAIR 3;PROG CCWRITE 05,TEXT,3; CCEND" } else { "" };
    let source = format!(
        "P START 1000;{TELL_CC}{marks} {code};HALT J HALT; RESB {gap};LEN WORD 99;TEXT BYTE C'far away',0;BUF RESB 5000;{stack}"
    );
    let mut options = Options::default();
    (options.model, options.strict) = (model, true);
    let program = Program::link(support::assemble(&source.replace(';', "\n"), &options), None).unwrap();

    let folder = tempfile::tempdir().unwrap();
    let [source_path, sink_path] = ["in", "out"].map(|name| folder.path().join(name));
    fs::write(&source_path, input).unwrap();
    let mut config = Config::default();
    (config.model, config.strict, config.limits.instructions) = (model, true, Some(10_000_000));
    config.devices = [("F1", &source_path, "r"), ("05", &sink_path, "w")]
        .map(|(code, path, mode)| {
            support::device(&format!("{code}=file:{},mode={mode},latency=200", path.display()), &[])
        })
        .into();
    config.devices.push(support::device("10=ramdisk:block-size=16", &[]));
    let [first, others @ ..] = ENGINES.map(|engine| {
        let run = support::run(&program, &config, engine);
        assert_eq!(run.stop, Stop::Halt, "{}", run.messages);
        let has_changed = |(register, mark): &&(Register, u32)| {
            run.machine.registers().word(*register).is_some_and(|word| word.unsigned() != *mark)
        };
        let changed = MARKS.iter().filter(has_changed).map(|(register, _)| register.to_string()).collect();
        Outcome { output: String::from_utf8_lossy(&fs::read(&sink_path).unwrap()).into_owned(), changed }
    });
    others.iter().for_each(|other| assert_eq!((&first.output, &first.changed), (&other.output, &other.changed)));
    first
}

#[track_caller]
fn output(code: &str, input: &str) -> String {
    run(Model::Xe, code, input).output
}

#[test]
fn characters() {
    for model in BOTH {
        let code = "RDCHAR F1; WRCHAR 05; RDCHAR f1; COMP SMALLB; JEQ *+6; J HALT; WRCHAR 05; J HALT;SMALLB WORD 98";
        assert_eq!(run(model, code, "abc").output, "ab");
    }
}

#[test]
fn records() {
    let long = "x".repeat(5000);
    let cases = [
        ("", "one\ntwo", "one\ntwo|"),
        ("", "", "|"),
        ("", "a\0b", "a|b"),
        ("", &long, &format!("{}|{}", &long[..4096], &long[4096..])),
        (",0A", "one\n\ntwo\n", "one|"),
        (",0A", "a\0b\nc\n", "a\0b|c"),
        (",(2C, 3B,00)", "a,bc", "a|bc"),
        (",,3", "abcde", "abc|de"),
        (",MAX=0", "abc", "|"),
        (",EOR=,MAX=2", "\0abc", "\0a|bc"),
    ];
    for model in BOTH {
        for (arguments, input, expected) in cases {
            let copy = format!("RDBUFF F1,BUF,LEN{arguments}; WRBUFF 05,BUF,LEN");
            let code = format!("{copy}; LDCH BAR; WRCHAR 05; {copy}; J HALT;BAR BYTE C'|'");
            assert_eq!(run(model, &code, input).output, expected, "{model:?} {arguments}");
        }
    }
}

#[test]
fn strings_and_lines_out() {
    let code =
        "WRSTR 05,TEXT; WRSTR 05,C', \u{7E} '; WRLINE 05,C\"a\\tb\"; WRLINE 05; WRLINE 05,TEXT+8; WRSTR 05,X'41'";
    assert_eq!(output(code, ""), "far away, ~ a\tb\n\n\nA");
    let long = "y".repeat(5000);
    assert_eq!(output(&format!("WRSTR 05,C'{long}'; J END; J END;END EQU *"), ""), long);
}

#[test]
fn strings_and_lines_in() {
    let read = |call: &str, times| format!(" {call}; TELLCC; WRSTR 05,BUF; +LDA LEN; WRDEC 05;").repeat(times);
    let each = |call, times, input| output(&format!("EQU *;{}", read(call, times)), input);
    assert_eq!(each("RDLINE F1,BUF,LEN", 4, "a b\r\n\nlast"), "!a b3!0!last4=0");
    assert_eq!(each("RDLINE F1,BUF,LEN,4", 3, "abcde\n"), "!abc3!de2=0");
    assert_eq!(output("RDLINE F1,SMALL,LEN; WRSTR 05,SMALL; J HALT;SMALL RESB 3", "abcde"), "ab");
    assert_eq!(each("RDSTR F1,BUF,LEN", 3, " \tone\r\n two  \n"), "!one3!two3=0");
}

#[test]
fn numbers_out() {
    let cases = [
        ("0", "WRDEC 05", "0"),
        ("-8388608", "WRDEC 05", "-8388608"),
        ("-42", "WRDEC 05,5", "  -42"),
        ("12345", "WRDEC 05,WIDTH=2", "12345"),
        ("0x9AF0B1", "WRHEX 05", "9AF0B1"),
        ("0x9AF0B1", "WRHEX 05,3", "0B1"),
    ];
    for (value, call, expected) in cases {
        assert_eq!(output(&format!("LDA V; {call}; J HALT;V WORD {value}"), ""), expected);
    }
}

#[test]
fn numbers_in() {
    let each =
        |call, times, input| output(&format!("EQU *;{}", format!(" {call}; TELLCC; WRDEC 05;").repeat(times)), input);
    assert_eq!(each("RDDEC F1", 6, " 12,-8388608\r\n+007 x 0"), "!12!-8388608!7=0!0=0");
    assert_eq!(each("RDHEX F1", 6, "ff 1A:-10 G9@"), "!255!26!-16=0!9=0");
}

#[test]
fn the_stack_gives_back_what_it_was_given() {
    let swapped = run(Model::Xe, "PUSH a,,X,S; POP X,s; WRHEX 05; POP A; WRHEX 05; RMO X,A; WRHEX 05", "");
    assert_eq!((&*swapped.output, &*swapped.changed), ("A1A2A3A1A2A3414243", "AXS"));
    let spoil = "CLEAR A; CLEAR X; CLEAR L; CLEAR B; CLEAR S; CLEAR T; FLOAT";
    assert_eq!(run(Model::Xe, &format!("PUSHALL; {spoil}; POPALL"), "").changed, "");
    assert_eq!(output("LDA #7; FLOAT; PUSHALL; CLEAR A; FLOAT; POPALL; FIX; WRDEC 05", ""), "7");
    assert_eq!(output("COMPR A,A; PUSH T; POP T; TELLCC; COMPR A,X; PUSHALL; POPALL; TELLCC", ""), "=!");
}

#[test]
fn a_routine_can_call_itself() {
    let routine = "DOWN COMP #0; JEQ DONE; SUB #1; CALL DOWN; ADD #1; WRDEC 05;DONE RETURN";
    let outcome = run(Model::Xe, &format!("LDA #5; CALL DOWN; J HALT;{routine}"), "");
    assert_eq!((&*outcome.output, &*outcome.changed), ("12345", "A"));
}

#[test]
fn records_go_through_a_channel() {
    let copy = "CLEAR X;NEXT RDREC F1,BUF,LEN,4; JEQ HALT; WRREC 05,BUF,LEN; WRSTR 05,C'|'; J NEXT";
    assert_eq!(output(copy, "abcdefghij"), "abcd|efgh|ij|");
    assert_eq!(output(copy, "abcd"), "abcd|");
    assert_eq!(output(copy, ""), "");
    assert_eq!(output("RDSTART F1,BUF; CHWAIT F1; CHSTAT F1; WRDEC 05; CHCOUNT F1; WRDEC 05,2", "abc"), "1 3");
    assert_eq!(output("CHSTART 05,PROG; WRSTART 05,TEXT+3,=2; CHSTART 05,PROG", ""), "far afar");
    assert_eq!(output("CHSTART 05,PROG; CHHALT 05; CHSTAT 05; WRDEC 05", ""), "2");
}

#[test]
fn double_buffers_pass_every_byte_in_order() {
    let read = "CLEAR A;NEXT GETBUF F1,IN; JEQ HALT;EACH LDCH 0,X; WRCHAR 05; TIXR T; JLT EACH; WRSTR 05,C'|'; J NEXT";
    assert_eq!(output(read, "abcdefghij"), "abcd|efgh|ij|");
    assert_eq!(output(read, "abcdefgh"), "abcd|efgh|");
    assert_eq!(output(read, ""), "");
    let write = "OUTBUF OUT;EACH RDCHAR F1; COMP #0; JEQ LAST; STCH 0,X; TIXR T; JLT EACH; PUTBUF 05,OUT; J EACH;\
                 LAST PUTBUF 05,OUT";
    for text in ["", "abc", "abcdefghijk"] {
        assert_eq!(output(write, text), text);
    }
}

#[test]
fn blocks_are_read_back() {
    let code = "WRBLOCK 10,LEN,TEXT,9; SYNC 10; RDBLOCK 10,99,BUF,16; WRSTR 05,BUF; SEEK 10,#99; RDCHAR 10; WRCHAR 05";
    assert_eq!(output(code, ""), "far awayf");
}

/// The manual's tables are the promise.
#[test]
fn each_macro_changes_the_registers_that_the_manual_says() {
    let manual = include_str!("../../../docs/macro-library.md");
    let calls = [
        "RDCHAR F1",
        "WRCHAR 05",
        "RDBUFF F1,BUF,LEN",
        "WRBUFF 05,BUF,LEN",
        "WRSTR 05,TEXT",
        "WRLINE 05,C'x'",
        "RDLINE F1,BUF,LEN",
        "RDSTR F1,BUF,LEN",
        "WRDEC 05,9",
        "WRHEX 05,2",
        "RDDEC F1",
        "RDHEX F1",
        "PUSH X,A",
        "PUSHALL",
        "CHSTART 05,PROG",
        "CHWAIT F1",
        "CHHALT F1",
        "CHSTAT F1",
        "CHCOUNT F1",
        "RDSTART F1,BUF",
        "WRSTART 05,BUF,LEN",
        "RDREC F1,BUF,LEN",
        "WRREC 05,BUF,LEN",
        "GETBUF F1,IN",
        "OUTBUF OUT",
        "SEEK 10,1",
        "RDBLOCK 10,LEN,BUF",
        "WRBLOCK 10,2,BUF",
        "SYNC 10",
        "ONINT IO,HALT",
        "INTCODE IO",
        "ALLOWINT IO",
        "SETTIMER 1",
        "SETKEY 1,BUF,IN",
    ];
    for call in calls {
        let name = call.split(' ').next().unwrap();
        let row = manual.lines().find(|row| row.starts_with(&format!("| `{name}"))).unwrap();
        let cell = row.rsplit('|').nth(1).unwrap();
        let promised: String = cell.split(',').map(str::trim).filter(|name| name.len() == 1).collect();
        assert_eq!(run(Model::Xe, call, "12 3\n").changed, promised, "{call}");
    }
}

proptest! {
    #![proptest_config(support::seeded(40))]

    #[test]
    fn numbers_are_read_and_written_as_the_host_does(number in -0x80_0000_i32..0x80_0000, shift in 0..24) {
        let number = number >> shift;
        let hex = format!("{:06X}", number & 0xFF_FFFF);
        let echoed = output("RDDEC F1; WRHEX 05; RDHEX F1; WRDEC 05", &format!("{number} {hex}"));
        prop_assert_eq!(echoed, format!("{hex}{number}"));
    }
}
