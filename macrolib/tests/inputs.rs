//! Included files, libraries in folders, other encodings and notations, and the limits.

mod support;

use std::fs;

use sicemu_isa::text;
use sicemu_macrolib::{Options, assemble, expand};
use tempfile::TempDir;

/// The object file of the first of `files`, or the errors, with `lib` as an `-I` folder.
fn assemble_files(files: &[(&str, &str)]) -> String {
    let folder = TempDir::new().unwrap();
    let mut options = Options::default();
    options.folders.push(folder.path().join("lib"));
    for name in ["lib", "sub"] {
        fs::create_dir(folder.path().join(name)).unwrap();
    }
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    match assemble(&folder.path().join(files[0].0), files[0].1, &options) {
        Ok(assembly) => assembly.object_text(),
        Err(rejection) => rejection.to_string(),
    }
}

fn errors(source: &str) -> String {
    support::assemble(source, &Options::default()).unwrap_err().to_string()
}

#[test]
fn includes_are_found_beside_their_includer_and_then_in_the_folders() {
    let object = assemble_files(&[
        ("p.asm", "FIRST INCLUDE 'sub\\a.asm'\n INCLUDE c.asm\n INCLUDE \"c.asm\"\n M\n BYTE LAST-FIRST\nLAST END"),
        ("sub/a.asm", " BYTE 1\n INCLUDE 'b.asm'\nM MACRO\n BYTE 4\n MEND"),
        ("sub/b.asm", " BYTE 2"),
        ("lib/b.asm", " BYTE 99"),
        ("lib/c.asm", " BYTE 3"),
    ]);
    assert!(object.contains("T00000006010203030406\n"), "{object}");
}

#[test]
fn a_library_in_a_folder_comes_between_the_program_and_the_built_in_one() {
    let object = assemble_files(&[
        ("p.asm", "POP MACRO\n BYTE 1\n MEND\n POP\n PUSH\n RETURN"),
        ("lib/mine.mac", "POP MACRO\n BYTE 99\n MEND\nPUSH MACRO\n BYTE 2\n MEND\n BYTE 98"),
    ]);
    assert!(object.contains("T0000000501024F0000\n"), "{object}");
}

#[test]
fn wrong_includes_name_their_place() {
    let told = assemble_files(&[
        ("p.asm", " INCLUDE 'a.asm'\n INCLUDE 'none.asm'\n INCLUDE 'sub'"),
        ("a.asm", " LDQ 1\n INCLUDE './p.asm'"),
    ]);
    for part in ["a.asm:1:2", "included here", "./p.asm includes itself", "no file none.asm", "no file sub"] {
        assert!(told.contains(part), "no {part:?} in\n{told}");
    }
}

#[test]
fn a_source_is_the_same_however_it_was_saved() {
    let clean = ". caf\u{E9}\nP START 100\nGO LDA V,X\n RSUB\nV BYTE C'a b',C\"\\n\"\n END GO\n";
    let utf16 = |order: fn(u16) -> [u8; 2], mark| [mark, clean].concat().encode_utf16().flat_map(order).collect();
    let saved: [Vec<u8>; 11] = [
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        format!("\u{FEFF}{}", clean.trim_end()).into(),
        format!("{clean}\u{1A}").into(),
        clean.replace(' ', "\u{A0}").into(),
        clean.replace("'a b'", "\u{2018}a b\u{2019}").replace("\"\\n\"", "\u{201C}\\n\u{201D}").into(),
        clean.replace("\n ", " \u{200B}\n\t").into(),
        clean.chars().map(|character| character as u8).collect(),
        utf16(u16::to_le_bytes, "\u{FEFF}"),
        utf16(u16::to_le_bytes, ""),
        utf16(u16::to_be_bytes, "\u{FEFF}"),
    ];
    for bytes in saved {
        let assembly = support::assemble(&text::decode(&bytes), &Options::default()).unwrap();
        assert_eq!(
            assembly.object_text(),
            "HP     00010000000A\nT0001000A03A0034F00006120620A\nE000100\n",
            "{bytes:?}"
        );
        assert_eq!(assembly.warnings, []);
    }
}

