//! Devices on files and on the standard streams.

mod support;

use std::fs;

use support::{Folder, TEXT};

const READ_THEN_WRITE: &str = " RD #0xF1; LDA #33; WD #0xF1; RD #0xF1; WD #1; RSUB";

#[test]
fn bytes_pass_unchanged_and_old_output_goes() {
    let bytes: Vec<u8> = (1..=255).cycle().take(300_000).collect();
    for engine in ["step", "blocks", "native"] {
        let folder = Folder::new();
        folder.write("a,b=c.bin", &bytes);
        folder.write("out.bin", vec![b'x'; 400_000]);
        folder.run(&format!("--engine {engine} --dev f1=a,b=c.bin --dev 5=out.bin copy.obj"), 0);
        assert!(fs::read(folder.path("out.bin")).unwrap() == bytes);
    }
}

#[test]
fn a_pipe_gives_the_same_cycles_as_a_file() {
    let (folder, text) = (Folder::new(), TEXT.repeat(100_000));
    folder.write("in.txt", &text);
    folder.run("--report file.json --dev F1=in.txt --dev 05=out.txt copy.obj", 0);
    assert!(folder.run_with_input("--report pipe.json --dev F1=- --dev 05=- copy.obj", &text, 0).stdout == text);
    assert_eq!(folder.read("pipe.json"), folder.read("file.json"));
}

#[test]
fn devices_on_one_stream_keep_the_programs_order() {
    let folder = Folder::with_program("L RD #0; WD #1; RD #0xF1; WD #5; WD #2; TIX #3; JLT L; RSUB");
    let run = folder.run_with_input("--dev F1=- --dev 05=- p.obj", "abcdef", 0);
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("abcdef", "bdf"));
}

#[test]
fn one_device_reads_what_another_has_just_written() {
    let folder = Folder::with_program("L LDA #65; ADDR X,A; WD #5; CLEAR A; RD #6; WD #1; TIX #3; JLT L; RSUB");
    assert_eq!(folder.run("--dev 05=file:f,mode=w --dev 06=f p.obj", 0).stdout, "ABC");
}

#[test]
fn modes() {
    let folder = Folder::with_program(READ_THEN_WRITE);
    assert_eq!(folder.run("--dev F1=file:in.txt,mode=rw p.obj", 0).stdout, "o");
    assert_eq!(folder.read("in.txt"), "t!o words\n");

    folder.write("log", "old ");
    folder.run("--dev F1=in.txt --dev 05=file:log,mode=a copy.obj", 0);
    assert_eq!(folder.read("log"), "old t!o words\n");

    folder.run("--dev F1=null: --dev 05=file:log,mode=w copy.obj", 0);
    assert_eq!(folder.read("log"), "");
    folder.run("--dev F1=in.txt --dev 05=file:log,mode=r copy.obj", 5).says("cannot write to log: it is an input");
}

#[test]
fn an_input_is_never_damaged() {
    let folder = Folder::with_program(READ_THEN_WRITE);
    let program = folder.read("copy.obj");
    folder.run("--dev F1=in.txt p.obj", 5).says("it is an input");
    folder.run("--dev F1=in.txt --dev 05=./in.txt copy.obj", 5).says("device F1 names the same file");
    folder.run("--dev F1=random: --dev 05=in.txt --dev 06=in.txt copy.obj", 5).says("device 06 names the same file");
    folder.run("--dev F1=in.txt --dev 05=copy.obj copy.obj", 5).says("it is the program");
    folder.run("--dev F1=in.txt --report in.txt copy.obj", 2).says("in.txt: device F1 names the same file");
    folder.run("--trace copy.obj copy.obj", 2);
    folder.run("--trace greet.obj copy.obj", 2).says("it holds an object program");
    folder.run("--dev 05=file:in.txt,mode=w --dev F1=file:nope,mode=r copy.obj", 5);
    folder.run("link copy.obj -o copy.obj", 2);
    folder.write("05.dev", TEXT);
    folder.run("--dev F1=05.dev copy.obj", 5).says("device F1 names the same file");
    folder.run("--report 05.dev copy.obj", 2).says("it is the default file of device 05");
    folder.write("p.obj", support::object_text(" WD #6\n RD #5\n RSUB"));
    folder.run("--dev 06=05.dev p.obj", 5).says("it is the default file of device 05");
    assert_eq!([folder.read("in.txt"), folder.read("05.dev"), folder.read("copy.obj")], [TEXT, TEXT, &program]);
}

#[test]
fn files_that_cannot_be_used() {
    let folder = Folder::new();
    fs::create_dir(folder.path("sub")).unwrap();
    folder.write("out.txt", "old");
    folder
        .run("--dev F1=nope.txt --dev 05=out.txt copy.obj", 5)
        .says("device F1: cannot read nope.txt: there is no such file");
    folder.run("--dev F1=sub copy.obj", 5).says("cannot read sub: it is a folder");
    folder.run("--dev F1=in.txt --dev 05=sub copy.obj", 5).says("cannot write to sub: it is a folder");
    folder.run("--dev F1=in.txt --dev 05=no/out copy.obj", 5).says("its folder does not exist");
    folder.run("--dev F1=in.txt,latency=9 copy.obj", 5).says("did you mean --dev F1=file:in.txt,latency=9");
    assert_eq!(folder.read("out.txt"), "old");
}

#[test]
fn an_unused_device_gets_a_warning() {
    let folder = Folder::new();
    folder.write("out.txt", "old");
    folder
        .run("--dev F1=null: --dev 05=out.txt copy.obj", 0)
        .says("never read or wrote device 05")
        .says("out.txt is as it was");
}

#[test]
fn default_files_as_sictools_has_them() {
    let folder = Folder::with_program(READ_THEN_WRITE);
    folder.run("copy.obj", 5).says("add --dev F1=input.txt");
    folder.write("f1.DEV", TEXT);
    folder.run("--no-default-devices copy.obj", 5).says("add --dev F1=input.txt");
    folder.run("copy.obj", 0).says("the new file 05.dev");
    assert_eq!(folder.read("05.dev"), TEXT);

    assert_eq!(folder.run("p.obj", 0).stdout, "o");
    assert_eq!(folder.read("f1.DEV"), "t!o words\n");

    folder.write("f1.DEV", "six");
    folder.run("copy.obj", 0).says("05.dev was not emptied first");
    assert_eq!(folder.read("05.dev"), "six words\n");
}

#[test]
fn default_files_as_becks_simulator_has_them() {
    let folder = Folder::with_program("L RD #0xF1; WD #5; WD #1; TIX #200; JLT L; RSUB");
    // The CRLF straddles the first two reads from the host.
    let line = "x".repeat(63);
    folder.write("DEVF1", format!("{line}\r\na\rb\nc\r"));
    folder.write("dev05", "old".repeat(100));
    let records = format!("{line}\0a\rb\0c\r{}", "\0".repeat(130));
    assert_eq!(folder.run("p.obj", 0).stdout, records);
    assert_eq!(folder.read("dev05"), records.replace('\0', "\n"));
}

#[test]
fn a_channel_and_rd_share_standard_input_in_order() {
    let folder = Folder::with_program(
        "P START 1000; RDSTART F1,BUF; LDA FOUR; RD #0; WD #1; CHWAIT F1; WRREC 01,BUF,FOUR; RSUB;FOUR WORD 4;BUF RESB 4",
    );
    assert_eq!(folder.run_with_input("--dev F1=file:-,latency=100 p.obj", "abcdefgh", 0).stdout, "eabcd");
}
