//! Assembles and links a program that may read nothing outside its own folder.

use std::ops::Range;
use std::path::{Path, PathBuf};

use sicemu_isa::{Address, Diagnostic, object, text};
use sicemu_machine::Program;
use sicemu_macrolib::{Confinement, ObjectModule, Options};

use crate::suite::Build;
use crate::{Suite, Verdict, search};

/// Of errors, and of warnings.
const MOST_MESSAGES: usize = 5;

pub(crate) struct Loaded {
    pub(crate) program: Program,
    /// Where its caller lies, if it has one.
    pub(crate) caller: Range<Address>,
    /// They often say why a case fails.
    pub(crate) warnings: Vec<Diagnostic>,
}

/// `handed_in` stands in for the suite's own program.
pub(crate) fn load(suite: &Suite, build: &Build, handed_in: Option<&Path>) -> Result<Loaded, Verdict> {
    link(suite, build, handed_in).map_err(|mut errors| {
        // A warning may be what explains an error.
        errors.sort_by_key(|message| !message.is_error());
        let mut details: Vec<_> = errors.iter().take(MOST_MESSAGES).map(Diagnostic::to_string).collect();
        details.extend(
            (errors.len() > MOST_MESSAGES).then(|| "There are more messages; `sicemu asm` shows them.".to_owned()),
        );
        Verdict::error(errors.first().map(Diagnostic::headline).unwrap_or_default(), details.join("\n"))
    })
}

fn link(suite: &Suite, build: &Build, handed_in: Option<&Path>) -> Result<Loaded, Vec<Diagnostic>> {
    let mut reader = Reader { options: Options::default(), modules: Vec::new(), warnings: Vec::new() };
    let options = &mut reader.options;
    (options.dialect, options.model, options.strict) = (build.dialect, build.model, build.is_strict);
    (options.built_in_library, options.folders) = (!build.lacks_library, suite.orders.folders.clone());

    build.caller.iter().try_for_each(|path| reader.read(path, &[]))?;
    let of_caller = reader.modules.len();
    let (files, secrets) = match handed_in {
        Some(path) => (files_in(path, build, suite).map_err(|error| vec![error])?, &suite.files),
        None => (build.program.to_vec(), &suite.answers),
    };
    for path in &files {
        check(path, suite).map_err(|error| vec![error])?;
        reader.read(path, secrets)?;
    }
    build.linked.iter().try_for_each(|path| reader.read(path, &[]))?;

    let Reader { mut modules, mut warnings, .. } = reader;
    if of_caller > 0 {
        modules[of_caller..].iter_mut().for_each(|module| module.section.entry = None);
    }
    let length = modules[..of_caller].iter().map(|module| module.section.length).sum();
    let program = Program::link(modules, build.load_at).map_err(|error| vec![error])?;
    let caller = program.extent().start..program.extent().start.after(length);
    warnings.extend_from_slice(program.warnings());
    warnings.truncate(MOST_MESSAGES);
    Ok(Loaded { program, caller, warnings })
}

struct Reader {
    options: Options,
    modules: Vec<ObjectModule>,
    warnings: Vec<Diagnostic>,
}

impl Reader {
    fn read(&mut self, path: &Path, secrets: &[PathBuf]) -> Result<(), Vec<Diagnostic>> {
        let text = text::read_file(path).map_err(|error| vec![error])?;
        if object::is_object_text(&text) {
            let file = object::read(&path.to_string_lossy(), &text).map_err(|error| vec![error])?;
            self.modules.extend(file.sections.into_iter().map(ObjectModule::from));
            self.warnings.extend(file.warnings);
        } else {
            self.options.confinement = Some(Confinement::new(path, &self.options.folders, secrets));
            let assembly =
                sicemu_macrolib::assemble(path, &text, &self.options).map_err(|rejection| rejection.messages)?;
            self.modules.extend(assembly.modules);
            self.warnings
                .extend(assembly.warnings.into_iter().chain(sicemu_macrolib::doubts_about_code_page(&assembly.files)));
        }
        Ok(())
    }
}

/// A folder has those with the names of the suite's own.
fn files_in(path: &Path, build: &Build, suite: &Suite) -> Result<Vec<PathBuf>, Diagnostic> {
    if !path.is_dir() || search::link_outside(path, suite).is_some() {
        return Ok(vec![path.to_owned()]);
    }
    path.read_dir()
        .map_err(|error| Diagnostic::error(format!("cannot read the folder: {error}")).at(path.display()))?;
    let entries = search::entries(path);
    let name = |path: &PathBuf| path.file_name().unwrap_or_default().display().to_string();
    let lacks = |what: &str| {
        let names: Vec<_> = entries.iter().take(MOST_MESSAGES).map(name).collect();
        let held = if names.is_empty() { "it is empty".to_owned() } else { format!("it has {}", names.join(", ")) };
        Diagnostic::error(format!("the folder has no {what}")).at(path.display()).detail("note", held)
    };
    let mut builds = [build].into_iter().chain(suite.cases.iter().map(|case| &case.build));
    let named =
        builds.find(|build| !build.program.is_empty()).ok_or_else(|| lacks("program").help(search::ENDINGS_HELP))?;
    named.program.iter().map(|own| search::namesake(own, &entries).cloned().ok_or_else(|| lacks(&name(own)))).collect()
}

fn check(path: &Path, suite: &Suite) -> Result<(), Diagnostic> {
    match search::link_outside(path, suite) {
        Some(link) => Err(Diagnostic::error("this is a link out of its folder, or to a file of the suite")
            .at(link.display())
            .help("if the link is your own, name the real path, or allow that with -I")),
        None if path.exists() && !path.is_file() => {
            Err(Diagnostic::error("this is not an ordinary file").at(path.display()))
        }
        None => Ok(()),
    }
}
