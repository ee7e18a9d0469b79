//! The command language: a name, which may be cut short, and the rest of the line for the command to read.

mod completion;
mod data;
mod help;
mod info;
mod loading;
mod memory;
mod reversing;
mod running;
mod setting;
mod source;
mod stopping;
mod table;
mod telling;

use sicemu_isa::{Diagnostic, text};

pub(crate) use completion::Vocabulary;

use crate::debugger::Debugger;
use table::{COMMANDS, Command};

const LONGEST_LINE: usize = 4096;

/// After an error, nothing has changed.
type Outcome = Result<(), Diagnostic>;

pub(crate) fn run(debugger: &mut Debugger, line: &str) -> Outcome {
    let line = line.trim();
    if line.is_empty() || line.starts_with('#') {
        return Ok(());
    }
    debugger.repeated = None;
    if line.len() > LONGEST_LINE {
        return Err(Diagnostic::error(format!("the command is longer than the limit of {LONGEST_LINE} bytes")));
    }
    let (name, rest) = split(line);
    let command = find(name)?;
    let is_needed = command.usage.starts_with(|first: char| first != '[');
    if rest.is_empty() && is_needed || !rest.is_empty() && command.usage.is_empty() {
        let problem = if is_needed { "needs more" } else { "takes nothing more" };
        let usage = format!("write `{}`; `help {}` explains it", command.synopsis(), command.name);
        return Err(Diagnostic::error(format!("{} {problem}", command.name)).help(usage));
    }
    (command.run)(debugger, rest)?;
    debugger.repeated = command.repetition(line);
    Ok(())
}

fn split(line: &str) -> (&str, &str) {
    let (name, rest) =
        line.split_at(line.find(|character: char| character.is_whitespace() || character == '/').unwrap_or(line.len()));
    (name, rest.trim())
}

fn find(name: &str) -> Result<&'static Command, Diagnostic> {
    let lower = name.to_lowercase();
    let exact = COMMANDS.iter().find(|command| command.name == lower || command.aliases.contains(&&*lower));
    let longer: Vec<_> =
        COMMANDS.iter().filter(|command| command.name.starts_with(&lower) && !lower.is_empty()).collect();
    match (exact, &longer[..]) {
        (Some(command), _) | (None, &[command]) => Ok(command),
        (None, []) => {
            let error = Diagnostic::error(format!("there is no command `{name}`"));
            Err(error.suggest(name, COMMANDS.iter().map(|command| command.name)).help("`help` lists the commands"))
        }
        _ => {
            let names: Vec<_> = longer.iter().map(|command| command.name).collect();
            Err(Diagnostic::error(format!("`{name}` could be {}", names.join(" or "))).help("type more of it"))
        }
    }
}

/// `usual` if there is no text.
fn count(text: &str, usual: u64) -> Result<u64, Diagnostic> {
    if text.is_empty() {
        Ok(usual)
    } else {
        text::count(text).map_err(|expected| Diagnostic::error(format!("{expected}, not `{text}`")))
    }
}
