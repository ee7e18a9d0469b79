//! How control passes from op to op. Every handler ends in a tail call.
//!
//! The types here nest: `Do<Compare<_>, Branch<_, _>>` is one handler for two neighbouring ops, and saves
//! the indirect call between them. The second op stays in place, so a jump can still land on it.

use std::marker::PhantomData;
use std::mem::discriminant;

use sicemu_isa::{Access, Instruction, Operands, Register, Word};

use super::actions::{Action, Span, TestDevice};
use super::addressing::{Addressing, Direct};
use super::comparison::{IfEqual, Test};
use super::op::{Budget, Context, Op};
use crate::cpu::status::Condition;
use crate::{Cycles, DeviceCode};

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
        let [op, next, ..] = ops else { return past_the_last_op() };
        let time = Span { start: time_before(context, op, budget), end: time_before(context, next, budget) };
        match A::act(context, op, &mut a, time) {
            Some(()) => Then::run(context, &ops[1..], budget, a),
            None => leave(context, ops, budget, a),
        }
    }
}

/// The cycle on which the op before `next` ends.
#[inline(always)]
fn time_before(context: &Context, next: &Op, budget: Budget) -> Cycles {
    // It cannot wrap, and a saturating subtraction costs more.
    Cycles(context.slice_end.0.wrapping_sub(budget.refund(next.rest_of_block).cycles().0))
}

/// Any jump.
pub(super) struct Branch<T, M>(PhantomData<(T, M)>);

impl<T: Test, M: Addressing> Code for Branch<T, M> {
    #[inline(always)]
    fn run<'a>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word) {
        let [op, next, ..] = ops else { return past_the_last_op() };
        let Some(to) = M::address(context, op) else { return leave(context, ops, budget, a) };
        if !T::holds(context.comparison) {
            return Dispatch::run(context, &ops[1..], budget, a);
        }
        let index = if M::IS_FIXED { op.link.get() } else { context.cache.destination(op.pc, to) };
        let Some((target, left)) = context.cache.enter(index, budget.refund(next.rest_of_block)) else {
            return if M::IS_FIXED { link(context, ops, budget, a) } else { leave(context, ops, budget, a) };
        };
        if T::IS_CALL {
            *context.register(Register::L) = next.pc.into();
        }
        context.last_jump = (Some(op), &target[0]);
        Dispatch::run(context, target, left, a);
    }
}

/// The op that closes every block. It is no instruction: it goes on at its own address, in another block.
pub(super) fn block_end<'a>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word) {
    let [op, ..] = ops else { return past_the_last_op() };
    match context.cache.enter(op.link.get(), budget) {
        Some((target, left)) => Dispatch::run(context, target, left, a),
        None => {
            op.link.set(context.cache.index_of(op.pc));
            leave(context, ops, budget, a);
        }
    }
}

/// Leaves this jump to `step`, having looked up where it leads for the next time.
#[cold]
#[inline(never)]
fn link<'a>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word) {
    let [op, ..] = ops else { return past_the_last_op() };
    op.link.set(context.cache.destination(op.pc, op.field.get()));
    leave(context, ops, budget, a);
}

/// `TD DEV`, `JEQ`, and `RD DEV` or `WD DEV`: the heart of every polling program.
pub(super) struct Polled<M, const WRITES: bool>(PhantomData<M>);

impl<M: Addressing, const WRITES: bool> Code for Polled<M, WRITES> {
    #[inline(always)]
    fn run<'a>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word) {
        let [test, branch, _, next, ..] = ops else { return past_the_last_op() };
        let (polled_at, now) = (time_before(context, branch, budget), time_before(context, next, budget));
        // Checking a remembered code lets the host find the buffer without waiting for guest memory.
        let device = DeviceCode(test.link.get() as u8);
        let after =
            M::byte(context, test).filter(|&code| u16::from(code) == test.link.get()).and_then(|_| match WRITES {
                true => context.bus.poll_and_write(device, polled_at, now, a.low_byte()).map(|()| a),
                false => context.bus.poll_and_read(device, polled_at, now).map(|byte| a.with_low_byte(byte)),
            });
        let Some(a) = after else { return poll_alone::<M>(context, ops, budget, a) };
        context.comparison = Condition::of_device(true).into();
        Dispatch::run(context, &ops[3..], budget, a);
    }
}

#[inline(never)]
fn poll_alone<'a, M: Addressing>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word) {
    let [test, ..] = ops else { return past_the_last_op() };
    test.link.set(M::byte(context, test).unwrap_or_default().into());
    Do::<TestDevice<M>, Branch<IfEqual, Direct>>::run(context, ops, budget, a);
}

/// An instruction that has been stored into. It is read afresh each time, and still runs here
/// if only its address field has changed, as when a loop steps through a table.
pub(super) fn patched<'a>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word) {
    let [op, ..] = ops else { return past_the_last_op() };
    match context.cache.origin_of(ops) {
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
    match (original.operands(), current.operands()) {
        (Operands::Memory(old), Operands::Memory(new))
            if (original.opcode(), old.mode, old.indexed, discriminant(&old.field))
                == (current.opcode(), new.mode, new.indexed, discriminant(&new.field)) =>
        {
            op.field.set(super::select::field_of(current, op.pc));
            if current.opcode().access() == Access::Jump {
                op.link.set(context.cache.destination(op.pc, op.field.get()));
            }
            Some(())
        }
        _ => (current == original).then_some(()),
    }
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
