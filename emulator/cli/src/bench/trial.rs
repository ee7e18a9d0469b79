//! One run of a comparison. It has a process of its own, so that its standard streams and its working folder can be
//! replaced, and so that a plugin which crashes costs only a row.

use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Instant;

use serde::{Deserialize, Serialize};
use sicemu_isa::Diagnostic;
use sicemu_machine::{Cycles, DeviceCode, Machine, Observer, Stop};
use sicemu_profile::{Profile, Profiler, Timeline};

use super::{BenchArguments, Setting, scratch};
use crate::output::Output;
use crate::run::report::{self, Usage};
use crate::run::{stopping, summary};
use crate::status::{Failure, OrStatus, Status};

/// The whole run has wide slots, which average over many records. A close-up has one for each pixel.
const TIMELINE_SLOTS: [usize; 2] = [150, 900];
const MAX_NOTICES: usize = 8;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Order {
    pub(super) program: usize,
    /// The value of the sweep, if any.
    pub(super) value: Option<String>,
    /// If there is to be a profile, the lengths of its timelines.
    pub(super) timelines: Option<Vec<u64>>,
    pub(super) working_folder: PathBuf,
    pub(super) answer: PathBuf,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Measurement {
    pub(super) status: Status,
    /// Why it did not halt.
    pub(super) message: Option<String>,
    pub(super) notices: Vec<String>,
    /// Whether it has read past the end of standard input.
    pub(super) has_found_no_input: bool,
    pub(super) stats: String,
    pub(super) counts: Counts,
    pub(super) profile: Option<Profile>,
    pub(super) timelines: Vec<Timeline>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Counts {
    pub(super) instructions: u64,
    pub(super) cycles: u64,
    pub(super) host_seconds: f64,
    #[serde(flatten)]
    pub(super) usage: Usage,
}

pub(super) fn run(arguments: &BenchArguments, order: &Order) -> Result<Status, Failure> {
    let Setting { mut reader, console, mut config } = Setting::new(arguments)?;
    if let Some((sweep, value)) = arguments.sweep.as_ref().zip(order.value.as_ref()) {
        sweep.apply(value, &mut config).or_status(Status::Usage)?;
    }
    let program = reader.program(&arguments.files_of(order.program), arguments.run.load_at)?;
    config.protected_files.extend(reader.inputs);
    scratch::redirect(&mut config);
    std::env::set_current_dir(&order.working_folder)
        .map_err(|error| Diagnostic::error(format!("cannot enter {}: {error}", order.working_folder.display())))
        .or_status(Status::DeviceError)?;

    let (with_files, with_streams): (Vec<_>, Vec<_>) =
        config.devices.iter().partition(|device| !device.uses_standard_streams());
    let keyboard = Some(DeviceCode(0)).filter(|&code| with_files.iter().all(|device| device.code() != code));
    let on_standard_input: Vec<_> = with_streams.iter().map(|device| device.code()).chain(keyboard).collect();
    let (clock_hz, speed) = (config.timing.clock_hz(), config.speed);
    let mut machine = Machine::new(program, config).or_status(Status::BadFile)?;
    let (sender, notices) = mpsc::sync_channel(MAX_NOTICES);
    machine.on_notice(move |notice| {
        // Notes and details tell of files that will not be there for the user to see.
        let text = without_scratch(&notice.to_string());
        text.lines()
            .take(1)
            .filter(|line| !line.starts_with("note: "))
            .for_each(|line| _ = sender.try_send(line.to_owned()));
    });
    stopping::arrange(machine.stopper(), &arguments.run);
    console.attach(&mut machine, speed.unwrap_or(clock_hz));
    let timeline = |(&length, slots): (&u64, usize)| Timeline::new(Cycles(length), slots);
    let mut profiler = order
        .timelines
        .as_ref()
        .map(|lengths| Profiler::with_timelines(lengths.iter().zip(TIMELINE_SLOTS).map(timeline).collect()));

    let started = Instant::now();
    let stop = machine.run(profiler.as_mut().map(|profiler| profiler as &mut dyn Observer));
    let host_time = started.elapsed();

    let status = Status::of(&stop);
    let measurement = Measurement {
        status,
        message: reason(&machine, &stop).as_deref().map(without_scratch),
        notices: notices.try_iter().collect(),
        has_found_no_input: machine
            .devices()
            .any(|(code, stats)| on_standard_input.contains(&code) && stats.reads_past_end > 0),
        stats: summary::stats(&machine, &stop, clock_hz, host_time),
        counts: Counts {
            instructions: machine.instructions(),
            cycles: machine.cycles().0,
            host_seconds: host_time.as_secs_f64(),
            usage: report::usage(&machine, &arguments.run.dumps),
        },
        profile: profiler.as_mut().map(|profiler| profiler.profile(&machine)),
        timelines: profiler.map(|profiler| profiler.into_timelines(&machine)).unwrap_or_default(),
    };
    let json = serde_json::to_vec(&measurement).map_err(Into::into);
    Output::create(&order.answer).and_then(|answer| answer.finish_with_bytes(json)).or_status(Status::DeviceError)?;
    Ok(status)
}

fn reason(machine: &Machine, stop: &Stop) -> Option<String> {
    let explanation = machine.explain(stop)?.to_string();
    Some(explanation.trim_start_matches("error: ").trim_start_matches("note: ").to_owned())
}

fn without_scratch(message: &str) -> String {
    message.replace(scratch::ELSEWHERE, "")
}
