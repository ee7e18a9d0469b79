//! Reading object files, and the two commands that turn them into other files.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use sicemu_isa::object::{self, Section};
use sicemu_isa::{Address, text};
use sicemu_machine::Program;

use crate::arguments::{DisasmArguments, LinkArguments};
use crate::output::{self, Output};
use crate::status::{Failure, OrStatus, Status};

/// A file with a fault on every line should not bury the rest of the output.
const WARNINGS_PER_FILE: usize = 20;

fn read(paths: &[PathBuf]) -> Result<Vec<Section>, Failure> {
    let mut sections = Vec::new();
    for path in paths {
        let file = text::read_file(path).and_then(|text| object::read(&path.to_string_lossy(), &text));
        let file = file.or_status(Status::BadFile)?;
        file.warnings.iter().take(WARNINGS_PER_FILE).for_each(output::tell);
        sections.extend(file.sections);
    }
    Ok(sections)
}

pub(crate) fn read_program(paths: &[PathBuf], load_at: Option<Address>) -> Result<Program, Failure> {
    let program = Program::link(&read(paths)?, load_at).or_status(Status::BadFile)?;
    program.warnings().iter().for_each(output::tell);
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
    output::keep_apart(path, inputs.iter().map(PathBuf::as_path)).or_status(Status::Usage)?;
    Output::create(path).and_then(|output| output.finish(text)).or_status(Status::BadFile)?;
    Ok(Status::Success)
}
