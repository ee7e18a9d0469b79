//! How control passes from op to op. Every handler ends in a tail call.
//!
//! The types here nest: `Do<Compare<_>, Branch<_>>` is one handler for two neighbouring ops, and saves
//! the indirect call between them. The second op stays in place, so a jump can still land on it.

use std::marker::PhantomData;
use std::mem::discriminant;

use sicemu_isa::{Address, Instruction, Operands, Register, Word};

use super::actions::Action;
use super::addressing::Addressing;
use super::op::{Budget, Context, Op};
use crate::Cycles;
use crate::cpu::Jump;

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
        let now = Cycles(context.slice_end.0.wrapping_sub(budget.refund(next.rest_of_block).cycles().0));
        match A::act(context, op, &mut a, now) {
            Some(()) => Then::run(context, &ops[1..], budget, a),
            None => leave(context, ops, budget, a),
        }
    }
}

/// Any jump. JSUB is the one that `LINKS`.
pub(super) struct Branch<M, Else = Dispatch, const LINKS: bool = false>(PhantomData<(M, Else)>);

impl<M: Addressing, Else: Code, const LINKS: bool> Code for Branch<M, Else, LINKS> {
    #[inline(always)]
    fn run<'a>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word) {
        let [op, next, ..] = ops else { return past_the_last_op() };
        let Some(to) = M::address(context, op) else { return leave(context, ops, budget, a) };
        if op.conditions >> context.condition as u8 & 1 == 0 {
            return Else::run(context, &ops[1..], budget, a);
        }
        match enter(context, to, budget.refund(next.rest_of_block)) {
            Some((target, budget)) if to != op.pc => {
                if LINKS {
                    *context.register(Register::L) = next.pc.into();
                }
                context.last_jump = Some(Jump { from: op.pc, to });
                Dispatch::run(context, target, budget, a);
            }
            _ => leave(context, ops, budget, a),
        }
    }
}

/// The ops at `address`, if they are decoded and the budget can pay for them.
#[inline(always)]
fn enter<'a>(context: &Context<'a>, address: Address, budget: Budget) -> Option<(&'a [Op], Budget)> {
    let ops = context.cache.ops_at(address)?;
    Some((ops, budget.pay(ops.first()?.rest_of_block)?))
}

/// The op that closes every block. It is no instruction: it goes on at its own address, in another block.
pub(super) fn block_end<'a>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word) {
    let [op, ..] = ops else { return past_the_last_op() };
    match enter(context, op.pc, budget) {
        Some((target, budget)) => Dispatch::run(context, target, budget, a),
        None => leave(context, ops, budget, a),
    }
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
fn refresh(context: &Context, op: &Op, original: Instruction) -> Option<()> {
    let current = Instruction::decode(&context.memory.read::<{ Instruction::MAX_LENGTH }>(op.pc)?).ok()?;
    match (original.operands(), current.operands()) {
        (Operands::Memory(old), Operands::Memory(new))
            if (original.opcode(), old.mode, old.indexed, discriminant(&old.field))
                == (current.opcode(), new.mode, new.indexed, discriminant(&new.field)) =>
        {
            op.field.set(super::select::field_of(current, op.pc));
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
fn past_the_last_op() {
    debug_assert!(false, "every block ends in an op that does not go on to a next one");
}
