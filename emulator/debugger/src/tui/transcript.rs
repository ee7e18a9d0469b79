//! The end of the guest's output, as a plain terminal would show it. Other control codes are shown, not obeyed.

const MOST_BYTES: usize = 64 << 10;
const TAB_WIDTH: usize = 8;

#[derive(Default)]
pub(super) struct Transcript(Vec<u8>);

impl Transcript {
    pub(super) fn add(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(&bytes[bytes.len().saturating_sub(MOST_BYTES)..]);
        if self.0.len() > 2 * MOST_BYTES {
            self.0.drain(..self.0.len() - MOST_BYTES);
        }
    }

    /// The last is the one that is being written, and may be empty.
    pub(super) fn lines(&self) -> Vec<String> {
        String::from_utf8_lossy(&self.0).split('\n').map(typed).collect()
    }
}

fn typed(text: &str) -> String {
    let (mut line, mut column) = (Vec::new(), 0_usize);
    for character in text.chars() {
        let shown = match character {
            '\r' => {
                column = 0;
                continue;
            }
            '\x08' => {
                column = column.saturating_sub(1);
                continue;
            }
            '\t' => " ".repeat(TAB_WIDTH - column % TAB_WIDTH),
            '\0'..='\x1F' | '\x7F' => format!("^{}", char::from(character as u8 ^ 0x40)),
            _ if character.is_control() => char::REPLACEMENT_CHARACTER.to_string(),
            _ => character.to_string(),
        };
        for character in shown.chars() {
            match line.get_mut(column) {
                Some(place) => *place = character,
                None => line.push(character),
            }
            column += 1;
        }
    }
    line.into_iter().collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn line_editing_is_obeyed_and_other_codes_are_shown() {
        let mut transcript = super::Transcript::default();
        transcript.add(b"abx\x08 \x08c\r\n1\t2\nold\rN\n\x1B[2J\x07\xC2\x9B\xFF");
        assert_eq!(transcript.lines(), ["abc", "1       2", "Nld", "^[[2J^G\u{FFFD}\u{FFFD}"]);
    }
}
