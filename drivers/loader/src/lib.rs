//! Loads plugins: the machine's side of the C table in `sicemu_driver.h`.
//!
//! A plugin's drivers come out as ordinary [`Driver`]s. Whatever a plugin answers is checked here, so that the
//! message can name it. It is native code all the same, and is trusted with the whole process.
#![allow(unsafe_code, reason = "this is the plugin border")]

mod call;
mod crash;
mod device;
mod prologue;
mod table;

use std::path::Path;

use libloading::Library;
use sicemu_driver_api::abi::SicemuPlugin;
use sicemu_driver_api::{Driver, Error, Result};

#[doc(hidden)]
pub use crash::{call_lasting, report_crashes};

const START_HERE: &str = "`sicemu driver new NAME` makes a plugin that works";

/// Loads the shared library at `path`, for good, and adds its drivers and modules to `drivers`.
///
/// That runs the library's code with the user's rights. After an error `drivers` is as it was.
pub fn load(path: &Path, drivers: &mut Vec<Driver>) -> Result<()> {
    let plugin: &str = path.display().to_string().leak();
    let loaded = open(path, plugin).and_then(|loaded| check_names(&loaded, drivers).map(|()| loaded));
    drivers.extend(loaded.map_err(|error| reword(&error, format!("cannot load the plugin {plugin}: {error}")))?);
    Ok(())
}

fn open(path: &Path, plugin: &'static str) -> Result<Vec<Driver>> {
    if path.is_dir() {
        return Err(Error::new("it is a folder")
            .with_help(format!("name the library in it, which ends in {}", std::env::consts::DLL_SUFFIX)));
    }
    // With a bare name the host would search its own folders, and not the current one.
    let whole_path = path.canonicalize().map_err(|error| match error.kind() {
        std::io::ErrorKind::NotFound => {
            Error::new("there is no such file").with_help("check the name, and build it first")
        }
        _ => error.into(),
    })?;
    if !whole_path.is_file() {
        return Err(Error::new("it is not an ordinary file").with_help("name a shared library"));
    }
    let _inside = crash::enter(call::Site { plugin, driver: "", entry_point: "sicemu_plugin" });
    // SAFETY: a library runs code of its own as it loads. The user has asked for that by naming it.
    let library: &Library = Box::leak(Box::new(unsafe { open_library(&whole_path) }.map_err(|error| {
        let reason = std::error::Error::source(&error).map_or_else(|| error.to_string(), ToString::to_string);
        let reason = reason.trim_start_matches(&format!("{}: ", whole_path.display()));
        let help = match reason.contains("symbol") {
            true => "check the spelling of that name, and link the library that has it",
            false => "name the built library rather than its source, and build it on this computer",
        };
        Error::new(format!("it is no shared library that this computer can load: {reason}")).with_help(help)
    })?));
    // SAFETY: a function of this name has this type, by the interface.
    let function =
        unsafe { library.get::<unsafe extern "C" fn() -> *const SicemuPlugin>("sicemu_plugin") }.map_err(|_| {
            Error::new("it is no sicemu plugin: it does not export `sicemu_plugin`")
                .with_help(format!("use SICEMU_EXPORT in C or export! in Rust; {START_HERE}"))
        })?;
    // SAFETY: by the interface it returns a table that lasts, and the library is never unloaded.
    unsafe { table::read(function(), plugin) }
}

/// A function that the library lacks is then an error now, and not the end of the process in the middle of a run.
///
/// # Safety
/// The library runs code of its own as it loads, which must be sound.
#[cfg(unix)]
unsafe fn open_library(path: &Path) -> std::result::Result<Library, libloading::Error> {
    use libloading::os::unix;
    // SAFETY: the caller's.
    unsafe { unix::Library::open(Some(path), unix::RTLD_NOW | unix::RTLD_LOCAL) }.map(Into::into)
}

/// # Safety
/// As on Unix.
#[cfg(not(unix))]
unsafe fn open_library(path: &Path) -> std::result::Result<Library, libloading::Error> {
    // SAFETY: the caller's.
    unsafe { Library::new(path) }
}

fn check_names(loaded: &[Driver], known: &[Driver]) -> Result<()> {
    for (index, name) in loaded.iter().map(|driver| driver.prologue().name).enumerate() {
        if known.iter().chain(&loaded[..index]).any(|other| other.prologue().name == name) {
            return Err(Error::new(format!("there is already a driver or module called {name}")).with_help(
                "give the plugin's another name, and each plugin only once; `sicemu driver list` shows those built in",
            ));
        }
    }
    Ok(())
}

/// The same kind of error and the same help, with another message.
fn reword(error: &Error, message: String) -> Error {
    let reworded = match error {
        _ if error.is_defect() => Error::defect(message),
        _ if error.is_refusal() => Error::refusal(message),
        _ => Error::new(message),
    };
    error.help().into_iter().fold(reworded, Error::with_help)
}
