//! The files of a new plugin. They need nothing that is not among them, apart from a compiler.

use sicemu_driver_api::{Kind, sources};

/// What a new plugin is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// Built with `cargo build --release`.
    Rust,
    /// Built with `make`.
    C,
}

/// A plugin that has yet to be written to its folder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scaffold {
    /// Each path in the folder, and its contents.
    pub files: Vec<(String, String)>,
    /// The commands that build it, run its sample program and check it, in that folder.
    pub commands: Vec<String>,
}

macro_rules! template {
    ($path:expr) => {
        include_str!(concat!("../templates/", $path))
    };
}

macro_rules! of_kind {
    ($stem:literal) => {
        [template!(concat!($stem, ".rs")), template!(concat!($stem, ".c")), template!(concat!($stem, ".asm"))]
    };
}

/// A working driver or module called `name`, with a sample program and a README.
pub fn scaffold(name: &str, kind: Kind, language: Language) -> Scaffold {
    let ([rust, c, sample], device, about) = match kind {
        Kind::Block => (of_kind!("block"), "20={name}:", "a block driver: a disk in memory"),
        Kind::Module => (
            of_kind!("module"),
            "20=file:-,push={name}",
            "a STREAMS module: it scrambles what is written, and unscrambles what is read",
        ),
        _ => (of_kind!("character"), "20={name}:", "a character driver: it reads back what was written to it"),
    };
    let (source, build, library, interface) = match language {
        Language::C => {
            ("{name}.c", "make", "lib{name}.so".to_owned(), "`sicemu_driver.h` describes every entry point.")
        }
        Language::Rust => {
            use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
            let library = format!("target/release/{DLL_PREFIX}{}{DLL_SUFFIX}", name.replace('-', "_"));
            (
                "src/lib.rs",
                "cargo build --release",
                library,
                "`cargo doc --open -p sicemu-driver-api` describes every entry point.",
            )
        }
    };
    let fill = |text: &str| text.replace("{name}", name);
    let commands = [
        build,
        &format!("sicemu --plugin {library} --dev {device} sample.asm"),
        &format!("sicemu driver check {library}"),
    ]
    .map(fill);
    let blanks =
        [("{about}", about), ("{source}", source), ("{commands}", &commands.join("\n")), ("{interface}", interface)];
    let readme =
        blanks.iter().fold(template!("README.md").to_owned(), |text, (blank, words)| text.replace(blank, words));

    let mut own = vec![("README.md", &*readme), ("sample.asm", sample)];
    let mut files = Vec::new();
    match language {
        Language::C => {
            own.extend([(source, c), ("Makefile", template!("Makefile")), (".gitignore", "*.so\n")]);
            files.push(("sicemu_driver.h".to_owned(), sources::C_HEADER.to_owned()));
        }
        Language::Rust => {
            own.extend([(source, rust), ("Cargo.toml", template!("plugin.toml")), (".gitignore", "/target\n")]);
            let manifest = template!("api.toml").replace("{version}", env!("CARGO_PKG_VERSION"));
            let api = sources::RUST.iter().copied().chain([("Cargo.toml", &*manifest)]);
            files.extend(api.map(|(path, text)| (format!("sicemu-driver-api/{path}"), text.to_owned())));
        }
    }
    files.extend(own.into_iter().map(|(path, text)| (fill(path), fill(text))));
    Scaffold { files, commands: commands.into() }
}
