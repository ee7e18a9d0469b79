//! The C entry points of every Rust driver.
//!
//! Each relies on the machine to keep its side of [`SicemuDriver`]: a state comes from `open` and is used by one call
//! at a time, and every other pointer is valid for the call, with the length that goes with it.
#![allow(unsafe_op_in_unsafe_fn, reason = "the promise above covers every line")]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::path::PathBuf;
use std::slice::from_raw_parts_mut;

use super::border::{slice, text, unpack};
use super::host::{Machine, answer};
use crate::abi::*;
use crate::{
    BlockDriver, BlockNumber, CharDriver, Control, Device, Driver, Error, Input, Module, Readiness, Result, Settings,
    Transfer,
};

type Host = *mut SicemuHost;
type State = *mut c_void;

struct Opened {
    driver: &'static Driver,
    device: Device,
}

unsafe fn opened<'a>(state: State) -> &'a mut Opened {
    &mut *state.cast()
}

unsafe fn character<'a>(state: State) -> Result<&'a mut dyn CharDriver> {
    if let Device::Character(device) = &mut opened(state).device { Ok(&mut **device) } else { Err(wrong_kind()) }
}

unsafe fn block<'a>(state: State) -> Result<&'a mut dyn BlockDriver> {
    if let Device::Block(device) = &mut opened(state).device { Ok(&mut **device) } else { Err(wrong_kind()) }
}

unsafe fn module<'a>(state: State) -> Result<&'a mut dyn Module> {
    if let Device::Module(device) = &mut opened(state).device { Ok(&mut **device) } else { Err(wrong_kind()) }
}

fn wrong_kind() -> Error {
    Error::defect("the device is not of the kind that its prologue says")
}

/// For an entry point that has only one way to succeed.
unsafe fn attempt(host: Host, action: impl FnOnce(&mut Machine) -> Result<()>) -> c_int {
    answer(host, |host| action(host).map(|()| SICEMU_OK))
}

unsafe fn unpack_settings(settings: *const SicemuSettings) -> (&'static Driver, Settings) {
    let SicemuSettings { target, values, context, .. } = *settings;
    let driver: &Driver = &*context.cast();
    let options = &driver.prologue().options;
    let given = options.iter().zip(slice(values, options.len())).filter(|(_, value)| value.is_given);
    let settings = given.fold(Settings::new((!target.is_null()).then(|| path(target))), |settings, (option, value)| {
        settings.with(option.name, &text(value.text).unwrap_or_default())
    });
    (driver, settings)
}

unsafe fn path(target: *const c_char) -> PathBuf {
    let target = CStr::from_ptr(target);
    #[cfg(unix)]
    return <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(target.to_bytes()).into();
    #[cfg(not(unix))]
    return target.to_string_lossy().into_owned().into();
}

pub(super) unsafe extern "C" fn validate(settings: *const SicemuSettings, host: Host) -> c_int {
    attempt(host, |_| {
        let (driver, settings) = unpack_settings(settings);
        driver.validate(&settings)
    })
}

pub(super) unsafe extern "C" fn open(state: *mut State, settings: *const SicemuSettings, host: Host) -> c_int {
    attempt(host, |host| {
        let (driver, settings) = unpack_settings(settings);
        driver.open(&settings, host).map(|device| *state = Box::into_raw(Box::new(Opened { driver, device })).cast())
    })
}

pub(super) unsafe extern "C" fn close(state: State, host: Host) -> c_int {
    attempt(host, |host| match Box::from_raw(state.cast::<Opened>()).device {
        Device::Character(mut device) => device.close(host),
        Device::Block(mut device) => device.close(host),
        Device::Module(mut device) => device.close(host),
    })
}

pub(super) unsafe extern "C" fn control(
    state: State,
    code: u8,
    argument: u32,
    data: *mut u8,
    length: usize,
    cycles: *mut u64,
    host: Host,
) -> c_int {
    attempt(host, |host| {
        let Opened { driver, device } = opened(state);
        let command = driver.prologue().controls.iter().find(|command| command.code == code).ok_or_else(wrong_kind)?;
        let control = Control::new(*command, argument, from_raw_parts_mut(data, length));
        match device {
            Device::Character(device) => device.control(control, host),
            Device::Block(device) => device.control(control, host).map(|time| *cycles = time.0),
            Device::Module(_) => Err(wrong_kind()),
        }
    })
}

