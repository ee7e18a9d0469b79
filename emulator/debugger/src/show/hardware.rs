//! Devices, channel programs, interrupts and the buffer cache.

use sicemu_isa::text::Printable;
use sicemu_machine::InterruptClass;
use sicemu_machine::debugging::{BufferView, CacheView, ChannelView, Debuggee, DeviceView};

use super::{counted, name, quoted};

const SHOWN_BYTES: usize = 16;
const MOST_BUFFERS: usize = 64;
const BUFFERS_IN_A_ROW: usize = 6;

pub(crate) fn devices(debuggee: &Debuggee) -> Vec<String> {
    let line = |device: DeviceView| {
        let (stats, file) = (device.stats, device.file.map(|file| format!(":{}", Printable(file))).unwrap_or_default());
        let past_end = (stats.reads_past_end > 0)
            .then(|| format!(", {} at the end of input", counted(stats.reads_past_end, "read")));
        let position = device.position.map(|(block, byte)| format!("\n    at byte {byte} of block {block}"));
        let next = (!device.input.is_empty()).then(|| format!("\n    next input: {}", start_of(device.input)));
        format!(
            "{}  {}{file}  {}\n    {} read, {} written, {} ({} busy){}",
            device.code,
            stats.driver,
            state(&device),
            counted(stats.bytes_read, "byte"),
            stats.bytes_written,
            counted(stats.polls, "TD"),
            stats.busy_polls,
            [past_end, position, next].into_iter().flatten().collect::<String>(),
        )
    };
    debuggee.device_views().map(line).collect()
}

fn state(device: &DeviceView) -> String {
    match device.busy_for.0 {
        _ if device.is_held => "in use by its channel".to_owned(),
        0 => "ready".to_owned(),
        cycles => format!("busy for {}", counted(cycles, "cycle")),
    }
}

fn start_of(bytes: &[u8]) -> String {
    quoted(&bytes[..bytes.len().min(SHOWN_BYTES)]) + if bytes.len() > SHOWN_BYTES { "..." } else { "" }
}

pub(crate) fn channels(debuggee: &Debuggee) -> Vec<String> {
    let lines = |channel: ChannelView| {
        let heading = format!("channel {}  {}", channel.number, channel_state(&channel, debuggee));
        let command = move |(address, text)| match channel.progress {
            Some((at, moved)) if at == address => format!("  > {address}  {text}  ({moved} moved)"),
            _ => format!("    {address}  {text}"),
        };
        [heading].into_iter().chain(channel.commands.into_iter().map(command))
    };
    debuggee.channel_views().into_iter().flat_map(lines).collect()
}

fn channel_state(channel: &ChannelView, debuggee: &Debuggee) -> String {
    let state = match (channel.progress, channel.due) {
        (None, _) => format!("idle, {}", channel.status),
        (_, None) => "busy, waits for input".to_owned(),
        (_, Some(due)) => format!("busy, moves on in {}", counted((due - debuggee.cycles()).0, "cycle")),
    };
    state + if channel.is_pending { ", interrupt pending" } else { "" }
}

pub(crate) fn interrupts(debuggee: &Debuggee) -> Vec<String> {
    let line = |class: InterruptClass| {
        let mask = if debuggee.allows(class) { "allowed" } else { "masked" };
        let handler = debuggee
            .handler(class)
            .map_or("no handler".to_owned(), |address| format!("handler {}", name(address, debuggee)));
        let outlook = outlook(class, debuggee).map(|text| format!(", {text}")).unwrap_or_default();
        format!("{:8} {mask:8} {handler}, {} taken{outlook}", class.name(), debuggee.interrupts(class))
    };
    InterruptClass::ALL.map(line).into()
}

fn outlook(class: InterruptClass, debuggee: &Debuggee) -> Option<String> {
    match (class, debuggee.timer()) {
        (InterruptClass::Timer, (_, true)) => Some("pending".to_owned()),
        (InterruptClass::Timer, (Some(due), _)) => {
            Some(format!("due in {}", counted((due - debuggee.cycles()).0, "cycle")))
        }
        (InterruptClass::InputOutput, _) => {
            let pending = debuggee.channel_views().into_iter().filter(|channel| channel.is_pending);
            let numbers: Vec<_> = pending.map(|channel| channel.number.to_string()).collect();
            (!numbers.is_empty()).then(|| format!("pending for channel {}", numbers.join(", ")))
        }
        _ => None,
    }
}

pub(crate) fn cache(debuggee: &Debuggee) -> Vec<String> {
    let Some(CacheView { stats, capacity, buffers }) = debuggee.cache_view() else { return Vec::new() };
    let buffers: Vec<_> = buffers.collect();
    let mut lines = vec![format!(
        "{} of {capacity} buffers in use; hits {}, misses {}, read ahead {}, written back {}",
        buffers.len(),
        stats.hits,
        stats.misses,
        stats.readaheads,
        stats.writebacks
    )];
    lines.extend(buffers.iter().take(MOST_BUFFERS).map(|buffer| {
        let (state, bytes) = match buffer {
            BufferView { is_queued: true, .. } => ("to be read", String::new()),
            BufferView { is_dirty, .. } => (if *is_dirty { "dirty" } else { "clean" }, start_of(buffer.bytes)),
        };
        format!("    {} block {:<6} {state:5}  {bytes}", buffer.device, buffer.block)
    }));
    lines.extend(
        (buffers.len() > MOST_BUFFERS).then(|| format!("    ... and {} older ones", buffers.len() - MOST_BUFFERS)),
    );
    lines
}

/// A short line for each part that is in use, for a small pane.
pub(crate) fn summary(debuggee: &Debuggee) -> Vec<String> {
    let devices = debuggee.device_views().map(|device| {
        let stats = device.stats;
        format!(
            "{} {} in {} out {} {}",
            device.code,
            stats.driver,
            stats.bytes_read,
            stats.bytes_written,
            state(&device)
        )
    });
    let cache = debuggee.cache_view().into_iter().flat_map(|CacheView { stats, buffers, .. }| {
        let block = |buffer: BufferView| {
            format!(" {}:{}{}", buffer.device, buffer.block, if buffer.is_dirty { "*" } else { "" })
        };
        let blocks: Vec<_> = buffers.take(MOST_BUFFERS).map(block).collect();
        let rows: Vec<_> = blocks.chunks(BUFFERS_IN_A_ROW).map(<[String]>::concat).collect();
        [format!("cache hits {} misses {} (* dirty)", stats.hits, stats.misses)].into_iter().chain(rows)
    });
    let channels = debuggee.channel_views().into_iter();
    let channels = channels.map(|channel| format!("channel {} {}", channel.number, channel_state(&channel, debuggee)));
    let timer = outlook(InterruptClass::Timer, debuggee).map(|text| format!("timer {text}"));
    devices.chain(channels).chain(timer).chain(cache).collect()
}
