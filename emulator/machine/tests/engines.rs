//! Every engine gives what `step` gives, and no bytes make the CPU panic.

mod support;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use sicemu_isa::object::{Section, Text};
use sicemu_isa::{
    Access, Address, AddressField, Dialect, Form, Instruction, MemoryOperand, Mode, Model, Opcode, Operands,
};
use sicemu_isa::{Hex, Register, Word};
use sicemu_machine::{Config, Cycles, Engine, InterruptClass, Program, Stop, Timing};

const DATA_WORDS: usize = 12;
const DEVICES: [&str; 4] = ["00=zero:", "01=null:,latency=23,eof=FF", "02=zero:,latency=5", "03=random:"];

/// An instruction before it has an address.
#[derive(Clone, Debug)]
struct Sketch {
    opcode: Opcode,
    registers: (Register, Register),
    mode: Mode,
    indexed: bool,
    format: u8,
    /// Chooses a target, a count or a constant.
    choice: usize,
    /// A store aims at this byte of an instruction, not at the data.
    patches: Option<usize>,
}

fn sketch() -> impl Strategy<Value = Sketch> {
    use Opcode::*;
    let stops_the_run = |opcode: &Opcode| matches!(opcode, SIO | HIO | TIO | LPS | STI | SSK | SVC | RSUB);
    let usual: Vec<_> = Opcode::ALL.into_iter().filter(|opcode| !stops_the_run(opcode)).collect();
    let opcode = prop_oneof![30 => select(usual), 15 => select(&[LDA, STA, STCH, ADD, COMP, TIX, JEQ, JLT, JGT][..]), 1 => Just(RSUB)];
    let register = || prop_oneof![30 => select(&Register::ALL[..6]), 1 => select(&Register::ALL[..])];
    let mode = prop_oneof![6 => Just(Mode::Simple), 3 => Just(Mode::Immediate), 1 => Just(Mode::Indirect)];
    let patches = prop::option::weighted(0.25, prop_oneof![3 => Just(2usize), 1 => 0..3usize]);
    (opcode, (register(), register()), mode, prop::bool::weighted(0.1), 0..8u8, 0..1000usize, patches).prop_map(
        |(opcode, registers, mode, indexed, format, choice, patches)| Sketch {
            opcode,
            registers,
            mode,
            indexed,
            format,
            choice,
            patches,
        },
    )
}

/// One instruction, or the TD, JEQ and transfer of a polling loop.
fn phrase() -> impl Strategy<Value = Vec<Sketch>> {
    let polling = (sketch(), select(&[Opcode::RD, Opcode::WD][..])).prop_map(|(sketch, transfer)| {
        let jump = Sketch { opcode: Opcode::JEQ, mode: Mode::Simple, indexed: false, ..sketch.clone() };
        vec![Sketch { opcode: Opcode::TD, ..sketch.clone() }, jump, Sketch { opcode: transfer, ..sketch }]
    });
    prop_oneof![12 => sketch().prop_map(|sketch| vec![sketch]), 1 => polling]
}

impl Sketch {
    /// `starts` are the addresses of all instructions, and `data` is the address after the last.
    fn build(&self, at: Address, starts: &[Address], data: Address) -> Instruction {
        let (first, second) = self.registers;
        let operands = match self.opcode.form() {
            Form::Bare => Operands::Bare,
            Form::Register => Operands::Register(first),
            Form::Registers => Operands::Registers(first, second),
            Form::Shift => Operands::Shift(first, (self.choice % 16) as u8 + 1),
            Form::Number => Operands::Number(0),
            Form::Memory => {
                let code = starts[self.choice % starts.len()];
                let is_device = matches!(self.opcode, Opcode::TD | Opcode::RD | Opcode::WD);
                let target = match (self.opcode.access(), self.mode, self.patches) {
                    (_, Mode::Immediate, _) if is_device => Address::new(self.choice as u32 % 4),
                    (Access::Write(_), Mode::Simple, Some(byte)) => code.after(byte),
                    (Access::Jump, Mode::Simple | Mode::Immediate, _) => code,
                    _ => data.after(self.choice % DATA_WORDS * 3),
                };
                let field = match self.format {
                    0 => AddressField::Extended(target.value()),
                    1 if self.mode == Mode::Simple => AddressField::Sic(target.value() as u16),
                    2 if self.choice.is_multiple_of(3) => AddressField::BaseRelative(target.value() as u16),
                    3 | 4 => AddressField::Direct(target.value() as u16),
                    _ => AddressField::PcRelative(target.distance_from(at.after(3)).max(-2048) as i16),
                };
                let indexed = self.indexed && self.mode != Mode::Immediate;
                Operands::Memory(MemoryOperand { mode: self.mode, indexed, field })
            }
        };
        Instruction::new(self.opcode, operands).unwrap()
    }
}

