//! Every target on its seeds, and on all that the fuzzer has ever found.

use std::path::Path;

#[test]
fn no_kept_input_finds_a_fault() {
    for (name, target) in sicemu_fuzz::TARGETS {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("inputs").join(name);
        let mut seeds = 0;
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let bytes = std::fs::read(&path).unwrap();
            let is_accepted = std::panic::catch_unwind(|| target(&bytes)).unwrap_or_else(|_| panic!("{path:?}"));
            if path.file_name().unwrap().to_string_lossy().starts_with("seed") {
                assert!(is_accepted, "{path:?} is refused, so it reaches no check");
                seeds += 1;
            }
        }
        assert!(seeds > 0, "{name} has no seed");
    }
}
