//! The commands that show the program.

use std::sync::Arc;

use sicemu_isa::text::Printable;
use sicemu_isa::{Address, Diagnostic, Place};

use super::{Outcome, count};
use crate::choice::choose;
use crate::debugger::Debugger;
use crate::program::{Listing, View};
use crate::show;

const ROWS: usize = 10;
const USUAL_FRAMES: u64 = 20;

pub(super) fn list(debugger: &mut Debugger, text: &str) -> Outcome {
    if let Some((listing, _, end)) = debugger.listed.clone().filter(|_| text.is_empty()) {
        return match end < listing.rows.len() {
            true => show_rows(debugger, listing, end + ROWS / 2),
            false => Err(Diagnostic::error("there is no more to list").help("`list PC` shows where the program is")),
        };
    }
    // gdb's `list FIRST,LAST`.
    let (text, last) =
        text.split_once(',').map_or((text, None), |(first, last)| (first.trim(), last.trim().parse::<usize>().ok()));
    let line = debugger.scope().line(text)?.filter(|_| debugger.view == View::Written);
    let Some(Place { file, line }) = line else { return show_place(debugger, text, debugger.view) };
    let listing = debugger.knowledge.sources.find(&file)?.listing.clone();
    match last {
        _ if line > listing.rows.len() => {
            Err(Diagnostic::error(format!("{file} has only {} lines", listing.rows.len())))
        }
        Some(last) => show_range(debugger, listing, line - 1, line - 1..last.max(line)),
        None => show_rows(debugger, listing, line - 1),
    }
}

pub(super) fn disassemble(debugger: &mut Debugger, text: &str) -> Outcome {
    show_place(debugger, text, View::Code)
}

pub(super) fn view(debugger: &mut Debugger, text: &str) -> Outcome {
    debugger.view = match (text, debugger.view) {
        ("", View::Written) => View::Expanded,
        ("", View::Expanded) => View::Code,
        ("", View::Code) => View::Written,
        _ => choose(text, View::NAMES)?,
    };
    show_place(debugger, "", debugger.view)
}

pub(super) fn backtrace(debugger: &mut Debugger, text: &str) -> Outcome {
    debugger.front.say(&show::backtrace(count(text, USUAL_FRAMES)? as usize, &debugger.debuggee));
    Ok(())
}

fn show_place(debugger: &mut Debugger, text: &str, view: View) -> Outcome {
    let scope = debugger.scope();
    let address = if text.is_empty() { debugger.place_in_program() } else { scope.code(text)?.addresses[0] };
    let (listing, row) = Listing::at(address, view, &debugger.knowledge, &debugger.debuggee);
    show_rows(debugger, listing, row)
}

fn show_rows(debugger: &mut Debugger, listing: Arc<Listing>, middle: usize) -> Outcome {
    let first = middle.saturating_sub(ROWS / 2);
    show_range(debugger, listing, middle, first..first + ROWS)
}

fn show_range(debugger: &mut Debugger, listing: Arc<Listing>, middle: usize, rows: std::ops::Range<usize>) -> Outcome {
    let (current, marked) = (debugger.current_row(&listing), debugger.marked_rows(&listing));
    let has_numbers = listing.rows.iter().any(|row| row.number.is_some());
    let lines = listing.rows.iter().enumerate().take(rows.end).skip(rows.start).map(|(index, row)| {
        let (stop, arrow) =
            (if marked.contains(&index) { '*' } else { ' ' }, if current == Some(index) { '>' } else { ' ' });
        format!("{stop}{arrow}{}  {}", row.margin(has_numbers), row.text).trim_end().to_owned()
    });
    let text = [Printable(&listing.title).to_string()].into_iter().chain(lines).collect::<Vec<_>>().join("\n");
    debugger.front.list(&text);
    debugger.listed = Some((listing, middle, rows.end));
    Ok(())
}

impl Debugger<'_> {
    /// PC, or the start of a program that has returned.
    pub(crate) fn place_in_program(&self) -> Address {
        let pc = self.debuggee.registers().pc();
        if pc.index() < self.debuggee.memory().len() { pc } else { self.debuggee.program().extent().start }
    }

    pub(crate) fn current_row(&self, listing: &Listing) -> Option<usize> {
        self.rows_of(self.debuggee.registers().pc(), listing).last()
    }

    /// Those with a breakpoint.
    pub(crate) fn marked_rows(&self, listing: &Listing) -> Vec<usize> {
        let points = self.points.all.iter().filter(|point| point.is_enabled);
        points.flat_map(|point| point.addresses()).flat_map(|&address| self.rows_of(address, listing)).collect()
    }

    /// In a file, the line of the instruction and then those of the macro calls behind it.
    fn rows_of(&self, address: Address, listing: &Listing) -> impl Iterator<Item = usize> {
        let line = self.debuggee.program().source_map().line_at(address).filter(|_| listing.is_file);
        let places = std::iter::successors(line, |line| line.call()).map(|line| line.place());
        let in_file = places.filter(|place| *place.file == listing.title).map(|place| place.line - 1);
        in_file.chain(listing.rows.iter().position(|row| !listing.is_file && row.address == Some(address)))
    }
}
