//! Runs every case in `guests/*.asm` on every engine. To add a test, add a case or a file.
//!
//! ```text
//! . case: what it shows
//! . with: strict sic sictools max-cycles=N max-instructions=N max-output=N buffers=N fifo F1=SPEC
//! . expect: stop=halt code=4 cycles=8 instructions=2 A=00002A LABEL=HEX 02F9=HEX
//! . expect: F1.polls=3 cpu.idle=0 cache.hits=1 timer.taken=2
//! . says: part of a message
//! ```
//!
//! `stop=halt` and no messages are expected unless the case says otherwise. The machine gets only the object code,
//! unless `with` has `source`. Under `sic` it is plain SIC code, unless `with` has `xe-code`.

mod support;

use std::fs;
use std::path::Path;

use sicemu_isa::{Address, Dialect, Hex, Model, Register};
use sicemu_machine::{CachePolicy, Config, Cycles, InterruptClass, Machine, Program, Stop};
use sicemu_macrolib::{Options, SourceMap};
use support::{ENGINES, Run};

#[test]
fn guest_programs() {
    let mut failures = Vec::new();
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/guests").read_dir().unwrap() {
        let path = entry.unwrap().path();
        let text = fs::read_to_string(&path).unwrap();
        assert!(text.starts_with(". case: "), "{path:?} has no case");
        for (name, case) in text.split(". case: ").skip(1).map(|case| case.split_once('\n').unwrap()) {
            failures.extend(check(case).into_iter().map(|failure| format!("{name}: {failure}")));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

fn check(case: &str) -> Vec<String> {
    let lines = |prefix: &'static str| case.lines().filter_map(move |line| line.strip_prefix(prefix));
    let words = |prefix| lines(prefix).flat_map(str::split_whitespace);
    let mut expected: Vec<_> = words(". expect:").map(|word| word.split_once('=').unwrap()).collect();
    assert!(!expected.is_empty(), "no expectation in\n{case}");
    if expected.iter().all(|(key, _)| *key != "stop") {
        expected.push(("stop", "halt"));
    }
    let config = config(words(". with:").filter(|word| !matches!(*word, "source" | "xe-code")));
    let mut options = Options::default();
    options.model = if words(". with:").any(|word| word == "xe-code") { Model::Xe } else { config.model };
    let modules = support::assemble(case, &options);
    let with_source = Program::link(modules.clone(), None).unwrap();
    let program = match words(". with:").any(|word| word == "source") {
        true => with_source.clone(),
        false => Program::link(modules.into_iter().map(|module| module.section), None).unwrap(),
    };
    let mut failures = Vec::new();
    for engine in ENGINES {
        let run = support::run(&program, &config, engine);
        for &(key, wanted) in &expected {
            let got = observe(&run, with_source.source_map(), key, wanted.len() / 2);
            if got != wanted {
                failures.push(format!("{engine:?}: {key} is {got}, not {wanted}"));
            }
        }
        let is_unexpected = run.stop == Stop::Halt && !run.messages.is_empty() && lines(". says: ").count() == 0;
        let is_missing = lines(". says: ").any(|text| run.messages.matches(text).count() != 1);
        if is_unexpected || is_missing || lines(". never says: ").any(|text| run.messages.contains(text)) {
            failures.push(format!("{engine:?} said: {}", run.messages));
        }
    }
    failures
}

fn config<'a>(options: impl Iterator<Item = &'a str>) -> Config {
    let mut config = Config::default();
    // So that a case that loops by mistake fails rather than hangs.
    config.limits.instructions = Some(20_000_000);
    for option in options {
        match option.split_once('=').unwrap_or((option, "")) {
            ("strict", _) => config.strict = true,
            ("sic", _) => config.model = Model::Sic,
            ("sictools", _) => config.dialect = Dialect::SicTools,
            ("max-cycles", n) => config.limits.cycles = Some(Cycles(n.parse().unwrap())),
            ("max-instructions", n) => config.limits.instructions = Some(n.parse().unwrap()),
            ("max-output", n) => config.limits.output_bytes = Some(n.parse().unwrap()),
            ("buffers", n) => config.cache.buffers = n.parse().unwrap(),
            ("fifo", _) => config.cache.policy = CachePolicy::Fifo,
            _ => config.devices.push(support::device(option, &[])),
        }
    }
    config
}

fn observe(Run { machine, stop, .. }: &Run, labels: &SourceMap, key: &str, bytes: usize) -> String {
    if let Some(register) = Register::ALL.into_iter().find(|register| register.to_string() == key) {
        return machine.registers().hex(register);
    }
    if let Some((owner, counter)) = key.split_once('.') {
        return count(machine, owner, counter).to_string();
    }
    match (key, stop) {
        ("cycles", _) => machine.cycles().to_string(),
        ("instructions", _) => machine.instructions().to_string(),
        ("code", Stop::Fault(fault)) => fault.code().to_string(),
        ("stop", Stop::Halt) => "halt".to_owned(),
        ("stop", Stop::Fault(_)) => "fault".to_owned(),
        ("stop", Stop::Limit(_)) => "limit".to_owned(),
        ("stop", Stop::DeviceError(_)) => "device-error".to_owned(),
        ("stop" | "code", other) => format!("{other:?}"),
        _ => {
            let start = labels.address_of(key).map_or_else(|| usize::from_str_radix(key, 16).unwrap(), Address::index);
            Hex(&machine.memory()[start..][..bytes]).to_string()
        }
    }
}

fn count(machine: &Machine, owner: &str, counter: &str) -> u64 {
    let device = || machine.devices().find(|(code, _)| code.to_string() == owner).unwrap().1;
    let cache = || machine.cache().unwrap();
    match counter {
        "read" => device().bytes_read,
        "written" => device().bytes_written,
        "polls" => device().polls,
        "busy" => device().busy_polls,
        "stall" => device().stall_cycles.0,
        "work" => device().busy_cycles.0,
        "computing" => machine.cpu_time().computing.0,
        "polling" => machine.cpu_time().polling.0,
        "idle" => machine.cpu_time().idle.0,
        "hits" => cache().hits,
        "misses" => cache().misses,
        "readaheads" => cache().readaheads,
        "writebacks" => cache().writebacks,
        "taken" => machine.interrupts(InterruptClass::ALL.into_iter().find(|class| class.name() == owner).unwrap()),
        _ => panic!("no counter {counter}"),
    }
}
