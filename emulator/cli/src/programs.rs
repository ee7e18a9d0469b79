//! Reads programs, from sources and object files alike, and tells their warnings and errors.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use sicemu_isa::{Address, Diagnostic, Dialect, Model, object, text};
use sicemu_machine::Program;
use sicemu_macrolib::{ObjectModule, Options, Rejection};

use crate::arguments::LanguageArguments;
use crate::output;
use crate::status::{Failure, OrStatus, Status};

/// An object file with a fault on every line should not bury the rest of the output.
const MAX_OBJECT_WARNINGS: usize = 20;
/// Old traces can be huge, and no real program is.
const LARGEST_LIKELY_OBJECT: u64 = 4 << 20;
const SOURCE_ENDINGS: [&str; 4] = ["asm", "mac", "sic", "sicxe"];

#[derive(Default)]
pub(crate) struct Reader {
    pub(crate) options: Options,
    is_quiet: bool,
    /// Every file that has been read, included ones too.
    pub(crate) inputs: Vec<PathBuf>,
    /// The first of the errors that have been told and summed up.
    pub(crate) first_error: Option<Diagnostic>,
}

impl Reader {
    pub(crate) fn new(arguments: &LanguageArguments) -> Reader {
        let mut options = Options::default();
        options.dialect = arguments.dialect.map(Dialect::from).unwrap_or_default();
        options.model = if arguments.sic { Model::Sic } else { Model::Xe };
        options.strict = arguments.strict;
        options.folders.clone_from(&arguments.folders);
        options.built_in_library = !arguments.no_library;
        Reader { options, is_quiet: arguments.no_warnings, ..Reader::default() }
    }

    pub(crate) fn text(&mut self, path: &Path) -> Result<String, Failure> {
        self.inputs.push(path.to_owned());
        text::read_file(path).or_status(Status::BadFile)
    }

    pub(crate) fn object(&self, path: &Path, text: &str) -> Result<Vec<object::Section>, Failure> {
        let file = object::read(&path.to_string_lossy(), text).or_status(Status::BadFile)?;
        self.tell_about_objects(&file.warnings);
        Ok(file.sections)
    }

    /// Assembles the sources among `paths`, and links them all. The errors of every file are told.
    pub(crate) fn program(&mut self, paths: &[PathBuf], load_at: Option<Address>) -> Result<Program, Failure> {
        let mut modules = Vec::new();
        let mut last_failure = None;
        for path in paths {
            match self.modules(path) {
                Ok(more) => modules.extend(more),
                Err(failure) => {
                    last_failure.replace(failure).into_iter().for_each(|f: Failure| output::tell(f.message))
                }
            }
        }
        last_failure.map_or_else(|| self.link(modules, load_at), Err)
    }

    pub(crate) fn link(&self, modules: Vec<ObjectModule>, load_at: Option<Address>) -> Result<Program, Failure> {
        let program = Program::link(modules, load_at).or_status(Status::BadFile)?;
        self.tell_about_objects(program.warnings());
        Ok(program)
    }

    fn modules(&mut self, path: &Path) -> Result<Vec<ObjectModule>, Failure> {
        let text = self.text(path)?;
        if object::is_object_text(&text) {
            return Ok(self.object(path, &text)?.into_iter().map(ObjectModule::from).collect());
        }
        let assembly = sicemu_macrolib::assemble(path, &text, &self.options).map_err(|why| self.refuse(path, why))?;
        self.accept(&assembly.warnings, &assembly.files);
        Ok(assembly.modules)
    }

    /// For a source that had no errors, and that drew on `files`.
    pub(crate) fn accept(&mut self, warnings: &[Diagnostic], files: &[PathBuf]) {
        self.tell_about_source(warnings);
        self.tell_about_source(&sicemu_macrolib::doubts_about_code_page(files));
        self.inputs.extend_from_slice(files);
    }

    /// Tells the messages, and sums them up.
    pub(crate) fn refuse(&mut self, path: &Path, Rejection { mut messages, .. }: Rejection) -> Failure {
        let only = (messages.len() == 1).then(|| messages.remove(0));
        self.tell_about_source(&messages);
        self.first_error = self.first_error.take().or_else(|| messages.into_iter().find(Diagnostic::is_error));
        let summary = || Diagnostic::error("stopped because of the errors above").at(path.display());
        Status::BadFile.because(only.unwrap_or_else(summary))
    }

    fn tell_about_source(&self, messages: &[Diagnostic]) {
        for message in messages.iter().filter(|message| message.is_error() || !self.is_quiet) {
            output::tell(format_args!("{message}\n"));
        }
    }

    fn tell_about_objects(&self, warnings: &[Diagnostic]) {
        warnings.iter().take(if self.is_quiet { 0 } else { MAX_OBJECT_WARNINGS }).for_each(output::tell);
    }
}

/// Why an object file must not replace `path`.
pub(crate) fn held_source(path: &Path) -> Option<&'static str> {
    let is_source_ending = |ending: &OsStr| SOURCE_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known));
    let is_source = path.extension().is_some_and(is_source_ending) && path.is_file() && !is_object_file(path);
    is_source.then_some("it holds a source")
}

/// Why a listing, a trace or a report must not replace `path`: `--trace main.asm lib.asm` is an easy slip.
pub(crate) fn held_program(path: &Path) -> Option<&'static str> {
    held_source(path).or_else(|| is_object_file(path).then_some("it holds an object program"))
}

fn is_object_file(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() < LARGEST_LIKELY_OBJECT)
        && text::read_file(path).is_ok_and(|text| object::read("", &text).is_ok())
}
