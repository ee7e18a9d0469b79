//! The prompt and the full-screen view, on a pseudo-terminal.

use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::process::Child;

use rustix::process::Signal;

use crate::signal;
use crate::support::Folder;
use crate::support::terminal::Terminal;

const SUM: &str =
    "GO LDT #1000\nLOOP RMO X,A\n ADD TOTAL\nSAVE STA TOTAL\n TIXR T\n JLT LOOP\nDONE J DONE\nTOTAL WORD 0\n";
const F2: &str = "\x1BOQ";
const F3: &str = "\x1BOR";
const F4: &str = "\x1BOS";
const F5: &str = "\x1B[15~";
const F6: &str = "\x1B[17~";
const F7: &str = "\x1B[18~";
const F9: &str = "\x1B[20~";
const UP: &str = "\x1B[A";
const DOWN: &str = "\x1B[B";

struct Sitting {
    terminal: Terminal,
    child: Child,
    modes: String,
    folder: Folder,
}

/// A test that fails must leave no debugger behind.
impl Drop for Sitting {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}

impl Sitting {
    /// Its editor puts a line in front of the file, and says where it was asked to start.
    fn start(source: &str, arguments: &str) -> Sitting {
        let (folder, terminal) = (Folder::new(), Terminal::new());
        folder.write("p.asm", source);
        folder.write(
            "editor",
            "#!/bin/sh\necho \"editing at $1\"; read line; echo \"$line\" | cat - $2 > new; mv new $2\n",
        );
        std::fs::set_permissions(folder.path("editor"), PermissionsExt::from_mode(0o755)).unwrap();
        let (modes, mut command) = (terminal.modes(), folder.command(arguments));
        command.env("VISUAL", "./editor").env_remove("NO_COLOR");
        Sitting { child: terminal.start(command), terminal, modes, folder }
    }

    #[track_caller]
    fn see(&mut self, keys: &str, text: &str) {
        self.terminal.press(keys);
        self.terminal.wait_for(text);
    }

    /// The line editor reads keys only once its prompt is there.
    #[track_caller]
    fn ask(&mut self, keys: &str, text: &str) {
        self.terminal.wait_until(|screen| screen.contents().trim_end().ends_with("(sicemu)"));
        self.see(keys, text);
    }

    #[track_caller]
    fn ends_cleanly(&mut self) {
        assert!(self.child.wait().unwrap().success());
        self.terminal.wait_until(|screen| !screen.alternate_screen() && !screen.hide_cursor());
        assert_eq!(self.terminal.modes(), self.modes);
    }
}

#[test]
fn the_prompt_completes_recalls_and_repeats() {
    let mut sitting = Sitting::start(SUM, "debug p.asm");
    sitting.ask("tbre\tsa\t if X == 3\r", "Breakpoint 1 at 000008");
    sitting.ask("c\r", "Breakpoint 1, SAVE");
    sitting.ask("p TOT\t\r", "TOTAL = 000003 (3)");
    sitting.ask("s\r", "p.asm:5");
    sitting.ask("\r", "p.asm:6");
    sitting.ask(&format!("{UP}{UP}\r"), "TOTAL = 000006 (6)");
    sitting.ask("edit\r", "editing at +6");
    sitting.see("NEW CLEAR A\n", "p.asm:1  NEW CLEAR A");
    sitting.ask("\x04", "");
    sitting.ends_cleanly();
}

#[test]
fn the_guest_and_the_prompt_take_turns_at_the_keys() {
    let mut sitting = Sitting::start(SUM, "debug --dev 00=tty: greet.obj");
    sitting.ask("continue\r", "Your name? ");
    sitting.see("Ax", "Your name? Ax");
    signal(&sitting.child, Signal::INT);
    sitting.terminal.wait_for("waiting for input");
    sitting.ask("print 6 * 7\r", "(42)");
    sitting.ask("continue\r", "");
    sitting.terminal.wait_until(|screen| {
        screen.contents().matches("(sicemu) continue").count() == 2 && screen.cursor_position().1 == 0
    });
    sitting.see("\x7Fda\r", "Hello, Ada!");
    sitting.ask("", "halted");
    signal(&sitting.child, Signal::TERM);
    sitting.ends_cleanly();
}

#[test]
fn the_view_steps_marks_changes_sets_breakpoints_and_goes_back() {
    let mut sitting = Sitting::start(SUM, "debug --tui --dev 10=ramdisk: p.asm");
    for text in [
        "Source: p.asm",
        ">   1 000000  GO LDT #1000",
        "Registers",
        "Memory",
        "10 ramdisk",
        "cache hits 0",
        "Output",
        "F7 step",
    ] {
        sitting.terminal.wait_for(text);
    }
    sitting.see(F7, "*T  0003E8 1000");
    sitting.terminal.wait_until(|screen| {
        let row = screen.rows(0, 80).position(|row| row.contains("*T ")).unwrap() as u16;
        [row, row - 1].map(|row| screen.cell(row, 63).is_some_and(vt100::Cell::underline)) == [true, false]
    });
    sitting.see(&format!("{F2}{DOWN}{DOWN}{F9}"), "*    4 000008  SAVE STA TOTAL");
    for count in [3, 8, 13, 18] {
        sitting.see(F5, &format!("stopped at p.asm:4  {count} instructions"));
    }
    sitting.terminal.wait_for("3F 2F FD 00 00 03");
    sitting.see(F4, "13 instructions  62 cycles  (5 back)");
    sitting.see(F6, "stopped at p.asm:3");
    sitting.see("who TOT\t\r", "written by 000008");
    sitting.see("help\r", "Going back");
    sitting.see("quit\r", "");
    sitting.ends_cleanly();
}

