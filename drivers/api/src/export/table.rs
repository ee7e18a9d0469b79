//! Builds the C table. It is never freed, since a plugin stays loaded.

use std::ffi::c_char;
use std::ptr;

use super::border::{KINDS, TARGETS, c_string, flags_of};
use super::{entry_points as entry, panics};
use crate::abi::*;
use crate::{Driver, OptionInfo, OptionType};

/// What [`export!`](crate::export!) calls. Null if a prologue panics.
pub fn table(drivers: fn() -> Vec<Driver>) -> *const SicemuPlugin {
    static HOOK: std::sync::Once = std::sync::Once::new();
    let Ok(drivers) = std::panic::catch_unwind(drivers) else { return ptr::null() };
    HOOK.call_once(panics::install_hook);
    let drivers =
        drivers.into_iter().map(|driver| forever(describe(Box::leak(Box::new(driver))))).collect::<Vec<_>>().leak();
    forever(SicemuPlugin {
        abi_version: SICEMU_ABI_VERSION,
        size: size_of::<SicemuPlugin>() as u32,
        drivers: drivers.as_ptr(),
        driver_count: drivers.len(),
    })
}

fn describe(driver: &'static Driver) -> SicemuDriver {
    let prologue = driver.prologue();
    let options = prologue.options.iter().map(option).collect::<Vec<_>>().leak();
    let commands =
        prologue.controls.iter().map(|control| SicemuCommand { code: control.code, summary: text(control.summary) });
    let commands = commands.collect::<Vec<_>>().leak();
    SicemuDriver {
        size: size_of::<SicemuDriver>() as u32,
        kind: number_of(prologue.kind, &KINDS),
        target: number_of(prologue.target, &TARGETS),
        flags: flags_of(prologue),
        name: text(prologue.name),
        summary: text(prologue.summary),
        example: text(prologue.example),
        options: options.as_ptr(),
        option_count: options.len(),
        commands: commands.as_ptr(),
        command_count: commands.len(),
        context: ptr::from_ref(driver).cast(),
        validate: Some(entry::validate),
        open: Some(entry::open),
        close: Some(entry::close),
        control: Some(entry::control),
        save: Some(entry::save),
        restore: Some(entry::restore),
        ready: Some(entry::ready),
        read: Some(entry::read),
        unread: Some(entry::unread),
        write: Some(entry::write),
        end_record: Some(entry::end_record),
        geometry: Some(entry::geometry),
        check_writable: Some(entry::check_writable),
        strategy: Some(entry::strategy),
        sync: Some(entry::sync),
        down: Some(entry::put::<false>),
        up: Some(entry::put::<true>),
        can_put: Some(entry::can_put),
    }
}

fn option(info: &OptionInfo) -> SicemuOption {
    let (kind, min, max, choices) = match info.value_type {
        OptionType::Number { min, max } => (SICEMU_OPTION_NUMBER, min, max, ptr::null()),
        OptionType::Byte => (SICEMU_OPTION_BYTE, 0, 0, ptr::null()),
        OptionType::Choice(words) => (SICEMU_OPTION_CHOICE, 0, 0, text(&words.join("|"))),
        OptionType::Flag => (SICEMU_OPTION_FLAG, 0, 0, ptr::null()),
        OptionType::Text => (SICEMU_OPTION_TEXT, 0, 0, ptr::null()),
    };
    let (name, summary, default_value) = (text(info.name), text(info.summary), text(&info.default));
    SicemuOption { name, summary, kind, default_value, min, max, choices }
}

fn number_of<T: PartialEq>(value: T, numbers: &[(T, u32)]) -> u32 {
    numbers.iter().find(|(known, _)| *known == value).map_or(0, |&(_, number)| number)
}

fn text(text: &str) -> *const c_char {
    c_string(text).into_raw()
}

fn forever<T>(value: T) -> *const T {
    Box::into_raw(Box::new(value))
}
