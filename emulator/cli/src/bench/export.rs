//! The results as JSON and CSV. Keys and columns may be added, but none removed or changed.

use std::io;

use serde::Serialize;
use sicemu_profile::Profile;

use super::results::{self, CPU_STATES, Results, Round, Unit};
use super::trial::Counts;

const FORMAT: u32 = 1;

#[derive(Serialize)]
struct Document<'a> {
    format: u32,
    outputs_agree: Option<bool>,
    runs: Vec<Row<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sweep: Option<Sweep<'a>>,
}

#[derive(Serialize)]
struct Sweep<'a> {
    name: &'a str,
    points: Vec<Point<'a>>,
}

#[derive(Serialize)]
struct Point<'a> {
    value: Option<&'a str>,
    runs: Vec<Row<'a>>,
}

#[derive(Serialize)]
struct Row<'a> {
    program: &'a str,
    stop: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    difference: Option<&'a str>,
    #[serde(flatten)]
    figures: Option<Figures<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    profile: Option<&'a Profile>,
    #[serde(skip_serializing_if = "Option::is_none")]
    profile_partial: Option<bool>,
}

#[derive(Serialize)]
struct Figures<'a> {
    bytes: u64,
    cycles_per_byte: Option<f64>,
    cache_hit_rate: Option<f64>,
    mips: f64,
    #[serde(flatten)]
    counts: &'a Counts,
}

fn rows<'a>(results: &'a Results, round: &'a Round) -> Vec<Row<'a>> {
    let study = |index: usize| results.studies.get(index)?.as_ref().filter(|_| round.value.is_none());
    let rows = round.runs.iter().zip(&results.programs).enumerate().map(|(index, (run, program))| Row {
        program,
        stop: run.status().name(),
        message: run.message().and_then(|message| message.lines().next()),
        difference: run.difference.as_deref(),
        figures: run.counts().map(|counts| Figures {
            bytes: counts.bytes(),
            cycles_per_byte: counts.cycles_per_byte(),
            cache_hit_rate: counts.cache_hit_rate(),
            mips: counts.mips(),
            counts,
        }),
        profile: study(index).map(|study| &study.profile),
        profile_partial: study(index).map(|study| study.is_partial),
    });
    rows.collect()
}

pub(super) fn json(results: &Results) -> io::Result<Vec<u8>> {
    let point = |round| Point { runs: rows(results, round), value: round.value.as_deref() };
    let document = Document {
        format: FORMAT,
        outputs_agree: results.do_outputs_agree(),
        runs: rows(results, &results.plain),
        sweep: results.sweep.as_ref().map(|(name, rounds)| Sweep { name, points: rounds.iter().map(point).collect() }),
    };
    Ok((serde_json::to_string_pretty(&document)? + "\n").into_bytes())
}

pub(super) fn csv(results: &Results) -> io::Result<Vec<u8>> {
    let units = results::units(results.rounds().flat_map(|round| &round.runs));
    let unit_titles = units.iter().map(|unit| match unit {
        Unit::Device(code) => format!("device_{code}_busy_cycles"),
        Unit::Channel(number) => format!("channel_{number}_busy_cycles"),
    });
    let first =
        ["program", "sweep", "value", "stop", "output_differs", "instructions", "cycles", "bytes", "cycles_per_byte"];
    let titles = first.into_iter().chain(CPU_STATES).chain(["cache_hit_rate", "mips"]).map(str::to_owned);
    let titles: Vec<_> = titles.chain(unit_titles).collect();

    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(&titles)?;
    for round in results.rounds() {
        let (setting, value) = results.sweep.as_ref().map(|(name, _)| name.clone()).zip(round.value.clone()).unzip();
        for (run, program) in round.runs.iter().zip(&results.programs) {
            let mut cells = vec![Some(crate::figures::path_cell(program)), setting.clone(), value.clone()];
            cells.extend([run.status().name().to_owned(), run.difference.is_some().to_string()].map(Some));
            if let Some(counts) = run.counts() {
                let whole = |number: u64| Some(number.to_string());
                cells.extend([counts.instructions, counts.cycles, counts.bytes()].map(whole));
                cells.push(counts.cycles_per_byte().map(|cycles| format!("{cycles:.3}")));
                cells.extend(counts.cpu().map(whole));
                cells.extend([
                    counts.cache_hit_rate().map(|rate| format!("{rate:.4}")),
                    Some(format!("{:.1}", counts.mips())),
                ]);
                cells.extend(units.iter().map(|unit| counts.busy_cycles(unit).and_then(whole)));
            }
            cells.resize(titles.len(), None);
            writer.write_record(cells.into_iter().map(Option::unwrap_or_default))?;
        }
    }
    writer.into_inner().map_err(csv::IntoInnerError::into_error)
}
