//! The terminal, and the loop that reads its keys and draws on it.

use std::io::{self, Write};
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::Sender;
use ratatui::backend::{Backend, CrosstermBackend};
use ratatui::buffer::{Buffer, Cell};
use ratatui::crossterm::event::{self, Event, KeyCode};
use ratatui::layout::{Position, Rect};
use sicemu_drivers::TerminalChange;
use sicemu_screens::Console;

use super::board::Board;
use super::keyboard::{self, Order};
use super::panes;
use super::scene::Scene;
use super::state::State;
use crate::front::write_out;
use crate::signals::Requests;

/// The other screen, and no wrapping, so that a character of a doubtful width cannot move a row.
const ENTER: &str = "\x1B[?1049h\x1B[?7l";
const LEAVE: &str = "\x1B[0m\x1B[?7h\x1B[?25h\x1B[?1049l";
const CLEAR: &str = "\x1B[0m\x1B[2J";
/// All rows scroll, and the colours and the character set are the usual ones.
const RESET: &str = "\x1B[r\x1B[0m\x1B(B\x0F";
const MENDING: Duration = Duration::from_millis(500);
const FRAME: Duration = Duration::from_millis(10);
/// A command that has waited this long for another pauses that one.
const PATIENCE: Duration = Duration::from_millis(300);
const USUAL_SIZE: (u16, u16) = (80, 24);
const LARGEST_SIDE: u16 = 1000;

pub(super) struct Display {
    screen: TerminalChange,
    _keys: Option<TerminalChange>,
    /// The turn in the foreground in which the other screen was entered.
    turn: Option<u64>,
    shown: Buffer,
    /// How many bytes the guest had written when all was last drawn, and when that was.
    mended: (Option<u64>, Instant),
}

impl Display {
    pub(super) fn open() -> io::Result<Display> {
        let keys = TerminalChange::take_keys()?;
        #[cfg(windows)]
        if !ratatui::crossterm::ansi_support::supports_ansi() {
            return Err(io::Error::other("this console knows no escape codes; use Windows Terminal"));
        }
        #[cfg(not(unix))]
        ratatui::crossterm::terminal::enable_raw_mode()?;
        let mut display = Display {
            screen: TerminalChange::undone_by(LEAVE),
            _keys: keys,
            turn: None,
            shown: Buffer::default(),
            mended: (Some(0), Instant::now()),
        };
        display.take_turn().map(|_| display)
    }

    /// A terminal that fails has gone, and the user with it.
    pub(super) fn run(&mut self, board: &Board, (commands, requests): (Sender<String>, &Requests), console: Console) {
        let (mut state, mut drawn) = (State::new(console), None);
        while !board.is_closed() {
            let Some(_terminal) = board.terminal() else {
                thread::sleep(FRAME);
                continue;
            };
            if self.attend(board, (&commands, requests), &mut state, &mut drawn).is_err() {
                requests.quit();
                return requests.pause();
            }
        }
    }

    /// `drawn` is the version of the board that is on the screen.
    fn attend(
        &mut self,
        board: &Board,
        (commands, requests): (&Sender<String>, &Requests),
        state: &mut State,
        drawn: &mut Option<u64>,
    ) -> io::Result<()> {
        if !self.take_turn()? {
            thread::sleep(FRAME);
            return Ok(());
        }
        let (scene, version) = {
            let mut contents = board.contents();
            (contents.scene.take(), contents.version)
        };
        if let Some(scene) = scene {
            self.mend_after(&scene)?;
            state.receive(scene, board.keys.is_terminal);
        }
        let area = area();
        if drawn.replace(version) != Some(version) || area != self.shown.area {
            let mut cells = Buffer::empty(area);
            let cursor = panes::draw(state, &board.contents(), &mut cells);
            self.show(cells, cursor)?;
        }
        if !commands.is_empty() && state.running_since.is_some_and(|since| since.elapsed() > PATIENCE) {
            requests.pause_gently();
        }
        thread::sleep(FRAME);
        while has_event()? {
            let Some(key) = Event::as_key_press_event(&event::read()?) else { continue };
            *drawn = None;
            if !matches!(
                key.code,
                KeyCode::PageUp | KeyCode::PageDown | KeyCode::Char(_) | KeyCode::Backspace | KeyCode::Tab
            ) {
                state.dismissed = Some(board.contents().commands);
                state.messages_back *= usize::from(!state.is_covered);
            }
            match keyboard::press(key, state, board) {
                Some(Order::Command(line)) => {
                    state.messages_back = 0;
                    let _ = commands.send(line);
                }
                Some(Order::Pause) => requests.pause(),
                Some(Order::Redraw) => self.shown = Buffer::default(),
                None => {}
            }
        }
        Ok(())
    }

    /// Has every cell drawn again, in case the guest's output has reached the terminal past the board.
    fn mend_after(&mut self, scene: &Scene) -> io::Result<()> {
        let (written, when) = self.mended;
        if written == Some(scene.bytes_written) || scene.is_running() && when.elapsed() < MENDING {
            return Ok(());
        }
        // While the guest runs, some of what it has written may still be in buffers.
        self.mended = ((!scene.is_running()).then_some(scene.bytes_written), Instant::now());
        self.shown = Buffer::filled(self.shown.area, Cell::new("¤"));
        write_out(RESET.as_bytes())
    }

    /// After an editor or Ctrl-Z, the screen must be entered again. False in the background.
    fn take_turn(&mut self) -> io::Result<bool> {
        let Some(turn) = self.screen.turn_in_foreground() else { return Ok(false) };
        if self.turn.replace(turn) != Some(turn) {
            self.shown = Buffer::default();
            write_out(ENTER.as_bytes())?;
        }
        Ok(true)
    }

    fn show(&mut self, cells: Buffer, cursor: Option<Position>) -> io::Result<()> {
        let mut out = b"\x1B[?25l".to_vec();
        if self.shown.area != cells.area {
            out.extend(CLEAR.bytes());
            self.shown = Buffer::empty(cells.area);
        }
        CrosstermBackend::new(&mut out).draw(self.shown.diff(&cells).into_iter())?;
        if let Some(Position { x, y }) = cursor {
            write!(out, "\x1B[{};{}H\x1B[?25h", y + 1, x + 1)?;
        }
        self.shown = cells;
        write_out(&out)
    }
}

#[cfg(not(unix))]
impl Drop for Display {
    fn drop(&mut self) {
        let _ = ratatui::crossterm::terminal::disable_raw_mode();
    }
}

/// crossterm reads for ever from a terminal that has hung up, so that is ruled out first, and it is not left to wait.
fn has_event() -> io::Result<bool> {
    #[cfg(unix)]
    {
        use rustix::event::{PollFd, PollFlags, Timespec, poll};
        let output = rustix::stdio::stdout();
        let mut terminal = [PollFd::new(&output, PollFlags::OUT)];
        if poll(&mut terminal, Some(&Timespec::default())).is_ok() && terminal[0].revents().contains(PollFlags::HUP) {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
    }
    event::poll(Duration::ZERO)
}

fn area() -> Rect {
    let (width, height) =
        terminal_size::terminal_size_of(io::stdout()).map_or(USUAL_SIZE, |(width, height)| (width.0, height.0));
    Rect::new(0, 0, width.min(LARGEST_SIDE), height.min(LARGEST_SIDE))
}
