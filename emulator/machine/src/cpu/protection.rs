//! Storage keys, which confine a program in user mode to the blocks of memory that have its ID.

use std::fmt;

use sicemu_isa::{Address, Word};

use super::Cause;

pub(crate) const BLOCK_BYTES: usize = 2048;

/// Four bits. It prints as a hex digit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub(crate) struct Key(pub(crate) u8);

impl From<Word> for Key {
    #[inline]
    fn from(word: Word) -> Key {
        Key(word.low_byte() & 0xF)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:X}", self.0)
    }
}

/// One for each block of memory.
#[derive(Clone)]
pub(crate) struct Keys(Vec<Key>);

impl Keys {
    pub(super) fn new(memory_size: usize) -> Keys {
        Keys(vec![Key::default(); memory_size / BLOCK_BYTES])
    }

    pub(crate) fn all(&self) -> &[Key] {
        &self.0
    }

    pub(super) fn set(&mut self, address: Address, key: Key) -> Result<(), Cause> {
        *self.0.get_mut(address.index() / BLOCK_BYTES).ok_or(Cause::OutOfRange(address))? = key;
        Ok(())
    }

    /// Bytes that are not all in memory pass, since that is the fault to report.
    #[inline]
    pub(crate) fn check(&self, user: Key, start: Address, length: usize) -> Result<(), Cause> {
        let key_of = |index: usize| self.0.get(index / BLOCK_BYTES).copied();
        match (key_of(start.index()), key_of(start.index() + length - 1)) {
            (Some(key), Some(_)) if key != user => Err(Cause::Protected { address: start, key, user }),
            (Some(_), Some(key)) if key != user => {
                Err(Cause::Protected { address: start.after(length - 1), key, user })
            }
            _ => Ok(()),
        }
    }
}
