//! The screens, the keyboard and screenshots.

mod support;

use std::fs::{self, File};
use std::io::BufReader;

use support::{Folder, project_file};

/// `Hé`, an escape and `!` on the second row of the text screen; and two pixels on the second row of the graphic one.
const DRAW: &str =
    "P START 0; +LDA TEXT; +STA 0xB850; LDA #33; +STCH 0xB853; LDA #0xF6; +STCH 0xA040; LDA #0x1B; +STCH 0xA07F";
const DATA: &str = ";TEXT BYTE X'48E91B'";

/// Its width, and each pixel.
fn picture(folder: &Folder, name: &str) -> (usize, Vec<[u8; 3]>) {
    let mut reader = png::Decoder::new(BufReader::new(File::open(folder.path(name)).unwrap())).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    (reader.next_frame(&mut bytes).unwrap().width as usize, bytes.as_chunks().0.to_vec())
}

#[test]
fn screenshots_hold_the_last_frame_however_the_run_ends() {
    for (ending, status) in [("RSUB", 0), ("DIV #0", 3)] {
        let folder = Folder::with_program(&format!("{DRAW}; {ending}{DATA}"));
        folder.run("--text-screen --graphic-screen p.obj --screenshot s.txt --screenshot s.png", status);
        assert_eq!(folder.read("s.txt"), format!("\nHé !{}", "\n".repeat(24)));
        let (width, pixels) = picture(&folder, "s.png");
        assert_eq!((width, pixels.len(), pixels[64], pixels[127]), (64, 4096, [240, 80, 160], [20, 40, 60]));
        assert_eq!(pixels.iter().filter(|&&pixel| pixel != [0; 3]).count(), 2);
    }
}

#[test]
fn a_screen_can_have_another_size_and_place_and_be_saved_in_either_form() {
    let folder = Folder::with_program(&format!("{DRAW}; RSUB{DATA}"));
    assert_eq!(folder.run("--text-screen 2x2:B850 --screenshot - p.obj", 0).stdout, "Hé\n !\n");
    assert_eq!(folder.run("--graphic-screen=2X1:A03F --screenshot - p.obj", 0).stdout, "00 F6\n");
    folder.run("--graphic-screen 2x1:A03F --screenshot s.png --screenshot-scale 2 p.obj", 0);
    assert_eq!(picture(&folder, "s.png"), (4, [[0; 3], [0; 3], [240, 80, 160], [240, 80, 160]].repeat(2)));

    folder.run("--text-screen 2x1:B852 --screenshot s.png p.obj", 0);
    let (width, pixels) = picture(&folder, "s.png");
    let inked: Vec<usize> = (0..pixels.len()).filter(|&index| pixels[index] != [0; 3]).collect();
    assert!(
        width == 16 && pixels.len() == 16 * 16 && !inked.is_empty() && inked.iter().all(|index| index % width >= 8)
    );
}

#[test]
fn wrong_options_say_what_to_write() {
    let folder = Folder::new();
    for (options, message) in [
        ("--text-screen 80", "as in 80x25"),
        ("--graphic-screen 0x9", "from 1 to 1024"),
        ("--graphic-screen 1024x1024", "does not fit in memory"),
        ("--keyboard G", "an address in hex"),
        ("--sic --keyboard", "the keyboard at 00C000 does not fit"),
        ("-graph 64x64", "write --graphic-screen"),
        ("--screenshot s.png", "needs a screen"),
        ("--text-screen --screenshot s.gif", ".png or .txt"),
        ("--text-screen --screenshot in.txt --dev F1=in.txt", "names the same file"),
    ] {
        folder.run(&format!("{options} copy.obj"), 2).says(message);
    }
    folder.run_with_input("--text-screen greet.obj", "x", 0).says("not a terminal");
    folder.run_with_input("--graphic-screen 128x64 --text-screen greet.obj", "x", 0).says("overlaps the text screen");
    Folder::with_program(&format!("{DRAW};H J H{DATA}"))
        .run("--dialect sictools p.obj", 0)
        .says("add --graphic-screen");
}

