//! Reading object files, and the two commands that turn them into other files.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use sicemu_isa::object::{self, Section};
use sicemu_isa::{Address, Diagnostic, text};
use sicemu_machine::{Program, is_same_file};

use crate::arguments::{DisasmArguments, LinkArguments};
use crate::output::{self, Output};
use crate::status::{Failure, OrStatus, Status};

/// A file with a fault on every line should not bury the rest of the output.
const MAX_WARNINGS: usize = 20;

fn read(paths: &[PathBuf]) -> Result<Vec<Section>, Failure> {
    let mut sections = Vec::new();
    for path in paths {
        let file = text::read_file(path).and_then(|text| object::read(&path.to_string_lossy(), &text));
        let file = file.or_status(Status::BadFile)?;
        file.warnings.iter().take(MAX_WARNINGS).for_each(output::tell);
        sections.extend(file.sections);
    }
    Ok(sections)
}

/// Whether `path` holds an object program. Old traces can be huge, and no real program is.
pub(crate) fn is_object_file(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() < 4 << 20)
        && text::read_file(path).is_ok_and(|text| object::read("", &text).is_ok())
}

pub(crate) fn read_program(paths: &[PathBuf], load_at: Option<Address>) -> Result<Program, Failure> {
    let program = Program::link(&read(paths)?, load_at).or_status(Status::BadFile)?;
    program.warnings().iter().take(MAX_WARNINGS).for_each(output::tell);
    Ok(program)
}

pub(crate) fn link(arguments: &LinkArguments) -> Result<Status, Failure> {
    let program = read_program(&arguments.objects, arguments.load_at)?;
    write(&arguments.output, &arguments.objects, program.to_section())
}

pub(crate) fn disassemble(arguments: &DisasmArguments) -> Result<Status, Failure> {
    let inputs = std::slice::from_ref(&arguments.object);
    write(&arguments.output, inputs, sicemu_macrolib::disassemble(&read(inputs)?))
}

fn write(path: &Path, inputs: &[PathBuf], text: impl Display) -> Result<Status, Failure> {
    if !output::is_standard(path) && inputs.iter().any(|input| is_same_file(path, input)) {
        let error = Diagnostic::error(format!("cannot write to {}: it is an input", path.display()));
        return Err(Status::Usage.because(error.help("give -o another name")));
    }
    Output::create(path).and_then(|output| output.finish(text)).or_status(Status::BadFile)?;
    Ok(Status::Success)
}
