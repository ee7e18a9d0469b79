//! What a device code means when nothing is attached to it.

use std::path::{Path, PathBuf};

use sicemu_driver_api::{Driver, Settings};

use crate::{DeviceCode, DeviceSpec};

/// 00, 01 and 02.
#[inline]
pub(super) fn is_standard(code: DeviceCode) -> bool {
    code.0 <= 2
}

pub(super) fn standard_output(code: DeviceCode) -> DeviceSpec {
    DeviceSpec::new(code, sicemu_drivers::file(), Settings::new(Some("-".into())))
}

pub(super) fn standard_stream(code: DeviceCode) -> Option<DeviceSpec> {
    let settings = Settings::new(Some("-".into()));
    let settings = match code.0 {
        0 => settings.with("mode", "r"),
        1 => settings.with("mode", "w"),
        2 => settings.with("mode", "w").with("stream", "stderr"),
        _ => return None,
    };
    Some(DeviceSpec::new(code, sicemu_drivers::file(), settings))
}

/// `XX.dev` as SicTools has it, or else `DEVXX` as Beck's simulator does.
pub(super) fn existing_file(code: DeviceCode) -> Option<DeviceSpec> {
    find_in_any_case(&format!("{code}.dev")).map(|path| at_one_position(code, path)).or_else(|| {
        let path = find_in_any_case(&format!("DEV{code}"))?;
        Some(
            unasked(code, sicemu_drivers::file(), Settings::new(Some(path)))
                .push(sicemu_drivers::records(), Settings::default()),
        )
    })
}

/// The device that would fall back on the existing file `path`.
pub(super) fn device_of(path: &Path) -> Option<DeviceCode> {
    let code = DeviceCode::of_default_file(path.canonicalize().ok()?.file_name()?.to_str()?)?;
    let default = existing_file(code).filter(|_| !is_standard(code))?;
    super::is_same_file(path, default.file()?).then_some(code)
}

pub(super) fn new_file(code: DeviceCode) -> DeviceSpec {
    at_one_position(code, format!("{code}.dev").into())
}

fn at_one_position(code: DeviceCode, path: PathBuf) -> DeviceSpec {
    unasked(code, sicemu_drivers::file(), Settings::new(Some(path)).with("mode", "rw"))
}

/// The mode is ours and not the user's, so it gives no leave to write over another device's file.
fn unasked(code: DeviceCode, driver: Driver, settings: Settings) -> DeviceSpec {
    let mut spec = DeviceSpec::new(code, driver, settings);
    spec.may_overwrite = false;
    spec
}

fn find_in_any_case(name: &str) -> Option<PathBuf> {
    if Path::new(name).exists() {
        return Some(name.into());
    }
    let names = Path::new(".").read_dir().ok()?.flatten().map(|entry| entry.file_name());
    names.filter(|found| found.eq_ignore_ascii_case(name)).min().map(PathBuf::from)
}
