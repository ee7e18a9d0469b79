//! The console of Windows, which refuses bytes that are not UTF-8, and which gives CR LF for Enter.

/// Turns a program's bytes into text. A character may be split between writes.
#[derive(Default)]
pub(super) struct ConsoleText {
    unfinished: Vec<u8>,
}

impl ConsoleText {
    /// All that is whole by now, with a replacement character for what can be no text.
    pub(super) fn convert(&mut self, bytes: &[u8]) -> String {
        let mut all = std::mem::take(&mut self.unfinished);
        all.extend(bytes);
        let last = all.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
        let may_go_on = str::from_utf8(last).is_err_and(|error| error.error_len().is_none());
        self.unfinished = all.split_off(all.len() - if may_go_on { last.len() } else { 0 });
        String::from_utf8_lossy(&all).into_owned()
    }
}

/// Leaves a line feed alone for each Enter, and gives the new length.
pub fn drop_returns(keys: &mut [u8]) -> usize {
    let ends_line = |index: usize| keys[index..].starts_with(b"\r\n");
    let kept: Vec<u8> = (0..keys.len()).filter(|&index| !ends_line(index)).map(|index| keys[index]).collect();
    keys[..kept.len()].copy_from_slice(&kept);
    kept.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_bytes_become_text_however_they_are_split() {
        let mut console = ConsoleText::default();
        let pieces = [&b"a\xC4"[..], b"\x8D\xFF", b"\xE2\x82", b"b"].map(|bytes| console.convert(bytes));
        assert_eq!(pieces, ["a", "\u{10D}\u{FFFD}", "", "\u{FFFD}b"]);
    }

    #[test]
    fn enter_is_one_byte() {
        let mut keys = *b"a\r\n\rb\r\n";
        let length = drop_returns(&mut keys);
        assert_eq!(&keys[..length], b"a\n\rb\n");
    }
}
