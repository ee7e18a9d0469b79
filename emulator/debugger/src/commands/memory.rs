//! `x`.

use sicemu_isa::{Address, Instruction, Word};
use sicemu_machine::debugging::Debuggee;

use super::{Outcome, count};
use crate::debugger::Debugger;
use crate::expression::bytes_at;
use crate::program::{Variable, disassembly, length};
use crate::show;

const ROW_BYTES: usize = 16;
const USUAL_BYTES: usize = 4 * ROW_BYTES;
const LONGEST_USUAL: usize = 4 * USUAL_BYTES;
const USUAL_ELEMENTS: u64 = 8;

/// `[/COUNT[LETTERS]] [PLACE] [LENGTH]`, with gdb's letters.
pub(super) fn examine(debugger: &mut Debugger, text: &str) -> Outcome {
    let (format, text) =
        text.strip_prefix('/').map_or(("", text), |rest| rest.split_once(char::is_whitespace).unwrap_or((rest, "")));
    let (digits, letters) = format.split_at(format.find(char::is_alphabetic).unwrap_or(format.len()));
    let is_length = |(place, length): &(&str, &str)| {
        length.bytes().all(|byte| byte.is_ascii_digit())
            && place.trim_end().ends_with(|last: char| last.is_alphanumeric() || "])".contains(last))
    };
    let (place, digits) = text.trim().rsplit_once(' ').filter(is_length).unwrap_or((text.trim(), digits));
    let debuggee = &debugger.debuggee;
    let (start, whole) = match place {
        "" => (debugger.examined.map_or(debuggee.program().extent().start, |(_, end)| end), 0),
        _ => debugger.scope().variable(place).map(|Variable { bytes, .. }| (bytes.start, length(&bytes)))?,
    };
    bytes_at(start, 1, debuggee).map_err(|error| *error)?;
    let usual = if place.contains(':') { whole } else { whole.clamp(USUAL_BYTES, LONGEST_USUAL) };
    let (lines, shown) = match letters {
        _ if letters.contains('i') => instructions(start, count(digits, USUAL_ELEMENTS)? as usize, debuggee),
        _ if letters.contains('s') => string(start, debuggee),
        _ if letters.contains(['w', 'd']) && !letters.contains('b') => {
            words(start, count(digits, USUAL_ELEMENTS)? as usize, debuggee)
        }
        _ => bytes(start, count(digits, usual as u64)? as usize, debuggee),
    };
    debugger.front.say(&lines.join("\n"));
    debugger.examined = Some((start, start.after(shown)));
    Ok(())
}

/// The lines, and how many bytes they cover.
type Shown = (Vec<String>, usize);

fn bytes(start: Address, count: usize, debuggee: &Debuggee) -> Shown {
    let rest = &debuggee.memory()[start.index()..];
    let line = |(index, row)| sicemu_isa::dump_row(start.after(index * ROW_BYTES), row, ROW_BYTES);
    (rest[..rest.len().min(count)].chunks(ROW_BYTES).enumerate().map(line).collect(), rest.len().min(count))
}

fn words(start: Address, count: usize, debuggee: &Debuggee) -> Shown {
    let words = debuggee.memory()[start.index()..].chunks_exact(Word::BYTES).take(count);
    let line = |(index, word)| format!("{}  {}", start.after(index * Word::BYTES), show::value(word, debuggee));
    (words.clone().enumerate().map(line).collect(), words.len() * Word::BYTES)
}

/// Up to a 00.
fn string(start: Address, debuggee: &Debuggee) -> Shown {
    let rest = &debuggee.memory()[start.index()..];
    let text = &rest[..rest.iter().take(LONGEST_USUAL).take_while(|&&byte| byte != 0).count()];
    (vec![format!("{start}  {}", show::quoted(text))], text.len() + usize::from(text.len() < LONGEST_USUAL))
}

fn instructions(start: Address, count: usize, debuggee: &Debuggee) -> Shown {
    let length = |at: Address| debuggee.instruction_at(at).map_or(1, Instruction::length);
    let starts = std::iter::successors(Some(start), |&at| Some(at.after(length(at))));
    let starts = starts.take_while(|at| at.index() < debuggee.memory().len()).take(count);
    (starts.clone().map(|at| format!("{at}  {}", disassembly(at, debuggee))).collect(), starts.map(length).sum())
}
