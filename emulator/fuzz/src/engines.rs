//! The three engines against each other.

use std::sync::mpsc;

use sicemu_drivers::{Contents, MemoryFile};
use sicemu_isa::object::{Section, Text};
use sicemu_isa::{Address, Dialect, Model};
use sicemu_machine::{Config, Cycles, DeviceSpec, Engine, Machine, Program};

use crate::{check_message, language};

const DEVICES: [&str; 7] = [
    "00=file:",
    "01=file:latency=230,eof=FF",
    "02=zero:latency=5",
    "03=random:latency=61",
    "05=file:",
    "10=disk:blocks=64,block-size=16,readahead=1",
    "F1=file:latency=9",
];
/// Long enough to be compiled from a profile, and not only from guesses.
const LONG_RUN: u64 = 600_000;
const SHORT_RUN: u64 = 3000;

/// The input is a source if it assembles, and otherwise memory from address 0. Its last byte chooses the machine.
pub(crate) fn agree(bytes: &[u8]) -> bool {
    let Some((&choice, body)) = bytes.split_last() else { return false };
    let is_set = |bit: u8| choice >> bit & 1 == 1;
    let mut config = Config::default();
    config.dialect = if is_set(0) { Dialect::SicTools } else { Dialect::Beck };
    config.strict = is_set(2) && is_set(3);
    config.model = if choice >> 4 == 0xE { Model::Sic } else { Model::Xe };
    config.limits.instructions = Some(if choice >> 3 == 0xF { LONG_RUN } else { SHORT_RUN } + u64::from(choice));
    config.limits.cycles = Some(Cycles(if is_set(4) && is_set(7) { 20 * u64::from(choice) } else { 5_000_000 }));
    config.limits.output_bytes = Some(if choice >> 4 == 0xC { 50 } else { 100_000 });
    let Some(program) = program(body) else { return false };

    let Some((step, expected)) = run(&program, &config, Engine::Step, body) else { return false };
    for engine in [Engine::Blocks, Engine::Native] {
        let (machine, found) = run(&program, &config, engine, body).expect("it has fitted before");
        assert_eq!(expected, found, "under {engine:?}");
        assert!(step.memory() == machine.memory(), "memory differs under {engine:?}");
    }
    step.instructions() > 0
}

fn program(bytes: &[u8]) -> Option<Program> {
    let source = str::from_utf8(bytes).ok().filter(|text| !text.contains('\0'));
    if let Some(Ok(assembly)) =
        source.map(|text| sicemu_macrolib::assemble(language::PATH.as_ref(), text, &language::confined(bytes)))
    {
        return Program::link(assembly.modules, None).ok();
    }
    let mut section = Section::default();
    section.length = bytes.len();
    section.texts.push(Text { address: Address::default(), bytes: bytes.into(), line: 1 });
    Program::link([section], None).ok()
}

/// With all that can be seen of the run, apart from memory.
fn run(program: &Program, config: &Config, engine: Engine, input: &[u8]) -> Option<(Machine, String)> {
    let (mut config, outputs) = (config.clone(), DEVICES.map(|_| MemoryFile::default()));
    config.engine = engine;
    for (text, output) in DEVICES.iter().zip(&outputs) {
        let contents = Contents { input: Some(input[..input.len().min(300)].into()), output: Some(output.clone()) };
        let drivers = [sicemu_drivers::in_memory(&contents), sicemu_drivers::all()].concat();
        config.devices.push(DeviceSpec::parse(text.as_ref(), &drivers).expect("it is right"));
    }
    let mut machine = Machine::new(program.clone(), config).ok()?;
    let (notify, notices) = mpsc::channel();
    machine.on_notice(move |notice| _ = notify.send(notice.clone()));
    let stop = machine.run(None);
    let messages: Vec<_> =
        notices.try_iter().chain(machine.explain(&stop)).inspect(|message| check_message(message)).collect();
    let io = (machine.devices().collect::<Vec<_>>(), machine.channels().collect::<Vec<_>>(), machine.cache());
    let counts = (machine.instructions(), machine.cycles(), machine.cpu_time());
    let seen = format!("{:?}", (stop, counts, machine.registers(), io, messages, outputs.map(|output| output.take())));
    Some((machine, seen))
}
