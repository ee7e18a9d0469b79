//! The line discipline, on files of keystrokes and on a pseudo-terminal.

mod support;

use support::Folder;

#[test]
fn keys_are_edited_and_echoed() {
    let cases = [
        ("", "wrong\x15hellp\x7Fo\r", "hello\n", "wrong<<<<<hellp<o\r\n"),
        ("", "\x7F\x15a\r\x7Fb\x08c", "a\nc", "a\r\nb<c"),
        ("", "one two  \x17é€\x7F\n", "one é\n", "one two  <<<<<é€<\r\n"),
        ("", "a\r\n\r\nb\n\n", "a\n\nb\n\n", "a\r\n\r\nb\r\n\r\n"),
        ("", "ab\x04\x7Fc\r\x04more", "abc\n", "abc\r\n"),
        (",tabs=4", "a\t\x7F\tb\x1B\x7F\x01\r", "a\tb\x01\n", "a   <<<   b^[<<^A\r\n"),
        (",erase=23,kill=40,end=24", "x@ab#\x08\r$no", "a\x08\n", "x<ab<^H\r\n"),
        (",echo=off", "\u{FEFF}ab\x7F\r", "a\n", ""),
        (",crlf=off", "a\r\n", "a\r\n", "a^M\n"),
        (",raw", "a\x7F\x15\x04\r", "a\x7F\x15\x04\r", ""),
        (",raw,echo", "a\t\r", "a\t\r", "a\t\r"),
    ];
    let folder = Folder::new();
    for (options, keys, read, echo) in cases {
        folder.write("keys", keys);
        for source in ["keys", ""] {
            let run =
                folder.run_with_input(&format!("--dev F1=tty:{source}{options} --dev 05=out.txt copy.obj"), keys, 0);
            assert_eq!((&*folder.read("out.txt"), &*run.stdout.replace("\x08 \x08", "<")), (read, echo), "{keys:?}");
        }
    }
    let long = "x".repeat(10_000);
    assert_eq!(folder.run_with_input("--dev F1=tty:echo=off --dev 05=- copy.obj", &long, 0).stdout, long);
}

#[test]
fn output_has_its_tabs_expanded_and_its_lines_ended() {
    let folder = Folder::new();
    for (options, shown) in [("", "a       b\r\n        c"), ("tabs=0,crlf=off", "a\tb\n\tc"), ("raw", "a\tb\n\tc")] {
        assert_eq!(
            folder.run_with_input(&format!("--dev F1=- --dev 05=tty:{options} copy.obj"), "a\tb\n\tc", 0).stdout,
            shown
        );
    }
}

#[test]
fn a_channel_reads_a_line_and_echo_keeps_its_place_among_other_output() {
    let folder = Folder::with_program(
        "P START 1000;L WRSTR 01,C'> '; RDREC 20,BUF,LEN;H JEQ H; LDA LEN; WRDEC 01; J L;LEN RESW 1;BUF RESB 80",
    );
    assert_eq!(folder.run_with_input("--dev 20=tty: p.obj", "one\rthree\r", 0).stdout, "> one\r\n4> three\r\n6> ");
    folder.run("--dev F1=tty:in.txt --dev 05=in.txt copy.obj", 5).says("names the same file");
}

#[test]
fn devices_on_standard_input_take_only_what_they_use() {
    let folder =
        Folder::with_program(" RD #0x20; WD #1; RD #0x21; WD #1; RD #0x21; RD #0; WD #1; RD #0x20; WD #1; RSUB");
    assert_eq!(folder.run_with_input("--dev 20=tty:raw --dev 21=tty:echo=off p.obj", "ab\ncd", 0).stdout, "abcd");
}

