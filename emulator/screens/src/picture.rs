//! Draws the screens into cells of a terminal.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect, Size};
use ratatui::style::{Color, Style};

use crate::layout::{Layout, RESERVED_ROWS, Zoom};
use crate::screen::{character, colour};
use crate::{Console, Screen};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Palette {
    Exact,
    /// The cube of 216 colours that every terminal has.
    Cube,
}

impl Palette {
    pub(crate) fn of_terminal() -> Palette {
        if std::env::var_os("COLORTERM").is_some_and(|name| name == "truecolor" || name == "24bit") {
            Palette::Exact
        } else {
            Palette::Cube
        }
    }

    fn show(self, rgb: [u8; 3]) -> Color {
        const FIRST: u8 = 16;
        // Its levels are 0, 95, 135 and so on. Rounding up keeps a dim pixel from turning black.
        let [red, green, blue] = if self == Palette::Exact {
            rgb
        } else {
            rgb.map(|level| (level.saturating_sub(35) / 40).max(level.min(1)))
        };
        if self == Palette::Exact {
            Color::Rgb(red, green, blue)
        } else {
            Color::Indexed(FIRST + 36 * red + 6 * green + blue)
        }
    }
}

impl Console {
    /// The screens, fitted into so many cells. It is for the debugger, and no part of the public interface.
    #[doc(hidden)]
    pub fn picture(&self, memory: &[u8], size: Size) -> Buffer {
        let mut cells = Buffer::empty(Rect::from((Position::ORIGIN, size)));
        let layout = Layout::new(self, Size::new(size.width, size.height.saturating_add(RESERVED_ROWS)));
        draw(self, &layout, Palette::of_terminal(), memory, &mut cells);
        cells
    }
}

pub(crate) fn draw(console: &Console, layout: &Layout, palette: Palette, memory: &[u8], cells: &mut Buffer) {
    if let Some(screen) = console.text {
        for (row, line) in layout.text.rows().zip(screen.lines(memory)) {
            row.positions().zip(line).for_each(|(place, &byte)| _ = cells[place].set_char(character(byte)));
        }
    }
    if let Some(screen) = console.graphic {
        for place in layout.graphic.positions() {
            let [upper, lower] =
                [0, 1].map(|half| palette.show(dot(screen, layout.zoom, memory, place.x, 2 * place.y + half)));
            cells[place].set_char('▀').set_fg(upper).set_bg(lower);
        }
    }
}

pub(crate) fn draw_caption(layout: &Layout, cells: &mut Buffer) {
    let caption = match layout.wanted {
        Some(size) => format!(" Ctrl-C stops. To see all of it, make the terminal {}x{}.", size.width, size.height),
        None => " Ctrl-C stops. For another pace, try --speed 100k, 20M or max.".to_owned(),
    };
    let width = layout.text.right().max(layout.graphic.right()).max(caption.len() as u16 + 1).min(cells.area.width);
    cells.set_style(Rect::new(0, layout.bottom, width, 1), Style::new().reversed());
    cells.set_stringn(0, layout.bottom, caption, width.into(), Style::new());
}

/// Of several pixels the brightest is shown, so that a thin line stays in sight.
fn dot(screen: Screen, zoom: Zoom, memory: &[u8], x: u16, y: u16) -> [u8; 3] {
    let covered = |dot: u16, side: u16| {
        let (first, count) = match zoom {
            Zoom::In(factor) => (dot / factor, 1),
            Zoom::Out(factor) => (dot * factor, factor),
        };
        usize::from(first)..usize::from((first + count).min(side))
    };
    let ((columns, rows), bytes) = (screen.size(), screen.bytes(memory));
    let places =
        covered(y, rows).flat_map(|row| covered(x, columns).map(move |column| row * usize::from(columns) + column));
    let colours = places.filter_map(|place| bytes.get(place)).map(|&pixel| colour(pixel));
    colours.max_by_key(|rgb| rgb.map(u16::from).iter().sum::<u16>()).unwrap_or_default()
}
