//! A stretch of guest memory.

use sicemu_isa::Address;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Span {
    pub(super) start: usize,
    pub(super) end: usize,
}

impl Span {
    pub(super) fn new(start: Address, length: usize) -> Span {
        Span { start: start.index(), end: start.index() + length }
    }

    pub(super) fn address(self) -> Address {
        Address::default().after(self.start)
    }

    pub(super) fn length(self) -> usize {
        self.end - self.start
    }

    pub(super) fn overlaps(self, other: Span) -> bool {
        self.start < other.end && other.start < self.end
    }

    pub(super) fn covers(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// The part that has none of the `obstacles`, and that holds `index` or else comes next after it.
    pub(super) fn gap_at(self, index: usize, obstacles: impl Iterator<Item = Span>) -> Span {
        let gap = obstacles.fold(self, |gap, obstacle| match obstacle.start <= index {
            true => Span { start: gap.start.max(obstacle.end), ..gap },
            false => Span { end: gap.end.min(obstacle.start), ..gap },
        });
        Span { end: gap.end.max(gap.start), ..gap }
    }

    /// The least that covers both.
    pub(super) fn hull(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub(super) fn bytes(self) -> impl Iterator<Item = Address> {
        (0..self.length()).map(move |offset| self.address().after(offset))
    }
}
