//! The rules for STREAMS modules.

use sicemu_driver_api::{Device, Error, Message, Module, Queues};

use crate::bench::{Bench, Contents, Outcome, StandIn, Stop, ensure, ensure_same, found, pattern};
use crate::common::Transcript;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    Down,
    Up,
}

impl Way {
    fn entry_point(self) -> &'static str {
        if self == Way::Down { "down" } else { "up" }
    }
}

/// What a module has sent one way.
#[derive(Debug, Default)]
struct Sent {
    bytes: Vec<u8>,
    /// How many bytes had been sent at each end.
    ends: Vec<usize>,
    failure: Option<Error>,
    /// Flow control has held the rest back.
    is_held: bool,
}

impl Sent {
    fn add(&mut self, message: Message) {
        match message {
            Message::Data(bytes) => self.bytes.extend(bytes),
            Message::End => self.ends.push(self.bytes.len()),
            _ => {}
        }
    }
}

#[derive(Debug, Default)]
struct Both([Sent; 2]);

impl Queues for Both {
    fn up(&mut self, message: Message) {
        self.0[Way::Up as usize].add(message);
    }

    fn down(&mut self, message: Message) {
        self.0[Way::Down as usize].add(message);
    }
}

/// Every value of a byte, a run longer than a byte can count, and the line ends that modules tend to hold back.
fn sample(seed: u8) -> Vec<u8> {
    [&pattern(256, seed)[..], &[b'='; 300], b"one\r\ntwo\n\n\r\r\nthree\r"].concat()
}

/// Stops at a failure, or where flow control holds the messages back.
fn feed<'a>(
    bench: &Bench,
    module: &mut dyn Module,
    host: &mut StandIn,
    way: Way,
    messages: impl IntoIterator<Item = Message<'a>>,
    both: &mut Both,
) -> Outcome {
    for message in messages {
        if way == Way::Down && !bench.demand("can_put", || module.can_put())? {
            both.0[way as usize].is_held = true;
            break;
        }
        let put = || if way == Way::Down { module.down(message, both, host) } else { module.up(message, both, host) };
        if let Err(error) = bench.call(way.entry_point(), put)? {
            both.0[way as usize].failure = Some(error);
            break;
        }
    }
    Ok(())
}

/// What a new module sends on, when it gets `bytes` in pieces of `size` as a record, and then the end.
fn pass(bench: &Bench, way: Way, bytes: &[u8], size: usize) -> Outcome<Sent> {
    let (mut device, mut host, _) = bench.open(Contents::Empty)?;
    let Device::Module(module) = &mut device else { return found("open", "it gave no module") };
    let mut both = Both::default();
    let messages = bytes
        .chunks(size)
        .map(Message::Data)
        .chain((way == Way::Down).then_some(Message::EndOfRecord))
        .chain([Message::End]);
    feed(bench, &mut **module, &mut host, way, messages, &mut both)?;
    bench.close(device, &mut host).map(|()| std::mem::take(&mut both.0[way as usize]))
}

/// Each way, with bytes that suit it: what goes up is what has come down.
fn trials(bench: &Bench) -> Outcome<[(Way, Vec<u8>); 2]> {
    Ok([(Way::Down, sample(0)), (Way::Up, pass(bench, Way::Down, &sample(0), usize::MAX)?.bytes)])
}

pub(crate) fn exercise(
    bench: &Bench,
    module: &mut dyn Module,
    host: &mut StandIn,
    seed: u8,
    between: &dyn Fn() -> Outcome,
) -> Outcome<Transcript> {
    let (bytes, mut both, mut transcript) = (sample(seed), Both::default(), Transcript::new());
    for messages in [[Message::Data(&bytes[..101]), Message::EndOfRecord], [Message::Data(&bytes), Message::End]] {
        for way in [Way::Down, Way::Up] {
            feed(bench, module, host, way, messages, &mut both)?;
            transcript.push((way.entry_point(), format!("{both:02X?}")));
        }
        between()?;
    }
    Ok(transcript)
}

pub(crate) fn short_transfers(bench: &Bench) -> Outcome {
    for (way, bytes) in trials(bench)? {
        let whole = pass(bench, way, &bytes, usize::MAX)?;
        for size in [1, 7] {
            let pieces = pass(bench, way, &bytes, size)?;
            match pieces.failure {
                _ if whole.failure.is_some() || whole.is_held || pieces.is_held => {}
                Some(error) => return found(way.entry_point(), format!("given {size} at a time, it failed: {error}")),
                None => {
                    ensure_same(&pieces.bytes, &whole.bytes, way.entry_point(), &format!("given {size} at a time"))?
                }
            }
        }
    }
    Ok(())
}

pub(crate) fn end_of_input(bench: &Bench) -> Outcome {
    for (way, bytes) in trials(bench)? {
        let Sent { bytes, ends, failure, is_held } = pass(bench, way, &bytes, 7)?;
        ensure(failure.is_some() || is_held || !ends.is_empty(), way.entry_point(), || {
            "it did not pass the end on".to_owned()
        })?;
        ensure(ends.last().is_none_or(|&end| end == bytes.len()), way.entry_point(), || {
            "it sent data after the end".to_owned()
        })?;
    }
    Ok(())
}

pub(crate) fn read_back(bench: &Bench) -> Outcome {
    if !bench.prologue().reads_back {
        return Err(Stop::Skip("the prologue does not promise it"));
    }
    let [(_, written), (_, on_host)] = trials(bench)?;
    ensure_same(
        &pass(bench, Way::Up, &on_host, usize::MAX)?.bytes,
        &written,
        "up",
        "in what came back from the way down",
    )
}
