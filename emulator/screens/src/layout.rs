//! Fits the screens into a terminal.

use ratatui::layout::{Rect, Size};

use crate::{Console, Screen};

/// The caption, and the least that a terminal will scroll, for the program's other output.
pub(crate) const RESERVED_ROWS: u16 = 3;
const LARGEST_ZOOM: u16 = 8;
const GAP: u16 = 1;

/// A cell of the terminal shows two dots, one above the other, which makes them about square.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Zoom {
    /// So many dots across for each pixel.
    In(u16),
    /// So many pixels across for each dot.
    Out(u16),
}

impl Zoom {
    fn cells(self, screen: Screen) -> Size {
        let dots = |pixels: u16| match self {
            Zoom::In(factor) => pixels * factor,
            Zoom::Out(factor) => pixels.div_ceil(factor),
        };
        Size::new(dots(screen.size().0), dots(screen.size().1).div_ceil(2))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub(crate) text: Rect,
    pub(crate) graphic: Rect,
    pub(crate) zoom: Zoom,
    /// The caption's row.
    pub(crate) bottom: u16,
    /// The terminal in which nothing would be cut or shrunk, if this one is too small.
    pub(crate) wanted: Option<Size>,
}

impl Layout {
    /// The graphic screen is zoomed to fit beside the text screen or above it. The text screen can only be cut.
    pub(crate) fn new(console: &Console, terminal: Size) -> Layout {
        let room = Rect::new(0, 0, terminal.width, terminal.height.saturating_sub(RESERVED_ROWS));
        let arrange = |zoom: Zoom, is_beside: bool| {
            let Size { width, height } = console.graphic.map_or(Size::ZERO, |screen| zoom.cells(screen));
            let (x, y) = if is_beside && width > 0 { (width + GAP, 0) } else { (0, height) };
            let text = console.text.map_or(Rect::ZERO, |screen| Rect::new(x, y, screen.size().0, screen.size().1));
            (Rect::new(0, 0, width, height), text)
        };
        let whole = |(graphic, text): (Rect, Rect)| graphic.union(text);
        let zooms = (1..=LARGEST_ZOOM).rev().map(Zoom::In).chain((2..=Screen::LONGEST_SIDE).map(Zoom::Out));
        let choices = || zooms.clone().flat_map(|zoom| [(zoom, true), (zoom, false)]);
        let fits = |area: Rect| room.union(area) == room;
        let is_worth_seeing = |zoom| !matches!(zoom, Zoom::Out(5..));
        let (zoom, is_beside) = choices()
            .find(|&(zoom, is_beside)| is_worth_seeing(zoom) && fits(whole(arrange(zoom, is_beside))))
            .or_else(|| {
                let half = Rect { height: room.height / if console.text.is_some() { 2 } else { 1 }, ..room };
                choices().find(|&(zoom, is_beside)| !is_beside && half.union(arrange(zoom, false).0) == half)
            })
            .unwrap_or((Zoom::Out(Screen::LONGEST_SIDE), false));
        let (graphic, text) = arrange(zoom, is_beside);
        let is_reduced = !fits(whole((graphic, text))) || console.graphic.is_some() && matches!(zoom, Zoom::Out(_));
        let wanted = whole(arrange(Zoom::In(1), true));
        Layout {
            text: text.intersection(room),
            graphic: graphic.intersection(room),
            zoom,
            bottom: whole((graphic, text)).bottom().min(room.bottom()),
            wanted: is_reduced.then(|| Size::new(wanted.width, wanted.height + RESERVED_ROWS)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn layout(text: Option<Screen>, graphic: Option<Screen>, width: u16, height: u16) -> Layout {
        Layout::new(&Console { text, graphic, keyboard: None }, Size::new(width, height))
    }

    #[test]
    fn screens_are_zoomed_placed_and_cut_to_fit() {
        let (text, graphic) = (Some(Screen::TEXT), Some(Screen::GRAPHIC));
        assert_eq!(layout(None, graphic, 80, 24).zoom, Zoom::Out(2));
        assert_eq!(layout(None, graphic, 80, 24).wanted, Some(Size::new(64, 35)));
        assert_eq!(
            (layout(None, graphic, 64, 35).zoom, layout(None, graphic, 200, 70).zoom),
            (Zoom::In(1), Zoom::In(2))
        );
        assert_eq!(layout(text, None, 80, 24).text, Rect::new(0, 0, 80, 21));
        assert_eq!(layout(text, None, 80, 28).wanted, None);
        assert_eq!(layout(text, graphic, 150, 40).text, Rect::new(65, 0, 80, 25));
        assert_eq!(layout(text, graphic, 90, 60).text, Rect::new(0, 32, 80, 25));
    }

    #[test]
    fn no_terminal_is_too_small() {
        let largest = Screen::GRAPHIC.resized(1024, 1024);
        for (width, height) in [(0, 0), (1, 1), (2, 4), (80, 24), (1000, 5)] {
            let Layout { text, graphic, bottom, .. } = layout(largest, largest, width, height);
            assert!(
                [text, graphic].iter().all(|area| area.is_empty() || area.right() <= width && area.bottom() <= bottom)
            );
        }
    }
}
