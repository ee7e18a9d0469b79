//! The rules for character drivers.

mod port;

use std::{fs, iter};

use sicemu_driver_api::{CharDriver, Input, Readiness, Target};

use crate::bench::{Bench, Contents, Outcome, PATIENCE, StandIn, Stop, ensure, ensure_same, found, pattern};
use crate::common::Transcript;
use port::{Ending, Port, with_input, with_port};

/// What the kit writes at a time: every value of a byte. A driver that reads back must have room for it.
const WRITTEN: usize = 256;
const MOST_READ: usize = 1000;
/// Past the end of any sample.
const ENDLESS: usize = 100_000;
const WHOLE: &[usize] = &[4096];
const PIECES: &[usize] = &[1, 2, 7, 64, 3];

/// An empty file is written, one with text is read, and a device without a file does both.
pub(crate) fn exercise(
    bench: &Bench,
    device: &mut dyn CharDriver,
    host: &mut StandIn,
    contents: Contents,
    seed: u8,
    between: &dyn Fn() -> Outcome,
) -> Outcome<Transcript> {
    let mut port = Port { bench, device, host, filler: 0 };
    let has_file = bench.prologue().target != Target::None;
    let mut transcript = Transcript::new();
    for half in 0..2 {
        if !has_file || contents == Contents::Empty {
            let ending = port.write_all(&pattern(WRITTEN / 2, seed), PIECES)?;
            transcript.extend([("write", (ending == Ending::Done).to_string()), ("ready", port.host.now.to_string())]);
        }
        if !has_file || contents == Contents::Text {
            let (bytes, _) = port.read_all([WRITTEN / 4, MOST_READ][half], PIECES)?;
            transcript.extend([("read", format!("{bytes:02X?}")), ("ready", port.host.now.to_string())]);
        }
        if half == 0 {
            between()?;
        }
    }
    Ok(transcript)
}

pub(crate) fn poke(bench: &Bench, device: &mut dyn CharDriver, host: &mut StandIn) -> Outcome {
    let mut port = Port { bench, device, host, filler: 0 };
    port.write_all(&pattern(WRITTEN, 0), WHOLE)?;
    port.read_all(MOST_READ, WHOLE).map(drop)
}

pub(crate) fn short_transfers(bench: &Bench) -> Outcome {
    let write = |sizes| {
        let ((read_back, _), target) = with_port(bench, Contents::Empty, None, |port| {
            port.write_all(&pattern(WRITTEN, 0), sizes)?;
            port.read_all(if bench.prologue().target == Target::None { MOST_READ } else { 0 }, WHOLE)
        })?;
        Ok::<_, Stop>(target.map(fs::read).transpose()?.unwrap_or(read_back))
    };
    let read = |sizes, filler| {
        with_input(bench, |port| {
            port.filler = filler;
            port.read_all(MOST_READ, sizes).map(|(bytes, _)| bytes)
        })
    };
    let (whole, again, other_filler, pieces) = (read(WHOLE, 0)?, read(WHOLE, 0)?, read(WHOLE, 0xFF)?, read(PIECES, 0)?);
    let written = [write(WHOLE)?, write(PIECES)?];
    // If two runs differ anyway, that is for the rule of determinism to say.
    if bench.prologue().is_live || whole != again {
        return Ok(());
    }
    ensure(whole == other_filler, "read", || "it reported bytes that it had not stored".to_owned())?;
    ensure_same(&pieces, &whole, "read", "read in small pieces")?;
    if bench.prologue().is_batched {
        ensure_same(&written[1], &written[0], "write", "written in small pieces")?;
    }
    with_input(bench, |port| {
        let (first, _) = port.read_all(WRITTEN / 4, WHOLE)?;
        let Some(last) = first.len().checked_sub(1) else { return Ok(()) };
        bench.demand("unread", || port.device.unread(&[], port.host))?;
        let is_taken = bench.demand("unread", || port.device.unread(&first[last..], port.host))?;
        let wanted: Vec<u8> = whole.iter().copied().skip(last + usize::from(!is_taken)).take(2).collect();
        let context =
            if is_taken { "read after it took a byte back" } else { "read after it said that it took nothing back" };
        ensure_same(&port.read_all(2, WHOLE)?.0, &wanted, "unread", context)
    })
}

/// For a device whose file cannot exist. Failing in `open` would have been as good.
pub(crate) fn expect_failure(bench: &Bench, device: &mut dyn CharDriver, host: &mut StandIn) -> Outcome {
    let is_unnoticed = Port { bench, device, host, filler: 0 }.read_all(1, WHOLE)?.1 == Ending::EndOfInput;
    let is_input = bench.prologue().target == Target::Input;
    ensure(!(is_unnoticed && is_input), "read", || "a file that does not exist reads as an empty one".to_owned())
}

