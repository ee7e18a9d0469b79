//! When to look at what a program does, and when to compile it.
//!
//! All is counted in instructions of `blocks`, never in host time, so a run always takes the same course. Code is
//! compiled once the time lost for want of it would have paid for compiling it, which bounds the waste either way.

/// A shorter run is not looked at.
const WARM_UP: u64 = 250_000;
/// The instructions that are stepped for the profile, and how many pass before the next such burst.
const BURST: u32 = 256;
const SHORTEST_GAP: u64 = 24_000;
/// Each instruction that is new to the profile makes its burst so much longer, but never beyond the second figure.
const STEPS_PER_FIND: u32 = 48;
const LONGEST_BURST: u32 = 1024;
/// These keep work on a large profile to a few percent of the time: for each site in it, and each that a plan considers.
const GAP_PER_SITE: u64 = 200;
const GAP_PER_MEMBER: u64 = 800;
/// The gap doubles up to this while there is nothing to compile.
const LONGEST_GAP: u64 = 1 << 22;
/// While a large region is being saved up for, there are about this many bursts.
const BURSTS_PER_PRICE: u64 = 48;
/// What compiling costs: for any region, and for each instruction in it.
const REGION_PRICE: u64 = 400_000;
const INSTRUCTION_PRICE: u64 = 12_000;
/// After so many times, an instruction's price doubles with each more, so that none is compiled for ever.
const COMPILATIONS_AT_COST: u32 = 3;
/// One part in so many of the time may go on regions that never repay it. Any more is added to every price, twice over.
const STAKE: u64 = 8;
const DEBT_FACTOR: u64 = 2;
/// What was not worth entering or compiling gets another chance after so much loss, and then after twice as much each time.
const FIRST_PARDON: u64 = 1 << 22;

/// An engine that compiles from the start does so for free at first, from guesses and very short bursts.
const HASTY_COMPILATIONS: u32 = 8;
const HASTY_BURST: u32 = 48;
/// After so many instructions, it throws that code away and goes on as any other.
const HASTY_INSTRUCTIONS: u64 = 100_000;

pub(super) struct Patience {
    /// Time lost since the last region was paid for.
    loss: u64,
    /// The price of the last region that was asked for and could not be paid.
    quote: u64,
    /// All that has been lost, and all that has been paid for regions.
    total_loss: u64,
    spent: u64,
    next_pardon: u64,
    until_burst: u64,
    gap: u64,
    left_of_burst: u32,
    /// How many more compilations are free, while the engine is in haste.
    haste: Option<u32>,
}

impl Patience {
    pub(super) fn new(is_eager: bool) -> Patience {
        let (until_burst, haste) =
            if is_eager { (HASTY_BURST.into(), Some(HASTY_COMPILATIONS)) } else { (WARM_UP, None) };
        Patience {
            loss: 0,
            quote: 0,
            total_loss: 0,
            spent: 0,
            next_pardon: FIRST_PARDON,
            until_burst,
            gap: SHORTEST_GAP,
            left_of_burst: 0,
            haste,
        }
    }

    #[inline]
    pub(super) fn lose(&mut self, instructions: u64) {
        self.loss += instructions;
        self.total_loss += instructions;
        self.until_burst = self.until_burst.saturating_sub(instructions);
        if self.until_burst == 0 && !self.is_in_burst() {
            self.left_of_burst = if self.is_hasty() { HASTY_BURST } else { BURST };
        }
    }

    #[inline]
    pub(super) fn is_in_burst(&self) -> bool {
        self.left_of_burst > 0
    }

    /// Says whether the burst has ended. It goes on while it keeps finding new code, so that this is seen whole.
    pub(super) fn count_step(&mut self, is_new: bool) -> bool {
        let bonus = if is_new && !self.is_hasty() { STEPS_PER_FIND } else { 0 };
        self.left_of_burst = (self.left_of_burst - 1 + bonus).min(LONGEST_BURST);
        !self.is_in_burst()
    }

    pub(super) fn schedule_burst(&mut self, has_news: bool, sites: usize, members: usize) {
        let gap = if has_news { self.quote / BURSTS_PER_PRICE } else { 2 * self.gap };
        self.gap =
            gap.max(GAP_PER_SITE * sites as u64 + GAP_PER_MEMBER * members as u64).clamp(SHORTEST_GAP, LONGEST_GAP);
        self.until_burst = if self.is_hasty() { HASTY_BURST.into() } else { self.gap };
    }

    #[inline]
    pub(super) fn is_hasty(&self) -> bool {
        self.haste.is_some_and(|free| free > 0)
    }

    /// True once, when the code that was made in haste has had its time.
    #[inline]
    pub(super) fn outgrows_haste(&mut self, instructions: u64) -> bool {
        self.haste.take_if(|_| instructions >= HASTY_INSTRUCTIONS).is_some()
    }

    /// True now and then, and ever more rarely.
    pub(super) fn forgives(&mut self) -> bool {
        let is_due = self.total_loss >= self.next_pardon;
        self.next_pardon = if is_due { self.total_loss.saturating_mul(2) } else { self.next_pardon };
        is_due
    }

    pub(super) fn could_pay(&self) -> bool {
        self.is_hasty() || self.loss >= REGION_PRICE
    }

    /// Pays for a region if it can. `compilations` is how often the instruction that wants it has had one, and `gain` is
    /// how many instructions compiled code has run.
    pub(super) fn pay(&mut self, instructions: usize, compilations: u32, gain: u64) -> bool {
        if let Some(free @ 1..) = &mut self.haste {
            *free -= 1;
            return true;
        }
        let cost = REGION_PRICE + INSTRUCTION_PRICE * instructions as u64;
        let surcharge = 2u64.saturating_pow(compilations.saturating_sub(COMPILATIONS_AT_COST));
        let debt = self.spent.saturating_sub(gain + self.total_loss / STAKE);
        let price = cost.saturating_mul(surcharge).saturating_add(DEBT_FACTOR * debt);
        let Some(left) = self.loss.checked_sub(price) else {
            self.quote = price;
            return false;
        };
        (self.loss, self.quote, self.spent) = (left.min(cost), 0, self.spent + cost);
        true
    }
}
