//! What the machine promises a driver, seen from drivers written here.

mod support;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use sicemu_driver_api::{
    CharDriver, Cycles, Driver, Error, Host, Input, Open, OptionSpec, Prologue, Readiness, Result, Settings,
};
use sicemu_isa::Register;
use sicemu_machine::{Config, InterruptClass, Limit, Stop};
use support::{ENGINES, Run};

const FLAW: OptionSpec<&str> =
    OptionSpec::choice("flaw", "how to misbehave", &["none", "boasts", "stalls", "fills", "sticks"]);

/// Reads back what was written, two bytes at a time at most.
struct Loopback {
    queue: VecDeque<u8>,
    flaw: &'static str,
}

impl Open for Loopback {
    fn prologue() -> Prologue {
        Prologue::character("loopback", "").option(FLAW)
    }

    fn open(settings: &Settings, _: &mut dyn Host) -> Result<Self> {
        Ok(Loopback { queue: VecDeque::new(), flaw: settings.get(FLAW)? })
    }
}

impl CharDriver for Loopback {
    fn read(&mut self, buffer: &mut [u8], _: &mut dyn Host) -> Result<Input> {
        let count = std::io::Read::read(&mut self.queue, &mut buffer[..2])?;
        Ok(Input::Bytes(if self.flaw == "boasts" { buffer.len() + 1 } else { count }))
    }

    fn write(&mut self, bytes: &[u8], _: &mut dyn Host) -> Result<usize> {
        let count = match self.flaw {
            "stalls" => 0,
            "fills" if !self.queue.is_empty() => return Err(Error::new("full")),
            _ => bytes.len().min(2),
        };
        self.queue.extend(&bytes[..count]);
        Ok(count)
    }

    fn close(&mut self, host: &mut dyn Host) -> Result<()> {
        host.log(&format!("closed with {} bytes", self.queue.len()));
        if self.flaw == "sticks" { Err(Error::new("cannot close")) } else { Ok(()) }
    }
}

/// Busy until cycle 1000.
struct WarmingUp;

impl Open for WarmingUp {
    fn prologue() -> Prologue {
        Prologue::character("warming", "").unbatched()
    }

    fn open(_: &Settings, _: &mut dyn Host) -> Result<Self> {
        Ok(WarmingUp)
    }
}

impl CharDriver for WarmingUp {
    fn ready(&mut self, _: &mut dyn Host) -> Result<Readiness> {
        Ok(Readiness::BusyUntil(Cycles(1000)))
    }

    fn write(&mut self, bytes: &[u8], host: &mut dyn Host) -> Result<usize> {
        host.log(&format!("{bytes:?} at {}", host.now()));
        Ok(bytes.len())
    }
}

/// A live source on which `K` arrives a little after the first poll.
struct Key(Option<Arc<AtomicBool>>);

impl Open for Key {
    fn prologue() -> Prologue {
        Prologue::character("key", "")
    }

    fn open(_: &Settings, _: &mut dyn Host) -> Result<Self> {
        Ok(Key(None))
    }
}

impl CharDriver for Key {
    fn ready(&mut self, host: &mut dyn Host) -> Result<Readiness> {
        let is_pressed = self.0.get_or_insert_with(|| {
            let (is_pressed, waker) = (Arc::new(AtomicBool::new(false)), host.waker());
            let press = is_pressed.clone();
            thread::spawn(move || {
                thread::sleep(Duration::from_millis(50));
                press.store(true, Ordering::SeqCst);
                waker.wake();
            });
            is_pressed
        });
        Ok(if is_pressed.load(Ordering::SeqCst) { Readiness::Ready } else { Readiness::Waiting })
    }

    fn read(&mut self, buffer: &mut [u8], _: &mut dyn Host) -> Result<Input> {
        buffer[0] = b'K';
        Ok(Input::Bytes(1))
    }
}

/// A live source on which nothing ever arrives.
struct Silent;

impl Open for Silent {
    fn prologue() -> Prologue {
        Prologue::character("silent", "")
    }

    fn open(_: &Settings, _: &mut dyn Host) -> Result<Self> {
        Ok(Silent)
    }
}

impl CharDriver for Silent {
    fn ready(&mut self, _: &mut dyn Host) -> Result<Readiness> {
        Ok(Readiness::Waiting)
    }
}

fn runs_with(spec: &str, source: &str, timeout: Duration) -> [Run; 3] {
    let drivers = [
        Driver::character::<Loopback>(),
        Driver::character::<WarmingUp>(),
        Driver::character::<Key>(),
        Driver::character::<Silent>(),
    ];
    let mut config = Config::default();
    config.devices.push(support::device(&format!("07={spec}"), &drivers));
    config.devices.extend(source.contains("WD #8").then(|| support::device("08=null:", &[])));
    config.limits.timeout = Some(timeout);
    let program = support::link_line(source);
    ENGINES.map(|engine| support::run(&program, &config, engine))
}

fn runs(spec: &str, source: &str) -> [Run; 3] {
    runs_with(spec, source, Duration::from_secs(60))
}

#[test]
fn short_transfers_keep_the_programs_order() {
    // Writes 0 to 199, sums 201 reads of which the last is past the end, then writes and reads once more.
    let source = "W RMO X,A; WD #7; TIX #200; JLT W; CLEAR X;R RD #7; ADDR A,S; TIX #201; JLT R; LDA #9; WD #7; CLEAR A; RD #7; RSUB";
    for run in runs("loopback:", source) {
        assert_eq!(run.machine.registers().list(|r| matches!(r, Register::A | Register::S)), "A=000009 S=004DBC");
    }
}

