//! `--stats` and `--dump`, for people.

use std::num::NonZeroU64;
use std::time::Duration;

use sicemu_machine::{Cycles, InterruptClass, Machine, Stop};

use crate::figures::{grouped, share};
use crate::status::Status;
use crate::values::Dump;

const DUMP_ROW: usize = 16;
/// A shorter run says more about start-up than about speed.
const INSTRUCTIONS_FOR_MIPS: u64 = 1_000_000;

pub(crate) fn stats(machine: &Machine, stop: &Stop, clock_hz: NonZeroU64, host_time: Duration) -> String {
    let (instructions, cycles) = (machine.instructions(), machine.cycles().0);
    let simulated = seconds(cycles as f64 / clock_hz.get() as f64);
    let mut host = seconds(host_time.as_secs_f64());
    if instructions >= INSTRUCTIONS_FOR_MIPS {
        host += &format!(" ({:.1} MIPS)", instructions as f64 / host_time.as_secs_f64() / 1e6);
    }
    let mut lines = vec![
        format!("stop          {}", Status::of(stop).name()),
        format!("instructions  {}", grouped(instructions)),
        format!("cycles        {} ({simulated} at {} Hz)", grouped(cycles), grouped(clock_hz.get())),
        format!("cpu           {}", cpu_time(machine)),
        format!("host time     {host}"),
        format!("registers     {}", machine.registers().list(|_| true)),
    ];
    let taken = InterruptClass::ALL.into_iter().filter(|&class| machine.interrupts(class) > 0);
    let taken: Vec<_> = taken.map(|class| format!("{} {}", class.name(), grouped(machine.interrupts(class)))).collect();
    lines.extend((!taken.is_empty()).then(|| format!("interrupts    {}", taken.join(", "))));
    lines.extend(machine.cache().map(|cache| {
        let counts = [cache.hits, cache.misses, cache.readaheads, cache.writebacks];
        let ([hits, misses, ahead, back], rate) = (counts.map(grouped), share(cache.hits, cache.hits + cache.misses));
        format!("cache         hits {hits} ({rate}), misses {misses}, read-aheads {ahead}, write-backs {back}")
    }));
    let devices = machine.devices().map(|(code, stats)| {
        let counts = [stats.bytes_read, stats.bytes_written, stats.polls, stats.busy_polls, stats.stall_cycles.0];
        row(&code.to_string(), stats.driver, &counts.map(grouped), &timed(stats.busy_cycles, machine))
    });
    let titles = ["read", "written", "polls", "busy polls", "stall cycles"];
    add_table(&mut lines, row("device", "driver", &titles, "busy cycles"), devices);
    let channels = machine.channels().map(|(number, stats)| {
        let counts = [stats.bytes_read, stats.bytes_written, stats.programs, stats.failures];
        row(&number.to_string(), "", &counts.map(grouped), &timed(stats.busy_cycles, machine))
    });
    add_table(&mut lines, row("channel", "", &["read", "written", "programs", "failures"], "busy cycles"), channels);
    lines.join("\n")
}

fn cpu_time(machine: &Machine) -> String {
    let time = machine.cpu_time();
    let parts =
        [("computing", time.computing), ("polling", time.polling), ("stalled", time.stalled), ("idle", time.idle)];
    parts.map(|(name, cycles)| format!("{name} {}", timed(cycles, machine))).join(", ")
}

fn add_table(lines: &mut Vec<String>, titles: String, rows: impl Iterator<Item = String>) {
    let mut rows = rows.peekable();
    lines.extend(rows.peek().map(|_| titles));
    lines.extend(rows);
}

fn row(code: &str, driver: &str, counts: &[impl AsRef<str>], busy: &str) -> String {
    let counts: String = counts.iter().map(|count| format!(" {:>12}", count.as_ref())).collect();
    format!("{code:7} {driver:7}{counts}  {busy}")
}

/// With its share of the run.
fn timed(cycles: Cycles, machine: &Machine) -> String {
    match cycles.0 {
        0 => "0".to_owned(),
        part => format!("{} ({})", grouped(part), share(part, machine.cycles().0)),
    }
}

pub(super) fn dump(machine: &Machine, dump: Dump) -> String {
    let rows = dump
        .bytes(machine.memory())
        .chunks(DUMP_ROW)
        .enumerate()
        .map(|(index, bytes)| sicemu_isa::dump_row(dump.start.after(index * DUMP_ROW), bytes, DUMP_ROW));
    rows.collect::<Vec<_>>().join("\n")
}

fn seconds(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.3} ms", seconds * 1e3) } else { format!("{seconds:.3} s") }
}
