//! Checks that must hold for any bytes. Each panics if it finds a fault.

mod devices;
mod engines;
mod language;

use std::fmt::Display;

/// Says whether the input got past the parser, so that a test can see that the checks were reached.
pub type Target = fn(&[u8]) -> bool;

/// Each has a folder of that name in `inputs`.
pub const TARGETS: [(&str, Target); 6] = [
    ("object", language::object),
    ("assembler", language::assembler),
    ("macros", language::macros),
    ("device", devices::device),
    ("engines", engines::agree),
    ("suite", devices::suite),
];

/// No message may steer a terminal.
fn check_message(message: impl Display) {
    let text = message.to_string();
    assert!(!text.contains(|character: char| character.is_control() && character != '\n'), "{text:?}");
}
