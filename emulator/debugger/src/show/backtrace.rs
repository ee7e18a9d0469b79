//! The way to the instruction at PC, through macro calls, JSUBs and interrupts.

use sicemu_isa::text::Printable;
use sicemu_machine::debugging::Debuggee;

use super::{counted, name, statement};

/// Of a longer one, so many of the outermost frames are shown too.
const OUTERMOST: usize = 3;

/// The innermost first. At most about `most` frames are shown.
pub(crate) fn backtrace(most: usize, debuggee: &Debuggee) -> String {
    let (calls, mut lines) = (debuggee.calls(), Vec::new());
    let frames = calls.frames();
    for number in 0..=frames.len() {
        let hidden = most..(frames.len() + 1).saturating_sub(OUTERMOST);
        if hidden.contains(&number) {
            lines.extend(
                (number == most)
                    .then(|| format!("    ... {} more; `backtrace {}` shows all", hidden.len(), frames.len() + 1)),
            );
            continue;
        }
        let (inner, own) = (frames.get(frames.len() - number), frames[..frames.len() - number].last());
        let address = inner.map_or(debuggee.registers().pc(), |frame| frame.site);
        let routine = own.map_or("(top)".to_owned(), |frame| name(frame.entry, debuggee));
        lines.push(format!("#{number:<2} {routine:7} {}", statement(address, debuggee)));
        let line = debuggee.program().source_map().line_at(address);
        for call in std::iter::successors(line.and_then(|line| line.call()), |call| call.call()) {
            lines.push(
                Printable(&format!("      from the macro call at {}  {}", call.place(), call.text())).to_string(),
            );
        }
        lines.extend(
            own.and_then(|frame| frame.interrupt).map(|class| format!("    -- {} interrupt --", class.title())),
        );
    }
    if calls.forgotten() > 0 {
        lines.push(format!("    ... and {} that never returned", counted(calls.forgotten() as u64, "older call")));
    }
    lines.join("\n")
}
