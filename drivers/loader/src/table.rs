//! Reads a plugin's table, whichever release's header it was built with.

use std::mem::offset_of;

use sicemu_driver_api::abi::*;
use sicemu_driver_api::export::border::slice;
use sicemu_driver_api::{ABI_VERSION, Driver, Error, Kind, Prologue, Result};

use crate::device::Foreign;
use crate::{START_HERE, prologue};

/// More than this in any list is a count that was never set.
pub(crate) const LONGEST_LIST: usize = 1024;

/// # Safety
/// `table` must be null, or keep the interface for the rest of the process.
pub(crate) unsafe fn read(table: *const SicemuPlugin, plugin: &'static str) -> Result<Vec<Driver>> {
    if table.is_null() {
        return Err(
            Error::new("`sicemu_plugin` gave no table").with_help("in Rust, that follows a panic in a prologue")
        );
    }
    // SAFETY: every version of the table starts with these two.
    let (version, size) = unsafe { ((*table).abi_version, (*table).size) };
    if version > ABI_VERSION {
        return Err(Error::new(format!(
            "it needs ABI version {version}, and this sicemu has only version {ABI_VERSION}"
        ))
        .with_help("install a newer sicemu, or build the plugin against this one's interface"));
    }
    // SAFETY: it is `size` bytes long, and all zeros is a valid table.
    let table = unsafe { copy_sized(table, size) };
    if table.driver_count > LONGEST_LIST {
        return Err(
            Error::new(format!("it has more drivers than the limit of {LONGEST_LIST}")).with_help("check driver_count")
        );
    }
    if version == 0 || table.driver_count == 0 || table.drivers.is_null() {
        return Err(Error::new("its table lacks its ABI version, its size or its drivers").with_help(START_HERE));
    }
    // SAFETY: the caller's promise.
    let drivers = unsafe { slice(table.drivers, table.driver_count) };
    // SAFETY: the same.
    drivers.iter().map(|&driver| unsafe { read_driver(driver, version, plugin) }).collect()
}

/// # Safety
/// As for [`read`].
unsafe fn read_driver(driver: *const SicemuDriver, version: u32, plugin: &'static str) -> Result<Driver> {
    // SAFETY: every version of a driver starts with its size.
    let size = if driver.is_null() { 0 } else { unsafe { (*driver).size } };
    if (size as usize) < offset_of!(SicemuDriver, close) {
        return Err(Error::new("one of its drivers has no size").with_help("set .size = sizeof(SicemuDriver)"));
    }
    // SAFETY: it is `size` bytes long, and all zeros is a valid driver.
    let table = unsafe { copy_sized(driver, size) };
    // SAFETY: the caller's promise.
    let mut prologue = unsafe { prologue::read(&table) }?;
    prologue.abi_version = version;
    if let Some(name) = missing_entry_point(&table, &prologue) {
        return Err(Error::new(format!("its driver {} lacks the entry point {name}", prologue.name))
            .with_help("write it, and name it in the SicemuDriver"));
    }
    let foreign: &Foreign = Box::leak(Box::new(Foreign { plugin, table, prologue: prologue.clone() }));
    Ok(Driver::new(prologue, |settings| foreign.validate(settings), |settings, host| foreign.open(settings, host)))
}

/// Fields that an older plugin lacks are zero.
///
/// # Safety
/// `source` must lead to `size` bytes, and a `T` must be valid when it is zero.
unsafe fn copy_sized<T>(source: *const T, size: u32) -> T {
    // Never half a pointer.
    let length = (size as usize).min(size_of::<T>()) / align_of::<T>() * align_of::<T>();
    let mut copy = std::mem::MaybeUninit::<T>::zeroed();
    // SAFETY: the caller's promise.
    unsafe {
        copy.as_mut_ptr().cast::<u8>().copy_from_nonoverlapping(source.cast(), length);
        copy.assume_init()
    }
}

fn missing_entry_point(table: &SicemuDriver, prologue: &Prologue) -> Option<&'static str> {
    let needs = [
        ("`open`", table.open.is_none()),
        ("`read` or `write`", prologue.kind == Kind::Character && table.read.is_none() && table.write.is_none()),
        ("`geometry`", prologue.kind == Kind::Block && table.geometry.is_none()),
        ("`strategy`", prologue.kind == Kind::Block && table.strategy.is_none()),
        ("`up` or `down`", prologue.kind == Kind::Module && table.up.is_none() && table.down.is_none()),
        ("`control`, which its commands need", !prologue.controls.is_empty() && table.control.is_none()),
        ("`restore`, which goes with `save`", table.save.is_some() && table.restore.is_none()),
    ];
    needs.into_iter().find_map(|(name, is_missing)| is_missing.then_some(name))
}

#[cfg(test)]
mod tests {
    use sicemu_driver_kit::Kit;

    /// The built-in drivers use every part of the interface, so here they cross both sides of the border.
    #[test]
    fn the_built_in_drivers_are_the_same_when_exported() {
        // SAFETY: `table` is what a Rust plugin returns.
        let loaded = unsafe { super::read(sicemu_driver_api::export::table(sicemu_drivers::all), "self") }.unwrap();
        assert_eq!(loaded.len(), sicemu_drivers::all().len());
        std::thread::scope(|scope| {
            for (foreign, native) in loaded.iter().zip(sicemu_drivers::all()) {
                assert_eq!(foreign.prologue(), native.prologue());
                scope.spawn(move || assert_eq!(Kit::new(foreign).check_all(), Kit::new(&native).check_all()));
            }
        });
    }
}
