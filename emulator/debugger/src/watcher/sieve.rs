//! Tells from an instruction alone whether a watcher could care about it. All others run at full speed.

use std::cmp::Ordering;
use std::sync::Arc;

use sicemu_isa::{Access, Address, AddressField, Instruction, Mode, Opcode, Register, Word};
use sicemu_machine::debugging::{Debuggee, Interest, Sieve, Term};

use super::{Trace, Until, Watcher};
use crate::expression::{Expression, Operator, Target, Value};
use crate::points::{Rule, Trigger, Usage};
use crate::program::{Variable, Width, overlap};

impl Watcher {
    pub(crate) fn focus(&self, debuggee: &mut Debuggee) {
        let watched = self.rules.iter().filter_map(|rule| match &rule.trigger {
            Trigger::Data(Target::Memory(variable), _) => Some(variable.bytes.clone()),
            _ => None,
        });
        let rules: Vec<_> = self.rules.iter().map(|rule| (rule.trigger.clone(), interest_of(rule))).collect();
        let (detail, until) = (self.trace.as_ref().map(Trace::detail), self.until.clone());
        let (floor, first) = (until.as_ref().map(|until| until.level), debuggee.registers().pc());
        let sieve: Sieve = Arc::new(move |instruction, pc, is_patched| {
            let is_in_statement =
                |until: &Until| pc == first || until.statement.iter().any(|bytes| bytes.contains(&pc));
            if detail.is_some_and(|detail| detail.may_show(instruction)) || until.as_ref().is_some_and(is_in_statement)
            {
                return Interest::Always;
            }
            let met = rules.iter().filter(|(trigger, _)| may_meet(trigger, instruction, pc, is_patched));
            met.map(|&(_, interest)| interest).reduce(|_, _| Interest::Always).unwrap_or(Interest::Never)
        });
        debuggee.focus(&sieve, watched, floor);
    }
}

/// A breakpoint's condition is left to the engine if it is one comparison, or starts with one and `&&`.
fn interest_of(rule: &Rule) -> Interest {
    let condition = rule.condition.as_ref().filter(|_| matches!(rule.trigger, Trigger::Code(_)));
    condition.and_then(comparison).unwrap_or(Interest::Always)
}

fn comparison(condition: &Expression) -> Option<Interest> {
    match condition {
        Expression::Binary(Operator::And, operands) => comparison(&operands[0]),
        Expression::Binary(Operator::Compare(orderings), operands) => {
            let holds =
                [Ordering::Less, Ordering::Equal, Ordering::Greater].map(|ordering| orderings.contains(&ordering));
            Some(Interest::If([term(&operands[0])?, term(&operands[1])?], holds))
        }
        _ => None,
    }
}

fn term(expression: &Expression) -> Option<Term> {
    match expression {
        Expression::Constant(Value::Integer(number)) => i32::try_from(*number).ok().map(Term::Constant),
        Expression::Register(Register::F | Register::PC | Register::SW) => None,
        Expression::Register(register) => Some(Term::Register(*register)),
        Expression::Memory(address, width) => match (&**address, width) {
            (Expression::Constant(value), Width::Word) => Some(Term::Word(value.address())),
            (Expression::Constant(value), Width::Byte) => Some(Term::Byte(value.address())),
            _ => None,
        },
        _ => None,
    }
}

/// Stores need no look, since memory itself reports those into watched bytes.
fn may_meet(trigger: &Trigger, instruction: Instruction, pc: Address, is_patched: bool) -> bool {
    match trigger {
        Trigger::Code(addresses) => addresses.contains(&pc),
        Trigger::Data(Target::Register(Register::PC), Usage::Change) => true,
        Trigger::Data(Target::Register(register), _) => instruction.may_write(*register),
        Trigger::Data(Target::Memory(variable), Usage::Read | Usage::Any) => {
            may_read(instruction, pc, is_patched, variable)
        }
        Trigger::Transfer { .. } => matches!(instruction.opcode(), Opcode::RD | Opcode::WD),
        Trigger::Data(..) | Trigger::ChannelEnd(_) | Trigger::Interrupt(_) => false,
    }
}

fn may_read(instruction: Instruction, pc: Address, is_patched: bool, variable: &Variable) -> bool {
    let Some(operand) = instruction.memory_operand() else { return false };
    let is_computed = is_patched || operand.indexed || matches!(operand.field, AddressField::BaseRelative(_));
    let address = operand.field.resolve(pc.after(instruction.length()), Word::ZERO);
    match (operand.mode, instruction.opcode().access()) {
        (Mode::Indirect, _) => true,
        (Mode::Simple, Access::Read(length)) => {
            is_computed || overlap(&variable.bytes, &(address..address.after(length.into())))
        }
        _ => false,
    }
}
