//! The options for screens, and the screenshots at the end of a run.

use sicemu_isa::{Diagnostic, Model};
use sicemu_screens::Console;

use crate::arguments::ScreenArguments;
use crate::output::{self, Output};

pub(super) fn console(arguments: &ScreenArguments, model: Model) -> Result<Console, Diagnostic> {
    let mut console = Console::default();
    (console.text, console.graphic, console.keyboard) =
        (arguments.text_screen, arguments.graphic_screen, arguments.keyboard);
    console.check(model)?;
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
