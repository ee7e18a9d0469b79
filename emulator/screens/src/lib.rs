//! The text screen, the graphic screen and the keyboard, which share memory with the program as they do in SicTools.

mod keyboard;
mod layout;
mod picture;
mod screen;
mod screenshot;
mod sync;
mod view;

use std::io::{self, IsTerminal};
use std::num::NonZeroU64;

use sicemu_isa::{Address, Diagnostic, Model};
use sicemu_machine::{Cycles, Machine};

pub use screen::Screen;

const FRAMES_PER_SECOND: u64 = 60;

/// The devices that a run has. The default is none.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Console {
    /// A byte for each character.
    pub text: Option<Screen>,
    /// A byte for each pixel, and then the vertical-sync byte.
    pub graphic: Option<Screen>,
    /// The byte that gets each key from standard input.
    pub keyboard: Option<Address>,
}

impl Console {
    /// Where SicTools has its keyboard.
    pub const KEYBOARD: Address = Address::new(0xC000);

    /// Refuses a device that does not lie in memory.
    pub fn check(&self, model: Model) -> Result<(), Diagnostic> {
        let places = [
            self.text.map(|screen| ("text screen", screen.address(), screen.end())),
            self.graphic.map(|screen| ("graphic screen", screen.address(), screen.end().after(1))),
            self.keyboard.map(|address| ("keyboard", address, address.after(1))),
        ];
        let size = model.memory_size();
        let Some((name, start, _)) = places.into_iter().flatten().find(|(.., end)| end.index() > size) else {
            return Ok(());
        };
        Err(Diagnostic::error(format!("the {name} at {start} does not fit in memory, which ends at {:06X}", size - 1))
            .help("make it smaller or put it lower, as in --text-screen 80x25:7000 or --keyboard 7FFF"))
    }

    /// Whether there is a screen.
    pub fn has_screen(&self) -> bool {
        self.text.or(self.graphic).is_some()
    }

    /// Whether a screen will be drawn, which needs a terminal on standard output.
    pub fn is_live(&self) -> bool {
        self.has_screen() && io::stdout().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
    }

    /// Adds the devices to a machine whose clock makes `clock_hz` cycles a second.
    pub fn attach(&self, machine: &mut Machine, clock_hz: NonZeroU64) {
        let frame = Cycles(clock_hz.get().div_ceil(FRAMES_PER_SECOND).max(2));
        if self.is_live() {
            machine.map(view::View::new(*self, frame));
        }
        if let Some(screen) = self.graphic {
            machine.map(sync::VerticalSync::new(screen, frame, machine.program()));
        }
        if let Some(address) = self.keyboard {
            machine.map(keyboard::Keyboard::new(address, frame));
        }
    }
}
