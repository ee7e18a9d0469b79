//! `sicemu link` and `sicemu disasm`.

use sicemu_macrolib::ObjectModule;

use crate::arguments::{DisasmArguments, LinkArguments};
use crate::output::Destination;
use crate::programs::{self, Reader};
use crate::status::{Failure, Status};

pub(crate) fn link(arguments: &LinkArguments) -> Result<Status, Failure> {
    let mut reader = Reader::default();
    let mut modules = Vec::new();
    for path in &arguments.objects {
        let text = reader.text(path)?;
        modules.extend(reader.object(path, &text)?.into_iter().map(ObjectModule::from));
    }
    let program = reader.link(modules, arguments.load_at)?;
    Destination::new("-o", &arguments.output, &reader.inputs, programs::held_source)?.write(program.to_section())
}

pub(crate) fn disassemble(arguments: &DisasmArguments) -> Result<Status, Failure> {
    let mut reader = Reader::default();
    let text = reader.text(&arguments.object)?;
    let source = sicemu_macrolib::disassemble(&reader.object(&arguments.object, &text)?);
    Destination::new("-o", &arguments.output, &reader.inputs, |_| None)?.write(source)
}
