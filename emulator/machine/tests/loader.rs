//! Object files in every spelling, linking and relocation.

mod support;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use sicemu_isa::{Address, Diagnostic, object, text};
use sicemu_machine::{Config, Machine, Program};

/// The linked program's records, with `/` for each line end, and then any warnings.
fn link(files: &str, load_at: Option<u32>) -> Result<String, Diagnostic> {
    let file = object::read("p.obj", &text::decode(files.replace('/', "\n").as_bytes()))?;
    let program = Program::link(file.sections, load_at.map(Address::new))?;
    let warnings: String =
        file.warnings.iter().chain(program.warnings()).map(|w| format!(" {}", w.message())).collect();
    Ok(program.to_section().to_string().trim_end().replace('\n', "/") + &warnings)
}

const LIBRARY: &str = "HLIB   000000000006/DTOTAL 000000LENGTH000003/T00000006000001000002/E";
const LINKED: &str = "HMAIN  00400000000E/T0040000E031040081B10400B000001000002/M00400105/M00400505/E004000";

#[test]
fn spellings_of_a_main_program() {
    let spellings = [
        "HMAIN  000000000008/RLENGTHTOTAL/T00000008031000001B100000/M00000105+TOTAL/M00000505+LENGTH/E000000",
        "H^MAIN^000000^000008/R^TOTAL^LENGTH/T^000000^08^03100000^1b100000/M^000001^05^+TOTAL/M^000005^05^+^LENGTH/E^000000",
        "H MAIN 0 8/R TOTAL LENGTH/T 0 8 03 10 00 00 1B 10 00 00/M 1 5 +TOTAL/M 5 5 + LENGTH/E 0",
        "H\tMAIN\t000000\t000008/T\t000000\t08\t031000001B100000/M00000105TOTAL/M00000505LENGTH/RTOTALLENGTH/E",
        "H|MAIN|000000|000008/T|000000|08|03100000|1B100000/M|000001|05|+TOTAL/M|000005|05|+LENGTH/E|000000",
        "HMAIN  |000000|000008/T|000000|08|03100000|1B100000/M|000001|05|+TOTAL/M|000005|05|+LENGTH/E|000000",
        "hMAIN000000000008//. comment/  t00000008031000001B100000  /m00000105+TOTAL /m00000505+LENGTH/e",
        "HMAIN  000000000008/R02TOTAL 03LENGTH/T00000008031000001B100000/M00000105+02/M00000505+03/E000000",
        "HMAIN  000000000008/R02LENGTH03TOTAL/T00000008031000001B100000/M00000105+03/M00000505+02/E000000",
        "HMAIN  000000000008/T00000008031000001B100000/M00000105+02/M00000505+03/R02TOTAL03LENGTH/E000000",
        "H^MAIN^000000^000008/R^02^TOTAL^03^LENGTH/T^000000^08^031000001B100000/M^000001^05^+02/M^000005^05^+03/E",
        "HMAIN  000000000008/T00000008FF1000001B100000/T0000000103/M00000105+TOTAL/M00000505+LENGTH/E000000",
    ];
    for spelling in spellings {
        assert_eq!(link(&format!("{spelling}/{LIBRARY}"), Some(0x4000)).as_deref(), Ok(LINKED), "{spelling}");
    }
}

#[test]
fn spellings_of_definitions() {
    let cases = [
        ("DTOTAL 000000LENGTH000003", "TOTAL", "LENGTH"),
        ("DTOTAL 000000 LENGTH000003 ", "TOTAL", "LENGTH"),
        ("D^TOTAL^0^LENGTH^3", "TOTAL", "LENGTH"),
        ("DTOTAL 000000/DLENGTH000003", "TOTAL", "LENGTH"),
        ("DA000000BEEF000003", "A", "BEEF"),
        ("DN0000000N10000003", "N0", "N10"),
        ("DGRAND_TOTAL000000LONGLENGTH000003", "GRAND_TOTAL", "LONGLENGTH"),
        ("DINPUT000000BUFFER1000003", "INPUT", "BUFFER1"),
        ("DSIZE000000DATABUFF000003", "SIZE", "DATABUFF"),
        ("DADD     000000FACE    000003", "ADD", "FACE"),
    ];
    for (records, first, second) in cases {
        let main = format!(
            "HMAIN  000000000008/R{first:6}{second}/T00000008031000001B100000/M00000105+{first}/M00000505+{second}/E000000"
        );
        let files = format!("{main}/HLIB   000000000006/T00000006000001000002/{records}/E");
        assert_eq!(link(&files, Some(0x4000)).as_deref(), Ok(LINKED), "{records}");
    }
}

