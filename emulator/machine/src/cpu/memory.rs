//! Main memory, which also notices stores into bytes that an engine has decoded.

use sicemu_isa::{Address, Word};

use super::Cause;

const PAGE_BYTES: usize = 256;

pub(crate) struct Memory {
    bytes: Vec<u8>,
    /// For each byte, how many decoded instructions rely on it. Code and data lie side by side, so pages would not do.
    watchers: Vec<u8>,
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
            bytes: vec![0; size],
            watchers: vec![0; size],
            watched_pages: vec![false; size / PAGE_BYTES + 1],
            disturbed: Vec::new(),
            fingerprint: 0,
        }
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Everything from `address` to the end of memory.
    #[inline]
    pub(crate) fn tail(&self, address: Address) -> &[u8] {
        self.bytes.get(address.index()..).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn read<const N: usize>(&self, address: Address) -> Result<[u8; N], Cause> {
        self.tail(address).first_chunk().copied().ok_or(Cause::OutOfRange(address))
    }

    /// Stores all of `bytes` or none.
    #[inline]
    pub(crate) fn write(&mut self, start: Address, bytes: &[u8]) -> Result<(), Cause> {
        let place = self.bytes.get_mut(start.index()..start.index() + bytes.len()).ok_or(Cause::OutOfRange(start))?;
        for (offset, (old, &new)) in place.iter_mut().zip(bytes).enumerate() {
            let address = start.after(offset);
            if self.watchers[address.index()] != 0 {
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
        let Some(old) = self.bytes.get_mut(first..end) else { return };
        let pages = first / PAGE_BYTES..end.div_ceil(PAGE_BYTES);
        if self.watched_pages[pages.clone()].iter().fold(false, |any, is_watched| any | is_watched) {
            let watched = pages.filter(|&page| self.watched_pages[page]);
            let indices = watched.flat_map(|page| (page * PAGE_BYTES).max(first)..((page + 1) * PAGE_BYTES).min(end));
            let changed =
                indices.filter(|&index| self.watchers[index] != 0 && old[index - first] != bytes[index - first]);
            self.disturbed.extend(changed.map(|index| Address::new(index as u32)));
        }
        old.copy_from_slice(bytes);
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
        self.watchers[start.index()..][..length].iter_mut().for_each(|count| *count += 1);
        self.watched_pages[start.index() / PAGE_BYTES..(start.index() + length).div_ceil(PAGE_BYTES)].fill(true);
    }

    /// Undoes one [`Memory::watch`].
    pub(crate) fn unwatch(&mut self, start: Address, length: usize) {
        self.watchers[start.index()..][..length].iter_mut().for_each(|count| *count -= 1);
    }

    #[inline]
    pub(crate) fn take_disturbed(&mut self) -> Option<Address> {
        self.disturbed.pop()
    }

    #[inline]
    pub(crate) fn fast(&mut self) -> FastMemory<'_> {
        FastMemory { bytes: &mut self.bytes, watchers: &self.watchers }
    }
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
