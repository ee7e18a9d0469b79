//! Lanes for the CPU, the channels and the devices. A slot is filled as high as the share of it that was taken.

use maud::{Markup, html};
use sicemu_profile::Timeline;

use super::{brief, legend};
use crate::bench::results::{CPU_STATES, Results};
use crate::figures::{fraction, grouped};

const LEFT: usize = 85;
const WIDTH: usize = 900;
const RIGHT: usize = 15;
const LANE: usize = 14;
const LANE_PITCH: usize = 17;
const HEADING: usize = 24;
const AXIS: usize = 18;
const MOST_TICKS: u64 = 10;

/// Its name, and what is stacked in it: each a class, and the cycles in every slot.
type Lane<'a> = (String, Vec<(&'static str, &'a [u64])>);

pub(super) fn section(results: &Results) -> Markup {
    let view = |index: usize| -> Vec<_> {
        let studies = results.studies.iter().zip(&results.names).zip(&results.plain.runs);
        let titled = studies.filter_map(|((study, name), run)| {
            let (study, cycles) = (study.as_ref()?, run.counts()?.cycles);
            let timeline = study.timelines.get(index)?;
            let is_cut = index == 0 && cycles > length(timeline);
            Some((
                if is_cut { format!("{name}, which goes on to {} cycles", grouped(cycles)) } else { study.title(name) },
                timeline,
            ))
        });
        titled.collect()
    };
    let (whole, close_up) = (view(0), view(1));
    html! {
        @if !whole.is_empty() {
            h2 { "Timeline" }
            p.note { "What is coloured at the same cycle works at the same time. A lane that is half full was busy half the time." }
            (legend(&[&CPU_STATES[..], &["channel", "device"]].concat()))
            @if let Some((_, first)) = close_up.first() {
                h3 { "The first " (grouped(length(first))) " cycles" }
                (chart(&close_up))
                h3 { "The whole run" }
            }
            (chart(&whole))
        }
    }
}

fn length(timeline: &Timeline) -> u64 {
    timeline.slot_cycles.saturating_mul(timeline.computing.len() as u64)
}

fn lanes(timeline: &Timeline) -> Vec<Lane<'_>> {
    let cpu = [&timeline.computing, &timeline.polling, &timeline.stalled, &timeline.idle].map(Vec::as_slice);
    let units =
        [("channel", &timeline.channels), ("device", &timeline.devices)].into_iter().flat_map(|(kind, lanes)| {
            lanes.iter().map(move |(code, slots)| (format!("{kind} {code}"), vec![(kind, slots.as_slice())]))
        });
    [("CPU".to_owned(), CPU_STATES.into_iter().zip(cpu).collect())].into_iter().chain(units).collect()
}

fn chart(timelines: &[(String, &Timeline)]) -> Markup {
    let cycles = timelines.first().map_or(0, |(_, timeline)| length(timeline));
    let (mut bottom, mut groups) = (0, Vec::new());
    for (program, timeline) in timelines {
        let (top, lanes) = (bottom + HEADING, lanes(timeline));
        bottom = top + lanes.len() * LANE_PITCH;
        groups.push(html! {
            text.heading x="0" y=(top - 7) { (program) }
            @for (index, lane) in lanes.iter().enumerate() {
                (draw_lane(lane, top + index * LANE_PITCH, timeline.slot_cycles))
            }
        });
    }
    let steps = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
    let step = steps.into_iter().find(|&step| cycles / step <= MOST_TICKS).unwrap_or(u64::MAX);
    html! {
        div.chart {
            svg viewBox=(format!("0 0 {} {}", LEFT + WIDTH + RIGHT, bottom + AXIS)) role="img" aria-label="timeline" {
                @for group in groups { (group) }
                @for cycle in (0..=cycles / step).map(|index| index * step) {
                    @let x = format!("{:.1}", LEFT as f64 + WIDTH as f64 * fraction(cycle, cycles));
                    line.tick x1=(x) x2=(x) y1=(bottom - 2) y2=(bottom + 3) {}
                    text x=(x) y=(bottom + AXIS - 3) text-anchor="middle" { (brief(cycle as f64)) }
                }
            }
        }
    }
}

fn draw_lane((name, layers): &Lane, top: usize, slot_cycles: u64) -> Markup {
    let slots = layers.first().map_or(0, |(_, slots)| slots.len());
    // The highest layer is drawn first, down to the floor, and the lower ones cover their part of it.
    let heights = |count: usize| -> Vec<_> {
        let taken = (0..slots).map(|slot| layers[..count].iter().map(|(_, slots)| slots[slot]).sum::<u64>());
        taken.map(|cycles| (fraction(cycles, slot_cycles).min(1.0) * LANE as f64).round() as usize).collect()
    };
    html! {
        text x=(LEFT - 8) y=(top + LANE - 3) text-anchor="end" { (name) }
        rect.lane x=(LEFT) y=(top) width=(WIDTH) height=(LANE) {}
        g transform=(format!("translate({LEFT} {}) scale({:.5} -1)", top + LANE, WIDTH as f64 / slots.max(1) as f64)) {
            @for (index, (class, _)) in layers.iter().enumerate().rev().filter(|(_, (_, slots))| slots.iter().any(|&cycles| cycles > 0)) {
                path class=(class) d=(outline(&heights(index + 1))) {}
            }
        }
    }
}

fn outline(heights: &[usize]) -> String {
    let steps: String = heights.chunk_by(usize::eq).map(|level| format!("V{}h{}", level[0], level.len())).collect();
    format!("M0 0{steps}V0z")
}
