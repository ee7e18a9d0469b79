//! What every step needs in order to complain, and the messages for names that are not known.

use std::collections::HashMap;

use sicemu_isa::{Dialect, Register, text};

use super::symbols::Symbols;
use crate::Options;
use crate::messages::{Messages, Mistake};
use crate::source::{LineId, Source};
use crate::syntax::{self, Fields, Operation};

/// Mnemonics that students bring along, and what to write instead.
const FROM_OTHER_MACHINES: [(&str, &str); 10] = [
    ("JMP JUMP GOTO BR", "a jump is J"),
    ("JE JZ BEQ", "after COMP, a jump if equal is JEQ"),
    ("JNE JNZ JNEQ BNE JLE JGE", "there are only JEQ, JLT and JGT; use two of them"),
    ("CMP", "a comparison is COMP, or COMPR for two registers"),
    ("MOV MOVE", "RMO copies a register; LDA and STA move data to and from memory"),
    ("RET", "a return is RSUB"),
    ("HLT HALT STOP", "a program halts by jumping to itself: `HALT J HALT`"),
    ("INC DEC", "write ADD #1 or SUB #1; TIX adds 1 to X"),
    ("DB DW DC", "data are declared with BYTE and WORD"),
    ("DS", "space is reserved with RESB and RESW"),
];

pub(super) struct Reporter<'a> {
    pub(super) source: &'a Source,
    pub(super) options: &'a Options,
    pub(super) messages: Messages,
    macro_names: Vec<String>,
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

    pub(super) fn nearest_operation(&mut self, name: &str) -> Option<String> {
        let known = Operation::built_in_names().chain(self.macro_names.iter().map(String::as_str));
        let name = Some(name.trim_start_matches('+')).filter(|_| self.messages.may_suggest())?;
        text::nearest(name, known).map(str::to_owned)
    }

    /// With no operation to go by, the line's first two words may have been given the wrong fields.
    pub(super) fn unknown_operation(&mut self, line: LineId, fields: Fields<'a>) {
        let is_named = |(names, _): &&(&str, &str)| names.split(' ').any(|name| name.eq_ignore_ascii_case(fields.name));
        let error = |name| Mistake::error(name, format!("{name} is not an instruction, a directive or a macro"));
        if let Some((_, advice)) = FROM_OTHER_MACHINES.iter().find(is_named) {
            return self.tell(line, error(fields.name).help(*advice));
        }
        let mut guess = self.nearest_operation(fields.name).map(|known| (fields.name, known));
        let other = match fields.label {
            "" => Some(syntax::Words::of(fields.operand)).filter(|words| !words.second.is_empty()).map(|w| w.first),
            label => Some(label).filter(|_| syntax::is_over(fields.operand) || fields.operand.starts_with(',')),
        };
        if let Some(other) = other.filter(|_| guess.is_none()) {
            guess = self.nearest_operation(other).map(|known| (other, known));
        }
        let name = guess.as_ref().map_or(fields.name, |(name, _)| name);
        let help = match guess {
            Some((_, known)) if !known.eq_ignore_ascii_case(name.trim_start_matches('+')) => {
                format!("did you mean {known}?")
            }
            Some(_) if name.starts_with('+') => "a macro call cannot have a +".to_owned(),
            Some((_, known)) if known == "SET" => "the variable before SET starts with &".to_owned(),
            Some(_) => "it belongs to the macro processor; use it between MACRO and MEND".to_owned(),
            None => "if the line is a comment, start it with a dot".to_owned(),
        };
        self.tell(line, error(name).help(help));
    }

    pub(super) fn undefined(&mut self, line: LineId, name: &'a str, symbols: &Symbols) {
        let error = Mistake::error(name, format!("{name} is not defined"));
        let is_hex = name.bytes().all(|byte| byte.is_ascii_hexdigit());
        let near = self.messages.may_suggest().then(|| text::nearest(name, symbols.names())).flatten();
        let help = match (self.homes.get(name), name.strip_suffix('$'), near) {
            (Some(home), ..) => {
                format!("it is in section {home}; write `EXTDEF {name}` there and `EXTREF {name}` here")
            }
            (_, Some(declaring_macro), _) => format!("put a line `{declaring_macro}` among the program's data"),
            _ if Register::from_name(name).is_some() => {
                format!("{name} is a register, and only RMO, ADDR and the rest of format 2 take one")
            }
            _ if is_hex && name.len() == 2 && near.is_none() => format!("for a device, write =X'{name}'"),
            (.., Some(near)) => format!("did you mean {near}?"),
            _ if is_hex => format!("for a hex number, write 0x{name}"),
            _ => "define it with a label or EQU, or name it in EXTREF".to_owned(),
        };
        self.tell(line, error.help(help));
    }
}
