//! Disks and tapes as files on the host, and the printer.

mod support;

use std::fs;
use std::io::Read;
use std::process::Child;

use support::{Folder, TEXT};

/// Writes A to device 10, and then does the rest.
fn writing_then(rest: &str) -> Folder {
    Folder::with_program(&format!("P START 1000; LDA #65; WD #16;{rest}"))
}

/// Starts a run, and waits until it has written a byte to standard output.
fn started(folder: &Folder, arguments: &str) -> Child {
    let mut child = folder.command(arguments).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child
}

#[test]
fn a_disk_is_made_at_its_size_and_never_shortened() {
    let folder = writing_then(" RSUB");
    folder.run("--dev 10=disk:a.img,blocks=3,block-size=4 p.obj", 0);
    assert_eq!(folder.read("a.img"), "A\0\0\0\0\0\0\0\0\0\0\0");
    folder.write("a.img", "0123456789");
    folder.run("--dev 10=disk:a.img,blocks=1,block-size=4 p.obj", 0);
    assert_eq!(folder.read("a.img"), "A123456789");
}

#[test]
fn a_disk_holds_what_was_written_however_the_run_ends() {
    for (rest, limit, status) in
        [(" DIV #0", "", 3), ("L CLEAR A; J L", "--max-cycles 999", 4), (" RD #2; RSUB", "", 5)]
    {
        let folder = writing_then(rest);
        folder.run(&format!("--dev 10=disk:a.img,blocks=1 {limit} p.obj"), status);
        assert!(folder.read("a.img").starts_with("A\0"), "{rest}");
    }
}

#[test]
fn an_unfit_image_is_refused_and_left_alone() {
    let folder = writing_then(" RSUB");
    let whole = "x".repeat(512);
    folder.write("a.img", &whole);
    folder.write("b.img", "\0".repeat(70_000) + &whole);
    let refusals = [
        ("disk:none.img", "give its size: disk:none.img,blocks="),
        ("disk:a.img,blocks=2", "a.img is too short: it has 512 bytes"),
        ("disk:a.img,block-size=500", "give blocks=1"),
        ("disk:a.img,mode=r", "cannot write to a.img: it is read-only"),
        ("disk:.,blocks=1", "not an ordinary file"),
        ("disk:-,blocks=1", "cannot be a standard stream"),
        ("disk:no/a.img,blocks=1", "its folder does not exist"),
        ("disk:p.obj,block-size=1", "it is the program"),
        ("disk:a.img --dev 11=disk:a.img", "in use by another run, or by another device"),
        ("ramdisk:blocks=99999,block-size=65536", "at most 1024 MiB"),
        ("tape:b.img", "b.img is not a tape image"),
        ("tape:a.img", "a.img is not a tape image"),
    ];
    for (spec, message) in refusals {
        folder.run(&format!("--dev 10={spec} p.obj"), 5).says(message);
    }
    let mut permissions = folder.path("a.img").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("a.img"), permissions).unwrap();
    folder.run("--dev 10=disk:a.img p.obj", 5).says("it is read-only");
    assert_eq!(folder.run("--dev F1=disk:a.img --dev 05=- copy.obj", 0).stdout, whole);
    assert!(!folder.path("none.img").exists());
}

#[test]
fn a_device_that_breaks_under_a_channel_fails_the_run_unless_the_program_looks() {
    let run = |block: u8, after: &str, mode: &str, status| {
        let folder = Folder::with_program(&format!("P START 1000; WRBLOCK 10,{block},P,1;{after}HALT J HALT"));
        folder.write("a.img", [0; 512]);
        folder.run(&format!("--dev 10=disk:a.img,mode={mode} p.obj"), status)
    };
    run(0, "", "r", 5).says("error: device 10: cannot write to a.img: it is read-only").says("never looked");
    run(0, " JGT HALT;", "r", 0).says("warning: device 10: cannot write to a.img: it is read-only");
    run(1, "", "rw", 0).says("cannot write past the end of a.img").says("never looked");
}

