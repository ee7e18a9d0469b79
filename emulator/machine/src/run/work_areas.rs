//! Warns of a work area that has no handler in it, or that lies in the program.

use std::ops::Range;

use sicemu_isa::{Address, Diagnostic, Word};

use super::Machine;
use crate::channels::WorkArea;
use crate::{ChannelNumber, InterruptClass};

/// Every work area starts on a multiple of this.
const AREA_ALIGNMENT: usize = 0x10;
/// Space that ends on a multiple of this is there to push the program up.
const PADDING_ALIGNMENT: usize = 0x100;

impl Machine {
    pub(super) fn check_channel_area(&mut self, channel: ChannelNumber) {
        if self.cpu.channels.programs_started(channel) == 1 {
            let WorkArea { program, status, count } = WorkArea::of(channel);
            let words = [program, status, count].map(|start| start..start.after(Word::BYTES));
            self.check_overlap(program, &words, &format!("channel {channel}"));
        }
    }

    pub(super) fn check_interrupt_area(&mut self, class: InterruptClass) {
        let (title, area) = (class.title(), class.work_area());
        self.check_overlap(area, &[class.saved_state()], &format!("{title} interrupts"));
        if self.lacks_handler(class) {
            let (pc, name) = (area.after(Word::BYTES), class.name().to_uppercase());
            let warning =
                Diagnostic::warning(format!("the {title} interrupt has no handler, so it goes to 000000 in user mode"));
            self.cpu.bus.notify(
                &warning.help(format!("store a new SW at {area} and a new PC at {pc}, as `ONINT {name},LABEL` does")),
            );
        }
    }

    pub(super) fn lacks_handler(&self, class: InterruptClass) -> bool {
        self.cpu.memory.tail(class.work_area()).starts_with(&[0; 2 * Word::BYTES])
    }

    fn check_overlap(&mut self, area: Address, written: &[Range<Address>], owner: &str) {
        let mut bytes = written.iter().flat_map(|range| range.start.value()..range.end.value()).map(Address::new);
        if let Some((address, what)) = bytes.find_map(|address| Some((address, self.use_of(address, area)?))) {
            let place = self.program.describe(address);
            let warning = Diagnostic::warning(format!("the work area of {owner} overwrites the {what} at {place}"));
            self.cpu.bus.notify(&warning.help("keep 100 to 2FF free: write START 1000, or add --load-at 1000"));
        }
    }

    /// What the source has at `address`, unless that looks like padding, or like names for the work area itself.
    fn use_of(&self, address: Address, area: Address) -> Option<&'static str> {
        let map = self.program.source_map();
        if !map.is_data(address)? {
            return Some("instruction");
        }
        let (_, start) = map.label_before(address)?;
        let place_of = |address| map.line_at(address).map(|line| line.outermost().place());
        let is_in_statement = |other: Address| place_of(other) == place_of(address);
        let is_area_declared = map.label_before(area).is_none_or(|(_, label)| label == area);
        let is_field =
            start >= area && (is_area_declared || (start.index() - area.index()).is_multiple_of(Word::BYTES));
        let past = (address.value()..).map(Address::new).find(|&other| !is_in_statement(other))?;
        let is_padding = !is_in_statement(start) || past.index().is_multiple_of(PADDING_ALIGNMENT);
        (!is_field && !is_padding && !start.index().is_multiple_of(AREA_ALIGNMENT)).then_some("data")
    }
}
