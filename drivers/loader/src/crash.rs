//! Says which plugin has crashed or hangs. The process cannot go on, but it can end in good order.

use std::cell::Cell;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use crate::call::Site;

thread_local! {
    static SITE: Cell<Option<Site>> = const { Cell::new(None) };
}

/// For other threads: how many calls have started, and the last of them until it returns.
static LATEST: Mutex<(u64, Option<Site>)> = Mutex::new((0, None));

fn latest() -> MutexGuard<'static, (u64, Option<Site>)> {
    LATEST.lock().unwrap_or_else(PoisonError::into_inner)
}

/// While it lives, this thread is in a plugin.
pub(crate) struct Inside(());

pub(crate) fn enter(site: Site) -> Inside {
    SITE.set(Some(site));
    let mut latest = latest();
    *latest = (latest.0 + 1, Some(site));
    Inside(())
}

impl Drop for Inside {
    fn drop(&mut self) {
        SITE.set(None);
        latest().1 = None;
    }
}

/// Sleeps for `time`. If one call into a plugin has lasted all that while, says where it is.
pub fn call_lasting(time: Duration) -> Option<String> {
    let (before, _) = *latest();
    thread::sleep(time);
    let (after, site) = *latest();
    site.filter(|_| after == before).map(|site| site.to_string())
}

/// From now on a crash, or a plugin's call of `exit`, calls `tidy_up`, prints a message and exits with `status`.
///
/// `tidy_up` runs in a signal handler, so it must not allocate or wait for a lock. It has an effect on Unix only.
pub fn report_crashes(tidy_up: fn(), status: u8) {
    #[cfg(unix)]
    unix::install(tidy_up, status);
    #[cfg(not(unix))]
    let _ = (tidy_up, status);
}

#[cfg(unix)]
mod unix {
    use std::ffi::c_int;
    use std::io::{Cursor, Write};
    use std::sync::OnceLock;

    use super::SITE;

    const CRASHES: [(c_int, &str); 6] = [
        (libc::SIGSEGV, "a bad memory access"),
        (libc::SIGBUS, "a bus error"),
        (libc::SIGFPE, "an arithmetic error"),
        (libc::SIGILL, "an illegal instruction"),
        (libc::SIGTRAP, "a trap"),
        (libc::SIGABRT, "an abort"),
    ];

    static ENDING: OnceLock<(fn(), u8)> = OnceLock::new();

    pub(super) fn install(tidy_up: fn(), status: u8) {
        if ENDING.set((tidy_up, status)).is_err() {
            return;
        }
        // SAFETY: all zeros is a valid action, and both handlers do only what a signal handler may.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = on_signal as extern "C" fn(c_int) as libc::sighandler_t;
            // The other stack is for a plugin that has used up its own.
            action.sa_flags = libc::SA_ONSTACK | libc::SA_RESETHAND;
            for (signal, _) in CRASHES {
                libc::sigaction(signal, &action, std::ptr::null_mut());
            }
            libc::atexit(on_exit);
        }
    }

    extern "C" fn on_signal(signal: c_int) {
        end_with(CRASHES.iter().find(|&&(known, _)| known == signal).map_or("a crash", |&(_, cause)| cause));
    }

    extern "C" fn on_exit() {
        if SITE.get().is_some() {
            end_with("a call of `exit`");
        }
    }

    fn end_with(cause: &str) {
        let Some(&(tidy_up, status)) = ENDING.get() else { return };
        tidy_up();
        let mut text = Cursor::new([0; 1024]);
        // A message that does not fit is cut.
        let _ = match SITE.get() {
            Some(site) => writeln!(text, "error: {cause} ended the run {site}"),
            None => writeln!(
                text,
                "error: {cause} ended the run; a plugin's thread, or damage that a plugin did, is the likely cause"
            ),
        };
        let _ = writeln!(
            text,
            "  note: output that was still in buffers is lost\n  help: try the plugin with `sicemu driver check`"
        );
        // SAFETY: the bytes have been written, and a signal handler may make both calls.
        unsafe {
            libc::write(libc::STDERR_FILENO, text.get_ref().as_ptr().cast(), text.position() as usize);
            libc::_exit(status.into());
        }
    }
}
