//! The curves of a sweep. Its values are evenly spaced, whatever they are.

use maud::{Markup, PreEscaped, html};
use plotters::prelude::*;

use super::brief;
use crate::bench::results::{Results, Round, Run};

const SIZE: (u32, u32) = (1000, 340);
const MAX_LABELS: usize = 16;
/// Okabe and Ito's colours, which people who are colour-blind can tell apart too.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0x00, 0x72, 0xB2),
    RGBColor(0xD5, 0x5E, 0x00),
    RGBColor(0x00, 0x9E, 0x73),
    RGBColor(0xCC, 0x79, 0xA7),
    RGBColor(0xE6, 0x9F, 0x00),
    RGBColor(0x56, 0xB4, 0xE9),
    RGBColor(0x00, 0x00, 0x00),
];

/// A title for the axis, and a run's place on it.
type Measure = (&'static str, fn(&Run) -> Option<f64>);

const MEASURES: [Measure; 2] = [
    ("cycles", |run| Some(run.cycles()? as f64)),
    ("cache hits, %", |run| Some(100.0 * run.cycles().and(run.counts())?.cache_hit_rate()?)),
];

pub(super) fn charts(results: &Results, name: &str, rounds: &[Round]) -> Markup {
    let chart = |measure| {
        let mut svg = String::new();
        draw(results.names.len(), name, rounds, measure, &mut svg).map(|()| svg)
    };
    let charts: Vec<_> = MEASURES.into_iter().filter_map(chart).collect();
    html! {
        @if !charts.is_empty() {
            p.legend {
                @for (program, RGBColor(red, green, blue)) in results.names.iter().zip(COLOURS.iter().cycle()) {
                    span { i style=(format!("background:#{red:02x}{green:02x}{blue:02x}")) {} (program) }
                }
            }
            // Plotters has escaped the labels.
            @for svg in charts { div.chart { (PreEscaped(svg)) } }
        }
    }
}

/// `None` if no run has that measure.
fn draw(programs: usize, name: &str, rounds: &[Round], (title, measure): Measure, svg: &mut String) -> Option<()> {
    let highest = rounds.iter().flat_map(|round| &round.runs).filter_map(measure).reduce(f64::max)?;
    let area = SVGBackend::with_string(svg, SIZE).into_drawing_area();
    let mut chart = ChartBuilder::on(&area)
        .margin(10)
        .margin_right(40)
        .x_label_area_size(50)
        .y_label_area_size(70)
        .build_cartesian_2d(0..(rounds.len() - 1).max(1), 0.0..highest.max(1.0) * 1.04)
        .ok()?;
    chart
        .configure_mesh()
        // With none at all, plotters never returns.
        .max_light_lines(1)
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.1))
        .label_style(("sans-serif", 16))
        .x_labels(rounds.len().clamp(2, MAX_LABELS))
        .x_label_formatter(&|&index| rounds.get(index).and_then(|round| round.value.clone()).unwrap_or_default())
        .y_label_formatter(&|&cycles| brief(cycles))
        .x_desc(name)
        .y_desc(title)
        .draw()
        .ok()?;
    for (program, colour) in (0..programs).zip(COLOURS.iter().cycle()) {
        let points = rounds.iter().enumerate().map(|(index, round)| Some((index, measure(round.runs.get(program)?)?)));
        for stretch in points.collect::<Vec<_>>().split(Option::is_none) {
            let line = LineSeries::new(stretch.iter().flatten().copied(), colour.filled().stroke_width(2));
            chart.draw_series(line.point_size(3)).ok()?;
        }
    }
    area.present().ok()
}
