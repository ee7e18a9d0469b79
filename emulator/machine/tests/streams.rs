//! STREAMS modules between a program and its drivers.

mod support;

use std::collections::VecDeque;
use std::fs;
use std::io::Read;
use std::time::Duration;

use proptest::prelude::*;
use sicemu_driver_api::{
    CharDriver, Cycles, Driver, Host, Input, Open, OptionSpec, Prologue, Result, Settings, Target,
};
use sicemu_machine::{Config, Stop};
use support::{ENGINES, Run};
use tempfile::TempDir;

const PIECE: OptionSpec<u64> = OptionSpec::number("piece", "", 1, 1, 1 << 20);
/// Copies F1 to 05 through the channels, with a `|` after each read that was short.
const SHOW_RECORDS: &str =
    "P START 1000;L RDREC F1,BUF,LEN;H JEQ H; WRBUFF 05,BUF,LEN; WRSTR 05,C'|'; J L;LEN RESW 1;BUF RESB 99";

/// Gives a file in pieces of one size.
struct Trickle(VecDeque<u8>, usize);

impl Open for Trickle {
    fn prologue() -> Prologue {
        Prologue::character("trickle", "").target(Target::Input).option(PIECE)
    }

    fn open(settings: &Settings, _: &mut dyn Host) -> Result<Self> {
        Ok(Trickle(fs::read(settings.target().unwrap())?.into(), settings.get(PIECE)? as usize))
    }
}

impl CharDriver for Trickle {
    fn read(&mut self, buffer: &mut [u8], _: &mut dyn Host) -> Result<Input> {
        Ok(Input::Bytes((&mut self.0).take(self.1 as u64).read(buffer)?))
    }
}

/// Runs on each engine with `input` in the file IN, and gives what the file OUT then holds.
fn run(devices: &str, source: &str, input: &[u8]) -> (Vec<u8>, Run) {
    let program = support::link_line(source);
    let [first, others @ ..] = ENGINES.map(|engine| {
        let folder = TempDir::new().unwrap();
        let [input_path, output_path] = ["in", "out"].map(|name| folder.path().join(name).display().to_string());
        fs::write(&input_path, input).unwrap();
        let mut config = Config::default();
        config.limits.timeout = Some(Duration::from_secs(60));
        for spec in devices.split(' ') {
            let spec =
                spec.split("OUT").map(|part| part.replace("IN", &input_path)).collect::<Vec<_>>().join(&output_path);
            config.devices.push(support::device(&spec, &[Driver::character::<Trickle>()]));
        }
        let run = support::run(&program, &config, engine);
        (fs::read(output_path).or_else(|_| fs::read(input_path)).unwrap(), run)
    });
    for second in &others {
        assert_eq!((&first.0, first.1.machine.cycles()), (&second.0, second.1.machine.cycles()));
    }
    first
}

fn copy(count: usize) -> String {
    format!("L RD #0xF1; WD #5; TIX #{count}; JLT L; RSUB")
}

fn encode(module: &str, bytes: &[u8]) -> Vec<u8> {
    let encoded = bytes.iter().flat_map(|&byte| match (module, byte) {
        ("records", 0) => b"\n".to_vec(),
        ("crlf", b'\n') => b"\r\n".to_vec(),
        ("hex", _) => format!("{byte:02X}").into_bytes(),
        ("slip", 0xC0) => vec![0xDB, 0xDC],
        ("slip", 0xDB) => vec![0xDB, 0xDD],
        _ => vec![byte],
    });
    let ends = (module == "slip").then_some(0xC0);
    ends.into_iter().chain(encoded).chain(ends).collect()
}

proptest! {
    #![proptest_config(support::seeded(64))]

    #[test]
    fn any_stack_writes_what_its_modules_say_and_reads_that_back_in_any_pieces(
        stack in prop::collection::vec(prop::sample::select(&["crlf", "hex", "slip"][..]), 1..5),
        bytes in prop::collection::vec(prop_oneof![any::<u8>(), prop::sample::select(&b"\r\n\0\xC0\xDB\xDC"[..])], 1..300),
        piece in prop_oneof![1..4usize, 1..999usize],
    ) {
        let push = stack.join("+");
        let (wire, _) = run(&format!("F1=IN 05=file:OUT,push={push}"), &copy(bytes.len()), &bytes);
        prop_assert_eq!(&wire, &stack.iter().fold(bytes.clone(), |bytes, module| encode(module, &bytes)));
        let (back, _) = run(&format!("F1=trickle:IN,piece={piece},push={push} 05=OUT"), &copy(bytes.len()), &wire);
        prop_assert_eq!(back, bytes);
    }
}

