//! The sources, with each line's cycles beside it.

use std::collections::BTreeMap;
use std::path::Path;

use maud::{Markup, html};
use sicemu_isa::text;
use sicemu_profile::{Line, Profile};

use crate::bench::results::CPU_STATES;
use crate::figures::{fine_share, fraction, grouped};
use crate::run::profile;

/// Lines that never ran are shown only this near to one that did.
const CONTEXT: usize = 3;
/// Of a program's lines that ran, only the hottest so many are shown.
const MAX_LINES: usize = 1000;
const LONGEST_TEXT: usize = 200;
/// A line with this share of the cycles is marked.
const HOT: f64 = 0.05;

pub(super) fn listings(profile: &Profile) -> Markup {
    let mut files: BTreeMap<&str, BTreeMap<usize, &Line>> = BTreeMap::new();
    let mut bare = BTreeMap::new();
    // A call of the user's own macro shows all that it generated, and the body shows the same cycles again.
    for line in profile.lines.iter().take(MAX_LINES).chain(profile.macro_calls.iter().take(MAX_LINES)) {
        match line.file.as_deref().zip(line.line) {
            Some((file, number)) => files.entry(file).or_default().insert(number, line),
            None => bare.insert(&line.address, line),
        };
    }
    let all = profile::total(profile);
    html! {
        @for (file, lines) in &files { (listing(file, rows_of_file(file, lines, all))) }
        @if !bare.is_empty() {
            (listing("Instructions", html! { @for (address, line) in bare { (row(address, &line.text, Some(line), all)) } }))
        }
        @if profile.lines.len() > MAX_LINES { p.note { "Only the hottest " (MAX_LINES) " lines have their figures." } }
    }
}

fn listing(title: &str, rows: Markup) -> Markup {
    html! {
        h3 { (title) }
        div.scroll {
            table.source {
                tr { th.number { "cycles" } th.number { "share" } th {} th.number { "runs" } th.number { "line" } th {} }
                (rows)
            }
        }
    }
}

fn rows_of_file(file: &str, lines: &BTreeMap<usize, &Line>, all: u64) -> Markup {
    let source = text::read_file(Path::new(file)).unwrap_or_default();
    let texts: Vec<_> = source.lines().collect();
    let near = lines
        .keys()
        .flat_map(|&number| number.saturating_sub(CONTEXT).max(1)..=(number + CONTEXT).min(texts.len()).max(number));
    let mut numbers: Vec<_> = near.collect();
    numbers.sort_unstable();
    numbers.dedup();
    html! {
        @for (index, stretch) in numbers.chunk_by(|one, next| one + 1 == *next).enumerate() {
            @if index > 0 { (row("⋮", "", None, all)) }
            @for number in stretch {
                @let line = lines.get(number).copied();
                @let text = texts.get(number - 1).copied().or(line.map(|line| line.text.as_str()));
                (row(&number.to_string(), text.unwrap_or_default(), line, all))
            }
        }
    }
}

fn row(place: &str, text: &str, line: Option<&Line>, all: u64) -> Markup {
    html! {
        tr.hot[line.is_some_and(|line| fraction(line.time.cycles, all) >= HOT)] {
            @if let Some(Line { time, runs, .. }) = line {
                @let computing = time.cycles.saturating_sub(time.polling + time.stalled + time.idle);
                td.number { (grouped(time.cycles)) }
                td.number { (fine_share(time.cycles, all)) }
                td {
                    div.bar {
                        @for (state, cycles) in CPU_STATES.into_iter().zip([computing, time.polling, time.stalled, time.idle]) {
                            @if cycles > 0 { div class=(state) style=(format!("width:{:.1}%", 100.0 * fraction(cycles, all))) {} }
                        }
                    }
                }
                td.number { (grouped(*runs)) }
            } @else {
                td colspan="4" {}
            }
            td.number.place { (place) }
            td.text { (text.chars().take(LONGEST_TEXT).collect::<String>()) }
        }
    }
}
