//! Properties of the core, on generated programs with channels, disks, interrupts and a live source.

mod commands;
mod guests;
mod points;
mod travel;

use std::cell::Cell;
use std::sync::{Arc, Mutex};

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use sicemu_machine::debugging::Debuggee;
use sicemu_machine::{Machine, Observer};

use crate::debugger::Debugger;
use crate::front::{Front, lock};
use crate::{Options, Outcome, Workshop, show};

#[derive(Default)]
struct Ears(Mutex<String>);

impl Front for Ears {
    fn say(&self, text: &str) {
        *lock(&self.0) += &format!("{text}\n");
    }

    fn complain(&self, text: &str) {
        self.say(text);
    }

    fn show(&self, _: &Debugger, _: bool) {}

    fn lend_terminal(&self, _: &mut dyn FnMut()) {}

    fn restart(&self) {}
}

struct NoSource;

impl Workshop for NoSource {
    fn load(&mut self) -> (Option<Machine>, String) {
        (None, String::new())
    }

    fn observer(&mut self) -> Option<&mut dyn Observer> {
        None
    }
}

struct Sitting<'a> {
    debugger: Debugger<'a>,
    ears: Arc<Ears>,
}

impl Sitting<'_> {
    /// Gives the answer.
    fn ask(&mut self, command: &str) -> String {
        self.debugger.obey(command);
        std::mem::take(&mut lock(&self.ears.0))
    }

    fn ask_all(&mut self, commands: &[&str]) {
        commands.iter().for_each(|command| _ = self.ask(command));
    }

    fn steps(&self) -> u64 {
        self.debugger.debuggee.steps()
    }

    fn state(&self) -> State {
        State::of(&self.debugger.debuggee)
    }
}

fn debug<T>(machine: Machine, action: impl FnOnce(&mut Sitting) -> T) -> (T, Outcome) {
    let (mut workshop, options, ears) = (NoSource, Options::default(), Arc::<Ears>::default());
    let debugger = Debugger::new(machine, (&mut workshop, &options), ears.clone(), Arc::default());
    let mut sitting = Sitting { debugger, ears };
    (action(&mut sitting), sitting.debugger.close(true))
}

/// All that a user can see of a machine.
#[derive(Clone, Debug, PartialEq)]
struct State {
    figures: String,
    views: Vec<String>,
    /// The generated programs keep below this.
    memory: String,
}

impl State {
    fn of(debuggee: &Debuggee) -> State {
        let topics = [show::devices, show::channels, show::interrupts, show::cache];
        let views = topics.iter().flat_map(|topic| topic(debuggee)).chain([show::backtrace(usize::MAX, debuggee)]);
        State { views: views.collect(), ..State::of_machine(debuggee) }
    }

    fn of_machine(machine: &Machine) -> State {
        let io = (machine.devices().collect::<Vec<_>>(), machine.channels().collect::<Vec<_>>(), machine.cache());
        let figures =
            format!("{:?}", (machine.instructions(), machine.cycles(), machine.cpu_time(), machine.registers(), io));
        State { figures, views: Vec::new(), memory: sicemu_isa::Hex(&machine.memory()[..0x2000]).to_string() }
    }
}

/// `run` says which kinds a case was of. Each of `kinds` is a name, and that at least one case in so many is such.
fn check<S: Strategy, const N: usize>(
    cases: u32,
    strategy: S,
    kinds: [(&str, u32); N],
    run: impl Fn(S::Value) -> [bool; N],
) {
    let config = Config { failure_persistence: None, max_shrink_iters: 300, ..Config::default() };
    let is_search = std::env::var_os("PROPTEST_CASES").is_some();
    let mut runner =
        TestRunner::new(if is_search { config } else { Config { cases, rng_seed: RngSeed::Fixed(1), ..config } });
    let counts = [const { Cell::new(0) }; N];
    let outcome = runner.run(&strategy, |case| {
        counts.iter().zip(run(case)).for_each(|(count, is_such)| count.set(count.get() + u32::from(is_such)));
        Ok(())
    });
    outcome.unwrap();
    for (count, (name, rarity)) in counts.iter().zip(kinds) {
        assert!(count.get() >= runner.config().cases / rarity, "only {} cases were {name}", count.get());
    }
}
