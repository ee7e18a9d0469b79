//! The results in tables and sentences, which the terminal and the page both show.

use std::cmp::Ordering;

use super::results::{self, CPU_STATES, Results, Round, Run, Unit};
use super::trial::Counts;
use crate::figures::{Table, fraction, grouped, share};

const MAX_OVERTAKINGS: usize = 12;
/// Unfinished work of this share of a run could change a comparison.
const NOTABLE: f64 = 0.02;

pub(super) fn comparison(results: &Results) -> Table {
    let Round { runs, .. } = &results.plain;
    let cells = |cell: &dyn Fn(&Counts) -> Option<String>| -> Vec<_> {
        runs.iter().map(|run| run.counts().and_then(cell).unwrap_or_default()).collect()
    };
    let best = results.plain.best().filter(|_| runs.len() > 1);
    let ratio = |run: &Run| run.score().zip(best).map(|(cycles, best)| format!("{:.2}", fraction(cycles, best)));
    let mut table = Table::default()
        .text("program", results.names.iter().take(runs.len()).cloned())
        .numbers("cycles", cells(&|counts| Some(grouped(counts.cycles))))
        .numbers("x best", runs.iter().map(|run| ratio(run).unwrap_or_default()))
        .numbers("a byte", cells(&|counts| counts.cycles_per_byte().map(decimal)));
    for (index, state) in CPU_STATES.into_iter().enumerate() {
        table = table.numbers(state, cells(&|counts| Some(share(counts.cpu()[index], counts.cycles))));
    }
    for unit in results::units(runs) {
        let title = match &unit {
            Unit::Device(code) => format!("dev {code}"),
            Unit::Channel(number) => format!("ch {number}"),
        };
        table = table.numbers(title, cells(&|counts| Some(share(counts.busy_cycles(&unit)?, counts.cycles))));
    }
    table
        .numbers("hits", cells(&|counts| counts.cache_hit_rate().map(percent)))
        .numbers("MIPS", cells(&|counts| Some(decimal(counts.mips()))))
        .text("result", runs.iter().map(|run| verdict(run).to_owned()))
}

/// A row for each value, and a column for each program.
pub(super) fn sweep(results: &Results, name: &str, rounds: &[Round]) -> Table {
    let mut table = Table::default().numbers(name, rounds.iter().map(|round| round.value.clone().unwrap_or_default()));
    for (index, program) in results.names.iter().enumerate() {
        let runs = || rounds.iter().map(|round| round.runs.get(index));
        let hits = |run: &Run| run.counts()?.cache_hit_rate().map(percent);
        table = table
            .numbers(program, runs().map(|run| run.map(cycles_or_verdict).unwrap_or_default()))
            .numbers("hits", runs().map(|run| run.and_then(hits).unwrap_or_default()));
    }
    let winners = |round: &Round| {
        let best = round
            .runs
            .iter()
            .zip(&results.names)
            .filter(|(run, _)| run.score().is_some() && run.score() == round.best());
        best.map(|(_, name)| name.as_str()).collect::<Vec<_>>().join(", ")
    };
    table.text("fewest cycles", rounds.iter().filter(|_| results.names.len() > 1).map(winners))
}

/// Where along the sweep one program passes another.
pub(super) fn overtakings(results: &Results, name: &str, rounds: &[Round]) -> Vec<String> {
    let mut found = Vec::new();
    for (one, other) in (0..results.names.len()).flat_map(|one| (0..one).map(move |other| (one, other))) {
        let order = |round: &Round| Some(round.runs.get(one)?.score()?.cmp(&round.runs.get(other)?.score()?));
        let decided = rounds.iter().enumerate().filter_map(|(index, round)| Some((index, order(round)?)));
        let decided: Vec<_> = decided.filter(|&(_, order)| order != Ordering::Equal).collect();
        for &[(before, was), (after, is)] in decided.array_windows() {
            let (winner, loser) = if is == Ordering::Less { (one, other) } else { (other, one) };
            found.extend((was != is).then_some((after, before, winner, loser)));
        }
    }
    found.sort_unstable();
    let value = |index: usize| rounds[index].value.as_deref().unwrap_or_default();
    let sentence = |&(after, before, winner, loser): &(usize, usize, usize, usize)| {
        let [winner, loser] = [winner, loser].map(|index| &results.names[index]);
        format!("{winner} overtakes {loser} between {name}={} and {}.", value(before), value(after))
    };
    let more = (found.len() > MAX_OVERTAKINGS)
        .then(|| format!("The order changes {} more times.", found.len() - MAX_OVERTAKINGS));
    found.iter().take(MAX_OVERTAKINGS).map(sentence).chain(more).collect()
}

/// Why runs failed, and whether the outputs agree. A program gets one sentence, about the first run that went wrong.
pub(super) fn findings(results: &Results) -> Vec<String> {
    let mut findings = Vec::new();
    for (index, program) in results.names.iter().enumerate() {
        let runs = results.rounds().filter_map(|round| Some((round, round.runs.get(index)?)));
        let mut troubles = runs.filter_map(|(round, run)| Some((round, run.message().or(run.difference.as_deref())?)));
        findings.extend(troubles.next().map(
            |(round, trouble)| match results.sweep.as_ref().zip(round.value.as_ref()) {
                Some(((name, _), value)) => format!("{program} at {name}={value}: {trouble}"),
                None => format!("{program}: {trouble}"),
            },
        ));
    }
    for (run, program) in results.plain.runs.iter().zip(&results.names).filter(|_| results.names.len() > 1) {
        let devices = run.counts().into_iter().flat_map(|counts| &counts.usage.devices);
        let longest = devices.map(|(code, device)| (device.unfinished_cycles, code)).max();
        if let Some(((left, code), _)) =
            longest.zip(run.cycles()).filter(|&((left, _), cycles)| fraction(left, cycles) >= NOTABLE)
        {
            findings.push(format!(
                "{program} halts with {} cycles of work left for device {code}, which are not counted.",
                grouped(left)
            ));
        }
    }
    let halted = results.plain.runs.iter().flat_map(Run::cycles).count();
    if halted > 1 && results.do_outputs_agree() != Some(false) {
        let outputs: Vec<_> = results.plain.outputs.iter().map(String::as_str).collect();
        let whose = if halted < results.names.len() { " of the programs that halted" } else { "" };
        findings.push(match outputs.is_empty() {
            true => "There is no output to compare; --dump compares memory.".to_owned(),
            false => format!("The outputs{whose} agree: {}.", outputs.join(", ")),
        });
    }
    findings
}

pub(super) fn cycles_or_verdict(run: &Run) -> String {
    match run.cycles() {
        Some(cycles) if run.difference.is_some() => format!("{} (differs)", grouped(cycles)),
        Some(cycles) => grouped(cycles),
        None => verdict(run).to_owned(),
    }
}

fn verdict(run: &Run) -> &'static str {
    if run.difference.is_some() { "differs" } else { run.status().name() }
}

fn percent(fraction: f64) -> String {
    format!("{:.1}%", 100.0 * fraction)
}

fn decimal(number: f64) -> String {
    if number < 1000.0 { format!("{number:.1}") } else { grouped(number.round() as u64) }
}
