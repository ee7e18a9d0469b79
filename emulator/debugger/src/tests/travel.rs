//! Going back, going forwards again, changing the past, and replaying a recording.

use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use sicemu_machine::{Cycles, Engine, InterruptClass, Machine, Recording, Stop};

use super::guests::guest;
use super::{Sitting, State, check, debug};
use crate::front::lock;
use crate::history::Budget;

const ROOMY: Budget = Budget { least_gap: Cycles(300), ..Budget::USUAL };
/// About five snapshots.
const FEW_SNAPSHOTS: Budget = Budget { snapshots: 60_000, ..ROOMY };

fn engine() -> impl Strategy<Value = Engine> {
    select(&[Engine::Step, Engine::Blocks, Engine::Auto, Engine::Native][..])
}

fn budget() -> impl Strategy<Value = usize> {
    0..3_usize
}

fn set_budget(sitting: &mut Sitting, choice: usize) {
    sitting.debugger.history.set_budget([Budget::USUAL, ROOMY, FEW_SNAPSHOTS][choice]);
}

/// Forwards if positive.
fn moves() -> impl Strategy<Value = Vec<i64>> {
    vec(prop_oneof![3 => 1..900_i64, 1 => 1..4_i64, 2 => -600..0_i64, 1 => -4..0_i64], 2..14)
}

fn go(sitting: &mut Sitting, distance: i64) -> String {
    sitting.ask(&format!("{} {}", if distance > 0 { "step" } else { "back" }, distance.abs()))
}

fn is_lively(machine: &Machine) -> bool {
    let has_interrupts =
        [InterruptClass::Timer, InterruptClass::InputOutput].iter().all(|&class| machine.interrupts(class) > 1);
    has_interrupts && machine.cache().is_some_and(|cache| cache.writebacks > 1)
}

#[test]
fn n_steps_forward_and_k_back_equal_n_minus_k_forward() {
    let cases = (guest(false), engine(), budget(), vec(1..1500_u64, 1..5), 1..3000_u64);
    check(150, cases, [("lively", 8)], |(guest, engine, budget, strides, back)| {
        let ((steps, state), outcome) = debug(guest.machine(engine, None).0, |sitting| {
            set_budget(sitting, budget);
            strides.iter().for_each(|&stride| _ = go(sitting, stride as i64));
            let wanted = sitting.steps().saturating_sub(back);
            go(sitting, -(back as i64));
            (wanted, sitting.state())
        });
        let (direct, _) = debug(guest.machine(Engine::Step, None).0, |sitting| {
            sitting.ask(&format!("step {steps}"));
            sitting.state()
        });
        assert_eq!(state, direct);
        [is_lively(&outcome.machine)]
    });
}

#[test]
fn wandering_leaves_the_machine_and_its_devices_as_a_plain_run_does() {
    check(150, (guest(false), engine(), budget(), moves()), [("lively", 8)], |(guest, engine, budget, moves)| {
        const LIMIT: Option<u64> = Some(4000);
        let (machine, world) = guest.limited_machine(engine, None, LIMIT);
        let (_, outcome) = debug(machine, |sitting| {
            set_budget(sitting, budget);
            moves.iter().for_each(|&distance| _ = go(sitting, distance));
            sitting.ask_all(&["continue", "back 70"]);
        });
        let (mut plain, plain_world) = guest.limited_machine(Engine::Step, None, LIMIT);
        assert_eq!(outcome.stop, plain.run(None));
        assert_eq!(State::of_machine(&outcome.machine), State::of_machine(&plain));
        assert_eq!(*lock(&world), *lock(&plain_world));
        [is_lively(&plain)]
    });
}

/// Each place that is passed again must be as it was, and no device may notice.
fn wander(sitting: &mut Sitting, moves: &[i64], seen: &mut BTreeMap<u64, State>) -> bool {
    let mut has_returned = false;
    for &distance in moves {
        go(sitting, distance);
        let Some((&earlier, state)) = seen.range(..=sitting.steps()).next_back() else { continue };
        if earlier > sitting.debugger.history.start().steps() && sitting.debugger.debuggee.ending().is_none() {
            let distance = (sitting.steps() - earlier) as i64;
            go(sitting, -distance);
            assert_eq!(sitting.state(), *state, "at step {earlier}");
            go(sitting, distance);
            has_returned = true;
        }
        if sitting.debugger.debuggee.ending().is_none() {
            seen.insert(sitting.steps(), sitting.state());
        }
    }
    has_returned
}

