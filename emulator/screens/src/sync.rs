//! The byte after a graphic screen. It drops to 0 at the start of each frame, and rises to 1 when that has been drawn.

use sicemu_driver_api::{Host, Result};
use sicemu_isa::Address;
use sicemu_machine::{Cycles, MappedDevice, MappedMemory, NextTick, Program};

use crate::Screen;

/// Drawing takes one part in so many of a frame.
const DRAWING_SHARE: u64 = 16;

/// An engine has to stop for each edge. So while a program shows no interest, ever more frames are left out.
const MOST_LEFT_OUT: u64 = 1024;

pub(crate) struct VerticalSync {
    address: Address,
    frame: Cycles,
    /// The program has the address of the screen or of the byte, or has changed the byte.
    is_wanted: bool,
    level: u8,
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
        VerticalSync {
            address,
            frame,
            is_wanted: knows_the_screen,
            level: 0,
            is_taken: starts_an_array || is_in_program && !knows_the_screen,
        }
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
        self.is_wanted |= memory.bytes().get(self.address.index()) != Some(&self.level);
        let (number, drawing) = (memory.now().0 / self.frame.0, Cycles(self.frame.0.div_ceil(DRAWING_SHARE)));
        let start = self.frame * number;
        let is_drawn = memory.now() >= start + drawing;
        self.level = is_drawn.into();
        memory.store(self.address, self.level);
        let left_out = if self.is_wanted { 0 } else { (number / 4).min(MOST_LEFT_OUT) };
        Ok(NextTick::At(start + if is_drawn { self.frame * (left_out + 1) } else { drawing }))
    }
}
