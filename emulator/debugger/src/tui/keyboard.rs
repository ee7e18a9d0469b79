//! What the keys do.

use ratatui::crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use tui_input::Input;
use tui_input::backend::crossterm::EventHandler;

use super::board::{Board, Tone};
use super::layout::Pane;
use super::state::State;

const MOST_CHOICES: usize = 40;

pub(super) enum Order {
    Command(String),
    Pause,
    Redraw,
}

pub(super) fn press(key: KeyEvent, state: &mut State, board: &Board) -> Option<Order> {
    let command = |text: &str| Some(Order::Command(text.to_owned()));
    let (is_control, page) = (key.modifiers.contains(KeyModifiers::CONTROL), state.page.max(2) as isize - 1);
    match key.code {
        KeyCode::F(1) => return command("help"),
        KeyCode::F(2) | KeyCode::BackTab => state.choose_next_pane(),
        KeyCode::F(3) => state.is_zoomed ^= true,
        KeyCode::F(4) => return command("reverse-continue"),
        KeyCode::F(5) if state.is_running() => return Some(Order::Pause),
        KeyCode::F(5) => return command("continue"),
        KeyCode::F(6) => return command("back"),
        KeyCode::F(7) => return command("step"),
        KeyCode::F(8) => return command("next"),
        KeyCode::F(9) => return breakpoint_command(state).map(Order::Command),
        KeyCode::PageUp => state.scroll(-page),
        KeyCode::PageDown => state.scroll(page),
        KeyCode::Esc if state.is_covered => {}
        KeyCode::Esc => (state.pane, state.is_zoomed) = (Pane::Messages, false),
        KeyCode::Char('c') if is_control => return Some(Order::Pause),
        _ if state.guest_has_keys() => type_for_guest(key, state, board),
        KeyCode::Char('l') if is_control => return Some(Order::Redraw),
        KeyCode::Char('d') if is_control && state.line.value().is_empty() => return command("quit"),
        KeyCode::Up if state.pane != Pane::Messages => state.scroll(-1),
        KeyCode::Down if state.pane != Pane::Messages => state.scroll(1),
        KeyCode::Up => recall(state, state.recall_depth + 1),
        KeyCode::Down => recall(state, state.recall_depth.saturating_sub(1)),
        KeyCode::Tab => complete(state, board),
        KeyCode::Enter => return Some(submit(state)),
        KeyCode::Char('j') if is_control => return Some(submit(state)),
        _ => _ = state.line.handle_event(&Event::Key(key)),
    }
    None
}

fn submit(state: &mut State) -> Order {
    let line = state.line.value_and_reset();
    if !line.trim().is_empty() && state.recalled.last() != Some(&line) {
        state.recalled.push(line.clone());
    }
    state.recall_depth = 0;
    Order::Command(line)
}

fn recall(state: &mut State, depth: usize) {
    state.recall_depth = depth.min(state.recalled.len());
    state.line = Input::new(state.recalled.get(state.recalled.len() - state.recall_depth).cloned().unwrap_or_default());
}

fn complete(state: &mut State, board: &Board) {
    let line = state.line.value();
    let (start, choices) = state.vocabulary.complete(line);
    let Some(first) = choices.first() else { return };
    let shared = first.char_indices().take_while(|&(index, letter)| {
        choices.iter().all(|other| other.get(index..).is_some_and(|rest| rest.starts_with(letter)))
    });
    let shared: String = shared.map(|(_, letter)| letter).collect();
    if shared.len() > line.len() - start || choices.len() == 1 {
        state.line = Input::new(format!("{}{shared}", &line[..start]));
    } else {
        board.add(Tone::Answer, &choices[..choices.len().min(MOST_CHOICES)].join("  "));
    }
}

/// For the chosen row of the source, or the next that has code.
fn breakpoint_command(state: &State) -> Option<String> {
    let scene = state.scene.as_ref()?;
    let (index, row) =
        scene.listing.rows.iter().enumerate().skip(state.cursor).find(|(_, row)| row.address.is_some())?;
    let verb = if scene.marked.contains(&index) { "clear" } else { "break" };
    Some(match scene.listing.is_file {
        true => format!("{verb} {}:{}", scene.listing.title, index + 1),
        false => format!("{verb} *{}", row.address?),
    })
}

/// A device that wants lines gets them as from a terminal, and any other gets each key.
fn type_for_guest(key: KeyEvent, state: &mut State, board: &Board) {
    let bytes = match key.code {
        KeyCode::Char(letter @ 'a'..='z') if key.modifiers.contains(KeyModifiers::CONTROL) => {
            char::from(letter as u8 & 0x1F).into()
        }
        KeyCode::Char(character) => character.to_string(),
        KeyCode::Enter => "\r".to_owned(),
        KeyCode::Tab => "\t".to_owned(),
        KeyCode::Backspace => "\x7F".to_owned(),
        KeyCode::Up => "\x1B[A".to_owned(),
        KeyCode::Down => "\x1B[B".to_owned(),
        KeyCode::Right => "\x1B[C".to_owned(),
        KeyCode::Left => "\x1B[D".to_owned(),
        _ => return,
    };
    state.output_back = 0;
    match &*bytes {
        _ if !board.keys.is_terminal => {}
        _ if !board.keys.wants_lines() => board.keys.put(bytes.as_bytes()),
        "\r" | "\n" | "\x04" => {
            let line = std::mem::take(&mut state.guest_line) + if bytes == "\x04" { "" } else { "\n" };
            board.change(|contents| contents.output.add(line.as_bytes()));
            board.keys.put(line.as_bytes());
        }
        "\x7F" | "\x08" => _ = state.guest_line.pop(),
        "\x15" => state.guest_line.clear(),
        text if text == "\t" || !text.starts_with(char::is_control) => state.guest_line += text,
        _ => {}
    }
}
