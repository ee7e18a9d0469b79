//! A table of reserved words. Two words of every line are looked up, so each name is packed into a number.

use foldhash::HashMap;

/// Names of up to eight letters, which match in any letter case.
pub(crate) struct ShortNames<T>(HashMap<u64, T>);

impl<T: Copy> ShortNames<T> {
    pub(crate) fn new<'a>(entries: impl IntoIterator<Item = (&'a str, T)>) -> Self {
        ShortNames(entries.into_iter().filter_map(|(name, value)| Some((packed(name)?, value))).collect())
    }

    pub(crate) fn get(&self, name: &str) -> Option<T> {
        self.0.get(&packed(name)?).copied()
    }
}

fn packed(name: &str) -> Option<u64> {
    let pack = || name.bytes().fold(0, |packed, byte| packed << 8 | u64::from(byte.to_ascii_uppercase()));
    (name.len() <= size_of::<u64>()).then(pack)
}
