//! A screen's place in memory, and what its bytes look like.

use sicemu_isa::Address;

/// Rows of bytes in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Screen {
    columns: u16,
    rows: u16,
    address: Address,
}

impl Screen {
    /// The text screen of SicTools.
    pub const TEXT: Screen = Screen { columns: 80, rows: 25, address: Address::new(0xB800) };
    /// Its graphic screen.
    pub const GRAPHIC: Screen = Screen { columns: 64, rows: 64, address: Address::new(0xA000) };
    /// The most columns, and the most rows.
    pub const LONGEST_SIDE: u16 = 1024;

    /// The same with another size. `None` for a side of 0, or one above [`Screen::LONGEST_SIDE`].
    pub fn resized(self, columns: u16, rows: u16) -> Option<Screen> {
        [columns, rows].iter().all(|side| (1..=Screen::LONGEST_SIDE).contains(side)).then_some(Screen {
            columns,
            rows,
            ..self
        })
    }

    /// The same in another place.
    #[must_use]
    pub fn at(self, address: Address) -> Screen {
        Screen { address, ..self }
    }

    /// Whether any of its bytes is not 0.
    #[doc(hidden)]
    pub fn has_picture(self, memory: &[u8]) -> bool {
        self.bytes(memory).iter().any(|&byte| byte != 0)
    }

    pub(crate) fn size(self) -> (u16, u16) {
        (self.columns, self.rows)
    }

    pub(crate) fn address(self) -> Address {
        self.address
    }

    pub(crate) fn end(self) -> Address {
        self.address.after(usize::from(self.columns) * usize::from(self.rows))
    }

    /// Nothing if it does not lie in `memory`.
    pub(crate) fn bytes(self, memory: &[u8]) -> &[u8] {
        memory.get(self.address.index()..self.end().index()).unwrap_or_default()
    }

    pub(crate) fn lines(self, memory: &[u8]) -> impl Iterator<Item = &[u8]> {
        self.bytes(memory).chunks(self.columns.into())
    }
}

/// Red, green and blue of a pixel `iirrggbb`.
pub(crate) fn colour(pixel: u8) -> [u8; 3] {
    let step = ((pixel >> 6) + 1) * 20;
    [pixel >> 4, pixel >> 2, pixel].map(|level| (level & 3) * step)
}

/// Latin-1. A control code is a blank, so that no byte can give the terminal an order.
pub(crate) fn character(byte: u8) -> char {
    const SOFT_HYPHEN: u8 = 0xAD;
    match char::from(byte) {
        _ if byte == SOFT_HYPHEN => '-',
        control if control.is_control() => ' ',
        other => other,
    }
}
