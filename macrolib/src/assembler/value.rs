//! The value of an expression: a number, plus whatever addresses only the layout or the loader can supply.

use super::symbols::SymbolId;
use super::unit::Operator;

/// More external symbols than any sensible expression has.
const MAX_UNKNOWNS: usize = 100;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct BlockId(pub(super) u32);

/// In the first block, whose start is known at once, the offset is the address. After layout all are so.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Location {
    pub(super) block: BlockId,
    pub(super) offset: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unknown {
    /// The start of a block, until the blocks have been placed.
    Block(BlockId),
    External(SymbolId),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Value {
    pub(super) number: i64,
    /// How many of the section's own addresses it holds, net: 0 if it is absolute, 1 if it is relative.
    pub(super) addresses: i64,
    /// Each with how many times it is added, which is never 0.
    pub(super) unknowns: Vec<(Unknown, i64)>,
    /// Whether it draws on an address, even one that has cancelled, or on an EQU further down. SicTools cares.
    pub(super) is_late: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trouble {
    TooLarge,
    DivisionByZero,
    /// An address is multiplied or divided.
    NotAbsolute,
}

impl From<Location> for Value {
    fn from(Location { block, offset }: Location) -> Value {
        let unknowns = if block == BlockId::default() { Vec::new() } else { vec![(Unknown::Block(block), 1)] };
        Value { number: offset, addresses: 1, unknowns, is_late: true }
    }
}

impl Value {
    pub(super) fn absolute(number: i64) -> Value {
        Value { number, ..Value::default() }
    }

    pub(super) fn is_absolute(&self) -> bool {
        self.addresses == 0 && self.unknowns.is_empty()
    }

    /// Whether it is an address in this section.
    pub(super) fn is_relative(&self) -> bool {
        self.addresses == 1 && !self.is_external()
    }

    pub(super) fn is_external(&self) -> bool {
        self.unknowns.iter().any(|(unknown, _)| matches!(unknown, Unknown::External(_)))
    }

    /// The book allows only absolute and relative expressions, unless an external symbol makes that unknowable.
    pub(super) fn is_meaningful(&self) -> bool {
        matches!(self.addresses, 0 | 1) || self.is_external()
    }

    /// How far it lies after `origin`, if that does not depend on where anything is loaded.
    pub(super) fn distance_from(&self, origin: &Value) -> Option<i64> {
        let moves_alike = self.addresses == origin.addresses && self.unknowns == origin.unknowns;
        self.number.checked_sub(origin.number).filter(|_| moves_alike)
    }

    pub(super) fn apply(self, operator: Operator, other: Value) -> Result<Value, Trouble> {
        let is_late = self.is_late || other.is_late;
        let number = match operator {
            Operator::Add => return self.plus(other, 1).ok_or(Trouble::TooLarge),
            Operator::Subtract => return self.plus(other, -1).ok_or(Trouble::TooLarge),
            _ if !self.is_absolute() || !other.is_absolute() => return Err(Trouble::NotAbsolute),
            Operator::Multiply => self.number.checked_mul(other.number),
            _ if other.number == 0 => return Err(Trouble::DivisionByZero),
            Operator::Divide => self.number.checked_div(other.number),
            Operator::Remainder => self.number.checked_rem(other.number),
        };
        number.map(|number| Value { number, is_late, ..Value::default() }).ok_or(Trouble::TooLarge)
    }

    fn plus(mut self, other: Value, sign: i64) -> Option<Value> {
        let sum = |first: i64, second: i64| first.checked_add(second.checked_mul(sign)?);
        (self.number, self.addresses) = (sum(self.number, other.number)?, sum(self.addresses, other.addresses)?);
        self.is_late |= other.is_late;
        for (unknown, times) in other.unknowns {
            match self.unknowns.iter_mut().find(|(own, _)| *own == unknown) {
                Some((_, own_times)) => *own_times = sum(*own_times, times)?,
                None => self.unknowns.push((unknown, sum(0, times)?)),
            }
        }
        self.unknowns.retain(|&(_, times)| times != 0);
        // Each takes an M record.
        let mut counts = self.unknowns.iter().map(|&(_, times)| times).chain([self.addresses]);
        let total = counts.try_fold(0_u64, |total, times| total.checked_add(times.unsigned_abs()))?;
        (total <= MAX_UNKNOWNS as u64).then_some(self)
    }
}
