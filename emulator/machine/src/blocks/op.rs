//! A decoded instruction, and the state that it runs on.

use std::cell::Cell;

use sicemu_isa::{Address, Dialect, Float, Mode, Register, Word};

use super::cache::{CacheView, OpIndex};
use super::comparison::Comparison;
use crate::Cycles;
use crate::cpu::CallStack;
use crate::cpu::memory::FastMemory;
use crate::cpu::protection::Keys;
use crate::cpu::status::Regime;
use crate::devices::FastBus;

/// Runs the first of the ops and goes on from there. The last argument is A, which stays in a host register.
pub(super) type Handler = for<'a> fn(&mut Context<'a>, &'a [Op], Budget, Word);

pub(super) struct Op {
    pub(super) handler: Handler,
    /// The price of this op and of all after it in its block.
    pub(super) rest_of_block: Price,
    pub(super) pc: Address,
    /// The address field, with any PC-relative displacement worked out. Patched code refreshes it.
    pub(super) field: Cell<Address>,
    /// The op at that address, once a jump has found it. For TD, the last device code there.
    pub(super) link: Cell<OpIndex>,
    /// The register loaded, stored or shifted, or r1.
    pub(super) first: Register,
    /// The register added to the address, or r2.
    pub(super) second: Register,
    /// The bits of a shift. For a TD that starts a wait loop, the instructions in a lap.
    pub(super) count: u8,
    pub(super) mode: Mode,
    pub(super) is_base_relative: bool,
    pub(super) is_indexed: bool,
}

pub(super) struct Context<'a> {
    /// By register number; eight, so that a masked index needs no check. A is here only between runs.
    pub(super) general: [Word; 8],
    pub(super) f: Float,
    pub(super) comparison: Comparison,
    pub(super) dialect: Dialect,
    pub(super) memory: FastMemory<'a>,
    pub(super) bus: FastBus<'a>,
    pub(super) cache: CacheView<'a>,
    /// The cycle at which the budget runs out.
    pub(super) slice_end: Cycles,
    /// The next event. A wait may move the end of the slice as far as this.
    pub(super) deadline: Cycles,
    /// The instructions of waits, which the budget has not counted.
    pub(super) skipped: u64,
    /// The last jump taken, and the op on which it landed.
    pub(super) last_jump: (Option<&'a Op>, &'a Op),
    /// Where the ops stopped.
    pub(super) pc: Address,
    pub(super) unspent: Budget,
    /// Whether they stopped at code that has been patched into another instruction altogether.
    pub(super) met_misfit: bool,
    /// Whether they stopped where compiled code can take over.
    pub(super) hands_over: bool,
    pub(super) regime: Regime,
    pub(super) keys: &'a Keys,
    pub(super) calls: Option<&'a mut CallStack>,
}

impl Context<'_> {
    /// Any general register but A.
    #[inline(always)]
    pub(super) fn register(&mut self, register: Register) -> &mut Word {
        &mut self.general[register as usize % 8]
    }
}

const CYCLE_SHIFT: u32 = 32;

/// Cycles left in the high half and instructions run in the low half, so that one subtraction keeps both.
#[derive(Clone, Copy)]
pub(super) struct Budget(i64);

/// What some instructions take from a [`Budget`].
#[derive(Clone, Copy)]
pub(super) struct Price(i64);

impl Price {
    pub(super) const FREE: Price = Price(0);
    /// More than any budget holds.
    pub(super) const UNAFFORDABLE: Price = Price(i64::MAX);

    pub(super) fn plus_instruction(self, cost: Cycles) -> Price {
        Price(self.0 + ((cost.0 as i64) << CYCLE_SHIFT) - 1)
    }

    /// The cycles by which this is dearer than `later`.
    #[inline(always)]
    pub(super) fn cycles_over(self, later: Price) -> Cycles {
        Cycles(((self.0 - later.0) as u64).div_ceil(1 << CYCLE_SHIFT))
    }
}

impl Budget {
    pub(super) fn new(cycles: Cycles) -> Budget {
        Budget((cycles.0 as i64) << CYCLE_SHIFT)
    }

    #[inline(always)]
    pub(super) fn pay(self, price: Price) -> Option<Budget> {
        Some(self.overdraw(price)).filter(|left| left.is_solvent())
    }

    #[inline(always)]
    pub(super) fn overdraw(self, price: Price) -> Budget {
        Budget(self.0 - price.0)
    }

    #[inline(always)]
    pub(super) fn is_solvent(self) -> bool {
        self.0 >= 0
    }

    #[inline(always)]
    pub(super) fn spend(self, time: Cycles) -> Budget {
        Budget(self.0 - Budget::new(time).0)
    }

    #[inline(always)]
    pub(super) fn refund(self, price: Price) -> Budget {
        Budget(self.0 + price.0)
    }

    #[inline(always)]
    pub(super) fn cycles(self) -> Cycles {
        Cycles(self.0 as u64 >> CYCLE_SHIFT)
    }

    pub(super) fn instructions_run(self) -> u64 {
        u64::from(self.0 as u32)
    }
}
