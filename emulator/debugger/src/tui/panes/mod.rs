//! Draws the view: a title row, the panes, the command line, and the keys.

mod machine;
mod text;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Widget};
use sicemu_isa::text::Printable;

use super::board::Contents;
use super::layout::{self, Pane};
use super::scene::{Scene, Status};
use super::state::State;
use crate::front::PROMPT;
use crate::show::counted;

const FAINT: Style = Style::new().fg(Color::DarkGray);
/// Underlined too, so that it shows without colour.
const CHANGED: Style = Style::new().fg(Color::Yellow).bold().underlined();

/// Gives the place of the cursor.
pub(super) fn draw(state: &mut State, contents: &Contents, cells: &mut Buffer) -> Option<Position> {
    let rows = [Constraint::Length(1), Constraint::Fill(1), Constraint::Length(1), Constraint::Length(1)];
    let [title, body, command, keys] = Layout::vertical(rows).areas(cells.area);
    let scene = state.scene.take();
    state.is_covered = false;
    let mut panes = layout::arrange(body, state.pane, state.is_zoomed, state.console.has_screen());
    if let Some(area) = room_for_answer(state, contents, &panes, body)
        .filter(|_| scene.as_ref().is_none_or(|scene| !scene.is_running()))
    {
        panes.retain(|(pane, _)| *pane != Pane::Messages);
        panes.push((Pane::Messages, area));
    }
    let mut guest_cursor = None;
    for (pane, area) in panes.into_iter().filter(|(_, area)| !area.is_empty()) {
        let inside = Rect { y: area.y + 1, height: area.height - 1, ..area };
        Clear.render(area, cells);
        heading(pane, scene.as_ref(), state.pane == pane, area.width).render(Rect { height: 1, ..area }, cells);
        if pane == state.scrolled_pane() {
            state.page = inside.height.into();
        }
        match (pane, &scene) {
            (Pane::Messages, _) => text::messages(state, contents, inside, cells),
            (Pane::Output, _) => guest_cursor = text::output(state, contents, inside, cells),
            (_, None) => {}
            (Pane::Source, Some(scene)) => machine::source(state, scene, inside, cells),
            (Pane::Registers, Some(scene)) => machine::registers(state, scene, inside, cells),
            (Pane::Memory, Some(scene)) => machine::memory(state, scene, inside, cells),
            (Pane::Devices, Some(scene)) => machine::devices(state, scene, inside, cells),
            (Pane::Screen, Some(scene)) => machine::screen(state, scene, inside, cells),
        }
    }
    status(scene.as_ref()).render(title, cells);
    state.scene = scene;
    key_help(state).render(keys, cells);
    command_line(state, command, cells)
        .filter(|_| !state.guest_has_keys())
        .or(guest_cursor.filter(|_| state.guest_has_keys()))
}

/// An answer that does not fit in its pane covers others, from its first row on, until a key puts it away.
fn room_for_answer(state: &mut State, contents: &Contents, panes: &[(Pane, Rect)], body: Rect) -> Option<Rect> {
    let usual =
        panes.iter().find(|(pane, _)| *pane == Pane::Messages).map_or(Rect { height: 1, ..body }, |&(_, area)| area);
    if state.dismissed == Some(contents.commands) || text::answer_rows(contents, usual.width) < usual.height.into() {
        return None;
    }
    // With the title and the command.
    let rows = text::answer_rows(contents, body.width) + 2;
    let height = rows.max(usual.height.into()).min(body.height.into());
    if state.opened.replace((contents.commands, rows)) != Some((contents.commands, rows)) {
        state.messages_back = rows.saturating_sub(height);
    }
    state.is_covered = true;
    Some(Rect { y: body.bottom() - height as u16, height: height as u16, ..body })
}

fn heading(pane: Pane, scene: Option<&Scene>, is_chosen: bool, width: u16) -> Line<'static> {
    let name = match (pane, scene) {
        (Pane::Source, Some(scene)) => format!("Source: {}", Printable(&scene.listing.title)),
        (Pane::Devices, _) => "Devices and cache".to_owned(),
        _ => format!("{pane:?}"),
    };
    let name = Span::styled(
        format!(" {name} "),
        if is_chosen { Style::new().cyan().bold().reversed() } else { Style::new().cyan() },
    );
    Line::from(vec![Span::styled("─", FAINT), name, Span::styled("─".repeat(width.into()), FAINT)])
}

fn status(scene: Option<&Scene>) -> Line<'static> {
    let Some(scene) = scene else { return Line::from(" opening the devices").reversed() };
    let word = match scene.status {
        Status::Running => "running",
        Status::WaitingForInput => "waiting for input",
        Status::Stopped => "stopped",
        Status::Halted => "halted",
        Status::Failed => "failed",
    };
    let behind = if scene.behind > 0 { format!("  ({} back)", scene.behind) } else { String::new() };
    let counts = format!(
        "  {}  {}{behind}",
        counted(scene.instructions, "instruction"),
        counted(scene.moment.cycles().0, "cycle")
    );
    let place = if scene.is_running() {
        String::new()
    } else {
        format!(" at {}", scene.place.rsplit('/').next().unwrap_or_default())
    };
    Line::from(vec![" ".into(), word.bold(), place.into(), counts.into()]).reversed()
}

fn key_help(state: &State) -> Line<'static> {
    let keys: &[(&str, &str)] = match state.is_running() {
        true if state.guest_has_keys() => {
            &[("F5", "pause"), ("Esc", "command line"), ("F3", "zoom"), ("", "Keys go to the program.")]
        }
        true => &[("F5", "pause"), ("F2", "pane"), ("F3", "zoom"), ("", "A command pauses the program too.")],
        false if state.is_covered => &[("PgUp PgDn", "scroll"), ("Esc", "back to the panes")],
        false => &[
            ("F1", "help"),
            ("F2", "pane"),
            ("F3", "zoom"),
            ("F4", "rev"),
            ("F5", "run"),
            ("F6", "back"),
            ("F7", "step"),
            ("F8", "next"),
            ("F9", "break"),
            ("^D", "quit"),
        ],
    };
    keys.iter().flat_map(|&(key, action)| [key.cyan().bold(), format!(" {action} ").into()]).collect()
}

fn command_line(state: &State, area: Rect, cells: &mut Buffer) -> Option<Position> {
    let room = usize::from(area.width).checked_sub(PROMPT.len() + 1).filter(|_| !area.is_empty())?;
    let hidden = state.line.visual_scroll(room);
    let skipped = state
        .line
        .value()
        .char_indices()
        .map(|(index, _)| index)
        .find(|&index| Span::raw(&state.line.value()[..index]).width() >= hidden);
    Line::from(vec![PROMPT.bold(), state.line.value()[skipped.unwrap_or(0)..].into()]).render(area, cells);
    Some(Position::new(
        area.x + (PROMPT.len() + state.line.visual_cursor().saturating_sub(hidden).min(room)) as u16,
        area.y,
    ))
}

fn fill<'a>(lines: impl IntoIterator<Item = Line<'a>>, area: Rect, cells: &mut Buffer) {
    lines.into_iter().zip(area.rows()).for_each(|(line, row)| line.render(row, cells));
}
