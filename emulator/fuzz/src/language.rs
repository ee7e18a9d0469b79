//! The object reader, the assembler and the macro processor.

use std::path::Path;

use sicemu_isa::object::{self, Section};
use sicemu_isa::{Address, Dialect, Model, text};
use sicemu_machine::Program;
use sicemu_macrolib::{Confinement, Options};

use crate::check_message;

/// There is no such folder, so nothing can be included.
pub(crate) const PATH: &str = "no such folder/p.asm";

/// Reading the library takes most of the time of a small input, so only one in five gets it.
pub(crate) fn confined(bytes: &[u8]) -> Options {
    let mut options = Options::default();
    options.built_in_library = bytes.len().is_multiple_of(5);
    options.confinement = Some(Confinement::new(Path::new(PATH), &[], &[]));
    options
}

/// The length chooses, so that any file is an input as it is.
fn options_for(bytes: &[u8]) -> Options {
    let mut options = confined(bytes);
    match bytes.len() % 8 {
        0 | 1 => options.dialect = Dialect::SicTools,
        2 => options.model = Model::Sic,
        3 => options.strict = true,
        _ => {}
    }
    options
}

/// What is read can be written and read again, linked anywhere, and disassembled to a source that assembles.
pub(crate) fn object(bytes: &[u8]) -> bool {
    let text = text::decode(bytes);
    object::is_object_text(&text);
    let Ok(file) = object::read("p.obj", &text).map_err(check_message) else { return false };
    file.warnings.iter().for_each(check_message);
    for load_at in [None, Some(Address::new(0x7_F123))] {
        if let Ok(program) = Program::link(file.sections.clone(), load_at).map_err(check_message) {
            program.warnings().iter().for_each(check_message);
            assert_reads_back(&[program.to_section()]);
        }
    }
    let source = sicemu_macrolib::disassemble(&file.sections);
    check_message(&source);
    true
}

fn assert_reads_back(sections: &[Section]) {
    let text: String = sections.iter().map(Section::to_string).collect();
    assert!(object::is_object_text(&text), "{text}");
    let again = object::read("p.obj", &text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    // An entry outside the program may be an address or an offset, and the reader warns that it has had to guess.
    let is_sure = !again.warnings.iter().any(|warning| warning.message().contains("entry address"));
    let essence = |section: &Section| {
        (section.extent(), section.image(), section.entry.filter(|_| is_sure), section.modifications.len())
    };
    assert!(sections.iter().map(essence).eq(again.sections.iter().map(essence)), "{text}");
}

/// What is assembled makes a listing, and an object file that means the same.
pub(crate) fn assembler(bytes: &[u8]) -> bool {
    let mut options = options_for(bytes);
    options.listing = true;
    let assembly = sicemu_macrolib::assemble(PATH.as_ref(), &text::decode(bytes), &options);
    let Ok(assembly) = assembly.map_err(check_message) else { return false };
    assembly.warnings.iter().for_each(check_message);
    assembly.listing.iter().for_each(|listing| check_message(listing.replace('\t', " ")));
    let sections: Vec<_> = assembly.modules.iter().map(|module| module.section.clone()).collect();
    assert_reads_back(&sections);
    let from_text = object::read("p.obj", &assembly.object_text()).and_then(|file| Program::link(file.sections, None));
    let [direct, from_text] = [Program::link(assembly.modules, None), from_text]
        .map(|program| program.map(|program| program.to_section().image()));
    assert!(direct.as_ref().ok() == from_text.as_ref().ok(), "{:?} or {:?}", direct.err(), from_text.err());
    true
}

/// Any text expands or is refused, and its tables can be drawn.
pub(crate) fn macros(bytes: &[u8]) -> bool {
    let mut options = options_for(bytes);
    options.tables = true;
    if bytes.len() % 16 == 15 {
        (options.comment_marker, options.parameter_sign) = (Some("#".to_owned()), '%');
    }
    let expansion = sicemu_macrolib::expand(PATH.as_ref(), &text::decode(bytes), &options);
    let Ok(expansion) = expansion.map_err(check_message) else { return false };
    expansion.warnings.iter().for_each(check_message);
    expansion.tables.iter().for_each(check_message);
    true
}
