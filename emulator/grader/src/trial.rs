//! Runs one case on a program that has been loaded.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use sicemu_isa::Diagnostic;
use sicemu_machine::{Config, Cycles, Limit, Limits, Machine, Stop};

use crate::expectations::{self, Miss};
use crate::loading::Loaded;
use crate::{Case, Ending, Orders, Outcome, Run, Verdict};

const USUAL_CYCLES: Cycles = Cycles(100_000_000);
/// Beyond what the case expects.
const USUAL_OUTPUT_BYTES: u64 = 1 << 20;
const MOST_NOTICES: usize = 3;
const MOST_MISSES: usize = 10;

pub(crate) fn run(case: &Case, loaded: &Loaded, orders: &Orders) -> Verdict {
    let start = Instant::now();
    let verdict =
        judge(case, loaded, orders).unwrap_or_else(|error| Verdict::error(error.headline(), error.to_string()));
    Verdict { time: start.elapsed(), ..verdict }
}

fn judge(case: &Case, loaded: &Loaded, orders: &Orders) -> Result<Verdict, Diagnostic> {
    let (mut config, mut outputs) = (config(case, orders), Vec::new());
    for device in &case.devices {
        let (spec, written) = device.attach(orders)?;
        config.devices.push(spec);
        outputs.extend(
            device.output.as_ref().map(|expected| expected.load().map(|bytes| (device, bytes, written))).transpose()?,
        );
    }
    let budget = limits(case, outputs.iter().map(|(_, expected, _)| expected.len() as u64).sum());
    config.limits = budget;
    if case.expected.ending != Some(Ending::Limit) {
        // The machine stops at the last byte that it allows, before the program could halt.
        config.limits.output_bytes = budget.output_bytes.map(|bytes| bytes.saturating_add(1));
    }
    let mut program = loaded.program.clone();
    for preset in &case.presets {
        let bytes = preset.bytes.load()?;
        if let Err(error) = loaded.preset(preset, &bytes, &mut program, config.model.memory_size()) {
            return Ok(verdict(None, &[error.into()], Vec::new()));
        }
    }

    let mut machine = Machine::new(program, config)?;
    let (notify, notices) = mpsc::sync_channel(MOST_NOTICES);
    // Most cases leave some standard device alone, and `about_devices` says more.
    machine.on_notice(move |notice| {
        if !notice.message().contains("never read or wrote") {
            let _ = notify.try_send(without_options(notice.clone()));
        }
    });
    let stop = within(budget, machine.run(None), &machine);
    if let Stop::DeviceError(error) = &stop
        && !machine.has_started()
    {
        return Err(error.clone().detail("note", "the device does not open, which is no fault of the program's"));
    }

    let mut misses = Vec::from_iter(miss_of_ending(case, &stop, &machine));
    let is_finished = misses.is_empty();
    for (device, expected, written) in outputs {
        misses.extend(expectations::of_output(device, &expected, &written.take(), case.comparison));
    }
    if is_finished {
        misses.extend(expectations::of_machine(case, loaded, &machine)?);
    }
    let mut hints: Vec<_> = notices.try_iter().collect();
    if !misses.is_empty() {
        hints.extend(about_devices(case, &machine).filter(|_| is_finished).chain(loaded.warnings.iter().cloned()));
    }
    hints.retain(|_| !orders.is_quiet);
    let run = Run { ending: Ending::of(&stop), cycles: machine.cycles().0, instructions: machine.instructions() };
    Ok(verdict(Some(run), &misses, hints))
}

fn verdict(run: Option<Run>, misses: &[Miss], hints: Vec<Diagnostic>) -> Verdict {
    let details = misses.iter().take(MOST_MISSES).map(Miss::to_string).chain(hints.iter().map(Diagnostic::to_string));
    Verdict {
        outcome: if misses.is_empty() { Outcome::Pass } else { Outcome::Fail },
        run,
        message: misses.first().map(|miss| miss.message.clone()).unwrap_or_default(),
        details: details.collect::<Vec<_>>().join("\n"),
        time: Duration::ZERO,
    }
}

/// A wrong device code is a common slip.
fn about_devices(case: &Case, machine: &Machine) -> impl Iterator<Item = Diagnostic> {
    machine.devices().filter_map(|(code, stats)| {
        let device = case.devices.iter().find(|device| device.code == code)?;
        let has_input = || device.input.as_ref().is_some_and(|input| input.load().is_ok_and(|bytes| !bytes.is_empty()));
        let note = match () {
            _ if stats.bytes_written > 0 && device.output.is_none() && device.driver() == "file" => {
                format!("the program wrote to device {code}, which the case does not look at")
            }
            _ if stats.bytes_read == 0 && has_input() => format!("the program never read device {code}"),
            _ => return None,
        };
        Some(Diagnostic::note(note))
    })
}

fn config(case: &Case, orders: &Orders) -> Config {
    let mut config = Config::default();
    (config.dialect, config.model, config.strict) = (case.build.dialect, case.build.model, case.build.is_strict);
    (config.engine, config.cache, config.devices) = (orders.engine, case.cache, orders.devices.clone());
    case.timing.iter().for_each(|timing| config.timing = timing.1.clone());
    config
}

fn limits(case: &Case, expected_bytes: u64) -> Limits {
    let mut limits = case.budget;
    let exact = case.expected.cycles.unwrap_or_default();
    limits.cycles.get_or_insert(USUAL_CYCLES.max(exact));
    limits.output_bytes.get_or_insert(expected_bytes + USUAL_OUTPUT_BYTES);
    limits.timeout = Some(case.timeout());
    limits
}

/// The last instruction may end past the budget, and halt all the same.
fn within(budget: Limits, stop: Stop, machine: &Machine) -> Stop {
    match (stop, budget.cycles, budget.output_bytes) {
        (Stop::Halt, Some(cycles), _) if machine.cycles() > cycles => Stop::Limit(Limit::Cycles(cycles)),
        (Stop::Limit(Limit::OutputBytes(_)), _, Some(bytes)) => Stop::Limit(Limit::OutputBytes(bytes)),
        (stop, ..) => stop,
    }
}

fn miss_of_ending(case: &Case, stop: &Stop, machine: &Machine) -> Option<Miss> {
    let wanted = case.expected.ending.unwrap_or(Ending::Halt);
    // The host's speed must not let a case pass.
    if Ending::of(stop) == wanted && !matches!(stop, Stop::Limit(Limit::Timeout(_))) {
        return None;
    }
    let Some(mut error) = machine.explain(stop).map(without_options) else {
        return Some(Miss::new(format!("the program halted, and the case expects stop = \"{}\"", wanted.name())));
    };
    if let Stop::Limit(limit) = stop {
        error = error.with_message(format!("over the limit of {limit} ({})", limit.option_name().replace('-', "_")));
    } else if error.message().contains("nothing is attached") {
        let codes: Vec<_> = case.devices.iter().map(|device| device.code.to_string()).collect();
        error = error.help(format!("check the device code; the case has {}", codes.join(", ")));
    }
    Some(Miss::from(error))
}

/// Advice about the command line is of no use to a student, who does not write it.
fn without_options(message: Diagnostic) -> Diagnostic {
    message.without_help(|help| help.contains("--dev"))
}