#[test]
fn a_live_source_is_asked_once_and_its_past_repeats() {
    let kinds = [("revisited", 2), ("fed", 2), ("forgetful", 8)];
    check(
        200,
        (guest(true), engine(), budget(), moves(), any::<bool>()),
        kinds,
        |(guest, engine, budget, moves, is_tight)| {
            let (machine, world) = guest.machine(engine, None);
            let ([has_returned, has_forgotten], _) = debug(machine, |sitting| {
                set_budget(sitting, budget);
                if is_tight {
                    sitting.debugger.history.set_budget(Budget { log: 1500, ..ROOMY });
                }
                go(sitting, 50);
                let mut seen = BTreeMap::from([(sitting.steps(), sitting.state())]);
                let has_returned = wander(sitting, &moves, &mut seen);
                let (calls, furthest) = (lock(&world).clone(), seen.last_key_value().map_or(0, |(&steps, _)| steps));
                go(sitting, -1_000_000);
                let answer = go(sitting, (furthest.saturating_sub(sitting.steps()) as i64).max(0));
                assert!(!answer.contains("history"), "{answer}");
                let after = lock(&world).clone();
                assert_eq!((after.read, after.written, after.blocks), (calls.read, calls.written, calls.blocks));
                [has_returned, sitting.debugger.history.has_forgotten()]
            });
            let is_fed = lock(&world).read[5] > 3;
            [has_returned, is_fed, has_forgotten]
        },
    );
}

#[test]
fn a_change_in_the_past_loses_no_input_and_becomes_the_history() {
    let cases = (guest(false), engine(), budget(), 100..1500_i64, 1..100_i64, moves());
    check(150, cases, [("accepted", 4), ("refused", 15)], |(guest, engine, budget, forward, back, moves)| {
        const LIMIT: Option<u64> = Some(3000);
        let (machine, world) = guest.limited_machine(engine, None, LIMIT);
        let ((steps, is_accepted), outcome) = debug(machine, |sitting| {
            set_budget(sitting, budget);
            go(sitting, forward);
            go(sitting, -back);
            let (steps, before) = (sitting.steps(), sitting.state());
            let is_accepted = !sitting.ask("set LAPS = 1000").contains("error");
            assert_eq!(sitting.state() == before, !is_accepted);
            wander(sitting, &moves, &mut BTreeMap::from([(steps, sitting.state())]));
            sitting.ask("continue");
            (steps, is_accepted)
        });
        let (machine, direct_world) = guest.limited_machine(Engine::Step, None, LIMIT);
        let (_, direct) = debug(machine, |sitting| {
            sitting.ask_all(&[
                &format!("step {steps}"),
                if is_accepted { "set LAPS = 1000" } else { "print A" },
                "continue",
            ]);
        });
        assert_eq!(State::of_machine(&outcome.machine), State::of_machine(&direct.machine));
        for (all, direct) in lock(&world).written.iter().zip(&lock(&direct_world).written) {
            let shared = all.iter().zip(direct).take_while(|(one, other)| one == other).count();
            assert!(all.ends_with(&direct[shared..]) && all.len() >= direct.len(), "{all:?} lacks some of {direct:?}");
        }
        [is_accepted, !is_accepted]
    });
}

#[test]
fn a_replay_repeats_its_recording_in_any_engine_and_under_the_debugger() {
    let cases = (guest(true), [engine(), engine()], 200..4000_u64, prop::option::of(moves()), moves());
    check(120, cases, [("lively", 10), ("fed", 2)], |(guest, [first, second], limit, first_moves, moves)| {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("run.rec");
        let (mut machine, world) = guest.limited_machine(first, Some(Recording::Record(path.clone())), Some(limit));
        let (stop, machine): (Stop, _) = match first_moves {
            None => (machine.run(None), machine),
            Some(moves) => {
                let (_, outcome) = debug(machine, |sitting| {
                    sitting.ask("set SUM = 99");
                    moves.iter().for_each(|&distance| _ = go(sitting, distance));
                });
                (outcome.stop, outcome.machine)
            }
        };
        let replay = || guest.machine(second, Some(Recording::Replay(path.clone())));
        let (mut plain, plain_world) = replay();
        assert_eq!((plain.run(None), State::of_machine(&plain)), (stop.clone(), State::of_machine(&machine)));
        let (debugged, debugged_world) = replay();
        let (_, outcome) = debug(debugged, |sitting| {
            moves.iter().for_each(|&distance| _ = go(sitting, distance));
            sitting.ask("continue")
        });
        assert_eq!((outcome.stop, State::of_machine(&outcome.machine)), (stop, State::of_machine(&machine)));
        let world = lock(&world);
        for replayed in [plain_world, debugged_world].map(|world| lock(&world).clone()) {
            assert_eq!((replayed.read, &replayed.written, replayed.blocks), ([0; 16], &world.written, Vec::new()));
        }
        [is_lively(&machine), world.read[5] > 3]
    });
}
