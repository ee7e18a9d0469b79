//! One call into a plugin: the services that it gets, and what its answer means.

use std::cell::OnceCell;
use std::ffi::{c_char, c_int, c_void};
use std::fmt;
use std::task::Waker;
use std::time::Duration;

use sicemu_driver_api::abi::*;
use sicemu_driver_api::export::border::{text, unpack};
use sicemu_driver_api::{Error, Host, Queues, Result};

use crate::{crash, reword};

/// Where in a plugin the machine is.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub(crate) plugin: &'static str,
    /// Empty while the plugin loads.
    pub(crate) driver: &'static str,
    pub(crate) entry_point: &'static str,
}

impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.driver {
            "" => write!(f, "while the plugin {} loaded", self.plugin),
            driver => write!(f, "in `{}` of {driver}, from the plugin {}", self.entry_point, self.plugin),
        }
    }
}

/// What the machine can offer during a call. The traits give some entry points no host.
#[derive(Default)]
pub(crate) struct Offer<'a> {
    pub(crate) host: Option<&'a mut dyn Host>,
    pub(crate) queues: Option<&'a mut dyn Queues>,
}

impl<'a> Offer<'a> {
    pub(crate) fn of(host: &'a mut dyn Host) -> Offer<'a> {
        Offer { host: Some(host), queues: None }
    }
}

/// A device's waker. It is never freed, since a plugin's thread may outlive its device.
pub(crate) type WakerSlot = OnceCell<&'static Waker>;

/// The plugin gets a pointer to the first field, from which the services find the rest.
#[repr(C)]
struct Call<'a> {
    services: SicemuHost,
    offer: Offer<'a>,
    waker: &'a WakerSlot,
    failure: Option<Error>,
    misuse: Option<&'static str>,
}

impl Site {
    /// Runs `entry_point`. `judge` turns an answer that is no failure into a result, or says which rule it breaks.
    pub(crate) fn call<T>(
        self,
        offer: Offer,
        waker: &WakerSlot,
        entry_point: impl FnOnce(*mut SicemuHost) -> c_int,
        judge: impl FnOnce(c_int) -> std::result::Result<T, String>,
    ) -> Result<T> {
        let now = offer.host.as_ref().map_or(0, |host| host.now().0);
        let size = size_of::<SicemuHost>() as u32;
        let services = SicemuHost {
            size,
            now,
            fail,
            refuse,
            log,
            waker: give_waker,
            wait,
            send_up: send::<true>,
            send_down: send::<false>,
        };
        let offer = Offer { host: offer.host.map(|host| host as _), queues: offer.queues.map(|queues| queues as _) };
        let mut call = Call { services, offer, waker, failure: None, misuse: None };
        let answer = {
            let _inside = crash::enter(self);
            entry_point((&raw mut call).cast())
        };
        let outcome = match (answer, call.failure, call.misuse) {
            (_, _, Some(misuse)) => Err(Error::defect(misuse)),
            (0.., ..) => judge(answer).map_err(Error::defect),
            (_, None, _) => Err(Error::defect(format!("the driver answered {answer} and gave no cause"))
                .with_help("report a failure with `return host->fail(host, cause, help)`")),
            (_, Some(failure), _) => {
                let kind = match answer {
                    SICEMU_REFUSED => Error::refusal,
                    SICEMU_DEFECT => Error::defect,
                    _ => Error::new,
                };
                Err(failure.help().into_iter().fold(kind(failure.to_string()), Error::with_help))
            }
        };
        outcome.map_err(|error| reword(&error, format!("{error} ({self})")))
    }
}

/// # Safety
/// `host` must be the pointer that [`Site::call`] has passed for the call under way. Each service below relies on the
/// plugin for that, and for its strings and bytes.
unsafe fn call_of<'a>(host: *mut SicemuHost) -> &'a mut Call<'a> {
    // SAFETY: the caller's promise.
    unsafe { &mut *host.cast() }
}

unsafe extern "C" fn fail(host: *mut SicemuHost, cause: *const c_char, help: *const c_char) -> c_int {
    // SAFETY: see `call_of`.
    let (call, cause, help) = unsafe { (call_of(host), text(cause), text(help)) };
    call.failure =
        cause.filter(|cause| !cause.is_empty()).map(|cause| help.into_iter().fold(Error::new(cause), Error::with_help));
    SICEMU_FAILED
}

unsafe extern "C" fn refuse(host: *mut SicemuHost, cause: *const c_char, help: *const c_char) -> c_int {
    // SAFETY: see `call_of`.
    unsafe { fail(host, cause, help) };
    SICEMU_REFUSED
}

unsafe extern "C" fn log(host: *mut SicemuHost, message: *const c_char) {
    // SAFETY: see `call_of`.
    if let (Some(host), Some(message)) = unsafe { (&mut call_of(host).offer.host, text(message)) } {
        host.log(message.trim_end());
    }
}

unsafe extern "C" fn give_waker(host: *mut SicemuHost) -> SicemuWaker {
    // SAFETY: see `call_of`.
    let Call { offer, waker, .. } = unsafe { call_of(host) };
    let made = offer.host.as_ref().map(|host| *waker.get_or_init(|| Box::leak(Box::new(host.waker()))));
    SicemuWaker { context: std::ptr::from_ref(made.or(waker.get().copied()).unwrap_or(Waker::noop())).cast(), wake }
}

unsafe extern "C" fn wake(context: *const c_void) {
    // SAFETY: it comes from `give_waker`, so it leads to a waker that is never freed.
    unsafe { &*context.cast::<Waker>() }.wake_by_ref();
}

unsafe extern "C" fn wait(host: *mut SicemuHost, milliseconds: u64) -> c_int {
    // SAFETY: see `call_of`.
    let call = unsafe { call_of(host) };
    let outcome = call.offer.host.as_mut().ok_or_else(|| Error::new("this entry point cannot wait"));
    call.failure = outcome.and_then(|host| host.wait(Duration::from_millis(milliseconds))).err();
    if call.failure.is_some() { SICEMU_FAILED } else { SICEMU_OK }
}

unsafe extern "C" fn send<const IS_UPWARD: bool>(host: *mut SicemuHost, message: SicemuMessage) {
    // SAFETY: see `call_of`.
    let (call, message) = unsafe { (call_of(host), unpack(message)) };
    match (&mut call.offer.queues, message) {
        (Some(queues), Some(message)) if IS_UPWARD => queues.up(message),
        (Some(queues), Some(message)) => queues.down(message),
        (None, _) => call.misuse = Some("the driver sent a message, which only a module's `up` and `down` may do"),
        (_, None) => call.misuse = Some("the module sent a message of no known kind"),
    }
}
