//! The devices and the cache, as the debugger shows them.

use sicemu_driver_api::BlockNumber;

use super::Bus;
use crate::{CacheStats, Cycles, DeviceCode, DeviceStats};

/// A device that is open, or that the program has tested.
pub struct DeviceView<'a> {
    /// Its code.
    pub code: DeviceCode,
    /// What the program has done with it.
    pub stats: DeviceStats,
    /// The host file behind it.
    pub file: Option<&'a str>,
    /// Whether its channel is using it.
    pub is_held: bool,
    /// For how long it stays busy otherwise.
    pub busy_for: Cycles,
    /// The next of its input, as far as that has been read ahead.
    pub input: &'a [u8],
    /// On a block device, the block and the byte in it that the program has come to.
    pub position: Option<(u64, u64)>,
}

/// The buffer cache.
pub struct CacheView<'a> {
    /// What it has done.
    pub stats: CacheStats,
    /// How many buffers it may have.
    pub capacity: usize,
    /// Those that hold a block. The last is the next to be reused.
    pub buffers: Box<dyn Iterator<Item = BufferView<'a>> + 'a>,
}

/// One buffer of the cache.
pub struct BufferView<'a> {
    /// Whose block it holds.
    pub device: DeviceCode,
    /// Which block.
    pub block: BlockNumber,
    /// Whether it is newer than the device.
    pub is_dirty: bool,
    /// Whether it has yet to be read.
    pub is_queued: bool,
    /// Its contents.
    pub bytes: &'a [u8],
}

impl Bus {
    pub(crate) fn views(&self, now: Cycles) -> impl Iterator<Item = DeviceView<'_>> {
        self.stats(now).map(move |(code, stats)| {
            let port = &self.ports[code.index()];
            let position = port.cursor.as_ref().map(|cursor| {
                let byte = cursor.position + port.output_length() as u64 - port.input().len() as u64;
                let size = self.storage.geometry(cursor.disk).block_size as u64;
                (byte / size, byte % size)
            });
            let file = port.identity.as_ref().and_then(|identity| identity.file.as_deref());
            let (is_held, busy_for) = (port.is_held(), port.ready_at - now);
            DeviceView { code, stats, file, is_held, busy_for, input: port.input(), position }
        })
    }

    pub(crate) fn cache_view(&self) -> Option<CacheView<'_>> {
        self.storage.view()
    }
}