#[test]
fn the_vertical_sync_comes_sixty_times_a_second_on_every_engine() {
    let wait_for = |label: &str, level| format!("{label} +LDCH 0xB000; COMP #{level}; JLT {label}; JGT {label}");
    let folder =
        Folder::with_program(&format!("{};{}; TIX #61; JLT LOW; RSUB", wait_for("LOW", 0), wait_for("HIGH", 1)));
    let [step, blocks, native] = ["step", "blocks", "native"]
        .map(|engine| folder.run(&format!("--engine {engine} --graphic-screen --report - p.obj"), 0).json());
    assert_eq!([&blocks, &native], [&step; 2]);
    assert!((1_001_000..1_001_200).contains(&step["cycles"].as_u64().unwrap()), "{step}");
    let faster = folder.run("--speed 2.4M --graphic-screen --report - p.obj", 0).json();
    assert!((2_402_500..2_402_700).contains(&faster["cycles"].as_u64().unwrap()), "{faster}");

    let computes_the_address = " LDX #11; SHIFTL X,12; LDT #60;L LDCH 0,X; COMP #1; JLT L; SUBR A,T; CLEAR A; STCH 0,X; COMPR A,T; JLT L; RSUB";
    Folder::with_program(computes_the_address).run("--graphic-screen --max-cycles 1M p.obj", 0);
}

#[test]
fn a_program_that_knows_nothing_of_the_screen_keeps_its_data() {
    for data in ["RESB 65536", "+STCH 0xA000,X; +STCH 0xB000,X"] {
        let folder = Folder::with_program(&format!("L TIX #999; JLT L; RSUB; {data}"));
        folder.run("--graphic-screen --dump B000:1 p.obj", 0).says("no vertical sync").says("00B000  00");
    }
}

#[test]
fn keys_from_a_pipe_steer_the_game_the_same_way_on_every_engine() {
    let folder = Folder::new();
    fs::copy(project_file("programs/snake.asm"), folder.path("snake.asm")).unwrap();
    for engine in ["step", "blocks", "native"] {
        let arguments = format!("--strict --engine {engine} --graphic-screen --keyboard --screenshot s.png snake.asm");
        for (keys, score, head) in [("", 1, 64 * 32 + 60), ("aw", 0, 64 * 2 + 6), ("dddddddddddddddS", 1, 64 * 60 + 30)]
        {
            let run = folder.run_with_input(&arguments, keys, 0);
            assert_eq!((run.stdout, run.stderr), (format!("Score: {score}\n"), String::new()));
            assert_eq!(picture(&folder, "s.png").1[head], [0, 240, 0], "{keys}");
        }
    }
    folder.run("snake.asm", 0).says("add --graphic-screen");
}

#[test]
#[cfg(unix)]
fn a_terminal_shows_the_screens_above_other_output_and_gives_keys_at_once() {
    let folder = Folder::with_program(&format!(
        "{DRAW};L WRLINE 01,C'line'; TIX #99; JLT L; CLEAR A;K +LDCH 0xC000; +STCH 0xB800; COMP #0x83; JLT K; RSUB{DATA}"
    ));
    let mut terminal = support::terminal::Terminal::new();
    terminal.resize(150, 40);
    let before = terminal.modes();
    let mut child = terminal.start(folder.command("--timeout 60 --text-screen --graphic-screen --keyboard p.obj"));
    let shows = |row, column, text: &'static str| {
        move |screen: &vt100::Screen| screen.cell(row, column).unwrap().contents() == text
    };
    terminal.wait_until(shows(1, 66, "é"));
    terminal.wait_until(|screen| screen.cell(0, 0).unwrap().bgcolor() == vt100::Color::Rgb(240, 80, 160));
    terminal.wait_until(shows(38, 0, "l"));
    terminal.press("k");
    terminal.wait_until(shows(0, 65, "K"));

    terminal.resize(80, 24);
    terminal.wait_for("make the terminal 145x35");
    terminal.press("\x1B[D");
    assert!(child.wait().unwrap().success());
    assert_eq!(terminal.modes(), before);
    std::io::Write::write_all(&mut terminal.line(), "\n".repeat(30).as_bytes()).unwrap();
    terminal.wait_until(|screen| screen.contents().trim().is_empty() && !screen.hide_cursor());
}
