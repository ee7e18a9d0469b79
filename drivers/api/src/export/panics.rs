//! Turns a panic into an error, which the machine then prints in place of the usual text.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

use crate::{Error, Result};

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
    static CAUGHT: Cell<Option<String>> = const { Cell::new(None) };
}

/// A plugin has a standard library of its own, so this leaves the machine's panics alone.
pub(super) fn install_hook() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !IS_CATCHING.get() || cfg!(panic = "abort") || wants_backtrace() {
            usual(info);
        }
        let place = info.location().map(|place| format!(" at {}:{}", place.file(), place.line())).unwrap_or_default();
        CAUGHT.set(Some(format!("the driver panicked{place}: {}", info.payload_as_str().unwrap_or("no message"))));
    }));
}

pub(super) fn catch<T>(action: impl FnOnce() -> Result<T>) -> Result<T> {
    IS_CATCHING.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(action));
    IS_CATCHING.set(false);
    outcome.unwrap_or_else(|_| {
        let error = Error::defect(CAUGHT.take().unwrap_or_else(|| "the driver panicked".to_owned()));
        Err(if wants_backtrace() {
            error
        } else {
            error.with_help("set RUST_BACKTRACE=1 to see the calls that led there")
        })
    })
}

fn wants_backtrace() -> bool {
    std::env::var_os("RUST_BACKTRACE").is_some_and(|value| value != "0")
}