pub(crate) fn end_of_input(bench: &Bench) -> Outcome {
    with_input(bench, |port| match port.read_all(ENDLESS, WHOLE)? {
        (_, Ending::Failed(error)) if error.is_refusal() => Err(Stop::Skip("it cannot be read")),
        (_, Ending::Failed(error)) => found(
            "read",
            format!(
                "it failed, where a count of 0 would say that the input has ended: {error}{}",
                bench.doubt_about_sample()
            ),
        ),
        (_, Ending::Done | Ending::NothingArrived) => Err(Stop::Skip("no end came while the kit read")),
        (bytes, _) if bytes.is_empty() && bench.prologue().target == Target::Input => found(
            "read",
            format!("it gave a count of 0 at the start of a file that is not empty{}", bench.doubt_about_sample()),
        ),
        // An unbatched driver may have more after an end, as a tape does.
        (_, Ending::EndOfInput) => iter::repeat_n((), 3).try_for_each(|()| {
            let (bytes, ending) = port.read_all(MOST_READ, WHOLE)?;
            let has_lasted = bytes.is_empty() && ending == Ending::EndOfInput;
            ensure(has_lasted || !bench.prologue().is_batched, "read", || {
                "after the end of input, it did not say so again".to_owned()
            })
        }),
    })
}

pub(crate) fn readiness(bench: &Bench) -> Outcome {
    const READS: usize = 4;
    with_port(bench, Contents::Empty, None, |port| {
        port.check_busy_times(|port, byte| port.write_all(&[byte], WHOLE).map(drop))
    })?;
    with_input(bench, |port| port.check_busy_times(|port, _| port.read(1).map(drop)))?;
    with_input(bench, |port| {
        for _ in 0..READS {
            port.ready().map(drop)?;
            let second = bench.call("ready", || port.device.ready(port.host))?;
            if let Ok(Readiness::BusyUntil(later)) = second
                && later > port.host.now
            {
                return found(
                    "ready",
                    format!(
                        "on cycle {}, when it had said that it would be ready, it is busy until {later}",
                        port.host.now
                    ),
                );
            }
            port.host.bell.rings_within(Default::default());
            if !matches!(port.read(1)?, Ok((Input::Pending, _))) {
                continue;
            }
            if second == Ok(Readiness::Waiting) && matches!(port.read_now(1)?, Ok((Input::End | Input::Bytes(0), _))) {
                let is_over = port.ready()? != Ok(Readiness::Waiting);
                ensure(is_over, "read", || {
                    "it gave the end of input when nothing had arrived, where it should say that it waits".to_owned()
                })?;
            }
            let entry_point = if second == Ok(Readiness::Waiting) { "ready" } else { "read" };
            ensure(bench.prologue().is_live, entry_point, || {
                "it waits for input, but the prologue does not say that it is live".to_owned()
            })?;
            if !port.host.bell.rings_within(PATIENCE) {
                let has_arrived = !matches!(port.read(1)?, Ok((Input::Pending, _)));
                let is_unannounced = has_arrived && !port.host.bell.rings_within(PATIENCE);
                return ensure(!is_unannounced, entry_point, || {
                    "input arrived and the waker was not used, so the machine would sleep for ever".to_owned()
                });
            }
        }
        Ok(())
    })
}

pub(crate) fn read_back(bench: &Bench) -> Outcome {
    if !bench.prologue().reads_back {
        return Err(Stop::Skip("the prologue does not promise it"));
    }
    let written = pattern(WRITTEN, 0);
    let write = |port: &mut Port| match port.write_all(&written, PIECES)? {
        Ending::Failed(error) => found("write", format!("it failed within {WRITTEN} bytes: {error}")),
        _ => Ok(()),
    };
    let read = |port: &mut Port| {
        let mut bytes = Vec::new();
        loop {
            let (more, ending) = port.read_all(WRITTEN - bytes.len(), PIECES)?;
            bytes.extend(more);
            if ending != Ending::NothingArrived || !port.host.bell.rings_within(PATIENCE) {
                return ensure_same(&bytes, &written, "read", "in what was read back");
            }
        }
    };
    let read_record = |port: &mut Port| {
        for place in 1..=WRITTEN {
            let ends_record = matches!(port.read(1)?, Ok((Input::Record(_), _)));
            let verb = if ends_record { "ends" } else { "does not end" };
            let observation = || format!("a record of {WRITTEN} bytes {verb} at byte {place} when it is read back");
            ensure(ends_record == (place == WRITTEN), "read", observation)?;
        }
        Ok(())
    };
    let write_and = |read: &dyn Fn(&mut Port) -> Outcome| match bench.prologue().target {
        Target::File => with_port(bench, Contents::Empty, with_port(bench, Contents::Empty, None, write)?.1, read),
        _ => with_port(bench, Contents::Empty, None, |port| write(port).and_then(|()| read(port))),
    };
    write_and(&read)?;
    if bench.prologue().keeps_records && !bench.prologue().is_live { write_and(&read_record).map(drop) } else { Ok(()) }
}

pub(crate) fn save_and_restore(bench: &Bench) -> Outcome {
    with_input(bench, |port| {
        port.read_all(2, WHOLE)?;
        let saved = match bench.call("save", || port.device.save())? {
            Err(error) if error.is_refusal() => return Err(Stop::Skip("it does not save its state")),
            outcome => outcome.or_else(|error| found("save", format!("it failed: {error}")))?,
        };
        let (then, first) = (port.host.now, port.read_all(WRITTEN / 2, PIECES)?.0);
        port.host.now = then;
        bench.demand("restore", || port.device.restore(&saved))?;
        ensure_same(&port.read_all(WRITTEN / 2, PIECES)?.0, &first, "restore", "in what was read afterwards")
    })
}
