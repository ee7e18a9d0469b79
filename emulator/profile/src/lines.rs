//! Adds up the instructions of each source line and of each macro call.

use std::collections::{BTreeMap, HashSet};

use sicemu_isa::Address;
use sicemu_macrolib::{SourceLine, SourceMap};

use crate::profiler::Tally;
use crate::{Line, Time};

type Lines = BTreeMap<(String, usize), Line>;

/// The lines, and the macro calls.
pub(crate) fn gather(tallies: &[Tally], source_map: &SourceMap) -> (Vec<Line>, Vec<Line>) {
    let (mut lines, mut calls, mut bare) = (Lines::new(), Lines::new(), Vec::new());
    let mut previous = Vec::new();
    for (address, tally) in tallies.iter().map(|tally| (tally.address, tally)).collect::<BTreeMap<_, _>>() {
        let statement = source_map.line_at(address).filter(|_| source_map.is_data(address) == Some(false));
        // The statement and the calls behind it, from the outermost.
        let mut chain: Vec<_> = std::iter::successors(statement, |line| line.call()).collect();
        chain.reverse();
        let shared = chain.iter().zip(&previous).take_while(|(own, other)| own == other).count();
        let own = chain.iter().rposition(|line| !line.is_built_in());
        let mut outer_places = HashSet::new();
        for (depth, &line) in chain.iter().enumerate().filter(|(_, line)| !line.is_built_in()) {
            // A call is reached as often as the first instruction that it has generated.
            let runs = if depth < shared { 0 } else { tally.runs };
            let is_recursive = !outer_places.insert((line.place().file, line.place().line));
            if depth + 1 < chain.len() {
                add(&mut calls, line, address, runs, if is_recursive { Time::default() } else { tally.time });
            }
            if own == Some(depth) {
                add(&mut lines, line, address, runs, tally.time);
            }
        }
        if own.is_none() {
            let text = tally.instruction.display_at(address).to_string();
            bare.push(Line {
                file: None,
                line: None,
                address: address.to_string(),
                text,
                runs: tally.runs,
                time: tally.time,
            });
        }
        previous = chain;
    }
    (by_cycles(lines.into_values().chain(bare)), by_cycles(calls.into_values()))
}

fn add(lines: &mut Lines, source: SourceLine, address: Address, runs: u64, time: Time) {
    let place = source.place();
    let line = lines.entry((place.file.to_string(), place.line)).or_insert_with(|| Line {
        file: Some(place.file.to_string()),
        line: Some(place.line),
        address: address.to_string(),
        text: source.text(),
        runs: 0,
        time: Time::default(),
    });
    line.runs += runs;
    line.time += time;
}

fn by_cycles(lines: impl Iterator<Item = Line>) -> Vec<Line> {
    let mut lines: Vec<_> = lines.collect();
    lines.sort_by_key(|line| std::cmp::Reverse(line.time.cycles));
    lines
}