#[test]
fn relocation() {
    let cases = [
        // Every width. The bits above a field stay.
        (
            "HP 0 D/T 0 D 03800A 00800A 0390000A 00000A/M00000103/M00000404/M00000705+P/M00000A06+01/E",
            Some(0x100),
            "T0001000D03810A00810A0390010A00010A",
        ),
        // A mask, top bit first, that leaves the index bit alone.
        ("HP 0 9/T00000009A0000800600000500000A/E", Some(0x2000), "T0020000900A00600000500200A"),
        ("HP 0 6/T^000000^06^400^000005^000003/E", Some(0x10), "T00001006000005000013"),
        // A section that does not start at 0, with M addresses counted either way.
        ("HP 1000 4/T00100004 3F101000/M00100105/E001000", Some(0x2000), "T002000043F102000/M00200105/E002000"),
        ("HP 1000 4/T00100004 3F101000/M00000105+P/E001000", Some(0x20), "T000020043F100020"),
        ("HP 1000 4/T00100004 3F101000/M00100105+P/E001000", None, "T001000043F101000"),
        // And D addresses.
        ("HP 0 3/M00000006+V/E/HQ 800 6/DV 000803/E", None, "T00000003000006"),
        ("HP 0 3/M00000006+V/E/HQ 800 6/DV 000003/E", None, "T00000003000006"),
        // Only the sum has to fit, and a difference does not move with the program.
        ("HP 0 3/T00000003010000/M00000103+Z/M00000103-A/E/HQ 0 9/DA 0 Z 9/E", Some(0x8000), "T00800003010009/E"),
        // Names that end in digits or hold what looks like a reference number.
        ("HP 0 3/M00000006+BUF10/E/HQ 0 B/DBUF1000000A/E", None, "T0000000300000D"),
        ("HP 0 3/R^02^STRING2BUF/M00000006+02/E/HSTRING2BUF 0 1/E", None, "T00000003000003"),
        ("HP 0 3/R02BUF03A 03B/M00000006+02/M00000006+03/E/HBUF03A 0 1/E/HB 0 1/E", None, "T00000003000007"),
        // A symbol less a constant wraps.
        ("HP 0 4/T00000004031FFFFD/M00000105+Q/E/HQ 0 1/E", None, "T0000000403100001"),
        // The first E with an address wins, wherever it is.
        ("HP 0 3/E/HQ 0 6/E000003/HR 0 3/E000000", Some(0x100), "E000106"),
    ];
    for (files, load_at, expected) in cases {
        let linked = link(files, load_at).unwrap();
        assert!(linked.contains(expected) && !linked.contains("p.obj"), "{files} gave {linked}");
    }
}

#[test]
fn a_linked_program_can_be_relocated_again() {
    let files = "HMAIN  000000000008/T00000008031000001B100000/M00000105+TOTAL/M00000505+LENGTH/E000000";
    let linked = link(&format!("{files}/{LIBRARY}"), Some(0x70000)).unwrap();
    assert_eq!(link(&linked, Some(0x4000)).as_deref(), Ok(LINKED));
}

#[test]
fn long_text_records_are_read_and_written_short() {
    let written = format!(
        "HP     00000000012C/{}/E000000",
        (0..10).map(|n| format!("T{:06X}1E{}", n * 30, "AB".repeat(30))).collect::<Vec<_>>().join("/")
    );
    assert_eq!(link(&format!("HP 0 12C/T 0 12C {}/E", "AB".repeat(300)), None), Ok(written.clone()));
    assert_eq!(
        link(&format!("HP 0 12C/T000000FF{}/T0000FF2D{}/E", "AB".repeat(255), "AB".repeat(45)), None),
        Ok(written)
    );
}

