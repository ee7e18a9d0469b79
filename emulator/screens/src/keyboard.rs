//! One byte that gets each key, in upper case, and keeps it until the next or until the program clears it.
//!
//! From a terminal a key comes when it is pressed. From a file or a pipe they come at a fixed pace of simulated time.

use std::collections::VecDeque;
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use sicemu_driver_api::{CharDriver, Device, Error, Input, Result, Settings};
use sicemu_isa::Address;
use sicemu_machine::{Cycles, MappedDevice, MappedMemory, NextTick};

const FRAMES_BETWEEN_KEYS: u64 = 6;
/// How long a key that the program has not cleared keeps the next one waiting.
const HOLD: Duration = Duration::from_millis(50);
const ESCAPE: char = '\x1B';
/// Down, right and left follow it.
const ARROW_UP: u8 = 0x80;

pub(crate) struct Keyboard {
    address: Address,
    /// Opened at the first tick.
    source: Option<Box<dyn CharDriver>>,
    is_typed_on: bool,
    interval: Cycles,
    due: Cycles,
    waiting: VecDeque<u8>,
    last: Option<(u8, Instant)>,
}

impl Keyboard {
    pub(crate) fn new(address: Address, frame: Cycles) -> Keyboard {
        let (interval, is_typed_on) = (frame * FRAMES_BETWEEN_KEYS, io::stdin().is_terminal());
        Keyboard { address, source: None, is_typed_on, interval, due: Cycles(0), waiting: VecDeque::new(), last: None }
    }

    fn read(&mut self, memory: &mut MappedMemory) -> Result<(Input, u8)> {
        let mut byte = [0];
        let input = self.source.as_mut().map_or(Ok(Input::End), |source| source.read(&mut byte, memory))?;
        Ok((input, byte[0]))
    }
}

impl MappedDevice for Keyboard {
    fn tick(&mut self, memory: &mut MappedMemory) -> Result<NextTick> {
        if self.source.is_none() {
            let Device::Character(source) =
                sicemu_drivers::tty().open(&Settings::default().with("raw", "on"), memory)?
            else {
                return Err(Error::new("the terminal is no character device"));
            };
            self.source = Some(source);
        } else {
            match self.read(memory)? {
                (Input::Pending, _) => return Ok(NextTick::OnInput),
                (Input::End, _) => return Ok(NextTick::Never),
                (_, byte) => memory.store(self.address, byte.to_ascii_uppercase()),
            }
        }
        self.due += self.interval;
        Ok(if self.is_typed_on { NextTick::Never } else { NextTick::At(self.due) })
    }

    fn refresh(&mut self, memory: &mut MappedMemory, is_last: bool) -> Result<()> {
        if !self.is_typed_on {
            return Ok(());
        }
        let mut typed = Vec::new();
        while let (Input::Bytes(_), byte) = self.read(memory)? {
            typed.push(byte);
        }
        self.waiting.extend(keys(&String::from_utf8_lossy(&typed)));
        let is_held = self.last.is_some_and(|(key, since)| {
            memory.bytes().get(self.address.index()) == Some(&key) && since.elapsed() < HOLD
        });
        if let Some(key) = self.waiting.pop_front_if(|_| !is_held || is_last) {
            memory.store(self.address, key);
            self.last = Some((key, Instant::now()));
        }
        Ok(())
    }
}

/// A terminal sends several bytes for an arrow or a function key. Only the arrows are kept.
fn keys(typed: &str) -> Vec<u8> {
    let (mut characters, mut keys) = (typed.chars().peekable(), Vec::new());
    while let Some(character) = characters.next() {
        keys.extend(match character {
            ESCAPE if characters.next_if(|&next| next == '[' || next == 'O').is_some() => {
                let last = characters.find(|next| ('@'..='~').contains(next));
                last.filter(|last| ('A'..='D').contains(last)).map(|last| ARROW_UP + (last as u8 - b'A'))
            }
            '\r' => Some(b'\n'),
            '\x7F' => Some(0x08),
            other => other.to_uppercase().next().and_then(|upper| u8::try_from(upper).ok()),
        });
    }
    keys
}

#[cfg(test)]
mod tests {
    #[test]
    fn keys_are_single_bytes_in_upper_case() {
        assert_eq!(super::keys("aZ1\r\x7F\x1B[A\x1BOD\x1B[15~\x1B[1;5Cé€\x1B"), b"AZ1\n\x08\x80\x83\x82\xC9\x1B");
    }
}
