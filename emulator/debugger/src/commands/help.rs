//! `help`.

use super::table::{COMMANDS, Command};
use super::{Outcome, find};
use crate::debugger::Debugger;

pub(super) const TOPICS: [(&str, &str); 3] = [("places", PLACES), ("expressions", EXPRESSIONS), ("keys", KEYS)];

const PLACES: &str = "\
In code, for break, until, list and edit:
  LOOP  LOOP+6      a label, and a distance
  12  main.asm:12   a line
  *1006  001006     an address in hex
In data, for watch, who, set and x:
  A  X  SW          a register; #A is a label called A
  TOTAL             all that the statement reserves
  TABLE[2]          an element: a byte, a word or a float, as it is declared
  BUFFER,X  @PTR    as in an instruction
  1030  1030:12     an address in hex, and a length in bytes";

const EXPRESSIONS: &str = "\
  A X L B S T F PC SW     a register; CC is '<', '=' or '>'
  cycles  instructions    how many there have been
  TOTAL                   the word at a label; the byte or the float, if it has only that
  #TOTAL                  its address
  TABLE[2]  BUFFER,X      an element
  @PTR  *0x1030           the word at an address
  26  0x1A  01A  X'1A'    a number; a 0 in front means hex
  'A'  C'EOF'  2.5
  + - * / %   & |   == != < <= > >=   && || !   ( )
Words have a sign, so 0xFFFFFF is -1.";

const KEYS: &str = "\
Tab completes, Up and Down recall commands, and Enter alone repeats a step.
Ctrl-C pauses the program, and Ctrl-D leaves.
In the full-screen view (--tui):
  F2  next pane       F3  zoom it      F4  reverse-continue
  F5  run or pause    F6  back         F7  step
  F8  next            F9  breakpoint   Esc the command line
  PgUp and PgDn scroll, and so do Up and Down in a pane.
  Keys go to the program while it runs and its pane is chosen.";

pub(super) fn help(debugger: &mut Debugger, word: &str) -> Outcome {
    let topic = TOPICS.iter().find(|(name, _)| word.len() > 2 && name.starts_with(&word.to_lowercase()));
    debugger.front.say(&match topic {
        Some((_, text)) => (*text).to_owned(),
        None if word.is_empty() => overview(),
        None => page(find(word)?),
    });
    Ok(())
}

fn overview() -> String {
    let line = |command: &Command| {
        let heading = command.heading.map(|heading| format!("{heading}\n")).unwrap_or_default();
        let first = command.usage.split(" [").next().filter(|start| start.len() <= 12).unwrap_or("[HOW]");
        format!("{heading}  {:21} {}\n", format!("{} {first}", command.name), command.summary)
    };
    COMMANDS.iter().map(line).collect::<String>()
        + "A command can be cut short, as s, n, c, b and p are. `help COMMAND` says more."
}

fn page(command: &Command) -> String {
    let aliases = (!command.aliases.is_empty()).then(|| format!("Also: {}", command.aliases.join(", ")));
    let places = command.usage.contains("PLACE").then(|| "`help places` shows what a place can be.".to_owned());
    let lines = [
        Some(format!("{}: {}", command.synopsis(), command.summary)),
        Some(command.details.to_owned()),
        places,
        aliases,
    ];
    lines.into_iter().flatten().filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}
