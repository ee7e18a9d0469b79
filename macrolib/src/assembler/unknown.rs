//! The errors for operations and symbols that are not known, each with the likeliest fix.

use sicemu_isa::{Opcode, Register, text};

use super::reporter::Reporter;
use super::symbols::Symbols;
use crate::macros;
use crate::mistake::Mistake;
use crate::source::LineId;
use crate::syntax::{self, Fields, Operation, Words};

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

/// Every short word is close to J, IF or OR.
const SHORTEST_MISSPELLING: usize = 3;
const LONGEST_OPERATION: usize = "SHIFTL".len();

pub(super) fn advice_for_foreign(word: &str) -> Option<&'static str> {
    let is_named = |(names, _): &&(&str, &str)| names.split(' ').any(|name| name.eq_ignore_ascii_case(word));
    FROM_OTHER_MACHINES.iter().find(is_named).map(|&(_, advice)| advice)
}

impl<'a> Reporter<'a> {
    pub(super) fn nearest_operation(&mut self, name: &str) -> Option<String> {
        let known = Operation::built_in_names().chain(self.macro_names.iter().map(String::as_str));
        let name = name.trim_start_matches('+');
        let near = self.messages.may_suggest().then(|| text::nearest(name, known)).flatten();
        near.filter(|near| name.len().max(near.len()) >= SHORTEST_MISSPELLING || near.eq_ignore_ascii_case(name))
            .map(str::to_owned)
    }

    /// With no operation to go by, the line's first two words may have been given the wrong fields.
    pub(super) fn unknown_operation(&mut self, line: LineId, fields: Fields<'a>) {
        let next = Words::of(fields.operand);
        let other = match fields.label {
            "" => Some(next.first).filter(|_| !next.second.is_empty()),
            label => Some(label).filter(|_| syntax::is_over(fields.operand) || fields.operand.starts_with(',')),
        };
        let is_statement_next = Operation::built_in(next.first).is_some_and(|found| found.accepts(next.after_first));
        let (name, help) = match () {
            _ if fields.operand.starts_with("= ") => (fields.name, Some(format!("write `{} EQU VALUE`", fields.name))),
            _ if is_statement_next && !fields.label.is_empty() => (fields.name, Some("a label is one word".to_owned())),
            _ if !self.options.built_in_library
                && self.messages.may_suggest()
                && macros::is_in_library(fields.name) =>
            {
                (fields.name, Some("the built-in library is turned off, so define this macro yourself".to_owned()))
            }
            _ if let Some(help) = advice_without_operand(fields.name).filter(|_| syntax::is_over(fields.operand)) => {
                (fields.name, Some(help))
            }
            _ => [fields.name]
                .into_iter()
                .chain(other)
                .find_map(|name| Some((name, Some(self.advice_for(name)?))))
                .unwrap_or((fields.name, None)),
        };
        let error = Mistake::error(name, format!("{name} is not an instruction, a directive or a macro"));
        let help = help.unwrap_or_else(|| "if the line is a comment, start it with a dot".to_owned());
        self.tell(line, with_odd_letter(error, name).help(help));
    }

    fn advice_for(&mut self, name: &str) -> Option<String> {
        if let Some(advice) = advice_for_foreign(name) {
            return Some(advice.to_owned());
        }
        Some(match self.nearest_operation(name)? {
            known if !known.eq_ignore_ascii_case(name.trim_start_matches('+')) => format!("did you mean {known}?"),
            _ if name.starts_with('+') => "a macro call cannot have a +".to_owned(),
            known if known == "SET" => "the variable before SET starts with &".to_owned(),
            _ => "it belongs to the macro processor; use it between MACRO and MEND".to_owned(),
        })
    }

    pub(super) fn undefined(&mut self, line: LineId, name: &'a str, symbols: &Symbols) {
        let may_suggest = self.messages.may_suggest();
        let near = may_suggest.then(|| text::nearest(name, symbols.names())).flatten();
        let is_own_label = |label: &str| label.starts_with('$') && label.get("$AA".len()..) == Some(name);
        let lacks_dollar = may_suggest && self.source.is_generated(line) && symbols.names().any(is_own_label);
        let is_hex = name.bytes().all(|byte| byte.is_ascii_hexdigit());
        let is_device = matches!(
            self.source.fields(line).operation,
            Some(Operation::Instruction(Opcode::TD | Opcode::RD | Opcode::WD))
        );
        let help = match (self.homes.get(name), name.strip_suffix('$'), near) {
            _ if lacks_dollar => format!("did you mean ${name}?"),
            (Some(home), ..) => {
                format!("it is in section {home}; write `EXTDEF {name}` there and `EXTREF {name}` here")
            }
            (_, Some(declaring_macro), _) => format!("put a line `{declaring_macro}` among the program's data"),
            _ if Register::from_name(name).is_some() => {
                format!("{name} is a register, and only RMO, ADDR and the rest of format 2 take one")
            }
            _ if is_hex && name.len() == 2 && is_device => format!("for a device, write =X'{name}'"),
            (.., Some(near)) => format!("did you mean {near}?"),
            _ if is_hex => format!("for a hex number, write 0x{name}"),
            _ => "define it with a label or EQU, or name it in EXTREF".to_owned(),
        };
        self.tell(line, with_odd_letter(Mistake::error(name, format!("{name} is not defined")), name).help(help));
    }
}

/// For a word with nothing after it: a misspelling of an operation that needs nothing, or one with its operand stuck on.
fn advice_without_operand(word: &str) -> Option<String> {
    if word.len() < SHORTEST_MISSPELLING || advice_for_foreign(word).is_some() {
        return None;
    }
    if text::nearest(word, ["RSUB"]).is_some() {
        return Some("did you mean RSUB?".to_owned());
    }
    let needs_operand = |name: &&str| {
        name.len() >= SHORTEST_MISSPELLING && Operation::built_in(name).is_some_and(|found| !found.accepts(""))
    };
    let name =
        (1..word.len().min(LONGEST_OPERATION + 1)).rev().filter_map(|end| word.get(..end)).find(needs_operand)?;
    Some(format!("if the operand is {0}, write `{name} {0}`", &word[name.len()..]))
}

/// A Cyrillic or Greek letter can look just like a Latin one.
fn with_odd_letter<'a>(error: Mistake<'a>, name: &str) -> Mistake<'a> {
    match name.chars().find(|letter| !letter.is_ascii()) {
        Some(letter) => error.note(format!("`{letter}` is U+{:04X}, which is not ASCII", u32::from(letter))),
        None => error,
    }
}
