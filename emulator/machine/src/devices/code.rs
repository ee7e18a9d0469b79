//! Device codes, and the channel numbers that are their first digits.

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

    /// The device that may fall back on a file with this name: `XX.dev` or `DEVXX`, in any case.
    #[doc(hidden)]
    pub fn of_default_file(name: &str) -> Option<DeviceCode> {
        let name = name.to_ascii_uppercase();
        DeviceCode::parse(name.strip_suffix(".DEV").or(name.strip_prefix("DEV"))?)
    }

    pub(crate) fn channel(self) -> ChannelNumber {
        ChannelNumber(self.0 >> 4)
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

/// One of the 16 channels. It prints as a hex digit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ChannelNumber(u8);

impl ChannelNumber {
    pub(crate) const COUNT: usize = 16;

    pub(crate) fn new(number: u32) -> Option<ChannelNumber> {
        (number < ChannelNumber::COUNT as u32).then_some(ChannelNumber(number as u8))
    }

    pub(crate) fn all() -> impl Iterator<Item = ChannelNumber> {
        (0..ChannelNumber::COUNT as u8).map(ChannelNumber)
    }

    /// From 0 to 15.
    pub fn value(self) -> u8 {
        self.0
    }

    pub(crate) fn index(self) -> usize {
        self.0.into()
    }

    /// The device with the low four bits of `unit`, on this channel.
    pub(crate) fn device(self, unit: u8) -> DeviceCode {
        DeviceCode(self.0 << 4 | unit & 0xF)
    }
}

impl fmt::Display for ChannelNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:X}", self.0)
    }
}
