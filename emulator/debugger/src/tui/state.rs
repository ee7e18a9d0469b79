//! What the view itself remembers: the chosen pane, how far each is scrolled, and the command line.

use std::sync::Arc;
use std::time::Instant;

use sicemu_machine::Registers;
use sicemu_screens::Console;

use super::layout::Pane;
use super::scene::{Scene, Status};
use crate::commands::Vocabulary;

#[derive(Default)]
pub(super) struct State {
    pub(super) console: Console,
    pub(super) scene: Option<Scene>,
    /// The registers and the memory at the stop before this one, to mark what has changed.
    pub(super) earlier: Option<(Registers, Vec<u8>)>,
    /// The last stop, while the guest runs.
    last_stop: Option<Scene>,
    pub(super) running_since: Option<Instant>,
    pub(super) vocabulary: Vocabulary,
    pub(super) pane: Pane,
    pub(super) is_zoomed: bool,
    /// The pane to go back to, if the guest has been given the keys because it wanted them.
    lent_from: Option<Pane>,
    /// The source's chosen row, and its first row in sight.
    pub(super) cursor: usize,
    pub(super) top: usize,
    /// An address in the memory pane's first row.
    pub(super) memory_top: usize,
    /// An address that the memory pane is to bring into view.
    pub(super) memory_wanted: Option<usize>,
    /// Rows up from the end of the messages and of the output, and down from the start of the devices.
    pub(super) messages_back: usize,
    pub(super) output_back: usize,
    pub(super) devices_down: usize,
    /// The rows that the chosen pane had when it was last drawn, and the bytes in a row of memory.
    pub(super) page: usize,
    pub(super) memory_row: usize,
    /// The command whose long answer the user has put away.
    pub(super) dismissed: Option<u64>,
    /// The command whose long answer was last shown from its start, and the rows that it had.
    pub(super) opened: Option<(u64, usize)>,
    /// Whether such an answer covers other panes.
    pub(super) is_covered: bool,
    pub(super) line: tui_input::Input,
    pub(super) recalled: Vec<String>,
    pub(super) recall_depth: usize,
    /// The line that is being typed for the guest.
    pub(super) guest_line: String,
}

impl State {
    pub(super) fn new(console: Console) -> State {
        State { console, ..State::default() }
    }

    pub(super) fn is_running(&self) -> bool {
        self.scene.as_ref().is_some_and(Scene::is_running)
    }

    pub(super) fn guest_has_keys(&self) -> bool {
        self.is_running() && matches!(self.pane, Pane::Output | Pane::Screen)
    }

    /// `guest_reads` if the guest takes its input from this terminal.
    pub(super) fn receive(&mut self, mut scene: Scene, guest_reads: bool) {
        let old = self.scene.take();
        let has_moved = old.as_ref().is_none_or(|old| old.moment != scene.moment);
        let is_same_listing =
            |old: &Scene| Arc::ptr_eq(&old.listing, &scene.listing) || old.listing.title == scene.listing.title;
        if has_moved || old.as_ref().is_none_or(|old| old.middle != scene.middle || !is_same_listing(old)) {
            self.cursor = scene.middle;
        }
        let is_examined = old.as_ref().is_some_and(|old| old.examined != scene.examined);
        let followed = scene.operand.filter(|_| has_moved && !scene.is_running() && scene.examined.is_none());
        let wanted = scene.examined.filter(|_| is_examined).or(followed).or(old.is_none().then_some(scene.first_data));
        self.memory_wanted = wanted.map(|address| address.index()).or(self.memory_wanted);
        self.vocabulary = scene.vocabulary.take().unwrap_or(self.vocabulary.clone());

        self.last_stop = old.filter(|old| !old.is_running()).or(self.last_stop.take());
        if !scene.is_running()
            && let Some(stop) = self.last_stop.take().filter(|stop| {
                stop.moment.steps() != scene.moment.steps()
                    || stop.registers != scene.registers
                    || stop.memory != scene.memory
            })
        {
            self.earlier = Some((stop.registers, stop.memory));
        }
        self.running_since = scene.is_running().then(|| self.running_since.unwrap_or_else(Instant::now));
        self.follow_guest(&scene, guest_reads);
        self.scene = Some(scene);
    }

    fn follow_guest(&mut self, scene: &Scene, guest_reads: bool) {
        let has_keyboard = self.console.keyboard.is_some()
            && self.running_since.is_some_and(|since| since.elapsed().as_millis() > 100);
        let wants_keys = guest_reads && (scene.status == Status::WaitingForInput || has_keyboard);
        if wants_keys && self.lent_from.is_none() && self.line.value().is_empty() {
            let pane =
                if self.console.keyboard.is_some() && self.console.has_screen() { Pane::Screen } else { Pane::Output };
            self.lent_from = Some(std::mem::replace(&mut self.pane, pane));
        } else if let Some(pane) = self.lent_from.take_if(|_| !scene.is_running()) {
            self.pane = pane;
        }
    }

    pub(super) fn choose_next_pane(&mut self) {
        self.pane = match self.pane {
            Pane::Messages => Pane::Source,
            Pane::Source | Pane::Registers => Pane::Memory,
            Pane::Memory => Pane::Devices,
            Pane::Devices => Pane::Output,
            Pane::Output if self.console.has_screen() => Pane::Screen,
            Pane::Output | Pane::Screen => Pane::Messages,
        };
    }

    pub(super) fn scrolled_pane(&self) -> Pane {
        if self.is_covered { Pane::Messages } else { self.pane }
    }

    /// Downwards, by rows. Drawing brings each back within its bounds.
    pub(super) fn scroll(&mut self, rows: isize) {
        let (place, distance) = match self.scrolled_pane() {
            Pane::Source => (&mut self.cursor, rows),
            Pane::Memory => (&mut self.memory_top, rows * self.memory_row as isize),
            Pane::Devices => (&mut self.devices_down, rows),
            Pane::Output => (&mut self.output_back, -rows),
            Pane::Messages | Pane::Screen | Pane::Registers => (&mut self.messages_back, -rows),
        };
        *place = place.saturating_add_signed(distance);
    }
}
