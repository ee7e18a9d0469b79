//! The panes that show the machine.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use sicemu_isa::{Address, Register};

use super::{CHANGED, FAINT, fill};
use crate::tui::layout::Pane;
use crate::tui::scene::Scene;
use crate::tui::state::State;

/// So many rows stay in sight round the chosen one.
const CONTEXT: usize = 2;

pub(super) fn source(state: &mut State, scene: &Scene, mut area: Rect, cells: &mut Buffer) {
    if let Some(text) = scene.generated.as_ref().filter(|_| area.height > 1) {
        area.height -= 1;
        Line::from(format!("  in the macro: {text}"))
            .green()
            .render(Rect { y: area.bottom(), height: 1, ..area }, cells);
    }
    let (rows, height) = (&scene.listing.rows, usize::from(area.height));
    state.cursor = state.cursor.min(rows.len().saturating_sub(1));
    let margin = CONTEXT.min(height.saturating_sub(1) / 2);
    state.top = match (state.top..state.top + height).contains(&state.cursor) {
        true => {
            state.top.min(state.cursor.saturating_sub(margin)).max((state.cursor + margin + 1).saturating_sub(height))
        }
        false => state.cursor.saturating_sub(height / 2),
    };
    state.top = state.top.min(rows.len().saturating_sub(height));
    let has_numbers = rows.iter().any(|row| row.number.is_some());
    let lines = rows.iter().enumerate().skip(state.top).map(|(index, row)| {
        let is_current = scene.current == Some(index);
        let is_chosen = index == state.cursor && (state.pane == Pane::Source || !is_current);
        let line = Line::from(vec![
            if scene.marked.contains(&index) { "*".light_red().bold() } else { " ".into() },
            if is_current { ">" } else { " " }.into(),
            Span::styled(row.margin(has_numbers), if is_current || is_chosen { Style::new() } else { FAINT }),
            format!("  {}", row.text).into(),
        ]);
        let line = if is_current { line.green().bold() } else { line };
        if is_chosen { line.reversed() } else { line }
    });
    fill(lines, area, cells);
}

pub(super) fn registers(state: &State, scene: &Scene, area: Rect, cells: &mut Buffer) {
    use Register::{A, B, F, L, PC, S, SW, T, X};
    let (now, earlier) =
        (&scene.registers, state.earlier.as_ref().map(|(registers, _)| registers).filter(|_| !scene.is_running()));
    let line = |register: Register| {
        let is_changed = register != PC && earlier.is_some_and(|earlier| earlier.hex(register) != now.hex(register));
        let meaning = match (register, now.word(register)) {
            (SW, _) => format!("CC {}", char::from(now.condition_sign())),
            (PC, _) | (_, None) => String::new(),
            (_, Some(word)) if (0x20..0x7F).contains(&word.signed()) => {
                format!("{} '{}'", word.signed(), char::from(word.low_byte()))
            }
            (_, Some(word)) => word.signed().to_string(),
        };
        let hex = Span::styled(now.hex(register), if is_changed { CHANGED } else { Style::new() });
        Line::from(vec![
            format!("{}{:2} ", if is_changed { '*' } else { ' ' }, register.to_string()).into(),
            hex,
            format!(" {meaning}").into(),
        ])
    };
    let float = scene.float.split_once(' ').map(|(_, value)| Line::from(format!("    {value}")));
    fill([A, X, L, B, S, T, PC, SW, F].map(line).into_iter().chain(float), area, cells);
}

pub(super) fn memory(state: &mut State, scene: &Scene, area: Rect, cells: &mut Buffer) {
    let width = [16, 8].into_iter().find(|bytes| 8 + 4 * bytes <= area.width.into()).unwrap_or(4);
    let (size, in_sight) = (scene.memory.len(), width * usize::from(area.height));
    if let Some(wanted) =
        state.memory_wanted.take().filter(|wanted| !(state.memory_top..state.memory_top + in_sight).contains(wanted))
    {
        state.memory_top = wanted;
    }
    (state.memory_top, state.memory_row) = (state.memory_top.min(size.saturating_sub(in_sight)) / width * width, width);
    let earlier = state.earlier.as_ref().map(|(_, memory)| memory).filter(|_| !scene.is_running());
    let line = |start: usize| {
        let style = |index: usize| match earlier.and_then(|earlier| earlier.get(index)) {
            Some(&old) if old != scene.memory[index] => CHANGED,
            _ if scene.operand.is_some_and(|operand| operand.index() == index) => Style::new().green().bold(),
            _ => Style::new(),
        };
        let bytes = || scene.memory.iter().copied().enumerate().skip(start).take(width);
        let hex = bytes().flat_map(|(index, byte)| [" ".into(), Span::styled(format!("{byte:02X}"), style(index))]);
        let text: String =
            bytes().map(|(_, byte)| if (0x20..0x7F).contains(&byte) { char::from(byte) } else { '.' }).collect();
        [Span::styled(Address::new(start as u32).to_string(), FAINT)]
            .into_iter()
            .chain(hex)
            .chain([format!("  {text}").into()])
            .collect()
    };
    fill((state.memory_top..size).step_by(width).map(line), area, cells);
}

pub(super) fn devices(state: &mut State, scene: &Scene, area: Rect, cells: &mut Buffer) {
    let lines = if state.is_zoomed && !scene.is_running() { &scene.hardware_in_full } else { &scene.hardware };
    state.devices_down = state.devices_down.min(lines.len().saturating_sub(area.height.into()));
    let none = lines.is_empty().then(|| Line::styled("none in use", FAINT));
    fill(lines.iter().skip(state.devices_down).map(|text| Line::from(&**text)).chain(none), area, cells);
}

pub(super) fn screen(state: &State, scene: &Scene, area: Rect, cells: &mut Buffer) {
    let mut picture = state.console.picture(&scene.memory, area.as_size());
    picture.area = area;
    cells.merge(&picture);
}
