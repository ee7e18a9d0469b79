//! Shows how an output differs from the expected one, in a few lines however long the two are.

use std::borrow::Cow;
use std::fmt::Write;

use similar::{Algorithm, ChangeTag};

use crate::suite::Comparison;

/// So many lines of each side are compared, from the first that differs.
const LINES_COMPARED: usize = 200;
const LINES_SHOWN: usize = 12;
/// Of a long line, so many bytes are shown, and so many of them lie before the difference.
const BYTES_SHOWN: usize = 72;
const BYTES_BEFORE: usize = 24;
const BYTE_ORDER_MARKS: [&[u8]; 3] = [b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"];

/// `None` if `written` will do. Otherwise words that go on from "the output", and lines that are fit to print.
pub(crate) fn between(expected: &[u8], written: &[u8], comparison: Comparison) -> Option<(String, Vec<String>)> {
    let [wanted, found] = [expected, written].map(|bytes| normalised(bytes, comparison));
    if comparison == Comparison::Contains {
        let lines =
            vec![format!("expected in it: {}", quoted(expected, 0)), format!("it starts:      {}", quoted(written, 0))];
        return memchr::memmem::find(written, expected)
            .is_none()
            .then(|| ("lacks the expected text".to_owned(), lines));
    }
    if wanted == found {
        return None;
    }
    let first = shared_length(&wanted, &found);
    let line_start = wanted[..first].iter().rposition(|&byte| byte == b'\n').map_or(0, |index| index + 1);
    let line = 1 + wanted[..line_start].iter().filter(|&&byte| byte == b'\n').count();
    let at = match comparison {
        Comparison::Words => format!("word {line}"),
        _ => format!("line {line}, column {}", 1 + String::from_utf8_lossy(&wanted[line_start..first]).chars().count()),
    };
    let place = match () {
        _ if written.is_empty() => "is empty".to_owned(),
        _ if first == found.len() => format!("ends too soon, at {at}"),
        _ if first == wanted.len() => format!("goes on too long, from {at}"),
        _ => format!("differs at {at}"),
    };
    let mut lines = rows([&wanted, &found], (line_start, line), first - line_start);
    lines.extend(likely_cause(expected, written).map(|cause| format!("note: {cause}")));
    Some((place, lines))
}

/// The same for disks and tapes, which have no lines.
pub(crate) fn of_images(expected: &[u8], written: &[u8]) -> Option<(String, Vec<String>)> {
    let first = shared_length(expected, written);
    let lines = vec![format!("expected  {}", quoted(expected, first)), format!("written   {}", quoted(written, first))];
    (expected != written).then(|| (format!("differs at offset {first}"), lines))
}

fn shared_length(one: &[u8], other: &[u8]) -> usize {
    one.iter().zip(other).take_while(|(one, other)| one == other).count()
}

/// A line for each line or word that counts.
fn normalised(bytes: &[u8], comparison: Comparison) -> Cow<'_, [u8]> {
    let ended = |piece: &[u8]| [piece, b"\n"].concat();
    match comparison {
        Comparison::Exact | Comparison::Contains => bytes.into(),
        Comparison::Lines if bytes.trim_ascii().is_empty() => Cow::default(),
        Comparison::Lines => {
            bytes.trim_ascii_end().split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end).flat_map(ended).collect()
        }
        Comparison::Words => {
            bytes.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).flat_map(ended).collect()
        }
    }
}

