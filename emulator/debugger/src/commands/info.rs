//! `info`.

use sicemu_isa::Register;
use sicemu_isa::text::Printable;

use super::{Outcome, stopping};
use crate::choice::choose;
use crate::debugger::Debugger;
use crate::program::Meaning;
use crate::show::{self, counted};

/// What it lists, and what it says if that is nothing.
type Topic = (fn(&Debugger) -> Vec<String>, &'static str);

const TOPICS: [(&str, Topic); 10] = [
    ("registers", (registers, "")),
    ("breakpoints", (points, "There are no breakpoints.")),
    ("watchpoints", (points, "There are no watchpoints.")),
    (
        "devices",
        (|debugger| show::devices(&debugger.debuggee), "No device is attached, and the program has used none."),
    ),
    ("channels", (|debugger| show::channels(&debugger.debuggee), "No channel has been started.")),
    ("interrupts", (|debugger| show::interrupts(&debugger.debuggee), "")),
    ("cache", (|debugger| show::cache(&debugger.debuggee), "There is no disk, and so no buffer cache.")),
    ("symbols", (symbols, "The program has no symbols.")),
    ("history", (history, "")),
    ("screen", (screen, "There is no screen, or it is blank. --text-screen or --graphic-screen adds one.")),
];

pub(super) const NAMES: [&str; TOPICS.len()] = {
    let (mut names, mut index) = ([""; TOPICS.len()], 0);
    while index < names.len() {
        names[index] = TOPICS[index].0;
        index += 1;
    }
    names
};

pub(super) fn info(debugger: &mut Debugger, text: &str) -> Outcome {
    let (list, nothing) = choose(text.split_whitespace().next().unwrap_or(text), TOPICS)?;
    let lines = list(debugger);
    debugger.front.say(&if lines.is_empty() { nothing.to_owned() } else { lines.join("\n") });
    Ok(())
}

fn registers(Debugger { debuggee, .. }: &Debugger) -> Vec<String> {
    let lines =
        Register::ALL.map(|register| format!("{:2} = {}", register.to_string(), show::register(register, debuggee)));
    let time = format!(
        "after {} and {}",
        counted(debuggee.instructions(), "instruction"),
        counted(debuggee.cycles().0, "cycle")
    );
    lines.into_iter().chain([time]).collect()
}

fn points(debugger: &Debugger) -> Vec<String> {
    debugger.points.all.iter().map(|point| stopping::describe(point, debugger)).collect()
}

fn symbols(debugger: &Debugger) -> Vec<String> {
    let line = |(name, meaning): (&str, &Meaning)| {
        let name = Printable(name).to_string();
        match meaning {
            Meaning::Label(variable) => {
                format!("{name:8} {}  {}", variable.bytes.start, show::place(variable.bytes.start, &debugger.debuggee))
            }
            Meaning::Constant(value) => format!("{name:8} = {value}"),
        }
    };
    debugger.knowledge.symbols.all().map(line).collect()
}

fn history(Debugger { debuggee, history, .. }: &Debugger) -> Vec<String> {
    let (now, (snapshots, bytes)) = (debuggee.steps(), history.size(debuggee));
    let ahead = debuggee.frontier().map_or(0, |frontier| frontier.steps() - now);
    vec![
        format!(
            "The history reaches {} back and {ahead} ahead.",
            counted(now - history.start().steps(), "instruction")
        ),
        format!(
            "It has {} and takes {:.1} MiB.",
            counted(snapshots as u64, "snapshot"),
            bytes as f64 / f64::from(1 << 20)
        ),
    ]
}

fn screen(debugger: &Debugger) -> Vec<String> {
    debugger.options.console.to_text(debugger.debuggee.memory()).trim_end().lines().map(str::to_owned).collect()
}
