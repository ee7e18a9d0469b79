//! Where the panes go.

use ratatui::layout::{Constraint, Layout, Rect};

/// Anything smaller shows only the chosen pane.
const LEAST_SIZE: (u16, u16) = (60, 15);
/// From this width on, the guest's screens have a column of their own.
const WIDE: u16 = 130;
const REGISTERS_WIDTH: u16 = 22;
const REGISTER_ROWS: u16 = 10;
/// For 8 and 16 bytes a row.
const MEMORY_WIDTHS: [u16; 2] = [41, 73];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Pane {
    /// The answers, above the command line.
    #[default]
    Messages,
    Source,
    Memory,
    Devices,
    Output,
    Screen,
    Registers,
}

/// The panes that are in sight. Each has a title in its first row.
pub(super) fn arrange(body: Rect, chosen: Pane, is_zoomed: bool, has_screen: bool) -> Vec<(Pane, Rect)> {
    if is_zoomed || body.width < LEAST_SIZE.0 || body.height < LEAST_SIZE.1 {
        return vec![(chosen, body)];
    }
    let is_wide = has_screen && body.width >= WIDE;
    let (main, side) = if is_wide { beside(body, (body.width / 20 * 11).max(75)) } else { (body, Rect::ZERO) };
    let heights = [
        Constraint::Fill(1),
        Constraint::Length((main.height / 4).max(4)),
        Constraint::Length(main.height / 10 * 3 + main.height % 10 / 3),
    ];
    let [top, middle, bottom] = Layout::vertical(heights).areas(main);
    let (source, registers) = beside(top, main.width - REGISTERS_WIDTH - 1);
    let left = MEMORY_WIDTHS[usize::from(main.width >= 120)].min(main.width / 3 * 2);
    let ((memory, devices), (messages, output)) = (beside(middle, left), beside(bottom, main.width / 8 * 5));
    let registers = Rect { height: registers.height.min(REGISTER_ROWS + 1), ..registers };
    let mut panes = vec![(Pane::Source, source), (Pane::Registers, registers), (Pane::Memory, memory)];
    if has_screen && !is_wide && !matches!(chosen, Pane::Devices | Pane::Output) {
        let (messages, corner) = beside(bottom, left);
        panes.extend([(Pane::Messages, messages), (Pane::Screen, devices.union(corner))]);
    } else {
        panes.extend([(Pane::Devices, devices), (Pane::Messages, messages), (Pane::Output, output)]);
        panes.extend(is_wide.then_some((Pane::Screen, side)));
    }
    panes
}

fn beside(area: Rect, left: u16) -> (Rect, Rect) {
    Layout::horizontal([Constraint::Length(left), Constraint::Fill(1)]).spacing(1).areas(area).into()
}