#[test]
fn records_are_lines_on_the_host() {
    assert_eq!(run("F1=trickle:IN,push=records 05=OUT", &copy(8), b"a\r\nb\nc\rd\r").0, b"a\0b\0c\rd\r");
    assert_eq!(run("F1=IN 05=file:OUT,push=records+crlf", &copy(4), b"a\0b\0").0, b"a\r\nb\r\n");
}

#[test]
fn a_channel_moves_a_frame_with_each_command_however_it_arrives() {
    for piece in [1, 2, 99] {
        let wire = b"\xC0\xC0one\xC0\xC0t\xDB\xDCo\xC0x\xC0cut";
        assert_eq!(
            run(&format!("F1=trickle:IN,piece={piece},push=slip 05=OUT"), SHOW_RECORDS, wire).0,
            b"one|t\xC0o|x|cut|"
        );
    }
    let writes = "P START 1000; WRREC 05,T,TWO; WRCHAR 05; WRCHAR 05; WRREC 05,T,TWO; RSUB;T BYTE C'ab';TWO WORD 2";
    assert_eq!(run("05=file:OUT,push=slip", writes, b"").0, b"\xC0ab\xC0\xC0\0\0\xC0\xC0ab\xC0");
}

#[test]
fn a_byte_can_stand_for_the_end_of_a_frame() {
    let (wire, _) = run("F1=IN 05=file:OUT,push=slip,slip.eor=0A", &copy(6), b"ab\n\nc\n");
    assert_eq!(wire, b"\xC0ab\xC0\xC0c\xC0");
    assert_eq!(run("F1=file:IN,push=slip,slip.eor=00 05=OUT", &copy(5), &wire).0, b"ab\0c\0");
}

#[test]
fn hex_takes_any_layout_and_fails_only_where_the_program_reaches_the_mistake() {
    assert_eq!(run("F1=IN 05=file:OUT,push=hex,hex.width=2", &copy(3), b"jk\n").0, b"6A6B\n0A\n");
    let text = "\u{FEFF}6a 6B\r\n 6\nc zz".as_bytes();
    let (output, good) = run("F1=file:IN,push=hex 05=OUT", &copy(3), text);
    assert_eq!((&output[..], good.stop), (&b"jkl"[..], Stop::Halt));
    for (input, message) in [(text, "line 3 of the input has `z`"), (b"6a6b6c6", "an odd number of hex digits")] {
        let (output, bad) = run("F1=file:IN,push=hex 05=OUT", &copy(4), input);
        assert!(output == b"jkl" && bad.messages.contains(message), "{}", bad.messages);
    }
    assert_eq!(run("F1=file:IN,push=hex 05=OUT", SHOW_RECORDS, text).0, b"jkl|");
}

#[test]
fn a_slow_driver_takes_its_time_for_each_byte_that_the_modules_make() {
    // Six digits on lines of one: the second byte of each pair waits for a line, and the last line is never printed.
    let (paper, run) = run(
        "F1=IN 05=printer:OUT,width=1,line-cycles=1000,push=hex",
        "L RD #0xF1; WD #5; TIX #3; JLT L;W TD #5; JEQ W; RSUB",
        b"abc",
    );
    assert_eq!(paper, b"6\n1\n6\n2\n6\n3");
    assert!((Cycles(5000)..Cycles(5100)).contains(&run.machine.cycles()), "{}", run.machine.cycles());
}

#[test]
fn records_and_commands_reach_a_tape_through_modules() {
    let source = format!(
        "P START 1000; WRREC F1,T,TWO; WRREC F1,T,ONE; RDSTART F1,BUF; CHSTART F1,BACK; RDCHAR F1; CHSTART F1,BACK{}\
                          ;BACK CCCTRL F1,3; CCEND;T BYTE C'ab';ONE WORD 1;TWO WORD 2",
        SHOW_RECORDS.trim_start_matches("P START 1000")
    );
    assert_eq!(run("F1=tape:IN,push=hex 05=OUT", &source, b"").0, b"ab|a|");
}

#[test]
fn a_file_with_one_position_keeps_it_under_modules() {
    assert_eq!(
        run("F1=file:IN,mode=rw,push=hex", " RD #0xF1; WD #0xF1; RD #0xF1; WD #0xF1; RSUB", b"4142434445").0,
        b"4141434345"
    );
}
