//! Each file in these folders gives the text of the file beside it.

mod support;

use std::fs;

fn check(folder: &str, endings: [&str; 2], result: impl Fn(&str) -> String) {
    for path in support::files(folder, endings[0]) {
        let got = result(&fs::read_to_string(&path).unwrap());
        let expected = fs::read_to_string(path.with_extension(endings[1])).unwrap_or_default();
        assert!(got == expected, "{} gave:\n{got}", path.display());
    }
}

#[test]
fn expansions() {
    check("expansions", ["asm", "out"], |source| {
        let expansion = sicemu_macrolib::expand("p.asm".as_ref(), source, &support::options(source)).unwrap();
        assert_eq!(expansion.warnings, []);
        expansion.text + &expansion.tables.unwrap_or_default()
    });
}

#[test]
fn messages() {
    check("messages", ["asm", "out"], |source| {
        format!("{}\n", support::assemble(source, &support::options(source)).unwrap_err())
    });
}

#[test]
fn listings() {
    check("listings", ["asm", "out"], |source| {
        let mut options = support::options(source);
        options.listing = true;
        support::assemble(source, &options).unwrap().listing.unwrap()
    });
}

#[test]
fn disassembly() {
    check("disassembly", ["obj", "asm"], |object| {
        sicemu_macrolib::disassemble(&sicemu_isa::object::read("test", object).unwrap().sections)
    });
}
