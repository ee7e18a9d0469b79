//! The options for screens, and the screenshots at the end of a run.

use sicemu_isa::{Diagnostic, Model};
use sicemu_machine::Machine;
use sicemu_screens::{Console, Screen};

use crate::arguments::ScreenArguments;
use crate::output::{self, Output};

pub(crate) fn devices(arguments: &ScreenArguments, model: Model) -> Result<Console, Diagnostic> {
    let mut console = Console::default();
    (console.text, console.graphic, console.keyboard) =
        (arguments.text_screen, arguments.graphic_screen, arguments.keyboard);
    console.check(model)?.into_iter().for_each(output::tell);
    Ok(console)
}

/// The same, for a run that someone may want to see.
pub(super) fn console(arguments: &ScreenArguments, model: Model) -> Result<Console, Diagnostic> {
    let console = devices(arguments, model)?;
    if arguments.screenshots.iter().any(|screenshot| screenshot.is_png) {
        let scale = console.check_scale(arguments.screenshot_scale);
        scale.map_err(|error| Diagnostic::error(error.to_string()).at("--screenshot-scale"))?;
    }
    match (console.has_screen(), arguments.screenshots.is_empty()) {
        (false, false) => {
            return Err(Diagnostic::error("--screenshot needs a screen").help("add --text-screen or --graphic-screen"));
        }
        (true, true) if !console.is_live() => output::tell(
            Diagnostic::note("standard output is not a terminal, so the screen is not drawn")
                .help("to see the last frame, add --screenshot FILE.png or FILE.txt"),
        ),
        _ => {}
    }
    Ok(console)
}

/// For a run without a screen that has shown nothing, since its program has drawn one.
pub(super) fn hint(machine: &Machine) -> Option<Diagnostic> {
    let usual = [(Screen::GRAPHIC, "--graphic-screen"), (Screen::TEXT, "--text-screen")];
    let (_, option) = usual.into_iter().find(|(screen, _)| screen.has_picture(machine.memory()))?;
    let hint = Diagnostic::note("the program has stored bytes where SicTools has a screen")
        .help(format!("to see them, add {option}"));
    machine.devices().all(|(_, stats)| stats.bytes_written == 0).then_some(hint)
}

/// Tries each of `outputs`, which are the arguments' screenshots, and gives the failures.
pub(super) fn save(
    arguments: &ScreenArguments,
    outputs: Vec<Output>,
    console: &Console,
    memory: &[u8],
) -> Vec<Diagnostic> {
    let outcomes = arguments.screenshots.iter().zip(outputs).map(|(screenshot, output)| match screenshot.is_png {
        true => output.finish_with_bytes(console.to_png(memory, arguments.screenshot_scale)),
        false => output.finish(console.to_text(memory)),
    });
    outcomes.filter_map(Result::err).collect()
}
