//! Undoes what word processors, slides and web pages do to a line.

use std::borrow::Cow;

const INVISIBLE: [char; 6] = ['\u{AD}', '\u{200B}', '\u{200C}', '\u{200D}', '\u{200E}', '\u{2060}'];

/// `line` with plain spaces, quotes, dashes and commas. Text between plain quotes keeps all but its odd spaces.
pub(crate) fn tidy(line: &str) -> Cow<'_, str> {
    if line.bytes().fold(true, |is_plain, byte| is_plain & matches!(byte, b'\t' | b' '..=b'~')) {
        return Cow::Borrowed(line);
    }
    let mut tidied = String::with_capacity(line.len());
    let mut kept_until = 0;
    for (at, character) in line.char_indices().filter(|(_, character)| !INVISIBLE.contains(character)) {
        if at >= kept_until && matches!(character, '\'' | '"') {
            kept_until = line[at + 1..].find(character).map_or(0, |length| at + length + 2);
        }
        tidied.push(match character {
            '\t' => '\t',
            _ if character.is_whitespace() => ' ',
            _ if at < kept_until => character,
            '\u{2018}' | '\u{2019}' | '\u{201A}' | '\u{201B}' | '\u{2032}' | '\u{B4}' => '\'',
            '\u{201C}' | '\u{201D}' | '\u{201E}' => '"',
            '\u{2010}'..='\u{2013}' | '\u{2212}' => '-',
            '\u{2217}' => '*',
            '\u{2026}' | '\u{2022}' | '\u{3002}' => '.',
            // The full-width forms of ASCII, which East Asian keyboards type.
            '\u{FF01}'..='\u{FF5E}' => char::from((u32::from(character) - 0xFEE0) as u8),
            _ => character,
        });
    }
    Cow::Owned(tidied)
}
