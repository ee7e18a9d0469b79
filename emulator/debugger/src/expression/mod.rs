//! Expressions over registers and memory. Names are looked up once, so a condition costs little at each hit.

mod parse;
mod place;
mod tokens;

use std::cmp::Ordering;

use sicemu_isa::{Address, Diagnostic, Float, Register, Word};
use sicemu_machine::debugging::Debuggee;

pub(crate) use parse::Scope;
pub(crate) use place::Target;
pub(crate) use tokens::unescaped;

use crate::program::Width;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value {
    Integer(i64),
    Real(f64),
}

#[derive(Clone, Debug)]
pub(crate) enum Expression {
    Constant(Value),
    Register(Register),
    ConditionCode,
    Cycles,
    Instructions,
    Memory(Box<Expression>, Width),
    Binary(Operator, Box<[Expression; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Or,
    And,
    /// It holds for these orderings.
    Compare(&'static [Ordering]),
    BitOr,
    BitAnd,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Value {
    pub(crate) fn is_true(self) -> bool {
        self.real() != 0.0
    }

    pub(crate) fn integer(self) -> i64 {
        match self {
            Value::Integer(number) => number,
            Value::Real(number) => number as i64,
        }
    }

    pub(crate) fn real(self) -> f64 {
        match self {
            Value::Integer(number) => number as f64,
            Value::Real(number) => number,
        }
    }

    pub(crate) fn address(self) -> Address {
        Word::wrapping(self.integer()).into()
    }

    /// A byte counts from 0, and a word has a sign.
    pub(crate) fn of_bytes(bytes: &[u8], debuggee: &Debuggee) -> Value {
        match (bytes.try_into(), bytes.try_into()) {
            (Ok(word), _) => Value::Integer(Word::from_bytes(word).signed()),
            (_, Ok(float)) => Value::Real(Float::from_bytes(float).value(debuggee.dialect())),
            _ => Value::Integer(bytes.iter().fold(0, |number, &byte| number << 8 | i64::from(byte))),
        }
    }
}

impl Expression {
    fn integer(number: i64) -> Expression {
        Expression::Constant(Value::Integer(number))
    }

    fn binary(self, operator: Operator, right: Expression) -> Expression {
        match (&self, &right) {
            (Expression::Constant(left), Expression::Constant(right))
                if let Ok(value) = operator.apply(*left, *right) =>
            {
                Expression::Constant(value)
            }
            _ => Expression::Binary(operator, Box::new([self, right])),
        }
    }

    pub(crate) fn evaluate(&self, debuggee: &Debuggee) -> Result<Value, Box<Diagnostic>> {
        let registers = debuggee.registers();
        Ok(match self {
            Expression::Constant(value) => *value,
            Expression::Register(register) => match registers.word(*register) {
                Some(word) => Value::Integer(word.signed()),
                None => Value::Real(registers.float().value(debuggee.dialect())),
            },
            Expression::ConditionCode => Value::Integer(registers.condition_sign().into()),
            Expression::Cycles => Value::Integer(debuggee.cycles().0 as i64),
            Expression::Instructions => Value::Integer(debuggee.instructions() as i64),
            Expression::Memory(address, width) => {
                Value::of_bytes(bytes_at(address.evaluate(debuggee)?.address(), width.bytes(), debuggee)?, debuggee)
            }
            Expression::Binary(operator, operands) => {
                let left = operands[0].evaluate(debuggee)?;
                match operator {
                    Operator::And if !left.is_true() => Value::Integer(0),
                    Operator::Or if left.is_true() => Value::Integer(1),
                    _ => operator.apply(left, operands[1].evaluate(debuggee)?)?,
                }
            }
        })
    }
}

impl Operator {
    fn apply(self, left: Value, right: Value) -> Result<Value, Box<Diagnostic>> {
        let is_real = matches!((left, right), (Value::Real(_), _) | (_, Value::Real(_)));
        let (one, other) = (left.integer(), right.integer());
        let arithmetic = |exact: fn(i64, i64) -> i64, real: fn(f64, f64) -> f64| match is_real {
            true => Value::Real(real(left.real(), right.real())),
            false => Value::Integer(exact(one, other)),
        };
        Ok(match self {
            Operator::Or => Value::Integer((left.is_true() || right.is_true()).into()),
            Operator::And => Value::Integer((left.is_true() && right.is_true()).into()),
            Operator::Compare(orderings) => {
                let ordering = if is_real { left.real().total_cmp(&right.real()) } else { one.cmp(&other) };
                Value::Integer(orderings.contains(&ordering).into())
            }
            Operator::BitOr => Value::Integer(one | other),
            Operator::BitAnd => Value::Integer(one & other),
            Operator::Add => arithmetic(i64::wrapping_add, |one, other| one + other),
            Operator::Subtract => arithmetic(i64::wrapping_sub, |one, other| one - other),
            Operator::Multiply => arithmetic(i64::wrapping_mul, |one, other| one * other),
            _ if !right.is_true() => return Err(Diagnostic::error("the expression divides by zero").into()),
            Operator::Divide => arithmetic(i64::wrapping_div, |one, other| one / other),
            Operator::Remainder => arithmetic(i64::wrapping_rem, |one, other| one % other),
        })
    }
}

pub(crate) fn bytes_at(address: Address, length: usize, debuggee: &Debuggee) -> Result<&[u8], Box<Diagnostic>> {
    let memory = debuggee.memory();
    memory.get(address.index()..).and_then(|rest| rest.get(..length)).ok_or_else(|| {
        let what = if length == 1 { "the byte".to_owned() } else { format!("the {length} bytes") };
        Diagnostic::error(format!(
            "{what} at {address} would lie outside memory, which ends at {:06X}",
            memory.len() - 1
        ))
        .into()
    })
}
