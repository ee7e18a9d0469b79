//! No line makes the debugger panic, and one that is refused changes nothing.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use sicemu_machine::Engine;

use super::guests::guest;
use super::{check, debug};
use crate::commands::Vocabulary;

const NAMES: &str = "step next finish continue until trace back rc rn rf who break tbreak watch rwatch awatch catch condition delete \
    clear disable enable print display undisplay set x x/3w x/2i list disassemble view backtrace info reload help b p é";
const WORDS: &str = "A X F PC SW CC $A cycles SUM TABLE BUFFER LOOP TICK nothing if 0 1 2 12 007 1000 0FFFFF FFFFFF 0x7FFFFFFFFFFFFFFF \
    99999999999999999999 2.5 1e400 p.asm:12 p.asm:0 p.asm:9999 q.asm:1 : :3 :99999999 + - * / % # @ ( ) [ ] , = == && ! ' 'A' \
    C'text' X'FF' \" é \u{1B} device read channel interrupt timer registers symbols calls expanded code";

fn line() -> impl Strategy<Value = String> {
    let [names, words] = [NAMES, WORDS].map(|text| select(text.split_whitespace().collect::<Vec<_>>()));
    (names, vec((words, select(&["", " ", " "][..])), 0..5))
        .prop_map(|(name, words)| words.into_iter().fold(format!("{name} "), |line, (word, gap)| line + word + gap))
}

#[test]
fn any_line_is_obeyed_or_refused_without_effect() {
    check(150, (guest(false), vec(line(), 60)), [("mixed", 2)], |(guest, lines)| {
        let (refusals, _) = debug(guest.limited_machine(Engine::Auto, None, Some(600)).0, |sitting| {
            let vocabulary = Vocabulary::of(&sitting.debugger.knowledge);
            let mut is_refused = |line: &str| {
                assert!(line.is_char_boundary(vocabulary.complete(line).0));
                let before = (sitting.state(), sitting.ask("info breakpoints"));
                let answer = sitting.ask(line);
                assert!(!answer.contains(|character: char| character.is_control() && character != '\n'), "{answer:?}");
                let is_refused = answer.starts_with("error")
                    && !answer.contains("stopped at the limit")
                    && !answer.contains("registers:");
                if is_refused {
                    assert_eq!((sitting.state(), sitting.ask("info breakpoints")), before, "{line}: {answer}");
                }
                is_refused
            };
            lines.iter().filter(|line| is_refused(line)).count()
        });
        [(5..55).contains(&refusals)]
    });
}