/// The two sides are the same up to the line that starts at `start`, and in it up to `column`.
fn rows(sides: [&[u8]; 2], (start, number): (usize, usize), column: usize) -> Vec<String> {
    let lines = |bytes| <[u8]>::split_inclusive(bytes, |&byte| byte == b'\n');
    let [old, new] = sides.map(|bytes| lines(&bytes[start..]).take(LINES_COMPARED).collect::<Vec<_>>());
    let operations = similar::capture_diff_slices(Algorithm::Myers, &old, &new);
    let changes: Vec<_> = operations.iter().flat_map(|operation| operation.iter_changes(&old, &new)).collect();
    let is_change = |index: usize| changes.get(index).is_some_and(|change| change.tag() != ChangeTag::Equal);
    let row = |title: &str, number: usize, line: &[u8], column: usize| {
        format!("{title:8} {number:>4}  {}", quoted(line, column))
    };

    let mut rows = Vec::from_iter(lines(&sides[0][..start]).next_back().map(|line| row("", number - 1, line, 0)));
    // Each side gets its share, or a wholly wrong output would show only what was expected.
    let mut room = [LINES_SHOWN / 2; 2];
    let mut is_cut = false;
    for (index, change) in changes.iter().enumerate() {
        let (title, side, offset) = match change.tag() {
            ChangeTag::Delete => ("expected", 0, change.old_index()),
            ChangeTag::Insert => ("written", 1, change.new_index()),
            ChangeTag::Equal if is_cut || room.contains(&0) => {
                is_cut |= (index..changes.len()).any(is_change);
                break;
            }
            ChangeTag::Equal if index.checked_sub(1).is_some_and(is_change) => ("", 0, change.new_index()),
            ChangeTag::Equal => continue,
        };
        if room[side] == 0 {
            is_cut = true;
            continue;
        }
        room[side] -= usize::from(!title.is_empty());
        let offset = offset.unwrap_or_default();
        rows.push(row(title, number + offset, change.value(), if offset == 0 { column } else { 0 }));
    }
    rows.extend(is_cut.then(|| "and more".to_owned()));
    rows
}

/// The part of `line` round `column`.
fn quoted(line: &[u8], column: usize) -> String {
    let column = column.min(line.len());
    // Escapes take four times the room.
    let scale = |bytes: &[u8]| if escaped(bytes).len() > 2 * bytes.len() { 3 } else { 1 };
    let before = BYTES_BEFORE / scale(&line[column.saturating_sub(BYTES_BEFORE)..column]);
    let start = if column < 2 * before { 0 } else { column - before };
    let rest = &line[start..line.len().min(start + BYTES_SHOWN)];
    let end = start + rest.len().min((BYTES_SHOWN / scale(rest)).max(column - start + before));
    let dots = |is_cut| if is_cut { "..." } else { "" };
    format!("{}\"{}\"{}", dots(start > 0), escaped(&line[start..end]), dots(end < line.len()))
}

/// All that could not be seen, or could be taken for something else, is an escape.
pub(crate) fn escaped(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            let _ = match character {
                '\'' => text.write_char(character),
                '\n' | '\r' | '\t' => write!(text, "{}", character.escape_debug()),
                _ if character.is_ascii_control() => write!(text, "\\x{:02X}", character as u8),
                _ => write!(text, "{}", character.escape_debug()),
            };
        }
        chunk.invalid().iter().for_each(|byte| _ = write!(text, "\\x{byte:02X}"));
    }
    text
}

fn likely_cause(expected: &[u8], written: &[u8]) -> Option<&'static str> {
    let agree = |comparison| normalised(expected, comparison) == normalised(written, comparison);
    let without_zeros = |bytes| <[u8]>::iter(bytes).filter(|&&byte| byte != 0);
    Some(match () {
        _ if BYTE_ORDER_MARKS.iter().any(|mark| expected.starts_with(mark) && !written.starts_with(mark)) => {
            "the expected output starts with a byte-order mark; save its file as UTF-8 without one"
        }
        _ if written.is_empty() => return None,
        _ if agree(Comparison::Lines) => "only the ends of lines differ, which compare = \"lines\" would ignore",
        _ if agree(Comparison::Words) => "only the spacing differs, which compare = \"words\" would ignore",
        _ if expected.eq_ignore_ascii_case(written) => "only the letter case differs",
        _ if without_zeros(expected).eq(without_zeros(written)) => {
            "only 00 bytes differ; RD gives one at the end of input"
        }
        _ => return None,
    })
}
