//! The line discipline: keys in, edited lines out; and text on its way to the screen.

use std::collections::VecDeque;

const BACKSPACE: u8 = 0x08;
const DELETE: u8 = 0x7F;
const ERASE_WORD: u8 = 0x17;
/// A longer line is passed on in pieces, of which only the last can be edited.
const LONGEST_LINE: usize = 4096;

#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub(super) is_raw: bool,
    pub(super) echoes: bool,
    pub(super) maps_line_ends: bool,
    /// 0 leaves tabs alone.
    pub(super) tab_width: usize,
    pub(super) erase: u8,
    pub(super) kill: u8,
    pub(super) end: u8,
    /// A file of keystrokes may have been saved with a byte order mark, and with CR LF for each Enter.
    pub(super) is_from_file: bool,
    /// A host's terminal does this itself.
    pub(super) adds_returns: bool,
}

/// How what is ready for the program ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Line,
    Nothing,
    Input,
}

pub(super) struct Discipline {
    rules: Rules,
    /// The line being typed: each byte, and the columns that its echo took.
    line: Vec<(u8, usize)>,
    column: usize,
    follows_return: bool,
    pub(super) for_program: VecDeque<u8>,
    /// `Some` once `for_program` may be read.
    pub(super) ending: Option<Ending>,
    pub(super) for_screen: Vec<u8>,
}

impl Discipline {
    pub(super) fn new(rules: Rules) -> Discipline {
        Discipline {
            rules,
            line: Vec::new(),
            column: 0,
            follows_return: false,
            for_program: VecDeque::new(),
            ending: None,
            for_screen: Vec::new(),
        }
    }

    pub(super) fn press(&mut self, key: u8) {
        let Rules { is_raw, maps_line_ends, erase, kill, end, is_from_file, .. } = self.rules;
        let is_second_half = std::mem::replace(&mut self.follows_return, key == b'\r') && key == b'\n';
        match key {
            _ if is_raw => {
                self.insert(key);
                self.finish(Ending::Nothing);
            }
            _ if is_second_half && maps_line_ends && is_from_file => {}
            _ if key == b'\n' || key == b'\r' && maps_line_ends => {
                self.insert(b'\n');
                self.finish(Ending::Line);
            }
            // Terminals disagree on which of the two their key sends.
            _ if key == erase || key == BACKSPACE && erase == DELETE => {
                self.erase_while(is_inside_character);
                self.erase_last();
            }
            _ if key == kill => self.erase_while(|_| true),
            _ if key == end => self.end_input(),
            ERASE_WORD => {
                self.erase_while(|byte| byte.is_ascii_whitespace());
                self.erase_while(|byte| !byte.is_ascii_whitespace());
            }
            _ => {
                self.insert(key);
                if is_from_file && self.line.iter().map(|&(byte, _)| byte).eq("\u{FEFF}".bytes()) {
                    self.erase_while(|_| true);
                } else if self.line.len() == LONGEST_LINE {
                    self.finish(Ending::Nothing);
                }
            }
        }
    }

    /// After some text, that is passed on without a line end. Only at the start of a line is it the end.
    pub(super) fn end_input(&mut self) {
        self.finish(if self.line.is_empty() { Ending::Input } else { Ending::Line });
    }

    pub(super) fn show(&mut self, byte: u8) {
        let Rules { is_raw, maps_line_ends, tab_width, adds_returns, .. } = self.rules;
        match byte {
            _ if is_raw => {}
            b'\t' if tab_width > 0 => return (self.column % tab_width..tab_width).for_each(|_| self.show(b' ')),
            b'\n' if maps_line_ends && adds_returns => self.show(b'\r'),
            b'\n' | b'\r' => self.column = 0,
            BACKSPACE => self.column = self.column.saturating_sub(1),
            _ => self.column += usize::from(!byte.is_ascii_control() && !is_inside_character(byte)),
        }
        self.for_screen.push(byte);
    }

    fn insert(&mut self, key: u8) {
        let start = self.column;
        match key {
            _ if !self.rules.echoes => {}
            // Spelt out, so that a key cannot move the cursor or give the terminal an order.
            _ if key.is_ascii_control() && !self.rules.is_raw && !matches!(key, b'\n' | b'\t') => {
                [b'^', key ^ 0x40].into_iter().for_each(|byte| self.show(byte));
            }
            _ => self.show(key),
        }
        self.line.push((key, self.column.saturating_sub(start)));
    }

    fn erase_while(&mut self, is_wanted: impl Fn(u8) -> bool) {
        while self.line.last().is_some_and(|&(byte, _)| is_wanted(byte)) {
            self.erase_last();
        }
    }

    fn erase_last(&mut self) {
        let columns = self.line.pop().map_or(0, |(_, columns)| columns);
        [BACKSPACE, b' ', BACKSPACE].repeat(columns).into_iter().for_each(|byte| self.show(byte));
    }

    fn finish(&mut self, ending: Ending) {
        self.for_program.extend(self.line.drain(..).map(|(byte, _)| byte));
        self.ending = Some(ending);
    }
}

/// Whether it continues a character of UTF-8.
fn is_inside_character(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}
