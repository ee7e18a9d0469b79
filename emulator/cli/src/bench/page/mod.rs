//! `--html`: one page that needs no other file, and has no script.

mod curves;
mod source;
mod timeline;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::results::{CPU_STATES, Results, Run};
use super::tables;
use crate::figures::{Table, fraction, grouped, share};
use crate::run::profile;

pub(super) fn html(results: &Results) -> String {
    let words = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).map(|word| {
        let is_plain = word.chars().all(|letter| letter.is_alphanumeric() || "-=:,./_+".contains(letter));
        shlex::try_quote(&word).ok().filter(|_| !is_plain).map_or(word.clone(), Into::into)
    });
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "sicemu bench: " (results.names.join(", ")) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                h1 { "sicemu bench" }
                p.command { code { "sicemu " (words.collect::<Vec<_>>().join(" ")) } }
                h2 { "Cycles" }
                (legend(&CPU_STATES))
                (bars(results))
                (table(&tables::comparison(results)))
                p.note {
                    "“A byte” is cycles for each byte read, or written if those are more. “Dev” and “ch” are the share of "
                    "the run for which a device or a channel was at work."
                }
                @for finding in tables::findings(results) { p.finding { (finding) } }
                @if let Some((name, rounds)) = &results.sweep {
                    h2 { "As " code { (name) } " changes" }
                    (curves::charts(results, name, rounds))
                    ul { @for sentence in tables::overtakings(results, name, rounds) { li { (sentence) } } }
                    details { summary { "The figures" } (table(&tables::sweep(results, name, rounds))) }
                }
                (timeline::section(results))
                @for (study, name) in results.studies.iter().zip(&results.names) {
                    @if let Some(study) = study {
                        h2 { "Where the cycles go in " (study.title(name)) }
                        @for (title, figures) in profile::tables(&study.profile).iter().skip(1) { h3 { (title) } (table(figures)) }
                        (source::listings(&study.profile))
                    }
                }
            }
        }
    };
    page.into_string() + "\n"
}

/// Each name is also the class that has its colour.
fn legend(names: &[&str]) -> Markup {
    html! { p.legend { @for name in names { span { i class=(name) {} (name) } } } }
}

fn bars(results: &Results) -> Markup {
    let runs = &results.plain.runs;
    // A program that never ends should not shrink the others to nothing, so its bar is cut off.
    let longest = runs.iter().flat_map(Run::counts).map(|counts| counts.cycles).max().unwrap_or(0);
    let width = runs.iter().flat_map(Run::cycles).max().map_or(longest, |halted| longest.min(halted.saturating_mul(2)));
    html! {
        div.bars {
            @for (run, name) in runs.iter().zip(&results.names) {
                span { (name) }
                div.bar.cut[run.counts().is_some_and(|counts| counts.cycles > width)] {
                    @if let Some(counts) = run.counts() {
                        @for (state, cycles) in CPU_STATES.into_iter().zip(counts.cpu()).filter(|&(_, cycles)| cycles > 0) {
                            @let width = fraction(cycles, counts.cycles.max(width));
                            div class=(state) style=(format!("width:{:.2}%", 100.0 * width))
                                title=(format!("{state}: {} cycles, {}", grouped(cycles), share(cycles, counts.cycles))) {}
                        }
                    }
                }
                span.number { (tables::cycles_or_verdict(run))
                    @if let Some(counts) = run.counts().filter(|_| run.cycles().is_none()) { " at " (grouped(counts.cycles)) }
                 }
            }
        }
    }
}

fn table(table: &Table) -> Markup {
    html! {
        div.scroll {
            table {
                tr { @for column in &table.columns { th.number[!column.is_text] { (column.title) } } }
                @for row in 0..table.rows() {
                    tr { @for column in &table.columns { td.number[!column.is_text] { (column.cells[row]) } } }
                }
            }
        }
    }
}

/// `1.5M`, for an axis.
fn brief(number: f64) -> String {
    let units = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
    let (scale, letter) = units.into_iter().find(|&(scale, _)| number >= scale).unwrap_or((1.0, ""));
    format!("{}{letter}", (number / scale * 1000.0).round() / 1000.0)
}