/// A loop of random instructions, followed by words that point at some of them.
fn looping_program(origin: Address) -> impl Strategy<Value = Vec<u8>> {
    (vec(phrase(), 1..40), vec(0..1000usize, DATA_WORDS)).prop_map(move |(phrases, pointers)| {
        let mut sketches = phrases.concat();
        let repeat = Sketch {
            opcode: Opcode::J,
            mode: Mode::Simple,
            indexed: false,
            format: 7,
            choice: 0,
            ..sketches[0].clone()
        };
        sketches.push(repeat);
        let mut starts = Vec::new();
        let mut data = origin;
        for sketch in &sketches {
            starts.push(data);
            data = data.after(sketch.build(data, &[data], data).length());
        }
        let code = sketches.iter().zip(&starts).flat_map(|(sketch, &at)| sketch.build(at, &starts, data).encode());
        let words = pointers.iter().flat_map(|choice| Word::from(starts[choice % starts.len()]).to_bytes());
        code.chain(words).collect()
    })
}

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
    let (length, texts) = (bytes.len(), vec![Text { address: start, bytes, line: 1 }]);
    Program::link([Section { start, length, texts, ..Section::default() }], None).unwrap()
}

/// Gives the run that `step` made.
fn assert_engines_agree(program: &Program, config: &Config) -> support::Run {
    let [step, blocks] = [Engine::Step, Engine::Blocks].map(|engine| support::run(program, config, engine));
    let state = |run: &support::Run| {
        let machine = &run.machine;
        let io = (machine.devices().collect::<Vec<_>>(), machine.channels().collect::<Vec<_>>(), machine.cache());
        let counts = (machine.instructions(), machine.cycles(), machine.cpu_time());
        (run.stop.clone(), counts, *machine.registers(), io, run.messages.clone())
    };
    assert_eq!(state(&step), state(&blocks));
    assert!(step.machine.memory() == blocks.machine.memory(), "memory differs");
    step
}

#[test]
fn blocks_equals_step_on_random_loops() {
    let config_of_runner = support::seeded(3000);
    let cases = config_of_runner.cases;
    let (long_runs, patched_runs) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    let outcome = proptest::test_runner::TestRunner::new(config_of_runner).run(
        &(looping_program(Address::default()), config()),
        |(bytes, config)| {
            let code = &bytes[..bytes.len() - 3 * DATA_WORDS];
            let run = assert_engines_agree(&program_at(0, bytes.clone()), &config);
            if run.machine.instructions() >= 300 {
                long_runs.set(long_runs.get() + 1);
                patched_runs.set(patched_runs.get() + u32::from(!run.machine.memory().starts_with(code)));
            }
            Ok(())
        },
    );
    outcome.unwrap();
    // Programs that all stopped at once would prove nothing.
    assert!(
        long_runs.get() > cases / 5 && patched_runs.get() > cases / 25,
        "{long_runs:?} long, {patched_runs:?} patched"
    );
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

#[test]
fn blocks_equals_step_under_interrupts_channels_and_protection() {
    // The loop lies across the end of a block, which is not always its own.
    const ORIGIN: Address = Address::new(0x7C0);
    let config_of_runner = support::seeded(600);
    let (cases, lively_runs) = (config_of_runner.cases, std::cell::Cell::new(0));
    let status = select(&[0x04_F000, 0x04_F000, 0x04_B000, 0x80_F000, 0x80_3000, 0x83_5000][..]);
    let outcome = proptest::test_runner::TestRunner::new(config_of_runner).run(
        &(looping_program(ORIGIN), config(), status, select(&[0x800, 0x1000, 0x1000][..]), 0..300),
        |(bytes, mut config, status, own, aim)| {
            let names = format!("ORIGIN EQU 0x{ORIGIN}\nSTATUS EQU {status}\nOWN EQU {own}\nAIM EQU ORIGIN+{aim}");
            config.devices.push(support::device("10=ramdisk:blocks=3000,latency=1,readahead=1", &[]));
            let source = names + &SUPERVISOR.replace("@LOOP", &Hex(&bytes).to_string());
            let machine = assert_engines_agree(&support::link(&source), &config).machine;
            let is_lively = InterruptClass::ALL[1..].iter().all(|&class| machine.interrupts(class) > 1);
            lively_runs.set(lively_runs.get() + u32::from(is_lively));
            Ok(())
        },
    );
    outcome.unwrap();
    assert!(lively_runs.get() > cases / 10, "{lively_runs:?} runs took three classes of interrupt");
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

#[test]
fn a_program_with_more_instructions_than_the_cache_holds() {
    let body = " ADD #1\n".repeat(70_000);
    let source = format!("LOOP CLEAR S\n{body} TIX #3\n +JLT LOOP\nHALT J HALT");
    let run = assert_engines_agree(&support::link(&source), &Config::default());
    assert_eq!((run.stop, run.machine.registers().word(Register::A)), (Stop::Halt, Some(Word::new(210_000))));
}
