//! The committed C header is what `abi.rs` generates.

use std::fs;
use std::path::Path;

#[test]
fn the_header_has_not_drifted() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(folder.join("cbindgen.toml")).unwrap();
    let mut generated = Vec::new();
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(folder.join("src/abi.rs"))
        .generate()
        .unwrap()
        .write(&mut generated);

    let fresh = Path::new(env!("CARGO_TARGET_TMPDIR")).join("sicemu_driver.h");
    fs::write(&fresh, &generated).unwrap();
    let committed = folder.join("include/sicemu_driver.h");
    assert!(fs::read(&committed).unwrap() == generated, "copy {} to {}", fresh.display(), committed.display());
}
