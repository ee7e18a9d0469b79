//! How control passes from op to op. Every handler ends in a tail call.
//!
//! The types here nest: `Do<Compare<_>, Branch<_, _>>` is one handler for two neighbouring ops, and saves
//! the indirect call between them. The second op stays in place, so a jump can still land on it.

use std::marker::PhantomData;

use sicemu_isa::{Access, Instruction, Register, Word};

use super::actions::{Action, Span};
use super::addressing::Addressing;
use super::comparison::Test;
use super::op::{Budget, Context, Op};
use crate::Cycles;
use crate::cpu::has_same_shape;

/// With less time than this before an event, compiled code would not repay the cost of entering it.
const HANDOVER_MARGIN: Cycles = Cycles(300);

pub(super) trait Code {
    /// `ops` starts at the op to run, and the budget has already paid for the rest of its block.
    fn run<'a>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word);
}

/// Whatever the op's own handler is.
pub(super) struct Dispatch;

impl Code for Dispatch {
    #[inline(always)]
    fn run<'a>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word) {
        let [op, ..] = ops else { return past_the_last_op() };
        (op.handler)(context, ops, budget, a);
    }
}

/// An action, and then the next op.
pub(super) struct Do<A, Then = Dispatch>(PhantomData<(A, Then)>);

impl<A: Action, Then: Code> Code for Do<A, Then> {
    #[inline(always)]
    fn run<'a>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, mut a: Word) {
        let [op, next, ..] = ops else { return pay_on(context, ops, budget, a) };
        let time = Span { start: time_before(context, op, budget), end: time_before(context, next, budget) };
        match A::act(context, op, &mut a, time) {
            Some(()) => Then::run(context, &ops[1..], budget, a),
            None => leave(context, ops, budget, a),
        }
    }
}

/// The cycle on which the op before `next` ends.
#[inline(always)]
pub(super) fn time_before(context: &Context, next: &Op, budget: Budget) -> Cycles {
    // It cannot wrap, and a saturating subtraction costs more.
    Cycles(context.slice_end.0.wrapping_sub(budget.refund(next.rest_of_block).cycles().0))
}

/// Any jump.
pub(super) struct Branch<T, M>(PhantomData<(T, M)>);

impl<T: Test, M: Addressing> Code for Branch<T, M> {
    #[inline(always)]
    fn run<'a>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word) {
        let [op, next, ..] = ops else { return pay_on(context, ops, budget, a) };
        let Some(to) = M::address(context, op) else { return leave(context, ops, budget, a) };
        if !T::holds(context.comparison) {
            return Dispatch::run(context, &ops[1..], budget, a);
        }
        if let Some(linkage) = T::LINKAGE.filter(|_| !T::IS_CALL)
            && context.calls.as_ref().is_some_and(|calls| calls.is_near_floor(linkage, to))
        {
            return leave(context, ops, budget, a);
        }
        let index = if M::IS_FIXED { op.link.get() } else { context.cache.destination(op.pc, to) };
        match context.cache.enter(index, budget.refund(next.rest_of_block)) {
            Some((target, left)) => land::<T>(context, (op, next), target, left, a),
            None => jump_slowly::<T, M>(context, ops, budget, a),
        }
    }
}

#[inline(always)]
fn land<'a, T: Test>(context: &mut Context<'a>, (op, next): (&'a Op, &Op), target: &'a [Op], left: Budget, a: Word) {
    let [first, ..] = target else { return past_the_last_op() };
    if T::IS_CALL {
        *context.register(Register::L) = next.pc.into();
    }
    if let (Some(linkage), Some(calls)) = (T::LINKAGE, &mut context.calls) {
        calls.jump(linkage, op.pc, next.pc, first.pc);
    }
    context.last_jump = (Some(op), first);
    Dispatch::run(context, target, left, a);
}

/// A jump that has yet to learn where it leads, or that leads to a block which ends after the next event.
#[cold]
#[inline(never)]
fn jump_slowly<'a, T: Test, M: Addressing>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word) {
    let [op, next, ..] = ops else { return past_the_last_op() };
    let Some(to) = M::address(context, op) else { return leave(context, ops, budget, a) };
    op.link.set(context.cache.destination(op.pc, to));
    match context.cache.enter_partly(op.link.get(), budget.refund(next.rest_of_block)) {
        Some((target, left)) => land::<T>(context, (op, next), target, left, a),
        None => leave(context, ops, budget, a),
    }
}

/// For the last op of an instalment, which has not been paid for.
#[cold]
#[inline(never)]
pub(super) fn pay_on<'a>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word) {
    let [op, ..] = ops else { return past_the_last_op() };
    match context.cache.enter_partly(context.cache.position(op), budget.refund(op.rest_of_block)) {
        Some((target, left)) => Dispatch::run(context, target, left, a),
        None => leave(context, ops, budget, a),
    }
}

/// The op that closes every block. It is no instruction: it goes on at its own address, in another block.
pub(super) fn block_end<'a>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word) {
    let [op, ..] = ops else { return past_the_last_op() };
    match context.cache.enter(op.link.get(), budget) {
        Some((target, left)) => Dispatch::run(context, target, left, a),
        None => end_block_slowly(context, ops, budget, a),
    }
}

/// As [`jump_slowly`].
#[cold]
#[inline(never)]
fn end_block_slowly<'a>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word) {
    let [op, ..] = ops else { return past_the_last_op() };
    op.link.set(context.cache.index_of(op.pc));
    match context.cache.enter_partly(op.link.get(), budget) {
        Some((target, left)) => Dispatch::run(context, target, left, a),
        None => leave(context, ops, budget, a),
    }
}

/// An op at which compiled code can take over. It does if the ops have moved at all, and no event is near.
pub(super) fn hand_over<'a>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word) {
    let [op, ..] = ops else { return past_the_last_op() };
    let Some(origin) = context.cache.origin_of(op) else { return past_the_last_op() };
    context.hands_over = budget.refund(op.rest_of_block).instructions_run() > 0
        && time_before(context, op, budget) + HANDOVER_MARGIN <= context.deadline;
    if context.hands_over { leave(context, ops, budget, a) } else { (origin.usual)(context, ops, budget, a) }
}

/// An instruction that has been stored into. It is read afresh each time, and still runs here
/// if only its address field has changed, as when a loop steps through a table.
pub(super) fn patched<'a>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word) {
    let [op, ..] = ops else { return past_the_last_op() };
    match context.cache.origin_of(op) {
        Some(origin) if refresh(context, op, origin.instruction).is_some() => (origin.unfused)(context, ops, budget, a),
        _ => {
            context.met_misfit = true;
            leave(context, ops, budget, a);
        }
    }
}

#[inline(always)]
pub(super) fn refresh(context: &Context, op: &Op, original: Instruction) -> Option<()> {
    let current = Instruction::decode(&context.memory.read::<{ Instruction::MAX_LENGTH }>(op.pc)?).ok()?;
    has_same_shape(original, current).then(|| {
        op.field.set(super::select::field_of(current, op.pc));
        if current.opcode().access() == Access::Jump {
            op.link.set(context.cache.destination(op.pc, op.field.get()));
        }
    })
}

/// Stops before the first of `ops`.
#[cold]
#[inline(never)]
pub(super) fn leave<'a>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word) {
    let [op, ..] = ops else { return past_the_last_op() };
    context.pc = op.pc;
    context.unspent = budget.refund(op.rest_of_block);
    *context.register(Register::A) = a;
}

#[cold]
pub(super) fn past_the_last_op() {
    debug_assert!(false, "every block ends in an op that does not go on to a next one");
}
