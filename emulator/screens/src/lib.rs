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
/// A polling loop must be able to see both levels of the vertical sync.
const SHORTEST_FRAME: Cycles = Cycles(1000);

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

    /// Refuses a device that does not lie in memory, and warns of two that overlap.
    pub fn check(&self, model: Model) -> Result<Option<Diagnostic>, Diagnostic> {
        let places = [
            self.text.map(|screen| ("text screen", screen.address()..screen.end(), "--text-screen 80x25:7000")),
            self.graphic.map(|screen| {
                ("graphic screen", screen.address()..screen.end().after(1), "--graphic-screen 64x64:6000")
            }),
            self.keyboard.map(|address| ("keyboard", address..address.after(1), "--keyboard 7FFF")),
        ];
        let (places, size): (Vec<_>, _) = (places.into_iter().flatten().collect(), model.memory_size());
        if let Some((name, place, example)) = places.iter().find(|(_, place, _)| place.end.index() > size) {
            let error = Diagnostic::error(format!(
                "the {name} at {} does not fit in memory, which ends at {:06X}",
                place.start,
                size - 1
            ));
            return Err(error.help(format!("make it smaller or put it lower, as in {example}")));
        }
        let mut pairs =
            places.iter().enumerate().flat_map(|(index, one)| places[..index].iter().map(move |other| (one, other)));
        let overlap = pairs.find(|((_, one, _), (_, other, _))| one.start < other.end && other.start < one.end);
        Ok(overlap.map(|((name, _, example), (other, place, _))| {
            Diagnostic::warning(format!(
                "the {name} overlaps the {other}, which reaches from {} up to {}",
                place.start, place.end
            ))
            .help(format!("move it, as in {example}"))
        }))
    }

    /// Whether there is a screen.
    pub fn has_screen(&self) -> bool {
        self.text.or(self.graphic).is_some()
    }

    /// Whether a screen will be drawn, which needs a terminal on standard output.
    pub fn is_live(&self) -> bool {
        self.has_screen() && io::stdout().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
    }

    /// Adds the devices to a machine that runs so many cycles in a second, which sets the length of a frame.
    pub fn attach(&self, machine: &mut Machine, speed: NonZeroU64) {
        if self.is_live() {
            machine.map(view::View::new(*self, frame_at(speed)));
        }
        self.attach_unseen(machine, speed);
    }

    /// The same for a caller that draws the screens itself.
    #[doc(hidden)]
    pub fn attach_unseen(&self, machine: &mut Machine, speed: NonZeroU64) {
        let frame = frame_at(speed);
        if let Some(screen) = self.graphic.filter(|screen| self.keyboard != Some(screen.end())) {
            machine.map(sync::VerticalSync::new(screen, frame, machine.program()));
        }
        if let Some(address) = self.keyboard {
            machine.map(keyboard::Keyboard::new(address, frame));
        }
    }
}

fn frame_at(speed: NonZeroU64) -> Cycles {
    Cycles(speed.get().div_ceil(FRAMES_PER_SECOND)).max(SHORTEST_FRAME)
}
