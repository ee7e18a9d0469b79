//! TD on a device that takes output while no input has arrived, and devices that share memory.

mod support;

use std::time::Duration;

use sicemu_driver_api::{CharDriver, Driver, Host, Open, Prologue, Readiness, Result, Settings};
use sicemu_isa::{Address, Register};
use sicemu_machine::{Config, Cycles, Engine, Limit, Machine, MappedDevice, MappedMemory, NextTick, Stop};
use support::{ENGINES, link_line};

/// Nothing ever arrives, and a write of FF never goes through.
struct QuietLine;

impl Open for QuietLine {
    fn prologue() -> Prologue {
        Prologue::character("quiet", "").live()
    }

    fn open(_: &Settings, _: &mut dyn Host) -> Result<Self> {
        Ok(QuietLine)
    }
}

impl CharDriver for QuietLine {
    fn ready(&mut self, _: &mut dyn Host) -> Result<Readiness> {
        Ok(Readiness::Waiting)
    }

    fn write(&mut self, bytes: &[u8], host: &mut dyn Host) -> Result<usize> {
        while bytes.contains(&0xFF) {
            host.wait(Duration::MAX)?;
        }
        Ok(bytes.len())
    }
}

fn config(timeout: Duration) -> Config {
    let mut config = Config::default();
    config
        .devices
        .extend(["07=quiet:", "08=null:"].map(|spec| support::device(spec, &[Driver::character::<QuietLine>()])));
    config.limits.timeout = Some(timeout);
    config
}

#[test]
fn td_answers_for_the_transfer_that_follows() {
    let cases = [
        (" TD #7; JEQ BUSY; WD #7", true),
        (" TD DEV; JEQ BUSY; LDCH DEV; RD #8; WD DEV", true),
        (" TD #7; JLT GO; J BUSY;GO WD #7", true),
        (" JSUB WAIT; WD #7; J H;WAIT TD #7; JEQ BUSY; RSUB", true),
        (" TD #7; JEQ BUSY; JSUB PUT; J H;PUT WD #7; RSUB", true),
        (" TD #7; JEQ BUSY; COMP #1; JLT PUT; J H;PUT WD #7", true),
        (" TD #7; JEQ BUSY; RD #7", false),
        (" WD #7; WD #7; TD #7; JEQ BUSY; RD #7; WD #7", false),
        (" TD #7; JEQ BUSY; WD #8; RD #7", false),
        (" TD #7; JLT GET; WD #7; J BUSY;GET RD #7", false),
        (" TD #7; JEQ BUSY", false),
        (" WD #7; TD #7; JEQ BUSY", true),
        (
            " TD #7; JEQ BUSY; JSUB ONE; WD #7; J H;ONE STL R; JSUB TWO; LDL R; RSUB;TWO STL Q; J @Q;R RESW 1;Q RESW 1",
            true,
        ),
        (" JSUB ONE; WD #7; J H;ONE STL R; CLEAR L; TD #7; JEQ BUSY; LDL R; RSUB;R RESW 1", true),
    ];
    for (source, is_ready) in cases {
        let program = link_line(&format!("{source};H J H;BUSY LDT #1; J H;DEV BYTE X'07'"));
        for engine in ENGINES {
            let run = support::run(&program, &config(Duration::from_secs(10)), engine);
            let is_busy = run.machine.registers().word(Register::T).unwrap().signed() == 1;
            assert_eq!((run.stop, !is_busy), (Stop::Halt, is_ready), "{source}");
        }
    }
}

#[test]
fn polling_a_device_whose_channel_waits_for_input_lets_the_host_sleep() {
    let run = support::run(
        &link_line("P START 1000; RDSTART 07,B; WRCHAR 07; RSUB;B RESB 9"),
        &config(Duration::from_millis(200)),
        Engine::Auto,
    );
    assert!(
        run.machine.instructions() < 1000 && !run.messages.contains("never read or wrote device 07"),
        "{}",
        run.messages
    );
}

#[test]
fn the_timeout_ends_a_write_that_waits() {
    let timeout = Duration::from_millis(50);
    let sources = [
        " LDA #255; WD #7; RSUB",
        " WD #7; LDA #255; WD #7; RSUB",
        "P START 1000; WRREC 07,B,N; RSUB;B BYTE 255;N WORD 1",
    ];
    for source in sources {
        let run = support::run(&link_line(source), &config(timeout), Engine::Auto);
        assert_eq!(run.stop, Stop::Limit(Limit::Timeout(timeout)), "{source}");
        assert!(
            run.messages.contains("warning: device 07: the run was stopped while the device waited"),
            "{}",
            run.messages
        );
    }
}

/// Stores the number of thousands of cycles that have passed.
struct Counter(Address);

impl MappedDevice for Counter {
    fn tick(&mut self, memory: &mut MappedMemory) -> Result<NextTick> {
        let count = memory.now().0 / 1000;
        memory.store(self.0, count as u8);
        Ok(NextTick::At(Cycles((count + 1) * 1000)))
    }
}

#[test]
fn a_mapped_store_is_seen_on_the_same_cycle_by_every_engine_even_in_code_and_in_a_polling_loop() {
    for source in ["L LDA #0; COMP #9; JLT L; RSUB", "L LDA #0; TD #7; COMP #9; JLT L; RSUB"] {
        let [first, others @ ..] = ENGINES.map(|engine| {
            let mut config = config(Duration::from_secs(60));
            config.engine = engine;
            let mut machine = Machine::new(link_line(source), config).unwrap();
            machine.map(Counter(Address::new(2)));
            (machine.run(None), machine.cycles(), machine.instructions())
        });
        assert!(first.0 == Stop::Halt && (9000..9050).contains(&first.1.0), "{first:?}");
        others.iter().for_each(|other| assert_eq!(*other, first));
    }
}
