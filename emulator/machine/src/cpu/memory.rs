//! Main memory, which also notices stores into bytes that an engine has decoded.

use std::ops::Range;

use sicemu_isa::{Address, Word};

use super::Cause;

const PAGE_BYTES: usize = 256;
/// Not a whole number of the host's pages, or it would take a byte and that byte's watcher for one place.
pub(crate) const SCRATCH_BYTES: usize = 2048;
/// Compiled code looks at this many watchers at once.
const WIDEST_LOOK: usize = 8;

pub(crate) struct Memory {
    /// The guest's bytes, scratch space for compiled code, and the watchers, which one host register then reaches.
    ///
    /// A byte's watcher counts the decoded instructions and compiled regions that rely on it. Code and data lie side
    /// by side, so pages would not do.
    cells: Vec<u8>,
    size: usize,
    /// Counts the calls to [`Memory::watch`].
    watch_epoch: u64,
    /// Whether a page has ever had a watcher, so that a channel need not look at each byte.
    watched_pages: Vec<bool>,
    /// Watched bytes that have been stored into since the engine last asked.
    disturbed: Vec<Address>,
    fingerprint: u64,
}

/// Memory for an engine's inner loop. It refuses whatever needs more than a plain load or store.
pub(crate) struct FastMemory<'a> {
    bytes: &'a mut [u8],
    watchers: &'a [u8],
}

impl Memory {
    pub(crate) fn new(size: usize) -> Memory {
        Memory {
            cells: vec![0; size + SCRATCH_BYTES + size + WIDEST_LOOK],
            size,
            watch_epoch: 0,
            watched_pages: vec![false; size / PAGE_BYTES + 1],
            disturbed: Vec::new(),
            fingerprint: 0,
        }
    }

    #[inline]
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.cells[..self.size]
    }

    /// For compiled code, which must keep to the rules of [`FastMemory`].
    pub(crate) fn cells(&mut self) -> &mut [u8] {
        &mut self.cells
    }

    /// Everything from `address` to the end of memory.
    #[inline]
    pub(crate) fn tail(&self, address: Address) -> &[u8] {
        self.bytes().get(address.index()..).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn read<const N: usize>(&self, address: Address) -> Result<[u8; N], Cause> {
        self.tail(address).first_chunk().copied().ok_or(Cause::OutOfRange(address))
    }

    /// Stores all of `bytes` or none.
    #[inline]
    pub(crate) fn write(&mut self, start: Address, bytes: &[u8]) -> Result<(), Cause> {
        let (all, watchers) = split(&mut self.cells, self.size);
        let place = all.get_mut(start.index()..start.index() + bytes.len()).ok_or(Cause::OutOfRange(start))?;
        for (offset, (old, &new)) in place.iter_mut().zip(bytes).enumerate() {
            let address = start.after(offset);
            if watchers[address.index()] != 0 {
                self.disturbed.push(address);
            }
            self.fingerprint ^= scramble(address, *old) ^ scramble(address, new);
            *old = new;
        }
        Ok(())
    }

    /// A store by the hardware, which must lie in memory. It is quick for many bytes.
    pub(crate) fn write_bulk(&mut self, start: Address, bytes: &[u8]) {
        let (first, end) = (start.index(), start.index() + bytes.len());
        let Some(old) = self.bytes().get(first..end) else { return };
        if self.watched_pages[pages_of(&(first..end))].iter().fold(false, |any, is_watched| any | is_watched) {
            let changed = self.watched_in(first..end).filter(|&index| old[index - first] != bytes[index - first]);
            let changed: Vec<_> = changed.map(|index| Address::new(index as u32)).collect();
            self.disturbed.extend(changed);
        }
        self.cells[first..end].copy_from_slice(bytes);
        self.fingerprint = self.fingerprint.wrapping_add(1);
    }

    pub(crate) fn set_word(&mut self, address: Address, value: u32) {
        self.write_bulk(address, &Word::new(value).to_bytes());
    }

    /// Comes back to an earlier value when a series of [`Memory::write`]s leaves memory as it was.
    pub(crate) fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    /// `length` bytes from `start` must lie in memory.
    pub(crate) fn watch(&mut self, start: Address, length: usize) {
        self.watch_epoch += 1;
        self.watchers(start, length).iter_mut().for_each(|count| *count += 1);
        self.watched_pages[pages_of(&(start.index()..start.index() + length))].fill(true);
    }

    /// Undoes one [`Memory::watch`].
    pub(crate) fn unwatch(&mut self, start: Address, length: usize) {
        self.watchers(start, length).iter_mut().for_each(|count| *count -= 1);
    }

    /// Those of `indices` that have a watcher.
    pub(crate) fn watched_in(&self, indices: Range<usize>) -> impl DoubleEndedIterator<Item = usize> {
        let (watchers, Range { start, end }) = (&self.cells[self.size + SCRATCH_BYTES..], indices.clone());
        let pages = pages_of(&indices).filter(|&page| self.watched_pages[page]);
        let indices = pages.flat_map(move |page| (page * PAGE_BYTES).max(start)..((page + 1) * PAGE_BYTES).min(end));
        indices.filter(|&index| watchers[index] != 0)
    }

    /// While this stays the same, no byte has gained a watcher.
    pub(crate) fn watch_epoch(&self) -> u64 {
        self.watch_epoch
    }

    /// Tells whatever watches these bytes that they have been stored into, and says whether anything did.
    pub(crate) fn disturb(&mut self, start: Address, length: usize) -> bool {
        let watched = self.watched_in(start.index()..start.index() + length);
        let watched: Vec<_> = watched.map(|index| Address::new(index as u32)).collect();
        self.disturbed.extend(&watched);
        !watched.is_empty()
    }

    fn watchers(&mut self, start: Address, length: usize) -> &mut [u8] {
        &mut split(&mut self.cells, self.size).1[start.index()..][..length]
    }

    #[inline]
    pub(crate) fn take_disturbed(&mut self) -> Option<Address> {
        self.disturbed.pop()
    }

    #[inline]
    pub(crate) fn fast(&mut self) -> FastMemory<'_> {
        let (bytes, watchers) = split(&mut self.cells, self.size);
        FastMemory { bytes, watchers }
    }
}

#[inline]
fn pages_of(indices: &Range<usize>) -> Range<usize> {
    indices.start / PAGE_BYTES..indices.end.div_ceil(PAGE_BYTES)
}

/// The guest's bytes and their watchers.
#[inline]
fn split(cells: &mut [u8], size: usize) -> (&mut [u8], &mut [u8]) {
    let (bytes, rest) = cells.split_at_mut(size);
    (bytes, &mut rest[SCRATCH_BYTES..][..size])
}

#[inline]
fn scramble(address: Address, byte: u8) -> u64 {
    const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
    (u64::from(address.value()) << 8 | u64::from(byte))
        .wrapping_mul(GOLDEN_RATIO)
        .swap_bytes()
        .wrapping_mul(GOLDEN_RATIO)
}

impl FastMemory<'_> {
    #[inline(always)]
    pub(crate) fn read<const N: usize>(&self, address: Address) -> Option<[u8; N]> {
        self.bytes.get(address.index()..address.index() + N)?.try_into().ok()
    }

    #[inline(always)]
    pub(crate) fn write<const N: usize>(&mut self, address: Address, bytes: [u8; N]) -> Option<()> {
        let place = address.index()..address.index() + N;
        if *self.watchers.get(place.clone())? != [0; N] {
            return None;
        }
        self.bytes.get_mut(place)?.copy_from_slice(&bytes);
        Some(())
    }
}
