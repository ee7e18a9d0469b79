//! `--profile`, for people.

use std::path::Path;

use sicemu_profile::{Line, Profile, Time};

use crate::figures::{Table, fine_share, grouped};

const ROWS: usize = 15;
const LONGEST_TEXT: usize = 60;

/// The top of each list that is not empty, with its title.
pub(crate) fn tables(profile: &Profile) -> Vec<(String, Table)> {
    let all = total(profile);
    let title = |name: &str, rows: usize| match rows > ROWS {
        true => format!("{name} (the top {ROWS} of {})", grouped(rows as u64)),
        false => name.to_owned(),
    };
    let subroutines = || profile.subroutines.iter().take(ROWS);
    let table = times(subroutines().map(|subroutine| subroutine.time), all)
        .numbers("with callees", subroutines().map(|subroutine| fine_share(subroutine.total_cycles, all)))
        .numbers("calls", subroutines().map(|subroutine| grouped(subroutine.calls)))
        .text("subroutine", subroutines().map(|subroutine| subroutine.name.clone()));
    let tables = [
        (title("Lines", profile.lines.len()), lines(&profile.lines, all)),
        (title("Macro calls", profile.macro_calls.len()), lines(&profile.macro_calls, all)),
        (title("Subroutines", profile.subroutines.len()), table),
    ];
    tables.into_iter().filter(|(_, table)| table.rows() > 0).collect()
}

pub(crate) fn text(profile: &Profile) -> String {
    let sections: Vec<_> = tables(profile).iter().map(|(title, table)| format!("{title}\n{table}")).collect();
    if sections.is_empty() { "no instruction has run\n".to_owned() } else { sections.join("\n") }
}

pub(crate) fn total(profile: &Profile) -> u64 {
    profile.lines.iter().map(|line| line.time.cycles).sum()
}

fn times(times: impl Iterator<Item = Time> + Clone, all: u64) -> Table {
    let part = |of: fn(Time) -> u64| {
        times.clone().map(move |time| if of(time) == 0 { String::new() } else { fine_share(of(time), all) })
    };
    Table::default()
        .numbers("cycles", times.clone().map(|time| grouped(time.cycles)))
        .numbers("share", times.clone().map(|time| fine_share(time.cycles, all)))
        .numbers("polling", part(|time| time.polling))
        .numbers("stalled", part(|time| time.stalled))
        .numbers("idle", part(|time| time.idle))
}

fn lines(lines: &[Line], all: u64) -> Table {
    let top = || lines.iter().take(ROWS);
    let name = |file: &str| Path::new(file).file_name().unwrap_or_default().to_string_lossy().into_owned();
    let place = |line: &Line| match (&line.file, line.line) {
        (Some(file), Some(number)) => {
            let is_ambiguous =
                top().flat_map(|line| &line.file).any(|other| other != file && name(other) == name(file));
            format!("{}:{number}", if is_ambiguous { file.clone() } else { name(file) })
        }
        _ => line.address.clone(),
    };
    times(top().map(|line| line.time), all)
        .numbers("runs", top().map(|line| grouped(line.runs)))
        .text("place", top().map(place))
        .text("statement", top().map(|line| line.text.chars().take(LONGEST_TEXT).collect()))
}
