//! `sicemu asm` and `sicemu expand`.

use sicemu_isa::{Diagnostic, object};

use crate::arguments::{AsmArguments, ExpandArguments};
use crate::output::Destination;
use crate::programs::{self, Reader};
use crate::status::{Failure, Status};

pub(crate) fn assemble(arguments: &AsmArguments) -> Result<Status, Failure> {
    let path = &arguments.source;
    let mut reader = Reader::new(&arguments.language);
    reader.options.listing = arguments.listing.is_some();
    let text = reader.text(path)?;
    if object::is_object_text(&text) {
        let error = Diagnostic::error("this is an object file already").at(path.display());
        return Err(Status::BadFile.because(error.help("run it as it is, or see its source with `sicemu disasm`")));
    }
    let assembly = sicemu_macrolib::assemble(path, &text, &reader.options).map_err(|why| reader.refuse(path, why))?;
    reader.accept(&assembly.warnings, &assembly.files);

    let object_path = arguments.output.clone().unwrap_or_else(|| path.with_extension("obj"));
    let object = Destination::new("-o", &object_path, &reader.inputs, programs::held_source)?;
    if let Some((listing_path, listing)) = arguments.listing.as_ref().zip(assembly.listing.as_ref()) {
        reader.inputs.push(object_path.clone());
        Destination::new("--listing", listing_path, &reader.inputs, programs::held_program)?.write(listing)?;
    }
    object.write(assembly.object_text())
}

pub(crate) fn expand(arguments: &ExpandArguments) -> Result<Status, Failure> {
    let path = &arguments.source;
    let mut reader = Reader::new(&arguments.language);
    reader.options.tables = arguments.tables;
    reader.options.comment_marker.clone_from(&arguments.comment_marker);
    reader.options.parameter_sign = arguments.parameter_sign;
    let text = reader.text(path)?;
    let expansion = sicemu_macrolib::expand(path, &text, &reader.options).map_err(|why| reader.refuse(path, why))?;
    reader.accept(&expansion.warnings, &expansion.files);
    let output = Destination::new("-o", &arguments.output, &reader.inputs, |_| None)?;
    output.write(format_args!("{}{}", expansion.text, expansion.tables.unwrap_or_default()))
}
