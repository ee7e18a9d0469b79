//! The handler for an instruction that the debugger wants to see only under a condition.

use sicemu_isa::{Register, Word};

use super::op::{Budget, Context, Op};
use super::threading::{leave, past_the_last_op};
use crate::sieve::{Interest, Term};

pub(super) fn conditional<'a>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word) {
    let [op, ..] = ops else { return past_the_last_op() };
    let Some(origin) = context.cache.origin_of(op) else { return past_the_last_op() };
    let Interest::If([left, right], orderings) = origin.interest else { return leave(context, ops, budget, a) };
    match value(left, context, a).zip(value(right, context, a)) {
        Some((left, right)) if !orderings[(left.cmp(&right) as isize + 1) as usize] => {
            (origin.usual)(context, ops, budget, a)
        }
        _ => leave(context, ops, budget, a),
    }
}

#[inline(always)]
fn value(term: Term, context: &mut Context, a: Word) -> Option<i64> {
    Some(match term {
        Term::Constant(number) => number.into(),
        Term::Register(Register::A) => a.signed(),
        Term::Register(register) => context.register(register).signed(),
        Term::Word(address) => Word::from_bytes(context.memory.read(address)?).signed(),
        Term::Byte(address) => context.memory.read::<1>(address)?[0].into(),
    })
}
