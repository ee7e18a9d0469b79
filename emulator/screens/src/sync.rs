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
    /// The program uses the byte for data of its own.
    is_taken: bool,
}

impl VerticalSync {
    pub(crate) fn new(screen: Screen, frame: Cycles, program: &Program) -> VerticalSync {
        // The last three bytes of a format 4 instruction, whose flags come before the address; or a pointer.
        const ADDRESS_BITS: u32 = 0xF_FFFF;
        const INDEXED: u32 = 0x90_0000;
        let (address, section) = (screen.end(), program.to_section());
        let triples = section.texts.iter().flat_map(|text| text.bytes.array_windows());
        let words: Vec<u32> = triples.map(|&[high, middle, low]| u32::from_be_bytes([0, high, middle, low])).collect();
        let knows_the_screen =
            words.iter().any(|word| [screen.address(), address].contains(&Address::new(word & ADDRESS_BITS)));
        let is_in_program = (section.start..section.start.after(section.length)).contains(&address);
        let starts_an_array = words.contains(&(INDEXED | address.value()));
        VerticalSync { address, frame, is_taken: starts_an_array || is_in_program && !knows_the_screen }
    }
}

impl MappedDevice for VerticalSync {
    fn tick(&mut self, memory: &mut MappedMemory) -> Result<NextTick> {
        if self.is_taken {
            memory.log(&format!(
                "the program keeps data of its own at {}, so no vertical sync is stored there",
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
