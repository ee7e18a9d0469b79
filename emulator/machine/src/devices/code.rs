//! Device codes.

use std::fmt;

/// The byte that names a device in TD, RD and WD. It prints as two hex digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DeviceCode(pub u8);

impl DeviceCode {
    /// How many codes there are.
    pub(crate) const COUNT: usize = 256;

    /// From one or two hex digits, in either case.
    pub fn parse(digits: &str) -> Option<DeviceCode> {
        let is_hex = digits.len() <= 2 && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
        u8::from_str_radix(digits, 16).ok().filter(|_| is_hex).map(DeviceCode)
    }

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0.into()
    }
}

impl fmt::Display for DeviceCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02X}", self.0)
    }
}
