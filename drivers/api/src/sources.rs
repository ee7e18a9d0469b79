//! This crate's own text, which `sicemu driver new` copies so that a plugin builds with nothing to download.
//!
//! It is no part of the public interface.

macro_rules! files {
    ($($path:literal,)+) => { &[$((concat!("src/", $path), include_str!($path))),+] };
}

/// Each file's path in the crate, and its contents.
pub const RUST: &[(&str, &str)] = files![
    "abi.rs",
    "block.rs",
    "character.rs",
    "control.rs",
    "cycles.rs",
    "driver.rs",
    "error.rs",
    "export/border.rs",
    "export/entry_points.rs",
    "export/host.rs",
    "export/mod.rs",
    "export/panics.rs",
    "export/table.rs",
    "host.rs",
    "lib.rs",
    "module.rs",
    "options.rs",
    "prologue.rs",
    "sources.rs",
];

/// `sicemu_driver.h`.
pub const C_HEADER: &str = include_str!("../include/sicemu_driver.h");
