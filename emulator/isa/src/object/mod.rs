//! Object programs: control sections made of H, D, R, T, M and E records.
//!
//! [`read`] accepts the spellings that assemblers in use write. A [`Section`] prints as the book does.
//!
//! ```
//! let file = sicemu_isa::object::read("p.obj", "H^P^1000^3\nT^1000^3^3f2ffd\nE^1000")?;
//! assert_eq!(file.sections[0].to_string(), "HP     001000000003\nT001000033F2FFD\nE001000\n");
//! # Ok::<(), sicemu_isa::Diagnostic>(())
//! ```

mod fields;
mod names;
mod reader;
mod recognise;
mod records;
mod settle;
mod writer;

use std::ops::Range;

pub use reader::read;
pub use recognise::is_object_text;
#[doc(hidden)]
pub use {fields::MAX_NAME_CHARS, reader::MAX_SECTIONS};

use crate::{Address, Diagnostic, Image, Model, Place, Word};

/// The largest memory, which every section must fit.
const ADDRESS_SPACE: usize = Model::Xe.memory_size();

/// What an object file holds.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ObjectFile {
    /// Its control sections; at least one.
    pub sections: Vec<Section>,
    /// Where the reader had to choose a meaning.
    pub warnings: Vec<Diagnostic>,
}

/// A control section. Every address in it is as assembled: the first byte is at `start`, not at 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Section {
    /// May be empty.
    pub name: String,
    /// The address that it was assembled for.
    pub start: Address,
    /// In bytes, reserved space included.
    pub length: usize,
    /// The symbols that other sections may use.
    pub definitions: Vec<Definition>,
    /// The symbols that it says it needs from other sections.
    pub references: Vec<Reference>,
    /// Its bytes. Where two records overlap, the later one counts.
    pub texts: Vec<Text>,
    /// The fields to adjust when it is loaded.
    pub modifications: Vec<Modification>,
    /// The first instruction to run, if the E record gives one.
    pub entry: Option<Address>,
    /// The H record's place.
    pub place: Place,
}

impl Section {
    /// The addresses from `start` up to its end.
    pub fn extent(&self) -> Range<Address> {
        self.start..self.start.after(self.length)
    }

    /// Its start, unless a T record lies before that.
    #[doc(hidden)]
    pub fn lowest_address(&self) -> Address {
        self.texts.iter().map(|text| text.address).fold(self.start, Address::min)
    }

    /// The bytes of its T records, unrelocated.
    pub fn image(&self) -> Image {
        let mut image = Image::default();
        for text in &self.texts {
            image.write(text.address, &text.bytes);
        }
        image
    }

    /// The place of another line in the same file.
    #[doc(hidden)]
    pub fn place_of(&self, line: usize) -> Place {
        Place { file: self.place.file.clone(), line }
    }
}

/// One symbol of a D record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    /// The symbol.
    pub name: String,
    /// Its address.
    pub address: Address,
    /// The record's line.
    pub line: usize,
}

/// One symbol of an R record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reference {
    /// The symbol.
    pub name: String,
    /// The record's line.
    pub line: usize,
}

/// A T record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text {
    /// Where the first byte goes.
    pub address: Address,
    /// Any number of bytes.
    pub bytes: Vec<u8>,
    /// The record's line.
    pub line: usize,
}

impl Text {
    /// The most bytes that the book puts in a record. A longer one is written as several.
    #[doc(hidden)]
    pub const USUAL_BYTES: usize = 30;
}

/// An M record, or one bit of a relocation mask.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Modification {
    /// The field to adjust.
    pub field: Field,
    /// Whether the amount is subtracted rather than added.
    pub subtract: bool,
    /// The external symbol whose address is the amount. Without one, it is how far the section moved.
    pub symbol: Option<String>,
    /// The record's line.
    pub line: usize,
}

/// The bits that a [`Modification`] changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Field {
    /// The byte in which the field starts.
    pub address: Address,
    /// How far it goes.
    pub width: Width,
}

/// The width of a [`Field`]. `as u8` gives the half-bytes; an odd count starts in the low half of a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Width {
    /// The 12-bit address of format 3.
    Direct = 3,
    /// The 15-bit address of plain SIC. The index bit above it is left alone.
    Sic = 4,
    /// The 20-bit address of format 4.
    Extended = 5,
    /// A whole word.
    Word = 6,
}

impl Width {
    /// How many bits the field has.
    pub fn bits(self) -> u32 {
        match self {
            Width::Sic => 15,
            _ => 4 * self as u32,
        }
    }

    fn bytes(self) -> usize {
        (self as usize).div_ceil(2)
    }

    fn mask(self) -> u32 {
        (1 << self.bits()) - 1
    }
}

impl Field {
    /// The field's value. Bytes that no T record fills count as zero.
    pub fn get(self, image: &Image) -> Word {
        Word::new(self.whole_bytes(image) & self.width.mask())
    }

    /// Stores as many low bits of `value` as fit.
    pub fn set(self, image: &mut Image, value: Word) {
        let mask = self.width.mask();
        let bytes = Word::new(self.whole_bytes(image) & !mask | value.unsigned() & mask).to_bytes();
        image.write(self.address, &bytes[bytes.len() - self.width.bytes()..]);
    }

    fn whole_bytes(self, image: &Image) -> u32 {
        let bytes = (0..self.width.bytes()).map(|offset| image.get(self.address.after(offset)).unwrap_or(0));
        bytes.fold(0, |value, byte| value << 8 | u32::from(byte))
    }
}