#[cfg(unix)]
#[test]
fn blocks_that_the_host_has_no_room_for_are_counted_and_the_others_kept() {
    let folder = Folder::with_program("P START 1000; SEEK 10,900; WD #16; SEEK 10,0; WD #16; SEEK 10,1; WD #16; RSUB");
    folder.write("a.img", vec![0; 512_000]);
    let script = "ulimit -f 100; exec \"$0\" --cache-buffers 2 --dev 10=disk:a.img p.obj";
    let mut shell = std::process::Command::new("sh");
    let output =
        shell.args(["-c", script, env!("CARGO_BIN_EXE_sicemu")]).current_dir(folder.path("")).output().unwrap();
    let (errors, image) = (String::from_utf8_lossy(&output.stderr), fs::read(folder.path("a.img")).unwrap());
    assert!(output.status.code() == Some(5) && errors.contains("block 900 was not written"), "{errors}");
    assert_eq!([image[0], image[512], image[900 * 512]], [1, 1, 0]);
}

#[test]
fn an_image_is_locked_while_a_run_has_it() {
    let folder = writing_then(" WD #1; RD #0; RSUB");
    let mut first = started(&folder, "--dev 10=disk:a.img,blocks=1 p.obj");
    folder.run("--dev 10=disk:a.img p.obj", 5).says("a.img is in use by another run");
    folder.run("--dev 10=a.img p.obj", 5).says("another run is using it as a disk");
    drop(first.stdin.take());
    assert!(first.wait().unwrap().success());
    folder.run("--dev 10=disk:a.img p.obj", 0);
}

/// Round n writes n all over one block in every seven, syncs, and then says so on standard output.
#[test]
fn a_killed_run_keeps_all_that_a_sync_covered() {
    const BLOCKS: usize = 49;
    let folder = Folder::with_program(
        "P START 1000;ROUND LDA N; ADD #1; STA N; STA DATA; STA DATA+3; CLEAR A;EACH STA BLOCK; WRBLOCK 10,BLOCK,DATA; \
         LDA BLOCK; ADD #7; COMP #49; JLT EACH; SYNC 10; WRREC 01,ZEROS,SIZE; J ROUND;\
         N WORD 0;BLOCK RESW 1;DATA RESW 2;SIZE WORD 16384;ZEROS RESB 16384",
    );
    let mut seed = 1_usize;
    for buffers in [1, 2, 3, 5, 8, 64].repeat(3) {
        seed = (seed * 75 + 74) % 65_537;
        let _ = fs::remove_file(folder.path("a.img"));
        let mut child = started(
            &folder,
            &format!("--cache-buffers {buffers} --dev 10=disk:a.img,blocks={BLOCKS},block-size=6 p.obj"),
        );
        let mut told = vec![0; seed * 4];
        child.stdout.as_mut().unwrap().read_exact(&mut told).unwrap();
        child.kill().unwrap();
        told.extend(child.wait_with_output().unwrap().stdout);
        let synced = (1 + told.len()).div_ceil(16_384) as u32;
        let image = fs::read(folder.path("a.img")).unwrap();
        assert_eq!(image.len(), 6 * BLOCKS);
        for (number, block) in image.chunks(6).enumerate() {
            let round = u32::from_be_bytes([0, block[0], block[1], block[2]]);
            let allowed = if number % 7 == 0 { synced..=synced + 1 } else { 0..=0 };
            assert!(
                allowed.contains(&round) && block[..3] == block[3..],
                "block {number} is {block:?} after {synced} syncs"
            );
        }
    }
}

#[test]
fn a_disk_takes_its_seek_rotation_and_transfer_times() {
    let folder = Folder::with_program("P START 1000; SEEK 10,35; RD #16; RSUB");
    let run = |options: &str| folder.run(&format!("--report - --dev 10=disk:a.img,blocks=64{options} p.obj"), 0).json();
    assert_eq!(run(",rotation=0")["devices"]["10"]["stall_cycles"], 2000 + 2 * 500 + 1000);
    // Block 35 is the fourth of its track, and the head arrives just after it has passed.
    assert_eq!(run("")["cycles"], 16_000 + 3000 + 1000 + 4);
}