#[test]
fn other_text_keeps_its_own_notation() {
    let mut options = Options::default();
    (options.comment_marker, options.parameter_sign, options.built_in_library) = (Some("#".to_owned()), '@', false);
    let text =
        "GREET MACRO @WHO\n# dropped\n.Dear @WHO. Yours, Q&A\n MEND\n GREET Ada\nreturn \u{201C}it\u{201D}\n3 more\n";
    let expected = "#GREET Ada\n.Dear Ada. Yours, Q&A\nreturn \u{201C}it\u{201D}\n3 more\n";
    assert_eq!(expand("letter".as_ref(), text, &options).unwrap().text, expected);
}

#[test]
fn unique_labels_go_on_past_two_characters() {
    let source = format!("M MACRO\n$L J $L\n$AL J $AL\n MEND\n{}", " M\n".repeat(2000));
    let text = expand("p.asm".as_ref(), &source, &Options::default()).unwrap().text;
    assert!(text.contains("$99L J $99L\n") && text.contains("$$1296$L J $$1296$L\n"));
    assert_eq!(support::assemble(&source, &Options::default()).unwrap().modules[0].section.length, 12_000);
}

#[test]
fn long_chains_need_no_stack() {
    let equates: String = (0..50_000).map(|index| format!("E{index} EQU E{}+1\n", index + 1)).collect();
    let source = format!("{equates}E50000 EQU 0\n WORD E0{}\n", "-1".repeat(49_999));
    assert!(support::assemble(&source, &Options::default()).unwrap().object_text().contains("T00000003000001"));
}

#[test]
fn input_past_a_limit_is_refused_briefly_and_with_its_place() {
    let filler = "x".repeat(1000);
    let cases = [
        (format!(" WORD {}1", "(".repeat(200_000)), "p.asm:1", "limit of 100"),
        (format!(" IF {}1\n ENDIF", "(".repeat(200_000)), "p.asm:1", "limit of 100"),
        (format!("M MACRO\n WHILE (1 EQ 1) {filler}\n ENDW\n MEND\n M"), "p.asm:5", "64 MiB"),
        (format!(" MACRO\n M\n.L WORD 0 {filler}\n AGO .L\n MEND\n M"), "p.asm:6", "64 MiB"),
        (format!("\n WORD {}", filler.repeat(1100)), "p.asm:2", "limit of 1 MiB"),
        (format!(" BYTE C'{filler}'\n").repeat(5000), "p.asm:4195", "too big for memory"),
        ("\n".repeat(2_000_001), "p.asm", "limit of 2000000"),
        ((0..10_001).map(|index| format!("S{index} CSECT\n")).collect(), "p.asm:10001", "limit of 10000"),
        ("\u{7F}ELF\0\0".to_owned(), "p.asm", "binary file"),
        ("Dear Sir\n".repeat(1000), "p.asm", "neither SIC/XE source nor an object file"),
    ];
    for (source, place, cause) in cases {
        let told = errors(&source);
        assert!(told.contains(place) && told.contains(cause) && told.len() < 3000, "{told}");
    }
    assert!(errors(&" LDA NOWHERE\n".repeat(700)).ends_with("more errors are not shown: 200"));
}

#[test]
fn control_characters_reach_no_terminal() {
    let mut options = Options::default();
    options.listing = true;
    let listing = support::assemble(". \u{1B}[2J\n RSUB \u{9B}2J\n", &options).unwrap().listing.unwrap();
    for text in [listing, errors(" LDA \u{1B}[2J \u{9B}\n")] {
        assert!(text.contains("\\u{1b}[2J") && !text.contains(['\u{1B}', '\u{9B}']), "{text}");
    }
}
