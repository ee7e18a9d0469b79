//! Points stop where single steps say that they should, in both directions and at full speed.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use sicemu_machine::{Cycles, Engine};

use super::guests::guest;
use super::{Sitting, check, debug};
use crate::history::Budget;

const LIMIT: Option<u64> = Some(1500);
const POINTS: [&str; 21] = [
    "break ADDED if A > 200 && SUM != 5",
    "break SAVE if 4 >= LAPS",
    "break INNER if KEY < 4",
    "break LOOP if X != TABLE[1]",
    "break ADDED",
    "break SAVE if LAPS % 3 == 0",
    "break TICK",
    "break SKIP",
    "watch SUM",
    "watch TABLE",
    "watch BUFFER[2]",
    "watch KEY",
    "watch S",
    "watch L",
    "rwatch SUM",
    "rwatch TABLE[1]",
    "awatch BUFFER",
    "catch device",
    "catch write 10",
    "catch channel",
    "catch interrupt",
];

/// The lines that tell of hits, until `command` comes to the end of the run or to its start.
fn hits(sitting: &mut Sitting, command: &str) -> Vec<String> {
    let mut hits = Vec::new();
    loop {
        let answer = sitting.ask(command);
        hits.extend(answer.lines().filter(|line| line.contains("point ")).map(str::to_owned));
        if answer.contains("start of the run") || command != "rc" && sitting.debugger.debuggee.ending().is_some() {
            return hits;
        }
    }
}

#[test]
fn continuing_and_reversing_meet_the_hits_that_single_steps_do() {
    check(150, (guest(false), vec(select(&POINTS[..]), 1..4)), [("hit often", 2)], |(guest, points)| {
        let run = |engine, commands: &[&str]| {
            let all = debug(guest.limited_machine(engine, None, LIMIT).0, |sitting| {
                sitting.debugger.history.set_budget(Budget { least_gap: Cycles(2000), ..Budget::USUAL });
                points.iter().for_each(|point| assert!(!sitting.ask(point).contains("error")));
                commands.iter().map(|command| hits(sitting, command)).collect::<Vec<_>>()
            });
            all.0
        };
        let stepped = run(Engine::Step, &["step"]).remove(0);
        let [first, mut reversed, again] = run(Engine::Auto, &["continue", "rc", "continue"]).try_into().unwrap();
        assert_eq!((&first, &again), (&stepped, &stepped));
        // Hits of one moment keep their order in both directions.
        let mut sorted = stepped.clone();
        sorted.sort();
        reversed.sort();
        assert_eq!(reversed, sorted);
        [stepped.len() > 10]
    });
}

#[test]
fn who_names_the_last_step_that_changed_a_place_or_a_later_one() {
    let places = select(&["SUM", "TABLE[1]", "BUFFER[2]", "LAST", "A", "X", "L", "S", "CC"][..]);
    check(120, (guest(false), places, 50..700_u64), [("written", 2)], |(guest, place, steps)| {
        let (is_written, _) = debug(guest.machine(Engine::Auto, None).0, |sitting| {
            sitting.debugger.history.set_budget(Budget { least_gap: Cycles(200), ..Budget::USUAL });
            let (mut value, mut changed_by) = (sitting.ask(&format!("print {place} + 0")), None);
            while sitting.steps() < steps && sitting.debugger.debuggee.ending().is_none() {
                let before = sitting.steps();
                sitting.ask("step");
                let now = sitting.ask(&format!("print {place} + 0"));
                changed_by = if std::mem::replace(&mut value, now) == value { changed_by } else { Some(before) };
            }
            let (state, answer) = (sitting.state(), sitting.ask(&format!("who {place}")));
            assert_eq!(sitting.state(), state);
            let distance = answer.split("`back ").nth(1).and_then(|rest| rest.split('`').next()?.parse::<u64>().ok());
            let found = distance
                .or(answer.contains("since the last instruction").then_some(0))
                .map(|distance| sitting.steps() - distance);
            assert!(found >= changed_by, "{answer} but it changed at step {changed_by:?}");
            if let Some(writer) = answer.split("written by ").nth(1).filter(|writer| writer.starts_with('0')) {
                sitting.ask(&format!("back {}", distance.unwrap()));
                assert_eq!(sitting.debugger.debuggee.registers().pc().to_string(), writer[..6]);
            }
            changed_by.is_some()
        });
        [is_written]
    });
}

#[test]
fn next_and_finish_end_where_single_steps_come_back_to_their_level() {
    let approaches = select(&["print A", "until ADDED", "until OUTER+3", "until TICK+3"][..]);
    check(
        150,
        (guest(false), 20..600_u64, approaches, any::<bool>()),
        [("over a call", 4)],
        |(guest, start, approach, is_finish)| {
            let (has_skipped, _) = debug(guest.limited_machine(Engine::Auto, None, Some(3000)).0, |sitting| {
                sitting.ask_all(&[&format!("step {start}"), "view code", approach]);
                let depth = |sitting: &Sitting| sitting.debugger.debuggee.calls().frames().len();
                let (start, level) = (sitting.steps(), depth(sitting).checked_sub(is_finish.into()));
                let Some(level) = level.filter(|_| sitting.debugger.debuggee.ending().is_none()) else { return false };
                sitting.ask("step");
                while depth(sitting) > level && sitting.debugger.debuggee.ending().is_none() {
                    sitting.ask("step");
                }
                let (expected, distance) = (sitting.state(), sitting.steps() - start);
                sitting.ask(&format!("back {distance}"));
                sitting.ask(if is_finish { "finish" } else { "next" });
                assert_eq!(sitting.state(), expected);
                distance > 1
            });
            [has_skipped]
        },
    );
}

#[test]
fn reverse_next_undoes_next() {
    let approaches = select(&["print A", "until OUTER+3", "until TICK+3", "until SERVE; back", "until SKIP; back"][..]);
    check(250, (guest(false), 20..600_u64, approaches), [("over a call", 5)], |(guest, start, approach)| {
        let (distance, _) = debug(guest.limited_machine(Engine::Auto, None, Some(3000)).0, |sitting| {
            sitting.ask_all(&[&format!("step {start}"), "view code"]);
            sitting.ask_all(&approach.split("; ").collect::<Vec<_>>());
            let depth = |sitting: &Sitting| sitting.debugger.debuggee.calls().frames().len();
            let (steps, state, level) = (sitting.steps(), sitting.state(), depth(sitting));
            let pc = sitting.debugger.debuggee.registers().pc();
            let opcode = sitting.debugger.debuggee.instruction_at(pc).map(|next| next.opcode().mnemonic());
            sitting.ask("next");
            let distance = sitting.steps() - steps;
            // From a caller, going back takes in the whole call.
            if depth(sitting) < level || sitting.debugger.debuggee.ending().is_some() {
                return 0;
            }
            let is_transfer = matches!(opcode, Some("RD" | "WD"));
            assert!(!is_transfer || sitting.debugger.debuggee.registers().pc() != pc);
            sitting.ask("reverse-next");
            // One that was interrupted while it waited goes back to its last attempt.
            if is_transfer && sitting.steps() > steps {
                assert_eq!(sitting.debugger.debuggee.registers().pc(), pc);
            } else {
                assert_eq!(sitting.state(), state);
            }
            distance
        });
        [distance > 1]
    });
}
