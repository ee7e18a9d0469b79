//! The byte after a graphic screen. It drops to 0 at the start of each frame, and rises to 1 when that has been drawn.

use sicemu_driver_api::{Host, Result};
use sicemu_isa::Address;
use sicemu_machine::{Cycles, MappedDevice, MappedMemory, NextTick, Program};

use crate::Screen;

/// Drawing takes one part in so many of a frame.
const DRAWING_SHARE: u64 = 16;

pub(crate) struct VerticalSync {
    address: Address,
    frame: Cycles,
    is_in_the_way: bool,
}

impl VerticalSync {
    pub(crate) fn new(screen: Screen, frame: Cycles, program: &Program) -> VerticalSync {
        const ADDRESS_BITS: u32 = 0xF_FFFF;
        let (address, section) = (screen.end(), program.to_section());
        let is_of_the_screen = |word: &[u8]| {
            let named = Address::new(u32::from_be_bytes([0, word[0], word[1], word[2]]) & ADDRESS_BITS);
            named == screen.address() || named == address
        };
        let knows_the_screen = section.texts.iter().any(|text| text.bytes.windows(3).any(is_of_the_screen));
        let is_in_program = (section.start..section.start.after(section.length)).contains(&address);
        VerticalSync { address, frame, is_in_the_way: is_in_program && !knows_the_screen }
    }
}

impl MappedDevice for VerticalSync {
    fn tick(&mut self, memory: &mut MappedMemory) -> Result<NextTick> {
        if self.is_in_the_way {
            memory.log(&format!(
                "the program has data at {} and never names the graphic screen, so no vertical sync is stored there",
                self.address
            ));
            return Ok(NextTick::Never);
        }
        let (now, drawing) = (memory.now(), Cycles(self.frame.0.div_ceil(DRAWING_SHARE)));
        let start = now - Cycles(now.0 % self.frame.0);
        let is_drawn = now >= start + drawing;
        memory.store(self.address, is_drawn.into());
        Ok(NextTick::At(start + if is_drawn { self.frame } else { drawing }))
    }
}
