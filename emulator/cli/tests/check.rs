//! `sicemu driver check` can fail, and says where and why.
#![cfg(unix)]

mod support;

use std::thread;

use support::Folder;

#[test]
fn without_its_flaw_the_broken_driver_passes() {
    for kind in ["CHARACTER", "BLOCK", "MODULE"] {
        let report = Folder::new().with_broken_plugin(kind, "none").run("driver check lib.so", 0).stdout;
        assert!(
            report.lines().skip(1).all(|line| line.starts_with("  ok") || line.ends_with("passed, 0 failed")),
            "{report}"
        );
    }
}

#[test]
fn each_flaw_is_found_under_its_rule_and_entry_point() {
    let flaws = [
        ("CHARACTER", "is_global", "life cycle, in `read`: it answers differently once a second device"),
        ("CHARACTER", "crashes_on_close", "life cycle, in `close`: it crashed, with signal: 11"),
        ("CHARACTER", "exits", "life cycle, in `read`: it ended the process with status 0"),
        ("CHARACTER", "crashes_on_option", "bad options, in `open`: it crashed"),
        (
            "CHARACTER",
            "fails_silently",
            "bad options, in `open`: with size=0, the driver answered -1 and gave no cause",
        ),
        ("CHARACTER", "boasts", "short transfers, in `read`: the driver reported 1001 bytes for a buffer of 1000"),
        ("CHARACTER", "overruns", "short transfers, in `read`: it stored outside its buffer"),
        ("CHARACTER", "stores_nothing", "short transfers, in `read`: it reported bytes that it had not stored"),
        (
            "CHARACTER",
            "drops_the_rest",
            "short transfers, in `read`: read in small pieces, there are 1 bytes and not 256",
        ),
        ("CHARACTER", "takes_nothing", "short transfers, in `write`: the driver took no bytes"),
        ("CHARACTER", "pretends_to_unread", "short transfers, in `unread`"),
        (
            "CHARACTER",
            "unreads_in_secret",
            "short transfers, in `unread`: read after it said that it took nothing back",
        ),
        ("CHARACTER", "empties_its_input", "life cycle, in `open`: it changed its file before any write"),
        ("CHARACTER", "gives_a_duration", "until 100, which is a length of time"),
        ("CHARACTER", "is_busy_but_batched", "readiness, in `ready`: a transfer makes it busy"),
        ("CHARACTER", "ends_while_waiting", "readiness, in `read`: it gave the end of input when nothing had arrived"),
        ("CHARACTER", "loses_records", "read back, in `read`: a record of 256 bytes does not end at byte 256"),
        ("BLOCK", "gives_a_moment", "which is a moment and not a length of time"),
        ("MODULE", "needs_pairs", "short transfers, in `down`: given 1 at a time, it failed: half a pair"),
        ("CHARACTER", "comes_back", "end of input, in `read`: after the end of input"),
        ("CHARACTER", "fails_at_end", "end of input, in `read`: it failed, where a count of 0"),
        ("CHARACTER", "is_always_busy", "readiness, in `ready`: on cycle"),
        ("CHARACTER", "waits_unannounced", "readiness, in `ready`: it waits for input, but the prologue"),
        ("CHARACTER", "never_wakes", "readiness, in `ready`: input arrived and the waker was not used"),
        ("CHARACTER", "loses_a_bit", "read back, in `read`: in what was read back, byte 4 is 14 and not 94"),
        ("CHARACTER", "ignores_the_count", "commands, in `control`: it stored outside its buffer of 0 bytes"),
        ("CHARACTER", "does_not_restore", "save and restore, in `restore`"),
        ("CHARACTER", "uses_the_time", "determinism, in `read`"),
        ("BLOCK", "has_empty_blocks", "the driver's blocks have 0 bytes, not 1 to 65536 (in `geometry`"),
        ("BLOCK", "is_global", "life cycle, in `strategy`"),
        ("BLOCK", "fills_half", "whole blocks, in `strategy`: a read of block 0 left part"),
        ("BLOCK", "wraps_round", "read back, in `strategy`: in block 0"),
        ("BLOCK", "does_not_restore", "save and restore, in `restore`"),
        ("BLOCK", "takes_random_time", "determinism, in `strategy`"),
        ("MODULE", "marks_each_message", "short transfers, in `down`: given 1 at a time"),
        ("MODULE", "marks_each_message", "read back, in `up`"),
        ("MODULE", "swallows_the_end", "end of input, in `down`: it did not pass the end on"),
    ];
    thread::scope(|scope| {
        for (kind, flaw, finding) in flaws {
            scope.spawn(move || {
                let report =
                    Folder::new().with_broken_plugin(kind, flaw).run("driver check --timeout 120 lib.so", 1).stdout;
                assert!(report.contains(finding) && report.contains("the rule: "), "{flaw}:\n{report}");
            });
        }
    });
}

#[test]
fn a_hang_and_a_crash_at_the_start_are_findings() {
    let report =
        Folder::new().with_broken_plugin("CHARACTER", "hangs").run("driver check --timeout 1 lib.so", 1).stdout;
    assert!(report.contains("in `read`: it had not returned after 1 s"), "{report}");
    Folder::new()
        .with_broken_plugin("BLOCK", "crashes_on_load")
        .run("driver check lib.so", 1)
        .says("lib.so loaded, it crashed");
}

#[test]
fn its_own_options_are_checked() {
    let folder = Folder::new().with_broken_plugin("CHARACTER", "crashes_on_option");
    folder.run("driver check lib.so --option sise=1", 2).says("did you mean size?");
    folder.run("driver check lib.so --target nothing", 2).says("there is no file nothing");
    assert!(folder.run("driver check lib.so --option size=0", 1).stdout.contains("FAILED  life cycle, in `open`"));
}
