//! The rules for every kind.

use std::time::{Duration, SystemTime, UNIX_EPOCH};
use std::{fs, thread};

use sicemu_driver_api::{Control, Device, Kind, OptionInfo, OptionType, Settings, Target};

use crate::bench::{Bench, Contents, Outcome, StandIn, Stop, ensure, found, pattern};
use crate::{block, character, module};

/// Each entry point that was called, and all that came of it.
pub(crate) type Transcript = Vec<(&'static str, String)>;

/// A short run of ordinary calls. `between` is called half way, when the device has some state.
fn exercise(bench: &Bench, contents: Contents, seed: u8, between: &dyn Fn() -> Outcome) -> Outcome<Transcript> {
    let (mut device, mut host, target) = bench.open(contents)?;
    let mut transcript = use_device(bench, &mut device, &mut host, contents, seed, between)?;
    bench.close(device, &mut host)?;
    transcript.extend(target.map(fs::read).transpose()?.map(|bytes| ("write", format!("{bytes:02X?}"))));
    Ok(transcript)
}

fn use_device(
    bench: &Bench,
    device: &mut Device,
    host: &mut StandIn,
    contents: Contents,
    seed: u8,
    between: &dyn Fn() -> Outcome,
) -> Outcome<Transcript> {
    match device {
        Device::Character(device) => character::exercise(bench, &mut **device, host, contents, seed, between),
        Device::Block(device) => block::exercise(bench, &mut **device, host, seed, between),
        Device::Module(device) => module::exercise(bench, &mut **device, host, seed, between),
        _ => Ok(Vec::new()),
    }
}

fn ensure_alike(one: &Transcript, other: &Transcript, observation: &str) -> Outcome {
    let first_difference =
        one.iter().zip(other).find(|(one, other)| one != other).map(|(&(entry_point, _), _)| entry_point);
    first_difference
        .or((one.len() != other.len()).then_some("read"))
        .map_or(Ok(()), |entry_point| found(entry_point, observation))
}

fn is_live_source(bench: &Bench) -> bool {
    bench.prologue().is_live && bench.prologue().kind != Kind::Module
}

pub(crate) fn life_cycle(bench: &Bench) -> Outcome {
    for _ in 0..3 {
        let (device, mut host, _) = bench.open(Contents::Text)?;
        bench.close(device, &mut host)?;
    }
    let may_write_at_once = bench.prologue().target == Target::File && !bench.prologue().defers_writing;
    if let Some(path) = bench.new_target(Contents::Text)?.filter(|_| !may_write_at_once) {
        let before = fs::read(&path)?;
        let check = |entry_point| {
            ensure(fs::read(&path)? == before, entry_point, || {
                "it changed its file before any write, though the prologue says otherwise".to_owned()
            })
        };
        if let Ok((device, mut host)) = bench.try_open(&bench.settings(Some(path.clone())))? {
            check("open")?;
            bench.close(device, &mut host).and_then(|()| check("close"))?;
        }
    }
    for contents in [Contents::Empty, Contents::Text] {
        let [alone, again] = [(); 2].map(|()| exercise(bench, contents, 1, &|| Ok(())));
        let (alone, again) = (alone?, again?);
        let interrupted = exercise(bench, contents, 1, &|| {
            // A device may be one that only one program can have at a time.
            let Ok((mut other, mut host)) = bench.try_open(&bench.settings(bench.new_file("other", contents)?))? else {
                return Ok(());
            };
            use_device(bench, &mut other, &mut host, contents, 2, &|| Ok(()))?;
            bench.close(other, &mut host)
        })?;
        // If it differs even alone, that is for the rule of determinism to say.
        if !is_live_source(bench) && alone == again {
            ensure_alike(
                &alone,
                &interrupted,
                "it answers differently once a second device has been used; is its state in a global variable?",
            )?;
        }
    }
    Ok(())
}

pub(crate) fn bad_options(bench: &Bench) -> Outcome {
    let try_with = |settings: Settings, what: String| {
        let outcome = bench.try_open(&settings).and_then(|opened| {
            let Ok((mut device, mut host)) = opened else { return Ok(()) };
            // Failures are fair here, and only a defect is not.
            match &mut device {
                Device::Character(device) => character::poke(bench, &mut **device, &mut host)?,
                Device::Block(device) => block::poke(bench, &mut **device, &mut host)?,
                Device::Module(device) => _ = module::exercise(bench, &mut **device, &mut host, 1, &|| Ok(()))?,
                _ => {}
            }
            bench.try_close(device, &mut host).map(drop)
        });
        outcome.or_else(|stop| match stop {
            Stop::Found(finding) => found(finding.entry_point, format!("with {what}, {}", finding.observation)),
            skip => Err(skip),
        })
    };
    let prologue = bench.prologue();
    for option in &prologue.options {
        for value in
            extremes(option).into_iter().filter(|_| prologue.target != Target::Terminal || option.name != "echo")
        {
            let settings = bench.settings(bench.new_target(Contents::Empty)?).with(option.name, &value);
            try_with(settings, format!("{}={value}", option.name))?;
        }
    }
    if prologue.target != Target::None {
        let missing = bench.settings(Some(bench.folder().join("no/such/file")));
        try_with(missing.clone(), "a path in a missing folder".to_owned())?;
        if let Ok((mut device, mut host)) = bench.try_open(&missing)? {
            if let Device::Character(device) = &mut device {
                character::expect_failure(bench, &mut **device, &mut host)?;
            }
            bench.try_close(device, &mut host).map(drop)?;
        }
        try_with(bench.settings(Some(bench.folder().into())), "the path of a folder".to_owned())?;
    }
    if prologue.options.is_empty() && prologue.target == Target::None {
        Err(Stop::Skip("it has no options"))
    } else {
        Ok(())
    }
}

fn extremes(option: &OptionInfo) -> Vec<String> {
    let words = |words: &[&str]| words.iter().map(|&word| word.to_owned()).collect();
    match option.value_type {
        OptionType::Number { min, max } => vec![min.to_string(), max.to_string()],
        OptionType::Byte => words(&["00", "FF"]),
        OptionType::Choice(choices) => words(choices),
        OptionType::Flag => words(&["on", "off"]),
        // As a path it lies in no folder, and it is no host's name.
        _ => words(&["", "no such folder/%s%n"]),
    }
}

pub(crate) fn determinism(bench: &Bench) -> Outcome {
    if is_live_source(bench) {
        return Err(Stop::Skip("it is a live source"));
    }
    let run = || {
        [Contents::Empty, Contents::Text]
            .into_iter()
            .map(|contents| exercise(bench, contents, 1, &|| Ok(())))
            .collect::<Outcome<Vec<_>>>()
    };
    let first = run()?.concat();
    // A seed from the time of day stays the same for a second. The margin is for a coarse clock.
    let into_second = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.subsec_millis());
    thread::sleep(Duration::from_millis((1020 - into_second).into()));
    ensure_alike(
        &first,
        &run()?.concat(),
        "a second run got other answers; does it use the host's clock, or memory that it never set?",
    )
}

pub(crate) fn commands(bench: &Bench) -> Outcome {
    const LARGEST_ARGUMENT: u32 = 0xF_FFFF;
    for &command in &bench.prologue().controls {
        let (mut device, mut host, _) = bench.open(Contents::Empty)?;
        let mut failures = Vec::new();
        let trials = [(0, 0), (1, 1), (0x1000, 3), (0x1000, 256), (LARGEST_ARGUMENT, 0)];
        for (argument, length) in trials {
            let (outcome, _) = bench.guarded("control", &pattern(length, 0), |data| match &mut device {
                Device::Character(device) => device.control(Control::new(command, argument, data), &mut host),
                Device::Block(device) => device.control(Control::new(command, argument, data), &mut host).map(drop),
                _ => Ok(()),
            })?;
            failures.extend(outcome.err());
        }
        if failures.len() == trials.len() && !is_live_source(bench) {
            return found("control", format!("command {:X} fails whatever it is given: {}", command.code, failures[0]));
        }
        bench.close(device, &mut host)?;
    }
    if bench.prologue().controls.is_empty() { Err(Stop::Skip("it has no commands")) } else { Ok(()) }
}