#[test]
fn encodings_and_line_ends() {
    let clean = ". caf\u{E9}\nHP     000000000003\nT000000033F2FFD\nE000000\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{clean}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let variants = [
        format!("\u{FEFF}{clean}").into_bytes(),
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        clean.replace(' ', "\u{A0}").into_bytes(),
        format!("{clean}\u{1A}").into_bytes(),
        clean.chars().map(|c| c as u8).collect(),
        clean.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        utf16(u16::to_le_bytes, "\u{FEFF}"),
        utf16(u16::to_be_bytes, "\u{FEFF}"),
        utf16(u16::to_le_bytes, ""),
    ];
    let expected = object::read("p.obj", clean).unwrap().sections;
    for bytes in variants {
        assert_eq!(object::read("p.obj", &text::decode(&bytes)).unwrap().sections, expected, "{bytes:?}");
    }
}

#[test]
fn doubtful_files_load_with_a_warning() {
    let cases = [
        (
            "HP 0 2/T000000033F2FFD/E",
            None,
            "p.obj:2: the H record gives the length 000002, but the T records need 000003",
        ),
        ("HP 200 3/T000200033F2FFD/E000000", None, "E000200 p.obj:3: the entry address 000000 is outside"),
        ("HP 0 3/RSPARE/T000000033F2FFD/E", None, "p.obj:2: the external symbol SPARE is not defined, but"),
        ("HP 0 3/T000000030100013F2/E", None, "p.obj:2: the three digits after the count"),
        ("HP 10 30/DV 000020/E", None, "p.obj:2: 000020 could be the address of V or its offset"),
        ("HP 1000 3/T001000033C1000/E", Some(0x2000), "p.obj:1: the section moves from 001000 to 002000, but has no M"),
    ];
    for (files, load_at, expected) in cases {
        let linked = link(files, load_at).unwrap();
        assert!(linked.contains(expected), "{files} gave {linked}");
    }
}

#[test]
fn broken_files_are_refused_with_the_place_and_the_cause() {
    let cases = [
        ("", "p.obj: the file holds no records"),
        ("\u{7F}ELF\0\0x", "p.obj: this is a binary file"),
        (". sum/HERE START 0/ LDA #1/ END HERE", "p.obj:2: this looks like assembly source"),
        ("T000000033F2FFD/E", "p.obj:1: expected the H record"),
        ("HP 0 3/T000000033F2FFD", "p.obj:2: the section that starts on line 1 has no E record"),
        ("HP 0 3/HQ 0 3/E", "p.obj:2: the section that starts on line 1 has no E record"),
        ("HP 0 3/E/T000000033F2FFD", "p.obj:3: expected the H record"),
        ("HP 0 6/T000000063F2FFD/E", "p.obj:2: the T record's byte count is 06 (6), but it holds 03 (3)"),
        ("HP 0 3/T000000033F2FF/E", "p.obj:2: the T record's byte count is 03 (3), but it holds an odd number"),
        ("HP 0 3/T000000033F2FFO/E", "p.obj:2: `O` is not a hex digit"),
        ("HP 0 3/X123/E", "p.obj:2: no record starts with `X`"),
        ("HP 0 3/\u{1B}[2J/E", "record: \\u{1b}[2J"),
        ("HP 0 3/DV/E", "p.obj:2: cannot split the D record"),
        ("HP 0 3/M00000007/E", "p.obj:2: an M record changes 3 to 6 half-bytes, not 7"),
        ("HP 0 3/M00000106/E", "p.obj:2: the M record's field at 000001 is not inside the section"),
        ("HP 0 3/M00000006+02/E", "p.obj:2: no R record of this section has the reference number 02"),
        (
            "HP 0 3/M00000006+TOTL/E/HQ 0 3/DTOTAL 0/E",
            "p.obj:2: the external symbol TOTL is not defined\n  help: did you mean TOTAL?",
        ),
        (
            "HP 0 3/DV 0/E/HQ 0 3/DV 0/E",
            "p.obj:5: the external symbol V is defined twice\n  note: it is also defined at p.obj:2",
        ),
        ("HP 0 3/E/HP 0 3/E", "p.obj:3: the external symbol P is defined twice"),
        ("HP 0 903/T00000003030900/M00000103+Q/E/HQ 0 3/E", "p.obj:3: after relocation the value 1203 does not fit"),
        (&"H 0 0/E/".repeat(10_001), "p.obj:20001: the file has more sections than the limit"),
        (&format!("HP 0 0/R{}/E", " A".repeat(600_000)), "p.obj:2: the D and R records pass the limit"),
        ("HP FFFFF 3/E", "p.obj:1: the section reaches address 100001"),
        ("HP 0 FFFFF/E/HQ 0 3/E", "p.obj:3: the section's 3 bytes do not fit in memory at 0FFFFF"),
        (
            "HP 0 FFE/E/HQ 0 3/T00000003030002/M00000103/E",
            "p.obj:5: after relocation the value 1000 does not fit the 12-bit field",
        ),
        (
            "HP 0 7FFE/E/HQ 0 3/T00000003800000002/E",
            "p.obj:4: after relocation the value 8000 does not fit the 15-bit field",
        ),
        ("HP 0 4/T0000000401100000/M00000105-Q/E/HQ 0 1/E", "p.obj:3: after relocation the value -4 does not fit"),
    ];
    for (files, expected) in cases {
        let error = link(files, None).unwrap_err().to_string();
        assert!(error.contains(expected), "{files} gave {error}");
    }
}