/// Every later release must read this image.
const TAPE: &[u8] = b"\x03\0\0\0one\0\x03\0\0\0\x04\0\0\0four\x04\0\0\0\0\0\0\0\x02\0\0\0ab\x02\0\0\0";

fn on_tape(folder: &Folder, commands: &str) -> String {
    let show = "SHOW RDREC 10,BUF,LEN; CHSTAT 10; WRREC 01,BUF,LEN; WRSTR 01,C'|'; TIX #3; JLT SHOW; RSUB";
    let data = "A BYTE C'one';B BYTE C'four';C BYTE C'ab';LEN RESW 1;BUF RESB 4";
    let source = format!("P START 1000; CHSTART 10,PROG;{show};PROG {commands}; CCEND;{data}");
    folder.write("p.asm", source.replace(';', "\n"));
    folder.run("--dev 10=tape:t.tap p.asm", 0).stdout
}

#[test]
fn a_tape_has_records_and_marks() {
    let folder = Folder::new();
    let write = "CCWRITE 10,A; CCWRITE 10,B; CCCTRL 10,6; CCWRITE 10,C; CCCTRL 10,3";
    assert_eq!(on_tape(&folder, write), "one|four||");
    assert_eq!(fs::read(folder.path("t.tap")).unwrap(), TAPE);
    let moves = [
        ("CCCTRL 10,4", "four||ab|"),
        ("CCCTRL 10,7", "ab|||"),
        ("CCCTRL 10,4,99; CCCTRL 10,5,3", "four||ab|"),
        ("CCCTRL 10,5,9; CCREAD 10,BUF,2", "e|four||"),
        ("CCREAD 10,BUF,2; CCCTRL 10,5", "one|four||"),
        ("CCCTRL 10,4; CCWRITE 10,C; CCCTRL 10,3", "one|ab||"),
    ];
    for (commands, shown) in moves {
        assert_eq!(on_tape(&folder, commands), shown, "{commands}");
    }
}

#[test]
fn rd_and_wd_see_a_tape_as_bytes() {
    let folder = Folder::new();
    folder.run("--dev F1=tape:t.tap --dev 05=- copy.obj", 5).says("cannot read t.tap: there is no such file");
    folder.run("--dev F1=in.txt --dev 05=tape:t.tap,record-size=4 copy.obj", 0);
    assert_eq!(folder.run("--dev F1=tape:t.tap --dev 05=- copy.obj", 0).stdout, TEXT);
    folder.write("t.tap", TAPE);
    assert_eq!(folder.run("--dev F1=tape:t.tap --dev 05=- copy.obj", 0).stdout, "onefour");
    folder.write("t.tap", &TAPE[..20]);
    folder.run("--dev F1=tape:t.tap --dev 05=- copy.obj", 5).says("no whole record at byte 12");
}

#[test]
fn a_printer_is_busy_for_each_line_and_page() {
    let folder = Folder::with_program(
        "P START 1000; CHSTART 05,PROG; RSUB;PROG CCWRITE 05,T; CCCTRL 05,4; CCCTRL 05,3; CCWRITE 05,T,1; CCEND;\
         T BYTE C'ab',10,C'cdefg'",
    );
    let report =
        folder.run("--report - --dev 05=printer:out.txt,width=4,line-cycles=1000,page-cycles=5000 p.obj", 0).json();
    assert_eq!(folder.read("out.txt"), "ab\ncdef\ng\n\x0Ca");
    assert_eq!(report["devices"]["05"]["busy_cycles"], 9 + 3 * 1000 + 5000);
    assert_eq!(report["channels"]["0"]["busy_cycles"], 5 * 6 + 9 + 3 * 1000 + 5000);
    let polled = folder.run("--report - --dev F1=in.txt --dev 05=printer:out.txt copy.obj", 0).json();
    assert_eq!((folder.read("out.txt"), &polled["cpu"]["stalled"]), (TEXT.to_owned(), &0.into()));
}
