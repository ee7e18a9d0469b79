//! A profile accounts for every cycle, and puts each where it belongs.

use std::path::Path;

use sicemu_isa::Diagnostic;
use sicemu_machine::{Config, Cycles, DeviceSpec, Executed, Machine, Observer, Period, Program};
use sicemu_profile::{Line, Profile, Profiler, Time, Timeline};

const DEVICES: [&str; 3] = ["F1=random:,latency=300", "05=null:,latency=1001", "01=null:,latency=7"];

fn machine(path: &Path, source: &str, devices: &[&str], limit: u64) -> Machine {
    let modules =
        sicemu_macrolib::assemble(path, source, &Default::default()).unwrap_or_else(|why| panic!("{why}")).modules;
    let mut config = Config::default();
    config.devices =
        devices.iter().map(|text| DeviceSpec::parse(text.as_ref(), &sicemu_drivers::all()).unwrap()).collect();
    config.limits.cycles = Some(Cycles(limit));
    Machine::new(Program::link(modules, None).unwrap(), config).unwrap()
}

/// `;` separates statements.
fn profile(source: &str) -> Profile {
    let mut machine = machine("p.asm".as_ref(), &source.replace(';', "\n"), &DEVICES, u64::MAX);
    let mut profiler = Profiler::default();
    machine.run(Some(&mut profiler));
    profiler.profile(&machine)
}

/// Each line's number, runs and cycles, in order of number.
fn by_number(lines: &[Line]) -> Vec<(usize, u64, u64)> {
    let mut rows: Vec<_> = lines.iter().map(|line| (line.line.unwrap(), line.runs, line.time.cycles)).collect();
    rows.sort_unstable();
    rows
}

/// Each subroutine's name, calls, own cycles and total cycles, in order of name.
fn by_name(profile: &Profile) -> Vec<(&str, u64, u64, u64)> {
    let mut rows: Vec<_> =
        profile.subroutines.iter().map(|row| (&*row.name, row.calls, row.time.cycles, row.total_cycles)).collect();
    rows.sort_unstable();
    rows
}

/// Has every lap of a wait run.
struct Patient(Profiler);

impl Observer for Patient {
    fn executed(&mut self, executed: &Executed) -> Result<(), Diagnostic> {
        self.0.executed(executed)
    }

    fn passed(&mut self, period: &Period) {
        self.0.passed(period);
    }
}

#[test]
fn the_example_programs_add_up_to_the_machines_counts_whether_waits_are_skipped_or_not() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../programs");
    let images = tempfile::tempdir().unwrap();
    let names = ["io/polled", "io/channel", "io/double", "io/interrupt", "kernel", "cache", "scatter", "copy"];
    for (name, limit) in names.into_iter().flat_map(|name| [(name, 900_001), (name, 77_777)]) {
        let path = folder.join(name).with_extension("asm");
        let [mut unwatched, mut machine, mut slow] = ["a", "b", "c"].map(|image| {
            let disk = format!("10=disk:{},blocks=2048", images.path().join(image).display());
            machine(&path, &std::fs::read_to_string(&path).unwrap(), &[&DEVICES[..], &[&disk]].concat(), limit)
        });
        unwatched.run(None);
        let mut profiler = Profiler::with_timelines(vec![Timeline::new(unwatched.cycles(), 50)]);
        let mut patient = Patient(Profiler::default());
        machine.run(Some(&mut profiler));
        slow.run(Some(&mut patient));
        let counts =
            |machine: &Machine| (machine.instructions(), machine.cycles(), machine.devices().collect::<Vec<_>>());
        assert_eq!([counts(&machine), counts(&slow)], [counts(&unwatched), counts(&unwatched)], "{name}");

        let (profile, cpu) = (profiler.profile(&machine), machine.cpu_time());
        assert_eq!(profile, patient.0.profile(&slow), "{name}");
        let timeline = profiler.into_timelines(&machine).remove(0);
        let sum = |slots: &[u64]| slots.iter().sum::<u64>();
        let [mut of_lines, mut of_subroutines] = [Time::default(); 2];
        profile.lines.iter().for_each(|line| of_lines += line.time);
        profile.subroutines.iter().for_each(|subroutine| of_subroutines += subroutine.time);
        assert_eq!(of_lines, of_subroutines, "{name}");
        assert_eq!(
            (of_lines.cycles, of_lines.stalled, of_lines.idle),
            (machine.cycles().0, cpu.stalled.0, cpu.idle.0),
            "{name}"
        );
        // The machine counts a poll's jump before it has run.
        assert!(cpu.polling.0.abs_diff(of_lines.polling) <= 4, "{name}");
        assert_eq!(
            [&timeline.polling, &timeline.idle].map(|slots| sum(slots)),
            [of_lines.polling, of_lines.idle],
            "{name}"
        );
        for (number, stats) in machine.channels() {
            assert_eq!(sum(&timeline.channels[&number.to_string()]), stats.busy_cycles.0, "{name}: channel {number}");
        }
        for (code, stats) in machine.devices() {
            let shown = timeline.devices.get(&code.to_string()).map_or(0, |slots| sum(slots));
            assert_eq!(shown, stats.busy_cycles.0, "{name}: device {code}");
        }
    }
}