#[test]
fn buffered_output_reaches_the_driver_however_the_run_ends() {
    for ending in ["RSUB", "DIV #0", "RD #8"] {
        for run in runs("loopback:", &format!("W WD #7; TIX #1000; JLT W; {ending}")) {
            assert!(run.messages.contains("device 07: closed with 1000 bytes"), "{ending}: {}", run.messages);
        }
    }
}

#[test]
fn a_misbehaving_driver_is_a_device_error() {
    let cases = [
        ("boasts", " RD #7; RSUB", "reported 65 bytes for a buffer of 64"),
        ("stalls", " WD #7; RSUB", "accepts no more bytes"),
        ("fills", " WD #7; WD #7; RSUB", "device 07: full"),
        ("sticks", " WD #7; RSUB", "device 07: cannot close"),
    ];
    for (flaw, source, message) in cases {
        for run in runs(&format!("loopback:flaw={flaw}"), source) {
            assert!(matches!(run.stop, Stop::DeviceError(_)) && run.messages.contains(message), "{}", run.messages);
        }
    }
}

#[test]
fn a_driver_can_be_busy_until_a_later_cycle() {
    for run in runs("warming:", " WD #7; WD #7; RSUB") {
        assert_eq!(run.messages, "note: device 07: [0] at 1000\nnote: device 07: [0] at 1007\n");
    }
    // The polls end on cycles 7, 18, ... and the 92nd on 1008.
    for run in runs("warming:", "W TD #7; JEQ W; WD #7; RSUB") {
        assert_eq!(run.messages, "note: device 07: [0] at 1019\n");
        assert_eq!(
            run.machine.devices().map(|(_, stats)| (stats.polls, stats.busy_polls)).collect::<Vec<_>>(),
            [(92, 91)]
        );
    }
}

#[test]
fn a_live_source_wakes_a_program_that_polls_or_just_reads() {
    for source in ["W TD #7; JEQ W; RD #7; RSUB", " RD #7; RSUB"] {
        for run in runs("key:", source) {
            assert_eq!((run.stop, run.machine.registers().hex(Register::A)), (Stop::Halt, "00004B".to_owned()));
        }
    }
}

#[test]
fn a_loop_that_only_polls_sleeps() {
    let pushes_and_pops = "W LDA #1; STA V; CLEAR A; STA V; TD #7; JEQ W; RSUB;V WORD 0";
    for source in ["W TD #7; JEQ W; RSUB", pushes_and_pops] {
        for run in runs_with("silent:", source, Duration::from_millis(100)) {
            assert!(matches!(run.stop, Stop::Limit(Limit::Timeout(_))));
            assert!(run.machine.instructions() < 20, "{source} ran {} instructions", run.machine.instructions());
        }
    }
}

#[test]
fn a_loop_that_polls_again_after_a_transfer_sleeps_at_once() {
    for run in runs_with("silent:", " TD #7; WD #8;W TD #7; JEQ W; RSUB", Duration::from_millis(100)) {
        assert!(matches!(run.stop, Stop::Limit(Limit::Timeout(_))) && run.machine.instructions() < 20);
    }
}

#[test]
fn a_loop_that_counts_while_it_polls_keeps_running() {
    let source = "W LDA N; ADD #1; STA N; COMP #4000; JEQ END; CLEAR A; TD #7; JEQ W;END RSUB;N WORD 0";
    for run in runs("silent:", source) {
        assert_eq!(run.stop, Stop::Halt);
    }
}

#[test]
fn a_live_source_wakes_a_channel_however_the_cpu_waits() {
    let start = "P START 1000; RDSTART 07,KEY";
    let waits = ["CHWAIT 07; LDCH KEY", "ONINT IO,GOT; WAITINT IO;GOT CLEAR A; LDCH KEY", "W LDCH KEY; COMP #0; JEQ W"];
    for wait in waits {
        for run in runs("key:", &format!("{start}; {wait}; RSUB;KEY RESB 1")) {
            assert_eq!(
                (run.stop, run.machine.registers().hex(Register::A)),
                (Stop::Halt, "00004B".to_owned()),
                "{wait}"
            );
        }
    }
}

#[test]
fn the_host_sleeps_while_a_channel_waits_for_a_live_source() {
    for wait in ["CHWAIT 07", "HALT J HALT", "RD #7"] {
        let source = format!("P START 1000; RDSTART 07,KEY;{wait}; RSUB;KEY RESB 1");
        for run in runs_with("silent:", &source, Duration::from_millis(100)) {
            assert!(matches!(run.stop, Stop::Limit(Limit::Timeout(_))) && run.machine.cycles() < Cycles(200), "{wait}");
        }
    }
}

#[test]
fn the_timer_still_ticks_while_a_program_waits_for_a_live_source() {
    for wait in ["W TD #7; JEQ W", " RDSTART 07,KEY; CHWAIT 07", " RDSTART 07,KEY;W J W"] {
        let source = format!("P START 1000; ONINT TIMER,T; STI #5; ALLOWINT TIMER;{wait};T CHHALT 07; RSUB;KEY RESB 1");
        for run in runs("silent:", &source) {
            assert_eq!((run.stop, run.machine.interrupts(InterruptClass::Timer)), (Stop::Halt, 1), "{wait}");
        }
    }
}
