//! A pseudo-terminal, and what a person would see on it.

use std::fs::File;
use std::io::{Read, Write};
use std::process::{Child, Command};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, Winsize};

pub struct Terminal {
    keyboard: File,
    line: File,
    pub name: String,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
}

/// The person's end, and the program's.
pub fn open() -> (File, File) {
    // No other test's child may keep it open.
    let flags = OpenptFlags::from_bits_retain((OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC).bits());
    let keyboard = File::from(pty::openpt(flags).unwrap());
    pty::grantpt(&keyboard).and_then(|()| pty::unlockpt(&keyboard)).unwrap();
    let line = rustix::fs::open(name_of(&keyboard), OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC, Mode::empty());
    (keyboard, line.unwrap().into())
}

fn name_of(keyboard: &File) -> String {
    pty::ptsname(keyboard, Vec::new()).unwrap().into_string().unwrap()
}

impl Terminal {
    pub fn new() -> Terminal {
        let ((keyboard, line), (sender, output)) = (open(), mpsc::channel());
        let name = name_of(&keyboard);
        let (mut screen, mut bytes) = (keyboard.try_clone().unwrap(), [0; 4096]);
        thread::spawn(move || {
            while screen.read(&mut bytes).is_ok_and(|count| count > 0 && sender.send(bytes[..count].to_vec()).is_ok()) {
            }
        });
        let mut terminal = Terminal { keyboard, line, name, output, parser: vt100::Parser::default() };
        terminal.resize(80, 24);
        terminal
    }

    pub fn resize(&mut self, columns: u16, rows: u16) {
        self.parser.screen_mut().set_size(rows, columns);
        termios::tcsetwinsize(&self.line, Winsize { ws_row: rows, ws_col: columns, ws_xpixel: 0, ws_ypixel: 0 })
            .unwrap();
    }

    /// The program's end.
    pub fn line(&self) -> File {
        self.line.try_clone().unwrap()
    }

    pub fn start(&self, mut command: Command) -> Child {
        command.env("TERM", "xterm").env("COLORTERM", "truecolor");
        command.stdin(self.line()).stdout(self.line()).stderr(self.line()).spawn().unwrap()
    }

    pub fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    pub fn modes(&self) -> String {
        format!("{:?}", termios::tcgetattr(&self.line).unwrap())
    }

    #[track_caller]
    pub fn wait_until(&mut self, is_so: impl Fn(&vt100::Screen) -> bool) {
        while !is_so(self.parser.screen()) {
            let bytes = self.output.recv_timeout(Duration::from_secs(60));
            self.parser
                .process(&bytes.unwrap_or_else(|_| panic!("the terminal shows:\n{}", self.parser.screen().contents())));
        }
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) {
        self.wait_until(|screen| screen.contents().contains(text));
    }
}
