//! What a comparison prints.

use std::collections::HashSet;
use std::io::{self, IsTerminal};

use sicemu_isa::Diagnostic;
use sicemu_isa::text::Printable;

use super::results::{Results, Run};
use super::tables;
use crate::output;
use crate::run::profile;

pub(super) fn tell_notices(results: &Results) {
    let measured =
        || results.plain.runs.iter().zip(&results.names).filter_map(|(run, name)| Some((run.measurement()?, name)));
    let mut told = HashSet::new();
    for (measurement, name) in measured() {
        for notice in measurement.notices.iter().filter(|notice| told.insert(notice.as_str())) {
            let is_shared = measured().all(|(other, _)| other.notices.contains(notice));
            output::tell(if is_shared { notice.clone() } else { format!("{notice}\n  in: {}", Printable(name)) });
        }
    }
    if results.is_interrupted {
        output::tell(Diagnostic::note("interrupted, so some runs or profiles are missing"));
    }
    let reads_keys = |run: &Run| run.measurement().is_some_and(|measurement| measurement.has_found_no_input);
    if io::stdin().is_terminal() && results.plain.runs.iter().any(reads_keys) {
        let note = Diagnostic::note("standard input is a terminal, so the programs found it empty");
        output::tell(note.help("redirect it from a file, as in `< input.txt`"));
    }
}

pub(super) fn summary(results: &Results, with_stats: bool) -> String {
    let lines = |sentences: Vec<String>| -> String {
        let lines = sentences.iter().flat_map(|sentence| sentence.lines());
        lines.map(|line| format!("{}\n", Printable(line))).collect()
    };
    let mut parts = vec![tables::comparison(results).to_string()];
    if let Some((name, rounds)) = &results.sweep {
        parts.extend([
            tables::sweep(results, name, rounds).to_string(),
            lines(tables::overtakings(results, name, rounds)),
        ]);
    }
    parts.push(lines(tables::findings(results)));
    let stats = results.plain.runs.iter().zip(&results.names).filter(|_| with_stats);
    parts.extend(stats.filter_map(|(run, name)| Some(format!("{}\n{}\n", Printable(name), run.measurement()?.stats))));
    parts.retain(|part| !part.trim().is_empty());
    parts.join("\n")
}

pub(super) fn profile_text(results: &Results) -> String {
    let studies = results.studies.iter().zip(&results.names).filter_map(|(study, name)| Some((study.as_ref()?, name)));
    studies
        .map(|(study, name)| format!("\n== {} ==\n{}", Printable(&study.title(name)), profile::text(&study.profile)))
        .collect()
}
