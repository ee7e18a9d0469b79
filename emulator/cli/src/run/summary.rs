//! `--stats` and `--dump`, for people.

use std::num::NonZeroU64;
use std::time::Duration;

use sicemu_machine::{Machine, Stop};

use crate::values::Dump;

const DUMP_ROW: usize = 16;
/// A shorter run says more about start-up than about speed.
const INSTRUCTIONS_FOR_MIPS: u64 = 1_000_000;

pub(super) fn stats(machine: &Machine, stop: &Stop, clock_hz: NonZeroU64, host_time: Duration) -> String {
    let (instructions, cycles) = (machine.instructions(), machine.cycles().0);
    let simulated = seconds(cycles as f64 / clock_hz.get() as f64);
    let mut host = seconds(host_time.as_secs_f64());
    if instructions >= INSTRUCTIONS_FOR_MIPS {
        host += &format!(" ({:.1} MIPS)", instructions as f64 / host_time.as_secs_f64() / 1e6);
    }
    let mut lines = vec![
        format!("stop          {}", super::name_and_status(stop).0),
        format!("instructions  {}", grouped(instructions)),
        format!("cycles        {} ({simulated} at {} Hz)", grouped(cycles), grouped(clock_hz.get())),
        format!("host time     {host}"),
        format!("registers     {}", machine.registers().list(|_| true)),
    ];
    let row = |code: &str, driver: &str, numbers: [&str; 5]| {
        numbers.iter().fold(format!("{code:6}  {driver:6}"), |row, number| format!("{row} {number:>12}"))
    };
    for (index, (code, stats)) in machine.devices().enumerate() {
        if index == 0 {
            lines.push(row("device", "driver", ["read", "written", "polls", "busy polls", "stall cycles"]));
        }
        let numbers = [stats.bytes_read, stats.bytes_written, stats.polls, stats.busy_polls, stats.stall_cycles.0];
        lines.push(row(&code.to_string(), stats.driver, numbers.map(grouped).each_ref().map(String::as_str)));
    }
    lines.join("\n")
}

pub(super) fn dump(machine: &Machine, dump: Dump) -> String {
    let rows = dump.bytes(machine.memory()).chunks(DUMP_ROW).enumerate().map(|(index, bytes)| {
        let hex: String = bytes.iter().map(|byte| format!(" {byte:02X}")).collect();
        let text: String =
            bytes.iter().map(|&byte| if (b' '..=b'~').contains(&byte) { byte.into() } else { '.' }).collect();
        format!("{} {hex:width$}  {text}", dump.start.after(index * DUMP_ROW), width = 3 * DUMP_ROW)
    });
    rows.collect::<Vec<_>>().join("\n")
}

/// `1,234,567`
fn grouped(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}

fn seconds(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.3} ms", seconds * 1e3) } else { format!("{seconds:.3} s") }
}
