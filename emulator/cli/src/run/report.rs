//! The JSON of `--report`. Keys may be added, but none removed or changed.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize, Serializer};
use sicemu_isa::{Hex, Register};
use sicemu_machine::{InterruptClass, Machine, Registers, Stop};
use sicemu_profile::Profile;

use crate::status::Status;
use crate::values::Dump;

const FORMAT: u32 = 1;

#[derive(Serialize)]
struct Report<'a> {
    format: u32,
    stop: &'static str,
    instructions: u64,
    cycles: u64,
    #[serde(serialize_with = "in_order_of_number")]
    registers: &'a Registers,
    #[serde(skip_serializing_if = "Option::is_none")]
    fault: Option<Fault>,
    #[serde(skip_serializing_if = "Option::is_none")]
    limit: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
    #[serde(flatten)]
    usage: Usage,
    #[serde(skip_serializing_if = "Option::is_none")]
    profile: Option<&'a Profile>,
}

/// The part that `sicemu bench` has for each run too.
#[derive(Serialize, Deserialize)]
pub(crate) struct Usage {
    pub(crate) memory: BTreeMap<String, String>,
    pub(crate) devices: BTreeMap<String, Device>,
    pub(crate) channels: BTreeMap<String, Channel>,
    pub(crate) cache: Cache,
    pub(crate) cpu: Cpu,
    interrupts: BTreeMap<String, u64>,
}

#[derive(Serialize)]
struct Fault {
    code: u8,
    class: &'static str,
    pc: String,
    message: String,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Device {
    pub(crate) driver: String,
    pub(crate) bytes_read: u64,
    pub(crate) bytes_written: u64,
    polls: u64,
    busy_polls: u64,
    stall_cycles: u64,
    pub(crate) unfinished_cycles: u64,
    pub(crate) busy_cycles: u64,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Channel {
    pub(crate) programs: u64,
    failures: u64,
    bytes_read: u64,
    bytes_written: u64,
    pub(crate) busy_cycles: u64,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Cache {
    pub(crate) hits: u64,
    pub(crate) misses: u64,
    readaheads: u64,
    writebacks: u64,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Cpu {
    pub(crate) computing: u64,
    pub(crate) polling: u64,
    pub(crate) stalled: u64,
    pub(crate) idle: u64,
}

fn in_order_of_number<S: Serializer>(registers: &Registers, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(Register::ALL.map(|register| (register.to_string(), registers.hex(register))))
}

pub(crate) fn usage(machine: &Machine, dumps: &[Dump]) -> Usage {
    // Of two dumps at one address, the longer holds the other.
    let mut dumps = dumps.to_vec();
    dumps.sort_by_key(|dump| dump.length);
    let memory = dumps.iter().map(|dump| (dump.start.to_string(), Hex(dump.bytes(machine.memory())).to_string()));
    let devices = machine.devices().map(|(code, stats)| {
        let device = Device {
            driver: stats.driver.to_owned(),
            bytes_read: stats.bytes_read,
            bytes_written: stats.bytes_written,
            polls: stats.polls,
            busy_polls: stats.busy_polls,
            stall_cycles: stats.stall_cycles.0,
            unfinished_cycles: machine.unfinished_cycles(code).0,
            busy_cycles: stats.busy_cycles.0,
        };
        (code.to_string(), device)
    });
    let channels = machine.channels().map(|(number, stats)| {
        let channel = Channel {
            programs: stats.programs,
            failures: stats.failures,
            bytes_read: stats.bytes_read,
            bytes_written: stats.bytes_written,
            busy_cycles: stats.busy_cycles.0,
        };
        (number.to_string(), channel)
    });
    let (cache, time) = (machine.cache().unwrap_or_default(), machine.cpu_time());
    Usage {
        memory: memory.collect(),
        devices: devices.collect(),
        channels: channels.collect(),
        cache: Cache {
            hits: cache.hits,
            misses: cache.misses,
            readaheads: cache.readaheads,
            writebacks: cache.writebacks,
        },
        cpu: Cpu { computing: time.computing.0, polling: time.polling.0, stalled: time.stalled.0, idle: time.idle.0 },
        interrupts: InterruptClass::ALL.map(|class| (class.name().to_owned(), machine.interrupts(class))).into(),
    }
}

pub(super) fn json(machine: &Machine, stop: &Stop, dumps: &[Dump], profile: Option<&Profile>) -> String {
    let mut report = Report {
        format: FORMAT,
        stop: Status::of(stop).name(),
        instructions: machine.instructions(),
        cycles: machine.cycles().0,
        registers: machine.registers(),
        fault: None,
        limit: None,
        error: None,
        usage: usage(machine, dumps),
        profile,
    };
    match stop {
        Stop::Fault(fault) => {
            let (pc, message) = (fault.pc().to_string(), fault.to_string());
            report.fault = Some(Fault { code: fault.code(), class: fault.class().name(), pc, message });
        }
        Stop::Limit(limit) => report.limit = Some(limit.option_name()),
        Stop::DeviceError(error) => report.error = Some(error.message()),
        _ => {}
    }
    serde_json::to_string_pretty(&report).expect("every key is a string") + "\n"
}
