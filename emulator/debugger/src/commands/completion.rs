//! What Tab can add to a line.

use std::sync::Arc;

use sicemu_isa::Register;

use super::table::COMMANDS;
use super::{find, help, split};
use crate::program::Knowledge;

/// The program's names. It is cheap to clone.
#[derive(Clone, Default)]
pub(crate) struct Vocabulary(Arc<[String]>);

impl Vocabulary {
    pub(crate) fn of(knowledge: &Knowledge) -> Vocabulary {
        let symbols = knowledge.symbols.all().map(|(name, _)| name.to_owned());
        let files = knowledge.sources.files().filter(|file| !file.is_built_in).map(|file| format!("{}:", file.name));
        let built_in = Register::ALL
            .map(|register| register.to_string())
            .into_iter()
            .chain(["cycles".into(), "instructions".into()]);
        Vocabulary(symbols.chain(files).chain(built_in).filter(|name| !name.contains(char::is_control)).collect())
    }

    /// Where the last word of `line` starts, and what it could become.
    pub(crate) fn complete(&self, line: &str) -> (usize, Vec<String>) {
        let (name, commands) = (split(line.trim_start()).0, || COMMANDS.iter().map(|command| command.name));
        let is_first = line.trim_start() == name;
        let is_in_word =
            |character: char| character.is_alphanumeric() || "_$./".contains(character) || is_first && character == '-';
        let start = line.trim_end_matches(is_in_word).len();
        let words: Vec<&str> = match find(name) {
            _ if is_first => commands().collect(),
            Ok(command) if command.name == "help" => commands().chain(help::TOPICS.map(|(topic, _)| topic)).collect(),
            Ok(command) if !command.words.is_empty() && !line.contains(" if ") => command.words.to_vec(),
            Ok(command) if !command.usage.is_empty() => self.0.iter().map(String::as_str).collect(),
            _ => Vec::new(),
        };
        let typed = line[start..].to_lowercase();
        let mut found: Vec<_> =
            words.into_iter().filter(|word| word.to_lowercase().starts_with(&typed)).map(str::to_owned).collect();
        found.sort();
        found.dedup();
        if let [only] = &mut found[..]
            && is_first
        {
            only.push(' ');
        }
        (start, found)
    }
}
