//! The commands that end a run: `reload`, `edit` and `quit`.

use std::path::Path;
use std::process::Command;

use sicemu_isa::{Diagnostic, Place};

use super::Outcome;
use crate::debugger::Debugger;
use crate::expression::Scope;
use crate::program::Knowledge;

const USUAL_EDITOR: &str = if cfg!(windows) { "notepad" } else { "vi" };

pub(super) fn quit(debugger: &mut Debugger, _: &str) -> Outcome {
    debugger.requests.quit();
    Ok(())
}

pub(super) fn reload(debugger: &mut Debugger, _: &str) -> Outcome {
    start_again(debugger)?;
    debugger.front.say("The program has been loaded again.");
    debugger.tell_position();
    Ok(())
}

pub(super) fn start_again(debugger: &mut Debugger) -> Outcome {
    let (machine, messages) = debugger.workshop.load();
    if !messages.is_empty() {
        debugger.front.complain(messages.trim_end());
    }
    let kept = || Diagnostic::note("the run is as it was, with the old program").help("mend that, and then `reload`");
    let old = debugger.replace(machine.ok_or_else(kept)?);
    let Debugger { points, knowledge, debuggee, front, .. } = debugger;
    for point in &mut points.all {
        if let Some((line, is_same)) = point.line.as_ref().and_then(|line| follow(line, &old, knowledge)) {
            point.place = line.to_string();
            if !is_same {
                front.say(&format!("The line of breakpoint {} has changed, so check its place.", point.number));
            }
        }
        point.hits = 0;
        if let Err(error) = point.bind(Scope { knowledge, debuggee, near: point.near }) {
            let warning = error.into_warning().at(format_args!("{} {}", point.kind, point.number));
            front.complain(&warning.detail("note", "it is kept, and is tried again at the next reload").to_string());
        }
    }
    Ok(())
}

fn follow(Place { file, line }: &Place, old: &Knowledge, new: &Knowledge) -> Option<(Place, bool)> {
    let (line, is_same) = old.sources.find(file).ok()?.follow(*line, new.sources.find(file).ok()?);
    Some((Place { file: file.clone(), line }, is_same))
}

pub(super) fn edit(debugger: &mut Debugger, text: &str) -> Outcome {
    let place = place_to_edit(debugger, text)?;
    let chosen = ["VISUAL", "EDITOR"]
        .into_iter()
        .find_map(|name| std::env::var(name).ok().filter(|text| !text.trim().is_empty()));
    let editor = chosen.unwrap_or(USUAL_EDITOR.to_owned());
    let failure = |cause: String| Diagnostic::error(format!("the editor `{editor}` {cause}"));
    let mut command =
        editor_command(&editor, &place).ok_or_else(|| failure("has a quote that does not end".to_owned()))?;
    let mut outcome = Ok(Default::default());
    // Ctrl-C is the editor's own business.
    debugger.requests.set_at_work(None);
    debugger.front.lend_terminal(&mut || outcome = command.status());
    match outcome {
        Ok(status) if status.success() => reload(debugger, ""),
        Ok(status) => Err(failure(format!("has failed, with {status}")).help("`reload` loads the program anyway")),
        Err(error) => {
            Err(failure(format!("cannot be started: {error}")).help("name yours in EDITOR, as in EDITOR=nano"))
        }
    }
}

fn place_to_edit(debugger: &Debugger, text: &str) -> Result<Place, Diagnostic> {
    let scope = debugger.scope();
    let in_source =
        |address| scope.debuggee.program().source_map().line_at(address).map(|line| line.outermost().place());
    let place = match scope.line(text)? {
        None if text.is_empty() => in_source(scope.near).or(scope.file().map(|file| Place { file, line: 1 })),
        None => in_source(scope.code(text)?.addresses[0]),
        line => line,
    };
    place.filter(|place| Path::new(&*place.file).is_file()).ok_or_else(|| {
        Diagnostic::error("there is no source file to edit there").help("debug the source instead of its object file")
    })
}

fn editor_command(editor: &str, Place { file, line }: &Place) -> Option<Command> {
    let escaped = if cfg!(windows) { editor.replace('\\', "\\\\") } else { editor.to_owned() };
    let words = if Path::new(editor).is_file() { vec![editor.to_owned()] } else { shlex::split(&escaped)? };
    let (program, options) = words.split_first()?;
    // The editor must not take the name for an option.
    let file = if file.starts_with(['-', '+']) { format!("./{file}") } else { file.to_string() };
    let mut command = Command::new(program);
    command.args(options);
    match Path::new(program).file_stem()?.to_str()? {
        "code" | "codium" | "code-insiders" => command.args(["--wait", "--goto", &format!("{file}:{line}")]),
        "subl" | "zed" => command.args(["--wait", &format!("{file}:{line}")]),
        "notepad" | "ed" => command.arg(file),
        _ => command.args([format!("+{line}"), file]),
    };
    Some(command)
}