/// Takes a file as far as it goes. Whatever links must also link again from its own output.
fn load_anyhow(bytes: &[u8], load_at: Option<u32>) {
    let Ok(file) = object::read("p.obj", &text::decode(bytes)) else { return };
    assert!(sicemu_macrolib::disassemble(&file.sections).contains("END"));
    let Ok(program) = Program::link(file.sections, load_at.map(Address::new)) else { return };
    let written = program.to_section().to_string();
    let again = Program::link(object::read("out.obj", &written).unwrap().sections, None).unwrap();
    let texts = |program: &Program| program.to_section().texts;
    assert_eq!(texts(&again), texts(&program));
    let mut config = Config::default();
    config.limits.instructions = Some(50);
    let mut machine = Machine::new(program, config).unwrap();
    let stop = machine.run(None);
    assert_eq!(machine.explain(&stop).is_none(), stop == sicemu_machine::Stop::Halt);
}

fn damaged_file() -> impl Strategy<Value = String> {
    let sound = "HMAIN  000010000012\nDFIRST 000000\nR02TOTAL 03LENGTH\nT0000100E031000001B1000003F2FFD00000A\n\
                 T00001E03800000010\nM00001105+02\nM00001505-LENGTH\nM00001505+03\nM00001B06\nE000010\n\
                 HLIB   000000000006\nDTOTAL 000000LENGTH000003\nT00000006000001000002\nE\n";
    let pieces = select(
        &[
            "", "", "0", "1", "8", "F", "FFFFF", " ", "^", "\n", "+", "-", "H", "D", "R", "T", "M", "E", "\u{E9}",
            "\u{2227}",
        ][..],
    );
    vec((0..1000usize, 0..2usize, pieces), 0..4).prop_map(move |edits| {
        let mut text: Vec<char> = sound.chars().collect();
        for (at, removed, piece) in edits {
            let at = at % (text.len() - 1);
            text.splice(at..at + removed, piece.chars());
        }
        text.into_iter().collect()
    })
}

proptest! {
    #![proptest_config(support::seeded(4000))]

    #[test]
    fn no_bytes_make_the_loader_panic(bytes in vec(any::<u8>(), 0..200), has_header: bool) {
        load_anyhow(&[if has_header { &b"HP 0 FF\n"[..] } else { &[] }, &bytes].concat(), None);
    }

    #[test]
    fn no_damage_makes_the_loader_panic(text in damaged_file(), load_at in prop::option::of(prop_oneof![0..0x8000u32, 0xFFF00..0x100000u32])) {
        load_anyhow(text.as_bytes(), load_at);
    }

    #[test]
    fn no_code_makes_the_disassembler_panic(code in vec(any::<u8>(), 1..200), start in select(&[0usize, 0x1000, 0xFFF00][..])) {
        let length = code.len();
        load_anyhow(format!("HP {start:X} {length:X}\nT{start:06X}{length:02X}{}\nE{start:X}", sicemu_isa::Hex(&code)).as_bytes(), None);
    }
}
