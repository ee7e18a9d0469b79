//! Assembles every case in `cases/*.asm`. To add a test, add a case or a file.
//!
//! ```text
//! . case: what it shows
//! . with: sic strict sictools
//! . code: the bytes of all T records, with spaces anywhere
//! . records: records that the object file has in this order, with _ for a space
//! . error: part of a message, or
//! . warning: the same
//! ```
//!
//! Every message must be listed, in order.

mod support;

use std::fs;

#[test]
fn sources_give_their_code_and_messages() {
    let mut failures = Vec::new();
    for path in support::files("cases", "asm") {
        let text = fs::read_to_string(&path).unwrap();
        assert!(text.starts_with(". case: "), "{path:?} has no case");
        for (name, case) in text.split(". case: ").skip(1).map(|case| case.split_once('\n').unwrap()) {
            failures.extend(check(case).err().map(|failure| format!("{name}: {failure}")));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

fn check(case: &str) -> Result<(), String> {
    let words = |prefix| case.lines().filter_map(move |line| line.strip_prefix(prefix)).flat_map(str::split_whitespace);
    let is_message = |(kind, _): &(&str, &str)| matches!(*kind, "error" | "warning" | "note");
    let expected: Vec<_> =
        case.lines().filter_map(|line| line.strip_prefix(". ")?.split_once(": ").filter(is_message)).collect();
    let (object, messages) = match support::assemble(case, &support::options(case)) {
        Ok(assembly) => (assembly.object_text(), assembly.warnings),
        Err(rejection) => (String::new(), rejection.messages),
    };
    let messages: Vec<String> = messages.iter().map(ToString::to_string).collect();
    let is_told =
        |(message, (kind, part)): (&String, &(&str, &str))| message.starts_with(kind) && message.contains(part);
    if messages.len() != expected.len() || !messages.iter().zip(&expected).all(is_told) {
        return Err(format!("the messages are\n{}", messages.join("\n")));
    }
    let code: String = words(". code:").collect();
    let mut records = object.lines();
    let has_records = words(". records:").all(|wanted| records.any(|record| record == wanted.replace('_', " ")));
    let texts: String = object.lines().filter_map(|record| record.strip_prefix('T')).map(|body| &body[8..]).collect();
    if !has_records || !code.is_empty() && texts != code {
        return Err(format!("the object file is\n{object}"));
    }
    let is_checked = !code.is_empty() || !expected.is_empty() || words(". records:").count() > 0;
    if is_checked { Ok(()) } else { Err("the case expects nothing".to_owned()) }
}
