//! What every step needs in order to complain.

use std::collections::HashMap;

use sicemu_isa::Dialect;

use crate::Options;
use crate::messages::Messages;
use crate::mistake::Mistake;
use crate::source::{LineId, Source};

pub(super) struct Reporter<'a> {
    pub(super) source: &'a Source,
    pub(super) options: &'a Options,
    pub(super) messages: Messages,
    pub(super) macro_names: Vec<String>,
    /// In a program of several sections, one that defines each name.
    pub(super) homes: HashMap<&'a str, &'a str>,
}

impl<'a> Reporter<'a> {
    pub(super) fn new(source: &'a Source, options: &'a Options, messages: Messages, macro_names: Vec<String>) -> Self {
        Reporter { source, options, messages, macro_names, homes: HashMap::new() }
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
