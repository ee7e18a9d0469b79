//! Keeps the screens up to date at the top of the terminal. Other output scrolls in the rows below.
//!
//! It does not use the alternate screen, so the last frame stays in sight after the run.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use ratatui::backend::{Backend, CrosstermBackend};
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use sicemu_driver_api::{Error, Host, Result};
use sicemu_drivers::TerminalChange;
use sicemu_machine::{Cycles, MappedDevice, MappedMemory, NextTick};

use crate::Console;
use crate::layout::Layout;
use crate::picture::{self, Palette};

const BEFORE_FRAME: &str = "\x1B7\x1B[?25l";
const AFTER_FRAME: &str = "\x1B8\x1B[?25h";
const CLEAR: &str = "\x1B[r\x1B[2J";
/// Setting the rows that scroll moves the cursor, so it is saved and restored round that.
const SCROLL_ALL_ROWS: &str = "\x1B7\x1B[r\x1B8\x1B[0m\x1B[?25h";
const USUAL_SIZE: Size = Size::new(80, 24);

const SHORTEST_FRAME: Duration = Duration::from_millis(8);
/// A slow machine's frames are far apart, so after this long the screens are drawn between them.
const LONGEST_FRAME: Duration = Duration::from_millis(50);
/// The machine runs this many times as long as a drawing took, before the next.
const RUNNING_SHARE: u32 = 32;

pub(crate) struct View {
    console: Console,
    frame: Cycles,
    /// Frames from one tick to the next. A machine that runs flat out makes far more than can be shown.
    stride: u64,
    last_tick: Instant,
    palette: Palette,
    shown: Option<Shown>,
    next_drawing: Instant,
    change: TerminalChange,
}

/// What the terminal holds.
struct Shown {
    terminal: Size,
    turn: u64,
    layout: Layout,
    cells: Buffer,
    bytes: Vec<u8>,
}

impl View {
    pub(crate) fn new(console: Console, frame: Cycles) -> View {
        // NO_COLOR is about decoration, and these colours are the program's output.
        ratatui::crossterm::style::force_color_output(true);
        let change = TerminalChange::undone_by(SCROLL_ALL_ROWS);
        View {
            console,
            frame,
            stride: 1,
            last_tick: Instant::now(),
            palette: Palette::of_terminal(),
            shown: None,
            next_drawing: Instant::now(),
            change,
        }
    }

    fn draw_if_late_by(&mut self, margin: Option<Duration>, memory: &[u8]) -> Result<()> {
        let start = Instant::now();
        if margin.is_none_or(|margin| start >= self.next_drawing + margin) {
            self.draw(memory).map_err(|error| Error::new(format!("cannot draw the screen: {error}")))?;
            self.next_drawing = start + (start.elapsed() * RUNNING_SHARE).clamp(SHORTEST_FRAME, Duration::from_secs(1));
        }
        Ok(())
    }

    fn draw(&mut self, memory: &[u8]) -> io::Result<()> {
        let terminal = terminal_size::terminal_size_of(io::stdout())
            .map_or(USUAL_SIZE, |(width, height)| Size::new(width.0, height.0));
        let Some(turn) = self.change.turn_in_foreground() else { return Ok(()) };
        let mut out = Vec::new();
        let shown = match self.shown.take() {
            Some(shown) if (shown.terminal, shown.turn) == (terminal, turn) => shown,
            earlier => {
                // What the shell has printed is scrolled away and not erased, so that it stays in the history.
                let is_ours = earlier.is_some_and(|earlier| earlier.turn == turn);
                out.extend(if is_ours { CLEAR.to_owned() } else { "\n".repeat(terminal.height.into()) }.bytes());
                let layout = Layout::new(&self.console, terminal);
                let first_free = layout.bottom + 2;
                write!(out, "\x1B[{first_free};{}r\x1B[{first_free};1H", terminal.height)?;
                let cells = Buffer::empty(Rect::new(0, 0, terminal.width, layout.bottom + 1));
                Shown { terminal, turn, layout, cells, bytes: Vec::new() }
            }
        };
        let shown = self.shown.insert(shown);
        let bytes = [self.console.text, self.console.graphic]
            .map(|screen| screen.map_or(&[][..], |screen| screen.bytes(memory)))
            .concat();
        if bytes == shown.bytes {
            return Ok(());
        }
        let mut cells = Buffer::empty(shown.cells.area);
        picture::draw(&self.console, &shown.layout, self.palette, memory, &mut cells);
        picture::draw_caption(&shown.layout, &mut cells);
        out.extend(BEFORE_FRAME.bytes());
        CrosstermBackend::new(&mut out).draw(shown.cells.diff(&cells).into_iter())?;
        out.extend(AFTER_FRAME.bytes());
        (shown.cells, shown.bytes) = (cells, bytes);
        let mut stdout = io::stdout().lock();
        stdout.write_all(&out).and_then(|()| stdout.flush())
    }
}

impl MappedDevice for View {
    /// At the start of a frame, when a program that waits for the vertical sync has finished its picture.
    fn tick(&mut self, memory: &mut MappedMemory) -> Result<NextTick> {
        self.draw_if_late_by(Some(Duration::ZERO), memory.bytes())?;
        self.stride = match std::mem::replace(&mut self.last_tick, Instant::now()).elapsed() {
            gap if gap < SHORTEST_FRAME / 8 => self.stride.saturating_mul(2),
            gap if gap > SHORTEST_FRAME => 1,
            _ => self.stride,
        };
        let now = memory.now();
        Ok(NextTick::At(now - Cycles(now.0 % self.frame.0) + self.frame * self.stride))
    }

    fn refresh(&mut self, memory: &mut MappedMemory, is_last: bool) -> Result<()> {
        self.draw_if_late_by((!is_last).then_some(LONGEST_FRAME), memory.bytes())
    }
}
