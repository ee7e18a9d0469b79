//! The machine's services, as a safe driver gets them.

use std::ffi::c_int;
use std::ptr;
use std::sync::Arc;
use std::task::{Wake, Waker};
use std::time::Duration;

use super::border::{c_string, pack};
use super::panics;
use crate::abi::*;
use crate::{Cycles, Error, Host, Message, Queues, Result};

/// It is made for one call of an entry point, during which its pointer is valid. Every use below relies on that.
#[derive(Clone, Copy)]
pub(super) struct Machine(*mut SicemuHost);

/// Runs an entry point, and hands its error or panic to the machine.
///
/// # Safety
/// `host` must be the pointer that the machine has passed for this call.
pub(super) unsafe fn answer(host: *mut SicemuHost, action: impl FnOnce(&mut Machine) -> Result<c_int>) -> c_int {
    panics::catch(|| action(&mut Machine(host))).unwrap_or_else(|error| {
        let (cause, help) = (c_string(error.to_string()), error.help().map(c_string));
        // SAFETY: the caller's promise; the strings outlast the call.
        unsafe { ((*host).fail)(host, cause.as_ptr(), help.as_ref().map_or(ptr::null(), |help| help.as_ptr())) };
        match error {
            _ if error.is_defect() => SICEMU_DEFECT,
            _ if error.is_refusal() => SICEMU_REFUSED,
            _ => SICEMU_FAILED,
        }
    })
}

impl Machine {
    fn services(&self) -> &SicemuHost {
        // SAFETY: see the type.
        unsafe { &*self.0 }
    }

    /// For a kind of message that is newer than this crate.
    pub(super) fn pass_on(self, message: SicemuMessage, is_upward: bool) {
        let send = if is_upward { self.services().send_up } else { self.services().send_down };
        // SAFETY: see the type; the message lasts for the call.
        unsafe { send(self.0, message) }
    }
}

impl Host for Machine {
    fn now(&self) -> Cycles {
        Cycles(self.services().now)
    }

    fn waker(&self) -> Waker {
        // SAFETY: see the type.
        Arc::new(Bell(unsafe { (self.services().waker)(self.0) })).into()
    }

    fn wait(&mut self, at_most: Duration) -> Result<()> {
        let milliseconds = at_most.as_nanos().div_ceil(1_000_000).try_into().unwrap_or(u64::MAX);
        // SAFETY: see the type.
        match unsafe { (self.services().wait)(self.0, milliseconds) } {
            SICEMU_OK => Ok(()),
            _ => Err(Error::new("the run was stopped while the device waited")),
        }
    }

    fn log(&mut self, message: &str) {
        // SAFETY: see the type; the string outlasts the call.
        unsafe { (self.services().log)(self.0, c_string(message).as_ptr()) }
    }
}

impl Queues for Machine {
    fn up(&mut self, message: Message) {
        self.pass_on(pack(message), true);
    }

    fn down(&mut self, message: Message) {
        self.pass_on(pack(message), false);
    }
}

struct Bell(SicemuWaker);

// SAFETY: the interface lets a waker be used from any thread, at any time.
unsafe impl Send for Bell {}
// SAFETY: the same.
unsafe impl Sync for Bell {}

impl Wake for Bell {
    fn wake(self: Arc<Self>) {
        // SAFETY: the same.
        unsafe { (self.0.wake)(self.0.context) }
    }
}
