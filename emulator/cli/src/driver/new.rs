//! `sicemu driver new`.

use std::fs;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use sicemu_driver_api::Kind;
use sicemu_driver_kit::Language;
use sicemu_isa::Diagnostic;

use crate::output;
use crate::status::{Failure, OrStatus, Status};

#[derive(Args)]
pub(crate) struct Arguments {
    /// The folder to make; the driver is called after its last part
    #[arg(value_name = "NAME")]
    folder: PathBuf,
    /// A character driver, a block driver or a STREAMS module
    #[arg(long, default_value = "char", ignore_case = true)]
    kind: KindName,
    /// Its language
    #[arg(long, default_value = "rust", ignore_case = true)]
    lang: LanguageName,
}

#[derive(Clone, Copy, ValueEnum)]
enum KindName {
    #[value(alias = "character")]
    Char,
    Block,
    Module,
}

#[derive(Clone, Copy, ValueEnum)]
enum LanguageName {
    Rust,
    C,
}

pub(super) fn run(Arguments { folder, kind, lang }: &Arguments) -> Result<Status, Failure> {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    check_place(&name, folder).or_status(Status::Usage)?;
    let kind = match kind {
        KindName::Char => Kind::Character,
        KindName::Block => Kind::Block,
        KindName::Module => Kind::Module,
    };
    let language = match lang {
        LanguageName::Rust => Language::Rust,
        LanguageName::C => Language::C,
    };
    let scaffold = sicemu_driver_kit::scaffold(&name, kind, language);
    for (path, text) in &scaffold.files {
        let path = folder.join(path);
        let written = fs::create_dir_all(path.parent().unwrap_or(folder)).and_then(|()| fs::write(&path, text));
        written
            .map_err(|error| Diagnostic::error(format!("cannot write to {}: {error}", path.display())))
            .or_status(Status::BadFile)?;
    }
    let (folder, commands) = (folder.display(), scaffold.commands.join("\n  "));
    output::print(format_args!(
        "Made {folder}. These commands build it, run a sample program and check it:\n  cd {folder}\n  {commands}\n"
    ))?;
    Ok(Status::Success)
}

fn check_place(name: &str, folder: &Path) -> Result<(), Diagnostic> {
    if !sicemu_driver_api::Prologue::is_driver_name(name) {
        return Err(Diagnostic::error(format!("`{name}` cannot be the name of a driver"))
            .help("use two or more letters, digits, - and _, with a letter first"));
    }
    if sicemu_drivers::all().iter().any(|driver| driver.prologue().name == name) {
        return Err(
            Diagnostic::error(format!("there is already a driver or module called {name}")).help("choose another name")
        );
    }
    if folder.exists() && !folder.read_dir().is_ok_and(|mut entries| entries.next().is_none()) {
        return Err(Diagnostic::error(format!("{} exists already", folder.display()))
            .help("choose another name, or move it away"));
    }
    Ok(())
}
