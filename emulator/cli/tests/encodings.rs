//! A source, an object file, a suite and a timing file, saved in every way that people do.

mod support;

use support::{Folder, object_text};

const SOURCE: &str = ". Café\n LDA #3\n MUL #2\n WRLINE 01,C'olé'\nH J H\n";
const TIMING: &str = "# Café\n[execution]\nMUL = 1000\n";
const SUITE: &str = "# Café\ntiming = 't.toml'\n[[case]]\noutput.01 = \"\"\"\nolé\n\"\"\"\n";

fn ways_to_save(text: &str) -> Vec<Vec<u8>> {
    let texts = ["\n", "\r\n", "\r"].map(|end| text.replace('\n', end));
    let marked = texts.iter().flat_map(|text| [text.clone(), format!("\u{FEFF}{text}")]);
    let encode = |text: String| -> [Vec<u8>; 4] {
        [
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
            text.into_bytes(),
        ]
    };
    let others = [in_latin_1(text), format!("{text}\u{1A}").into(), text.trim_end().into()];
    marked.flat_map(encode).chain(others).collect()
}

fn in_latin_1(text: &str) -> Vec<u8> {
    text.chars().map(|character| character as u8).collect()
}

#[test]
fn every_way_to_save_a_file_gives_the_same_result() {
    let (folder, object) = (Folder::new(), object_text(SOURCE));
    let files = [("p.asm", SOURCE), ("p.obj", &object), ("t.toml", TIMING), ("s.toml", SUITE)];
    files.iter().for_each(|(name, text)| folder.write(name, text));
    let result = || folder.run("test s.toml p.asm p.obj --csv -", 0).stdout;
    let expected = result();
    assert!(expected.lines().skip(1).all(|row| row.rsplit(',').nth(1).unwrap().parse::<u32>().unwrap() > 1000));
    for (name, text) in files {
        for bytes in ways_to_save(text) {
            folder.write(name, &bytes);
            assert_eq!(result(), expected, "{name} as {bytes:X?}");
        }
    }
}

#[test]
fn a_guess_at_the_code_page_is_told_only_where_it_matters() {
    let folder = Folder::new();
    folder.write("p.asm", in_latin_1(SOURCE));
    folder.run("p.asm", 0).says("p.asm:4: the file is not in UTF-8, so `é` is a guess");
    folder.write("q.asm", in_latin_1(". l'été d'hier\nH J H . l'été d'hier"));
    assert_eq!(folder.run("q.asm", 0).stderr, "");
    folder.write("t.toml", in_latin_1(TIMING));
    folder.write("s.toml", in_latin_1(SUITE));
    folder.run("test s.toml p.asm", 0).says("s.toml:5: the file is not in UTF-8");

    folder.write("out.txt", "\u{FEFF}olé\r\n");
    folder.write("s.toml", "[[case]]\noutput.01.file = 'out.txt'");
    assert!(folder.run("test s.toml p.asm", 1).stdout.contains("starts with a byte-order mark"));
}