pub(super) unsafe extern "C" fn save(
    state: State,
    buffer: *mut u8,
    capacity: usize,
    length: *mut usize,
    host: Host,
) -> c_int {
    attempt(host, |_| {
        let saved = match &opened(state).device {
            Device::Character(device) => device.save(),
            Device::Block(device) => device.save(),
            Device::Module(_) => Err(Error::cannot_save()),
        }?;
        *length = saved.len();
        if !buffer.is_null() && saved.len() <= capacity {
            buffer.copy_from_nonoverlapping(saved.as_ptr(), saved.len());
        }
        Ok(())
    })
}

pub(super) unsafe extern "C" fn restore(state: State, bytes: *const u8, length: usize, host: Host) -> c_int {
    attempt(host, |_| match &mut opened(state).device {
        Device::Character(device) => device.restore(slice(bytes, length)),
        Device::Block(device) => device.restore(slice(bytes, length)),
        Device::Module(_) => Err(Error::cannot_save()),
    })
}

pub(super) unsafe extern "C" fn ready(state: State, busy_until: *mut u64, host: Host) -> c_int {
    answer(host, |host| {
        match character(state)?.ready(host)? {
            Readiness::Ready => {}
            Readiness::BusyUntil(cycle) => *busy_until = cycle.0,
            Readiness::Waiting => return Ok(SICEMU_WAITING),
        }
        Ok(SICEMU_OK)
    })
}

pub(super) unsafe extern "C" fn read(
    state: State,
    buffer: *mut u8,
    capacity: usize,
    count: *mut usize,
    host: Host,
) -> c_int {
    answer(host, |host| {
        let status;
        (status, *count) = match character(state)?.read(from_raw_parts_mut(buffer, capacity), host)? {
            Input::Bytes(count) => (SICEMU_OK, count),
            Input::Record(count) => (SICEMU_END_OF_RECORD, count),
            Input::End => (SICEMU_OK, 0),
            Input::Pending => (SICEMU_WAITING, 0),
        };
        Ok(status)
    })
}

pub(super) unsafe extern "C" fn unread(
    state: State,
    bytes: *const u8,
    length: usize,
    is_taken: *mut bool,
    host: Host,
) -> c_int {
    attempt(host, |host| character(state)?.unread(slice(bytes, length), host).map(|answer| *is_taken = answer))
}

pub(super) unsafe extern "C" fn write(
    state: State,
    bytes: *const u8,
    length: usize,
    count: *mut usize,
    host: Host,
) -> c_int {
    attempt(host, |host| character(state)?.write(slice(bytes, length), host).map(|taken| *count = taken))
}

pub(super) unsafe extern "C" fn end_record(state: State, host: Host) -> c_int {
    attempt(host, |host| character(state)?.end_record(host))
}

pub(super) unsafe extern "C" fn geometry(state: State, blocks: *mut u32, block_size: *mut u32, host: Host) -> c_int {
    attempt(host, |_| {
        let geometry = block(state)?.geometry();
        (*blocks, *block_size) = (geometry.blocks, geometry.block_size.try_into().unwrap_or(u32::MAX));
        Ok(())
    })
}

pub(super) unsafe extern "C" fn check_writable(state: State, host: Host) -> c_int {
    attempt(host, |_| block(state)?.check_writable())
}

pub(super) unsafe extern "C" fn strategy(
    state: State,
    number: u32,
    is_write: bool,
    buffer: *mut u8,
    length: usize,
    cycles: *mut u64,
    host: Host,
) -> c_int {
    attempt(host, |host| {
        let transfer = if is_write {
            Transfer::Write(slice(buffer, length))
        } else {
            Transfer::Read(from_raw_parts_mut(buffer, length))
        };
        block(state)?.strategy(BlockNumber(number), transfer, host).map(|time| *cycles = time.0)
    })
}

pub(super) unsafe extern "C" fn sync(state: State, host: Host) -> c_int {
    attempt(host, |host| block(state)?.sync(host))
}

pub(super) unsafe extern "C" fn put<const IS_UPWARD: bool>(state: State, message: SicemuMessage, host: Host) -> c_int {
    attempt(host, |host| {
        let mut queues = *host;
        match unpack(message) {
            Some(message) if IS_UPWARD => module(state)?.up(message, &mut queues, host)?,
            Some(message) => module(state)?.down(message, &mut queues, host)?,
            None => queues.pass_on(message, IS_UPWARD),
        }
        Ok(())
    })
}

pub(super) unsafe extern "C" fn can_put(state: State, answer: *mut bool, host: Host) -> c_int {
    attempt(host, |_| module(state)?.can_put().map(|can_put| *answer = can_put))
}