#[cfg(unix)]
mod on_a_terminal {
    use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};

    use super::Folder;
    use super::support::terminal::Terminal;

    const ASK: &str = " WRSTR 20,C'? '; RDLINE 20,BUF,LEN; WRLINE 20,BUF";
    const DATA: &str = ";LEN RESW 1;BUF RESB 80";

    #[test]
    fn one_device_works_both_ways_on_this_terminal_or_another() {
        let folder = Folder::with_program(&format!("{ASK}; RSUB{DATA}"));
        let [mut own, mut other] = [Terminal::new(), Terminal::new()];
        let first = own.start(folder.command("--timeout 60 --dev 20=tty: --report r.json p.obj"));
        let second = folder.command(&format!("--timeout 60 --dev 20=tty:{} p.obj", other.name)).spawn().unwrap();
        for (terminal, mut child) in [(&mut own, first), (&mut other, second)] {
            terminal.wait_for("? ");
            terminal.press("no\x15yex");
            terminal.wait_for("? yex");
            terminal.press("\x7Fs\r");
            terminal.wait_for("? yes\nyes");
            assert!(child.wait().unwrap().success());
        }
        let report: serde_json::Value = serde_json::from_str(&folder.read("r.json")).unwrap();
        assert!(report["devices"]["20"]["busy_polls"].as_u64().unwrap() < 100);
    }

    #[test]
    fn device_00_keeps_the_hosts_line_editing_and_a_tty_that_is_only_written_takes_no_keys() {
        let folder =
            Folder::with_program(&format!(" WRSTR 21,C'> '; RDLINE 00,BUF,LEN; WRLINE 21,BUF;{ASK}; RSUB{DATA}"));
        let mut terminal = Terminal::new();
        let before = terminal.modes();
        let mut child =
            terminal.start(folder.command(&format!("--timeout 60 --dev 20=tty: --dev 21=tty:{} p.obj", terminal.name)));
        terminal.wait_for("> ");
        for (is_hosts, keys, shown) in [(true, "onx\x7Fe\r", "> one\none\n? "), (false, "two\r", "? two\ntwo")] {
            while (terminal.modes() == before) != is_hosts {
                assert!(child.try_wait().unwrap().is_none());
            }
            terminal.press(keys);
            terminal.wait_for(shown);
        }
        assert!(child.wait().unwrap().success());
    }

    #[test]
    fn the_terminal_is_restored_however_the_run_ends() {
        let endings = [
            ("RSUB", None, Some(0)),
            ("DIV #0", None, Some(3)),
            ("CLEAR A; J *-2", None, Some(4)),
            ("RD #9", None, Some(5)),
            ("RD #0x30", None, Some(5)),
            ("RSUB", Some(Signal::INT), Some(130)),
            ("RSUB", Some(Signal::TERM), Some(130)),
            ("RSUB", Some(Signal::HUP), Some(130)),
            ("RSUB", Some(Signal::QUIT), None),
            ("RSUB", Some(Signal::ALARM), None),
        ];
        for (ending, signal, status) in endings {
            let source = format!("{ASK}; {ending}{DATA}");
            let (folder, mut terminal) =
                (Folder::with_program(&source).with_broken_plugin("CHARACTER", "crashes"), Terminal::new());
            let before = terminal.modes();
            let devices = "--dev 20=tty: --dev 21=tty:raw --plugin lib.so --dev 30=broken:";
            let mut child = terminal.start(folder.command(&format!("--timeout 60 --max-cycles 1M {devices} p.obj")));
            terminal.wait_for("? ");
            assert_ne!(terminal.modes(), before);
            match signal {
                Some(signal) => kill_process(Pid::from_child(&child), signal).unwrap(),
                None => terminal.press("\r"),
            }
            assert_eq!((child.wait().unwrap().code(), terminal.modes()), (status, before), "{ending} {signal:?}");
        }
    }

    #[test]
    fn and_while_the_run_is_suspended() {
        let (folder, mut terminal) = (Folder::with_program(&format!("{ASK}; RSUB{DATA}")), Terminal::new());
        let before = terminal.modes();
        let mut child = terminal.start(folder.command("--timeout 60 --dev 20=tty: p.obj"));
        terminal.wait_for("? ");
        let (during, pid) = (terminal.modes(), Pid::from_child(&child));
        kill_process(pid, Signal::TSTP).unwrap();
        assert!(waitpid(Some(pid), WaitOptions::UNTRACED).unwrap().unwrap().1.stopped());
        assert_eq!(terminal.modes(), before);
        kill_process(pid, Signal::CONT).unwrap();
        while terminal.modes() != during {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::yield_now();
        }
        terminal.press("on\r");
        terminal.wait_for("? on\non");
        assert!(child.wait().unwrap().success());
    }
}
