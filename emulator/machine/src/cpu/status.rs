//! The status word.
//!
//! Its fields are MODE 800000, IDLE 400000, ID 3C0000, CC 030000, MASK 00F000 and ICODE 0000FF.

use std::cmp::Ordering;

use sicemu_isa::{Dialect, Opcode, Word};

use super::InterruptClass;
use super::protection::Key;

const SUPERVISOR: u32 = 0x80_0000;
const IDLE: u32 = 0x40_0000;
const ID: u32 = 0x3C_0000;
const CONDITION: u32 = 0x03_0000;
const CONDITION_SHIFT: u32 = CONDITION.trailing_zeros();
const SICTOOLS_CONDITION_SHIFT: u32 = 6;

/// The condition code, numbered as the status word holds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    Equal = 0,
    Less = 1,
    Greater = 2,
}

impl Condition {
    /// What TD answers.
    #[inline]
    pub(crate) fn of_device(is_ready: bool) -> Condition {
        if is_ready { Condition::Less } else { Condition::Equal }
    }

    /// When a conditional jump is taken.
    pub(crate) fn tested_by(opcode: Opcode) -> Option<Condition> {
        match opcode {
            Opcode::JEQ => Some(Condition::Equal),
            Opcode::JLT => Some(Condition::Less),
            Opcode::JGT => Some(Condition::Greater),
            _ => None,
        }
    }

    /// The form in which the fast engines keep it: the sign of a number is cheaper to make and to test.
    #[inline(always)]
    pub(crate) fn sign(self) -> i32 {
        match self {
            Condition::Less => -1,
            Condition::Equal => 0,
            Condition::Greater => 1,
        }
    }
}

impl From<Ordering> for Condition {
    #[inline]
    fn from(ordering: Ordering) -> Condition {
        match ordering {
            Ordering::Less => Condition::Less,
            Ordering::Equal => Condition::Equal,
            Ordering::Greater => Condition::Greater,
        }
    }
}

/// What in the status word changes how an ordinary instruction runs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Regime {
    pub(crate) user: Option<Key>,
    pub(crate) forbids_overflow: bool,
}

impl Regime {
    /// Whether instructions can fault that otherwise would not.
    #[inline]
    pub(crate) fn is_guarded(self) -> bool {
        self.user.is_some() || self.forbids_overflow
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StatusWord(pub(crate) Word);

impl StatusWord {
    /// Supervisor mode, with every interrupt masked.
    pub(crate) const AT_START: StatusWord = StatusWord(Word::new(SUPERVISOR));

    /// A CC with both bits set is taken as `>`.
    pub(crate) fn loaded(word: Word) -> StatusWord {
        let mut status = StatusWord(word);
        status.set_condition(status.condition());
        status
    }

    pub(crate) fn with_code(self, code: u8) -> StatusWord {
        StatusWord(self.0.with_low_byte(code))
    }

    pub(crate) fn is_idle(self) -> bool {
        self.0.unsigned() & IDLE != 0
    }

    /// Whether this is a user whose faults a supervisor handles, and who therefore may not halt the machine.
    pub(crate) fn is_supervised(self) -> bool {
        self.user().is_some() && self.allows(InterruptClass::Program)
    }

    /// The key that memory must have, in user mode.
    #[inline]
    pub(crate) fn user(self) -> Option<Key> {
        (self.0.unsigned() & SUPERVISOR == 0)
            .then(|| Key::from(Word::new((self.0.unsigned() & ID) >> ID.trailing_zeros())))
    }

    #[inline]
    pub(crate) fn regime(self) -> Regime {
        Regime { user: self.user(), forbids_overflow: self.allows(InterruptClass::Program) }
    }

    #[inline]
    pub(crate) fn condition(self) -> Condition {
        match (self.0.unsigned() & CONDITION) >> CONDITION_SHIFT {
            0 => Condition::Equal,
            1 => Condition::Less,
            _ => Condition::Greater,
        }
    }

    #[inline]
    pub(crate) fn set_condition(&mut self, condition: Condition) {
        self.0 = Word::new(self.0.unsigned() & !CONDITION | (condition as u32) << CONDITION_SHIFT);
    }

    #[inline]
    pub(crate) fn allows(self, class: InterruptClass) -> bool {
        self.0.unsigned() & class.mask_bit() != 0
    }

    /// What STSW stores and format 2 reads. SicTools has only the condition code, in other bits.
    pub(crate) fn as_seen_in(self, dialect: Dialect) -> Word {
        match dialect {
            Dialect::SicTools => Word::new((self.condition() as u32) << SICTOOLS_CONDITION_SHIFT),
            _ => self.0,
        }
    }
}
