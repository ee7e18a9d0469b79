//! Every engine gives what `step` gives, and no bytes make the CPU panic.

mod hot;
mod loops;
#[path = "../support/mod.rs"]
mod support;

use std::cell::Cell;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;
use sicemu_isa::object::{Section, Text};
use sicemu_isa::{Address, Dialect, Hex, Model};
use sicemu_machine::{Config, Cycles, Engine, InterruptClass, Machine, Program, Timing};

use loops::{DATA_BYTES, looping_program};

const DEVICES: [&str; 4] = ["00=zero:", "01=null:,latency=230,eof=FF", "02=zero:,latency=5", "03=random:,latency=61"];

fn config() -> impl Strategy<Value = Config> {
    let timing = "instruction_byte = 0\noperand_byte = 7\n[execution]\nMUL = 10000";
    let limits = (prop::option::of(0..30_000u64), 0..6000u64, prop::option::weighted(0.1, 0..200u64));
    (limits, any::<bool>(), prop::bool::weighted(0.1), prop::bool::weighted(0.1)).prop_map(
        move |((cycles, instructions, output), is_sictools, is_strict, is_retimed)| {
            let mut config = Config::default();
            config.limits.cycles = cycles.map(Cycles);
            config.limits.instructions = Some(instructions);
            config.limits.output_bytes = output;
            config.dialect = if is_sictools { Dialect::SicTools } else { Dialect::Beck };
            config.strict = is_strict;
            if is_retimed {
                config.timing = Timing::from_toml("timing", timing).unwrap();
            }
            config.devices = DEVICES.map(|text| support::device(text, &[])).into();
            config
        },
    )
}

fn program_at(start: usize, bytes: Vec<u8>) -> Program {
    let start = Address::default().after(start);
    let mut section = Section::default();
    (section.start, section.length) = (start, bytes.len());
    section.texts.push(Text { address: start, bytes, line: 1 });
    Program::link([section], None).unwrap()
}

/// Gives the run of the last engine.
fn assert_agree_with_step(engines: &[Engine], program: &Program, config: &Config) -> support::Run {
    let state = |run: &support::Run| {
        let machine = &run.machine;
        let io = (machine.devices().collect::<Vec<_>>(), machine.channels().collect::<Vec<_>>(), machine.cache());
        let counts = (machine.instructions(), machine.cycles(), machine.cpu_time());
        (run.stop.clone(), counts, *machine.registers(), io, run.messages.clone())
    };
    let step = support::run(program, config, Engine::Step);
    let runs = engines.iter().map(|&engine| {
        let run = support::run(program, config, engine);
        assert_eq!(state(&step), state(&run), "under {engine:?}");
        assert!(step.machine.memory() == run.machine.memory(), "memory differs under {engine:?}");
        run
    });
    runs.collect::<Vec<_>>().pop().unwrap()
}

fn assert_engines_agree(program: &Program, config: &Config) -> support::Run {
    assert_agree_with_step(&[Engine::Blocks, Engine::Native], program, config)
}

/// Programs that all stopped at once would prove nothing, so each kind of run that matters is counted.
///
/// `run` says which kinds a case was of. Each of `kinds` is a name, and that at least one case in so many is such.
fn check<S: Strategy, const N: usize>(
    cases: u32,
    strategy: S,
    kinds: [(&str, u32); N],
    run: impl Fn(S::Value) -> [bool; N],
) {
    let mut runner = TestRunner::new(support::seeded(cases));
    let counts = [const { Cell::new(0) }; N];
    let outcome = runner.run(&strategy, |case| {
        counts.iter().zip(run(case)).for_each(|(count, is_such)| count.set(count.get() + u32::from(is_such)));
        Ok(())
    });
    outcome.unwrap();
    for (count, (name, rarity)) in counts.iter().zip(kinds) {
        assert!(count.get() >= runner.config().cases / rarity, "only {} runs were {name}", count.get());
    }
}

fn is_well_compiled(machine: &Machine) -> bool {
    !cfg!(feature = "native") || machine.native_stats().instructions > machine.instructions().max(600) / 4
}

