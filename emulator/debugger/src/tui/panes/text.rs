//! The panes that scroll up as text comes: the answers, and the guest's output.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::{FAINT, fill};
use crate::program::expand_tabs;
use crate::tui::board::{Contents, Tone};
use crate::tui::state::State;

/// A longer one is cut at the end of its row.
const LONGEST_WORD: usize = 12;

/// How many rows the answer to the last command takes.
pub(super) fn answer_rows(contents: &Contents, width: u16) -> usize {
    let answer = contents.messages.iter().rev().take_while(|(tone, _)| *tone != Tone::Command);
    answer.map(|(_, text)| wrap(text, width).len()).sum()
}

pub(super) fn messages(state: &mut State, contents: &Contents, area: Rect, cells: &mut Buffer) {
    let styled = contents.messages.iter().map(|(tone, text)| match tone {
        Tone::Command => (FAINT, &**text),
        Tone::Answer => (Style::new(), &**text),
        Tone::Complaint => (Style::new().light_red(), &**text),
    });
    let rows = last_rows(styled, &mut state.messages_back, area);
    fill(rows, area, cells);
}

/// Gives the place of the next character.
pub(super) fn output(state: &mut State, contents: &Contents, area: Rect, cells: &mut Buffer) -> Option<Position> {
    let mut lines = contents.output.lines();
    lines.last_mut()?.push_str(expand_tabs(&format!("{}.", state.guest_line)).strip_suffix('.')?);
    let rows = last_rows(lines.iter().map(|line| (Style::new(), &**line)), &mut state.output_back, area);
    let end = rows.last().map(|last| Position::new(area.x + last.width() as u16, area.y + rows.len() as u16 - 1));
    fill(rows, area, cells);
    end.filter(|&end| area.contains(end))
}

/// As many as fit, ending `back` rows before the end.
fn last_rows<'a>(
    lines: impl DoubleEndedIterator<Item = (Style, &'a str)>,
    back: &mut usize,
    area: Rect,
) -> Vec<Line<'a>> {
    let upwards = lines
        .rev()
        .flat_map(|(style, text)| wrap(text, area.width).into_iter().rev().map(move |row| Line::styled(row, style)));
    let mut rows: Vec<_> = upwards.take(*back + usize::from(area.height)).collect();
    *back = rows.len().saturating_sub(area.height.into());
    rows.drain(*back..).rev().collect()
}

fn wrap(text: &str, width: u16) -> Vec<&str> {
    let (mut rows, mut start, mut used) = (Vec::new(), 0, 0);
    for (index, character) in text.char_indices() {
        let own = if character.is_ascii() { 1 } else { Span::raw(&text[index..][..character.len_utf8()]).width() };
        if used + own > width.into() && used > 0 {
            let end = text[start..index]
                .rfind(' ')
                .map(|space| start + space + 1)
                .filter(|&end| index - end <= LONGEST_WORD)
                .unwrap_or(index);
            rows.push(&text[start..end]);
            (start, used) = (end, Span::raw(&text[end..index]).width());
        }
        used += own;
    }
    rows.push(&text[start..]);
    rows
}
