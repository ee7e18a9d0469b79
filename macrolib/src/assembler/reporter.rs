//! What every step needs in order to complain.

use std::collections::HashMap;

use sicemu_isa::{Diagnostic, Dialect};

use crate::Options;
use crate::messages::Messages;
use crate::mistake::Mistake;
use crate::source::{LineId, Source};

/// With the T records, the object file then stays small enough to be read.
const MAX_MODIFICATION_MIB: usize = 8;

pub(super) struct Reporter<'a> {
    pub(super) source: &'a Source,
    pub(super) options: &'a Options,
    pub(super) messages: Messages,
    pub(super) macro_names: Vec<String>,
    /// In a program of several sections, one that defines each name.
    pub(super) homes: HashMap<&'a str, &'a str>,
    modification_bytes: usize,
}

impl<'a> Reporter<'a> {
    pub(super) fn new(source: &'a Source, options: &'a Options, messages: Messages, macro_names: Vec<String>) -> Self {
        Reporter { source, options, messages, macro_names, homes: HashMap::new(), modification_bytes: 0 }
    }

    /// Counts so many M records for `symbol`. False once there are too many.
    pub(super) fn make_room_for_records(&mut self, count: usize, symbol: Option<&str>, line: LineId) -> bool {
        let has_room = |bytes| bytes <= MAX_MODIFICATION_MIB << 20;
        let had_room = has_room(self.modification_bytes);
        let bytes = count.saturating_mul("M00000006+\n".len() + symbol.map_or(0, str::len));
        self.modification_bytes = self.modification_bytes.saturating_add(bytes);
        if had_room && !has_room(self.modification_bytes) {
            let error = Diagnostic::error(format!("the M records pass the limit of {MAX_MODIFICATION_MIB} MiB"));
            self.messages.add_last(self.source, line, error.help("store fewer addresses, or split the program"));
        }
        has_room(self.modification_bytes)
    }

    pub(super) fn tell(&mut self, line: LineId, mistake: Mistake) {
        self.messages.add(self.source, line, mistake);
    }

    pub(super) fn is_sictools(&self) -> bool {
        self.options.dialect == Dialect::SicTools
    }

    /// Whether `line` gets SicTools' very bytes, oddities included. That tool has no macros, so their lines do not.
    pub(super) fn follows_sictools(&self, line: LineId) -> bool {
        self.is_sictools() && !self.source.is_generated(line)
    }
}
