//! What the machine's tests share.
#![allow(dead_code, unreachable_pub, reason = "each test file uses a part")]

use std::ffi::OsStr;
use std::sync::{Arc, Mutex};

use proptest::test_runner::{Config as ProptestConfig, RngSeed};
use sicemu_driver_api::Driver;
use sicemu_machine::{Config, DeviceSpec, Engine, Machine, Program, Stop};
use sicemu_macrolib::{ObjectModule, Options};

pub const ENGINES: [Engine; 3] = [Engine::Step, Engine::Blocks, Engine::Native];

pub fn seeded(cases: u32) -> ProptestConfig {
    let default = ProptestConfig::default();
    match std::env::var_os("PROPTEST_CASES") {
        Some(_) => ProptestConfig { failure_persistence: None, ..default },
        None => ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..default },
    }
}

pub fn device(text: &str, extra_drivers: &[Driver]) -> DeviceSpec {
    DeviceSpec::parse(OsStr::new(text), &[&sicemu_drivers::all(), extra_drivers].concat()).unwrap()
}

#[track_caller]
pub fn assemble(source: &str, options: &Options) -> Vec<ObjectModule> {
    sicemu_macrolib::assemble("p.asm".as_ref(), source, options).unwrap_or_else(|errors| panic!("{errors}")).modules
}

pub fn link(source: &str) -> Program {
    Program::link(assemble(source, &Options::default()), None).unwrap()
}

/// `;` separates statements, and a label follows it without a space.
pub fn link_line(source: &str) -> Program {
    link(&source.replace(';', "\n"))
}

pub struct Run {
    pub machine: Machine,
    pub stop: Stop,
    /// Notices, and then the explanation of the stop.
    pub messages: String,
}

pub fn run(program: &Program, config: &Config, engine: Engine) -> Run {
    let mut config = config.clone();
    config.engine = engine;
    let mut machine = Machine::new(program.clone(), config).unwrap();
    let notices = Arc::new(Mutex::new(String::new()));
    let sink = notices.clone();
    machine.on_notice(move |notice| *sink.lock().unwrap() += &format!("{notice}\n"));
    let stop = machine.run(None);
    let messages = notices.lock().unwrap().clone() + &machine.explain(&stop).map(|m| m.to_string()).unwrap_or_default();
    Run { machine, stop, messages }
}
