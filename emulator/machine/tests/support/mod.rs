//! What the machine's tests share.
#![allow(dead_code, unreachable_pub, reason = "each test file uses a part")]

pub mod assembler;

use std::ffi::OsStr;
use std::sync::{Arc, Mutex};

use proptest::test_runner::{Config as ProptestConfig, RngSeed};
use sicemu_driver_api::Driver;
use sicemu_isa::object::Section;
use sicemu_machine::{Config, DeviceSpec, Engine, Machine, Program, Stop};

pub const ENGINES: [Engine; 2] = [Engine::Step, Engine::Blocks];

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

pub struct Run {
    pub machine: Machine,
    pub stop: Stop,
    /// Notices, and then the explanation of the stop.
    pub messages: String,
}

pub fn run(section: &Section, config: &Config, engine: Engine) -> Run {
    let mut config = config.clone();
    config.engine = engine;
    let mut machine = Machine::new(Program::link(std::slice::from_ref(section), None).unwrap(), config).unwrap();
    let notices = Arc::new(Mutex::new(String::new()));
    let sink = notices.clone();
    machine.on_notice(move |notice| *sink.lock().unwrap() += &format!("{notice}\n"));
    let stop = machine.run(None);
    let messages = notices.lock().unwrap().clone() + &machine.explain(&stop).map(|m| m.to_string()).unwrap_or_default();
    Run { machine, stop, messages }
}