#[test]
fn a_macro_call_has_all_that_it_generated() {
    let profile = profile(
        "INC MACRO &N; ADD #&N; MEND;TWO MACRO; INC 1; INC 2; MEND;GO TWO; TIX #5; JLT GO; INC 3; CHHALT 05;H J H; END GO",
    );
    assert_eq!(by_number(&profile.lines), [(2, 11, 44), (9, 5, 20), (10, 5, 20), (12, 1, 13), (13, 1, 4)]);
    assert_eq!(by_number(&profile.macro_calls), [(5, 5, 20), (6, 5, 20), (8, 5, 40), (11, 1, 4), (12, 1, 13)]);
}

#[test]
fn a_stall_and_a_wait_belong_to_their_lines() {
    let profile = profile(" WD #5; WD #5;W TD #5; JEQ W;H J H");
    let time = |number| profile.lines.iter().find(|line| line.line == Some(number)).unwrap().time;
    assert_eq!((time(2).cycles, time(2).stalled, time(2).polling), (1001, 994, 0));
    assert_eq!([time(3), time(4)].map(|time| (time.cycles, time.polling)), [(92 * 7, 91 * 7), (92 * 4, 91 * 4)]);
}

#[test]
fn recursion_counts_once_and_a_computed_jump_returns() {
    let profile = profile(
        "MAIN LDA #3; JSUB OUTER;H J H;OUTER STL BACK; JSUB DOWN; J @BACK;\
         DOWN STL SAVED,X; LDS #3; ADDR S,X; SUB #1; COMP #0; JEQ UP; JSUB DOWN;UP SUBR S,X; LDL SAVED,X; RSUB;\
         BACK RESW 1;SAVED RESW 9",
    );
    assert_eq!(by_name(&profile), [("DOWN", 3, 128, 128), ("MAIN", 1, 12, 158), ("OUTER", 1, 18, 146)]);
}

#[test]
fn a_handler_and_each_process_have_their_own_cycles() {
    let profile = profile(
        "P START 1000;BOOT ONINT SVC,SWAP; LPS STATES;SWAP LDX NOW; SAVEINT SVC,STATES,X; LDA #30; SUBR X,A; STA NOW; \
         RMO A,X; LDA LEFT; SUB #1; STA LEFT; COMP #0;H JEQ H; LPS STATES,X;NOW WORD 0;LEFT WORD 6;\
         STATES USERSTATE ONE,0; USERSTATE TWO,0;ONE JSUB YIELD; J ONE;YIELD SVC 0; RSUB;TWO MUL #2; SVC 0; J TWO",
    );
    let rows = by_name(&profile);
    let names: Vec<_> = rows.iter().map(|&(name, calls, ..)| (name, calls)).collect();
    assert_eq!(names, [("BOOT", 1), ("ONE", 1), ("SWAP", 6), ("TWO", 1), ("YIELD", 3)]);
    assert_eq!([rows[1], rows[3]], [("ONE", 1, 20, 37), ("TWO", 1, 50, 50)]);
}
