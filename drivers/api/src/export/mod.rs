//! The plugin's side of the border: safe drivers, shown to the machine as a C table.
#![allow(unsafe_code, reason = "this is the plugin border")]

pub mod border;
mod entry_points;
mod host;
mod panics;
mod table;

pub use table::table;

/// Makes a plugin of a crate whose type is `cdylib`. It takes one or more [`Driver`](crate::Driver)s, as in
/// `export!(Driver::character::<Echo>(), Driver::block::<Slab>())`.
///
/// A panic in an entry point becomes a device error.
#[macro_export]
macro_rules! export {
    ($($driver:expr),+ $(,)?) => {
        const _: () = {
            #[unsafe(no_mangle)]
            extern "C" fn sicemu_plugin() -> *const $crate::abi::SicemuPlugin {
                $crate::export::table(|| ::std::vec![$($driver),+])
            }
        };
    };
}
