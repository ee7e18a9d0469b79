//! `asm`, `expand`, and running sources.

mod support;

use std::fs;

use support::{Folder, TEXT};

const HALT: &str = "H J H\n";
const HALT_OBJECT: &str = "H      000000000003\nT000000033F2FFD\nE\n";

#[test]
fn asm_writes_an_object_file_and_a_listing() {
    let folder = Folder::new();
    folder.write("p.asm", HALT);
    assert_eq!(folder.run("asm p.asm --listing p.lst", 0).stderr, "");
    assert_eq!(folder.read("p.obj"), HALT_OBJECT);
    assert!(folder.read("p.lst").contains("000000   3F2FFD        H        J       H\n"));
    assert!(folder.run("asm --sic p.asm -o -", 0).stdout.contains("3C0000"));
}

#[test]
fn errors_leave_the_old_files_and_every_source_is_reported() {
    let folder = Folder::new();
    folder.write("p.asm", " LDA NOWHERE\n LDQ #1\n");
    folder.write("q.asm", " WORD 1/0\n");
    folder.write("p.obj", HALT_OBJECT);
    folder.run("asm p.asm --listing p.lst", 1).says("p.asm:1:6").says("p.asm:2:2");
    assert_eq!(folder.read("p.obj"), HALT_OBJECT);
    assert!(!folder.path("p.lst").exists());
    folder.run("p.asm q.asm", 1).says("NOWHERE").says("q.asm:1");
}

#[test]
fn no_output_replaces_a_source() {
    let folder = Folder::new();
    folder.write("p.asm", " INCLUDE 'part'\n");
    folder.write("part", " WD #5\nH J H\n");
    folder.write("other.asm", HALT);
    for arguments in [
        "asm p.asm -o p.asm",
        "asm p.asm -o part",
        "asm p.asm -o other.asm",
        "asm p.asm --listing other.asm",
        "asm p.asm --listing copy.obj",
        "asm p.asm --listing p.obj",
        "expand p.asm -o ./part",
        "link copy.obj -o other.asm",
        "--trace other.asm p.asm",
        "--trace part p.asm",
        "--report part p.asm",
    ] {
        folder.run(arguments, 2).says("cannot write to");
    }
    folder.run("--dev 05=part p.asm", 5);
    assert_eq!([folder.read("part"), folder.read("other.asm")], [" WD #5\nH J H\n", HALT]);
}

#[test]
fn sources_and_object_files_are_told_apart_by_content_and_linked() {
    let folder = Folder::new();
    folder.write("main.obj", "HEAD START 000000\n EXTREF VALUE\n +LDA VALUE\nHALT J HALT\n");
    folder.write("data.asm", "HDATA  000000000003\nDVALUE 000000\nT0000000300002A\nE\n");
    assert_eq!(folder.run("--report - main.obj data.asm", 0).json()["registers"]["A"], "00002A");
    folder.run("main.obj", 1).says("main.obj:3: the external symbol VALUE is not defined");
    folder.write("lib.asm", "LIB START 0\n RSUB\n END LIB\n");
    folder.run("greet.obj lib.asm", 0).says("lib.asm:1: the program starts in the section at greet.obj:1");
    folder.run("lib.asm --listing -", 2).says("belong to `sicemu asm SOURCE`");
    folder.run("asm data.asm", 1).says("an object file already");
    folder.run("disasm main.obj", 1).says("sicemu asm");
    folder.write("cut.obj", "HP     000000000006\nT000000063F2FFD\n");
    folder.run("cut.obj", 1).says("byte count");
}

#[test]
fn library_options() {
    let folder = Folder::new();
    fs::create_dir(folder.path("lib")).unwrap();
    folder.write("lib/echo.mac", "ECHO MACRO\n RDBUFF F1,B,N\n WRBUFF 01,B,N\n MEND\n");
    folder.write("p.asm", " ECHO\nH J H\nN RESW 1\nB RESB 4096\n");
    assert_eq!(folder.run("-I lib --dev F1=in.txt p.asm", 0).stdout, TEXT);
    folder.run("-I lib --no-library p.asm", 1).says("RDBUFF is not an instruction");
    folder.run("-I nowhere p.asm", 1).says("nowhere: cannot read the folder");
}

#[test]
fn warnings_do_not_stop_a_run_and_can_be_silenced() {
    let folder = Folder::new();
    folder.write("p.asm", " LDA #-1\nH J H\n");
    folder.run("p.asm", 0).says("warning: an immediate operand has no sign");
    assert_eq!(folder.run("-w p.asm", 0).stderr, "");
}

#[test]
fn expand_takes_other_notations_and_draws_tables() {
    let folder = Folder::new();
    folder.write("p.txt", "SAY MACRO %WORD\n-- dropped\nI see %WORD\n MEND\n SAY so\n");
    let text = folder.run("expand p.txt --comment-marker=-- --parameter-sign % --tables", 0).stdout;
    assert!(text.starts_with("--SAY so\nI see so\n\nNAMTAB\n") && text.contains(" ?1\n"), "{text}");
    folder.run("expand p.txt --parameter-sign x", 2);
}

#[test]
fn a_trace_shows_the_source_wherever_the_program_is_loaded() {
    let folder = Folder::new();
    folder.write("p.asm", "SET7 MACRO\n LDA #7\n MEND\n SET7\nH   J   H  stop\n");
    let expected = "     cycle  pc      code      instruction           effect                    source
         0  000400  010007    LDA #7                A=000007                  p.asm:4+ LDA #7
         4  000403  3F2FFD    J 000403              PC=000403                 p.asm:5: H J H stop
";
    assert_eq!(folder.run("--load-at 400 --trace - p.asm", 0).stdout, expected);
}

#[test]
fn under_sictools_the_first_file_runs_first_even_without_an_end() {
    let folder = Folder::new();
    folder.write("main.asm", "main START 0\n LDA #1\nhalt J halt\n");
    folder.write("other.asm", "other START 0\n LDA #2\nhalt J halt\n END other\n");
    assert_eq!(folder.run("--dialect sictools --report - main.asm other.asm", 0).json()["registers"]["A"], "000001");
}