#[test]
fn engines_agree_on_random_loops() {
    let programs = any::<bool>().prop_flat_map(|is_tame| looping_program(Address::default(), is_tame));
    check(1200, (programs, config()), [("long", 5), ("patched", 40), ("compiled", 6)], |(bytes, config)| {
        let machine = assert_engines_agree(&program_at(0, bytes.clone()), &config).machine;
        let is_long = machine.instructions() >= 300;
        let is_patched = !machine.memory().starts_with(&bytes[..bytes.len() - DATA_BYTES]);
        [is_long, is_long && is_patched, is_well_compiled(&machine)]
    });
}

/// Runs the loop under a status word, while the timer ticks and a channel reads into it and uses a disk.
const SUPERVISOR: &str = "
P       START   0
        ORG     ORIGIN
        BYTE    X'@LOOP'
        ORG     0x2000
BOOT    ONINT   PROGRAM,SKIP
        ONINT   TIMER,TICK
        ONINT   IO,AGAIN
        SETKEY  1,ORIGIN,OWN
        STI     #1
        CHSTART 00,PROG
        LPS     STATE
SKIP    LDA     0x139
        ADD     #3
        COMP    #ORIGIN
        JLT     RESTART
        COMP    #ORIGIN+200
        JLT     RESUME
RESTART LDA     #ORIGIN
RESUME  STA     0x139
        RETINT  PROGRAM
TICK    STI     #1
        RDBLOCK 10,0x169,SPARE
        RETINT  TIMER
AGAIN   CHSTART 00,PROG
        RETINT  IO
PROG    CCWRITE 02,SPARE
        CCREAD  03,AIM,1
        CCEND
STATE   WORD    STATUS,ORIGIN,0,0,0,0,0,0,0,0
SPARE   RESB    200
        END     BOOT";

fn supervised_loop(is_tame: bool) -> impl Strategy<Value = (Program, Config)> {
    // The loop lies across the end of a block, which is not always its own.
    const ORIGIN: Address = Address::new(0x7C0);
    let status = select(&[0x04_F000, 0x04_F000, 0x04_B000, 0x80_F000, 0x80_3000, 0x83_5000][..]);
    (looping_program(ORIGIN, is_tame), config(), status, select(&[0x800, 0x1000, 0x1000][..]), 0..400).prop_map(
        |(bytes, mut config, status, own, aim)| {
            let names = format!("ORIGIN EQU 0x{ORIGIN}\nSTATUS EQU {status}\nOWN EQU {own}\nAIM EQU ORIGIN+{aim}");
            config.devices.push(support::device("10=ramdisk:blocks=3000,latency=1,readahead=1", &[]));
            (support::link(&(names + &SUPERVISOR.replace("@LOOP", &Hex(&bytes).to_string()))), config)
        },
    )
}

#[test]
fn engines_agree_under_interrupts_channels_and_protection() {
    check(
        400,
        any::<bool>().prop_flat_map(supervised_loop),
        [("lively", 10), ("compiled", 20)],
        |(program, config)| {
            let machine = assert_engines_agree(&program, &config).machine;
            [InterruptClass::ALL[1..].iter().all(|&class| machine.interrupts(class) > 1), is_well_compiled(&machine)]
        },
    );
}

/// These run for long enough to be compiled from a full profile.
#[test]
fn auto_agrees_on_random_hot_loops() {
    let alone = (looping_program(Address::default(), true), config())
        .prop_map(|(bytes, config)| (program_at(0, bytes), config));
    let cases = (prop_oneof![3 => alone, 1 => supervised_loop(true)], 900_000..1_200_000u64);
    check(80, cases, [("compiled", 5)], |((program, mut config), length)| {
        (config.limits.instructions, config.limits.cycles, config.limits.output_bytes) = (Some(length), None, None);
        let machine = assert_agree_with_step(&[Engine::Auto], &program, &config).machine;
        [!cfg!(feature = "native") || machine.native_stats().instructions > 10_000]
    });
}

proptest! {
    #![proptest_config(support::seeded(1500))]

    #[test]
    fn any_bytes_run_the_same_without_a_panic(
        bytes in vec(any::<u8>(), 1..120),
        mut config in config(),
        is_sic in prop::bool::weighted(0.2),
        is_at_the_top: bool,
    ) {
        config.model = if is_sic { Model::Sic } else { Model::Xe };
        let start = if is_at_the_top { config.model.memory_size() - bytes.len() } else { 0 };
        assert_engines_agree(&program_at(start, bytes), &config);
    }
}
