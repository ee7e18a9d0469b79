//! Recognises the macro processor's own statements. Outside a macro, IF, SET and the rest are common labels.

use std::sync::LazyLock;

use crate::Options;
use crate::syntax::{Cursor, Operation, ShortNames, Words};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyword {
    Macro,
    Mend,
    Set,
    If,
    Else,
    /// It does not exist, and must not pass for a line to generate.
    ElseIf,
    Endif,
    While,
    Endw,
    Lcl,
    Gbl,
    Aif,
    Ago,
    Anop,
    Mexit,
    Mnote,
}

pub(super) const KEYWORDS: [(&str, Keyword); 17] = [
    ("MACRO", Keyword::Macro),
    ("MEND", Keyword::Mend),
    ("ENDM", Keyword::Mend),
    ("SET", Keyword::Set),
    ("IF", Keyword::If),
    ("ELSE", Keyword::Else),
    ("ELSEIF", Keyword::ElseIf),
    ("ENDIF", Keyword::Endif),
    ("WHILE", Keyword::While),
    ("ENDW", Keyword::Endw),
    ("LCL", Keyword::Lcl),
    ("GBL", Keyword::Gbl),
    ("AIF", Keyword::Aif),
    ("AGO", Keyword::Ago),
    ("ANOP", Keyword::Anop),
    ("MEXIT", Keyword::Mexit),
    ("MNOTE", Keyword::Mnote),
];

/// Where a line stands, which decides how readily a word is taken for a keyword.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Setting {
    File,
    /// In a file, inside IF or WHILE.
    FileBlock,
    Macro,
}

#[derive(Clone, Copy)]
pub(super) struct Control<'a> {
    pub(super) label: &'a str,
    pub(super) keyword: Keyword,
    pub(super) operand: &'a str,
}

impl<'a> Control<'a> {
    pub(super) fn of(line: &'a str, setting: Setting, options: &Options) -> Option<Control<'a>> {
        let words = Words::of(line);
        let is_foreign_comment = words.is_comment() && !words.first.starts_with(options.parameter_sign);
        if is_foreign_comment || options.starts_comment(words.first) {
            return None;
        }
        let first = keyword(words.first).filter(|_| !words.has_colon);
        let alone = first.filter(|&keyword| stands_alone(keyword, &words, setting, options));
        let alone = alone.map(|keyword| Control { label: &words.first[..0], keyword, operand: words.after_first });
        let labelled = || keyword(words.second).filter(|&keyword| follows_label(keyword, &words, setting, options));
        alone.or_else(|| labelled().map(|keyword| Control { label: words.first, keyword, operand: words.after_second }))
    }

    pub(super) fn is_else_if(&self) -> bool {
        let words = Words::of(self.operand);
        let has_condition = keyword(words.first) == Some(Keyword::If) && words.after_first.starts_with(['(', '&']);
        self.keyword == Keyword::ElseIf || self.keyword == Keyword::Else && has_condition
    }

    /// The sequencing symbol that an AIF or AGO names, with its dot.
    pub(super) fn target(&self) -> Option<&'a str> {
        let after_condition = match self.keyword {
            Keyword::Ago => self.operand,
            Keyword::Aif => self.operand[self.operand.find(')')?..].trim_start_matches(|c| c != '.'),
            _ => return None,
        };
        sequencing_symbol(after_condition)
    }
}

/// The `.NAME` that `text` starts with.
pub(super) fn sequencing_symbol(text: &str) -> Option<&str> {
    let start = Cursor::new(text);
    let mut cursor = start;
    (cursor.eat('.') && !cursor.name().is_empty()).then(|| cursor.since(start))
}

fn keyword(word: &str) -> Option<Keyword> {
    static BY_NAME: LazyLock<ShortNames<Keyword>> = LazyLock::new(|| ShortNames::new(KEYWORDS));
    BY_NAME.get(word)
}

fn stands_alone(keyword: Keyword, words: &Words, setting: Setting, options: &Options) -> bool {
    let is_label = || Operation::built_in(words.second).is_some();
    let operand = words.after_first;
    match keyword {
        Keyword::Macro => !is_label() || words.after_second.starts_with(options.parameter_sign),
        Keyword::Set => false,
        _ if setting == Setting::Macro => true,
        Keyword::Mend => words.second.is_empty(),
        Keyword::If | Keyword::ElseIf | Keyword::While => operand.starts_with(['(', '%', options.parameter_sign]),
        Keyword::Else | Keyword::Endif | Keyword::Endw => setting == Setting::FileBlock && !is_label(),
        Keyword::Lcl | Keyword::Gbl => operand.starts_with(options.parameter_sign),
        Keyword::Mnote => !is_label() && operand.contains(['\'', '"']),
        Keyword::Aif | Keyword::Ago | Keyword::Anop | Keyword::Mexit => false,
    }
}

fn follows_label(keyword: Keyword, words: &Words, setting: Setting, options: &Options) -> bool {
    let is_operation = Operation::built_in(words.first).is_some();
    let is_label = words.has_colon || words.first.starts_with('$') || !words.is_indented && !is_operation;
    match keyword {
        Keyword::Set => words.first.starts_with(options.parameter_sign),
        Keyword::Macro => !is_operation || !words.is_indented || words.after_second.starts_with(options.parameter_sign),
        _ => setting == Setting::Macro && is_label,
    }
}
