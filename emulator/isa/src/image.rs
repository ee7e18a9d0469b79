//! The bytes that a program loads, with the gaps between them kept apart from zeros.

use std::collections::BTreeMap;

use crate::{Address, DecodeError, Instruction};

const PAGE: usize = 256;

/// Bytes at addresses. Its size follows the bytes that it holds, not the span that they cover.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Image {
    pages: BTreeMap<usize, Box<[Option<u8>; PAGE]>>,
}

impl Image {
    /// The byte at `address`, unless that is in a gap.
    pub fn get(&self, address: Address) -> Option<u8> {
        self.pages.get(&(address.index() / PAGE))?[address.index() % PAGE]
    }

    /// Up to `length` bytes from `start`; a gap ends them early.
    pub fn read(&self, start: Address, length: usize) -> Vec<u8> {
        (0..length).map_while(|offset| self.get(start.after(offset))).collect()
    }

    /// Puts `bytes` at `start`, over whatever was there.
    pub fn write(&mut self, start: Address, bytes: &[u8]) {
        for (offset, &byte) in bytes.iter().enumerate() {
            let index = start.after(offset).index();
            self.pages.entry(index / PAGE).or_insert_with(|| Box::new([None; PAGE]))[index % PAGE] = Some(byte);
        }
    }

    /// The instruction at `address`.
    pub fn decode(&self, address: Address) -> Result<Instruction, DecodeError> {
        Instruction::decode(&self.read(address, Instruction::MAX_LENGTH))
    }

    /// Each stretch of bytes without a gap, lowest first.
    pub fn runs(&self) -> Vec<(Address, Vec<u8>)> {
        let mut runs: Vec<(Address, Vec<u8>)> = Vec::new();
        for (page, slots) in &self.pages {
            for (offset, byte) in slots.iter().enumerate() {
                let Some(byte) = *byte else { continue };
                let address = Address::default().after(page * PAGE + offset);
                match runs.last_mut() {
                    Some((start, bytes)) if start.after(bytes.len()) == address => bytes.push(byte),
                    _ => runs.push((address, vec![byte])),
                }
            }
        }
        runs
    }
}