#[test]
fn the_view_answers_while_the_guest_runs_and_follows_the_terminals_size() {
    let mut sitting =
        Sitting::start("L LDA #65\n +STCH 0xB800\n TIXR T\n J L\n", "debug --tui --speed max --text-screen 20x4 p.asm");
    sitting.terminal.wait_for("stopped");
    sitting.see(F5, "running");
    for (columns, rows, text) in
        [(140, 40, "Devices and cache"), (3, 2, ""), (30, 6, "Messages"), (80, 24, "Registers")]
    {
        sitting.terminal.resize(columns, rows);
        sitting.terminal.wait_until(|screen| {
            columns < 9 || screen.rows(0, columns).last().is_some_and(|row| row.starts_with("F5 pause"))
        });
        sitting.terminal.wait_for(text);
    }
    sitting.see(&format!("{}{F3}", F2.repeat(5)), "──\nA");
    sitting.see(&format!("{F3}{F5}"), "Paused.");
    sitting.see(F5, "running");
    signal(&sitting.child, Signal::INT);
    sitting.terminal.wait_for("stopped");
    sitting.see(F5, "running");
    signal(&sitting.child, Signal::HUP);
    sitting.ends_cleanly();
}

#[test]
fn the_guests_output_stays_in_its_pane_and_it_gets_the_keys() {
    let source = "P WRSTR 02,CODES\n RDLINE 00,NAME,SIZE,9\n WRSTR 01,C'got '\n WRSTR 01,NAME\nH J H . \x1B[2J\n\
                  CODES BYTE X'1B5B3F313034396C1B5B324A0A00'\nSIZE RESW 1\nNAME RESB 10\n";
    let mut sitting = Sitting::start(source, "debug --tui p.asm");
    sitting.terminal.wait_for("stopped");
    sitting.see("c\r", "Keys go to the program");
    sitting.see("hix\x7F!\r", "got hi!");
    for text in ["^[[?1049l^[[2J", "halted", "Registers", "H J H . \\u{1b}[2J"] {
        sitting.terminal.wait_for(text);
    }
    sitting.terminal.wait_until(vt100::Screen::alternate_screen);
    sitting.see("\x04", "");
    sitting.ends_cleanly();
}

#[test]
fn the_view_mends_what_a_device_has_written_to_the_terminal_itself() {
    let (folder, mut terminal) =
        (Folder::with_program(" WRSTR 05,CODES;H J H;CODES BYTE X'1B5B324A5A5A5A00'"), Terminal::new());
    let mut child = terminal.start(folder.command(&format!("debug --tui --dev 05={} p.obj", terminal.name)));
    terminal.wait_for("stopped");
    terminal.press(F5);
    terminal.wait_until(|screen| {
        ["halted", "Registers", "Memory", "F1 help"].iter().all(|text| screen.contents().contains(text))
            && !screen.contents().contains("ZZZ ")
    });
    terminal.press("quit\r");
    assert!(child.wait().unwrap().success());
}

#[test]
fn the_view_lends_the_terminal_to_an_editor_and_survives_a_broken_source() {
    let mut sitting = Sitting::start(SUM, "debug --tui p.asm");
    sitting.terminal.wait_for("stopped");
    sitting.see("break 4\rcontinue\redit\r", "editing at +4");
    assert_eq!(sitting.terminal.modes(), sitting.modes);
    sitting.see("FIRST WRONG 1\n", "the run is as it was");
    sitting.terminal.wait_for("stopped at p.asm:4");
    sitting.folder.write("p.asm", format!(". a new line\n{SUM}"));
    sitting.see("reload\r", "*    5 000008  SAVE STA TOTAL");
    sitting.see("q\r", "");
    sitting.ends_cleanly();
}

#[test]
fn the_view_closes_the_devices_and_ends_when_its_terminal_goes() {
    let folder = Folder::with_program(" LDA #65; WD #0x10;H J H");
    folder.write("script", "step 2\n");
    let (keyboard, line) = crate::support::terminal::open();
    let mut command = folder.command("debug --tui -x script --dev 10=disk:a.img,blocks=1 p.obj");
    command.env("TERM", "xterm").stdin(line.try_clone().unwrap()).stdout(line);
    let mut child = command.spawn().unwrap();
    let has_stepped = BufReader::new(keyboard).split(b'*').any(|text| text.unwrap().ends_with(b"10:0"));
    assert!(has_stepped && child.wait().unwrap().success());
    assert!(folder.read("a.img").starts_with('A'));
}

#[test]
fn a_plugin_that_crashes_leaves_the_terminal_restored() {
    let (folder, mut terminal) = (Folder::new().with_broken_plugin("CHARACTER", "crashes"), Terminal::new());
    let modes = terminal.modes();
    let mut child = terminal.start(folder.command("debug --tui --plugin ./lib.so --dev F1=broken: copy.obj"));
    terminal.wait_for("stopped");
    terminal.press(F5);
    terminal.wait_until(|screen| !screen.alternate_screen() && screen.contents().contains("a bad memory access"));
    assert_eq!(child.wait().unwrap().code(), Some(5));
    assert_eq!(terminal.modes(), modes);
}
