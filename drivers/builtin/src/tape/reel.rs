//! The image of a tape, in the layout that SIMH's `.tap` files have.
//!
//! A record is its length in four bytes, low byte first; its data, padded to an even size; and its length again.
//! A length of 0, alone, is a tape mark. The tape ends with the file, or at a length of FFFFFFFF.

use sicemu_driver_api::{Error, Result};

use crate::image::Image;

pub(super) const MAX_RECORD: usize = 0xFF_FFFF;
const LENGTH_BYTES: u64 = 4;
const MARK: u32 = 0;
const END_OF_MEDIUM: u32 = u32::MAX;

/// What the head has passed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Item {
    Record {
        start: u64,
        length: usize,
    },
    Mark,
    /// Nothing, as it is at one end.
    End,
}

pub(super) struct Reel {
    image: Image,
    length: u64,
    /// Always between two items.
    position: u64,
}

impl Reel {
    /// Looks at the first record, so that a file of another kind is refused before it can be written over.
    pub(super) fn mount(image: Image) -> Result<Reel> {
        let mut reel = Reel { length: image.length()?, image, position: 0 };
        reel.skip_marks()?;
        let path = reel.image.path().display().to_string();
        reel.forward().map_err(|_| {
            Error::new(format!("{path} is not a tape image, or its first record is damaged"))
                .with_help("attach a plain file without tape:, or name a new file for a blank tape")
        })?;
        reel.rewind();
        Ok(reel)
    }

    /// In bulk, since a disk image may start with any number of zeros.
    fn skip_marks(&mut self) -> Result<()> {
        let mut piece = vec![0; 64 << 10];
        loop {
            piece.truncate((self.length - self.position).min(piece.len() as u64) as usize);
            self.image.read_at(self.position, &mut piece)?;
            let zeros = piece.iter().take_while(|&&byte| byte == 0).count() as u64 / LENGTH_BYTES * LENGTH_BYTES;
            self.position += zeros;
            if zeros == 0 {
                return Ok(());
            }
        }
    }

    pub(super) fn image(&mut self) -> &mut Image {
        &mut self.image
    }

    pub(super) fn position(&self) -> u64 {
        self.position
    }

    pub(super) fn rewind(&mut self) {
        self.position = 0;
    }

    pub(super) fn forward(&mut self) -> Result<Item> {
        let (item, span) = match (self.position < self.length).then(|| self.length_at(self.position)).transpose()? {
            None | Some(END_OF_MEDIUM) => (Item::End, 0),
            Some(MARK) => (Item::Mark, LENGTH_BYTES),
            Some(length) => (self.record_at(self.position, length)?, span_of(length)),
        };
        self.position += span;
        Ok(item)
    }

    pub(super) fn back(&mut self) -> Result<Item> {
        let (item, span) = match self.position.checked_sub(LENGTH_BYTES).map(|at| self.length_at(at)).transpose()? {
            None => (Item::End, 0),
            Some(MARK) => (Item::Mark, LENGTH_BYTES),
            Some(length) => (self.record_at(self.position.saturating_sub(span_of(length)), length)?, span_of(length)),
        };
        self.position = self.position.saturating_sub(span);
        Ok(item)
    }

    /// Writes a record, or a mark if there are no bytes. As on a real tape, all that lay beyond is lost.
    pub(super) fn write(&mut self, data: &[u8]) -> Result<()> {
        let length = (data.len() as u32).to_le_bytes();
        let item =
            if data.is_empty() { length.to_vec() } else { [&length, data, &[0][..data.len() % 2], &length].concat() };
        if self.length != self.position {
            self.image.set_length(self.position)?;
            self.length = self.position;
        }
        if let Err(error) = self.image.write_at(self.position, &item) {
            // Half a record would make the image unreadable. The first error is the one to tell.
            let _ = self.image.set_length(self.position);
            return Err(error);
        }
        self.position += item.len() as u64;
        self.length = self.position;
        Ok(())
    }

    fn record_at(&self, at: u64, length: u32) -> Result<Item> {
        match length as usize <= MAX_RECORD && self.length_at(at + span_of(length) - LENGTH_BYTES).ok() == Some(length)
        {
            true => Ok(Item::Record { start: at + LENGTH_BYTES, length: length as usize }),
            false => Err(self.damage(at)),
        }
    }

    fn length_at(&self, at: u64) -> Result<u32> {
        if at + LENGTH_BYTES > self.length {
            return Err(self.damage(at));
        }
        let mut bytes = [0; LENGTH_BYTES as usize];
        self.image.read_at(at, &mut bytes).map(|()| u32::from_le_bytes(bytes))
    }

    fn damage(&self, at: u64) -> Error {
        let path = self.image.path().display();
        Error::new(format!("{path} is damaged: there is no whole record at byte {at}"))
            .with_help(format!("to keep the records before it: truncate -s {at} {path}"))
    }
}

fn span_of(length: u32) -> u64 {
    u64::from(length).next_multiple_of(2) + 2 * LENGTH_BYTES
}
