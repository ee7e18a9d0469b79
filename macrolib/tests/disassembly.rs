//! Each `disassembly/NAME.obj` disassembles to `NAME.asm`.

use std::fs;
use std::path::Path;

#[test]
fn object_files_give_their_sources() {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/disassembly").read_dir().unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let objects: Vec<_> = paths.filter(|path| path.extension().is_some_and(|ending| ending == "obj")).collect();
    assert!(!objects.is_empty());
    for path in objects {
        let file = sicemu_isa::object::read("test", &fs::read_to_string(&path).unwrap()).unwrap();
        let expected = fs::read_to_string(path.with_extension("asm")).unwrap();
        assert_eq!(sicemu_macrolib::disassemble(&file.sections), expected, "{path:?}");
    }
}
