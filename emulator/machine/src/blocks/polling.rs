//! The handlers for TD, which count the laps of a wait instead of running them.

use std::marker::PhantomData;

use sicemu_isa::Word;

use super::actions::TestDevice;
use super::addressing::{Addressing, Direct};
use super::comparison::IfEqual;
use super::op::{Budget, Context, Op};
use super::threading::{Branch, Code, Dispatch, Do, past_the_last_op, time_before};
use crate::cpu::status::Condition;
use crate::{Cycles, DeviceCode};

/// TD, and then the next op.
pub(super) struct Poll<M, Then>(PhantomData<(M, Then)>);

impl<M: Addressing, Then: Code> Code for Poll<M, Then> {
    #[inline(always)]
    fn run<'a>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word) {
        let budget = skip_wait::<M>(context, ops, budget).unwrap_or(budget);
        Do::<TestDevice<M>, Then>::run(context, ops, budget, a);
    }
}

/// Counts the laps that would find the device busy and end by the next event. Gives what is left of the budget.
#[inline(always)]
fn skip_wait<'a, M: Addressing>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget) -> Option<Budget> {
    let length = usize::from(ops.first()?.count);
    let [test, second, ..] = ops.get(..=length)? else { return None };
    let device = DeviceCode(M::byte(context, test)?);
    let wait = context.bus.time_until_ready(device, time_before(context, second, budget))?;

    let lap = test.rest_of_block.cycles_over(ops[length].rest_of_block);
    // The ops that have been paid for must still fit.
    let spare = Some(budget).filter(|budget| budget.is_solvent())?.cycles();
    let past_the_slice = context.deadline - context.slice_end;
    let time = spare + past_the_slice;
    // The usual case needs only one division.
    let laps = if wait + lap <= time { wait.0.div_ceil(lap.0) } else { (time.0 / lap.0).min(wait.0.div_ceil(lap.0)) };
    if laps == 0 {
        return None;
    }
    context.bus.count_busy_polls(device, laps, test.rest_of_block.cycles_over(second.rest_of_block));
    context.skipped += laps * length as u64;
    context.comparison = Condition::of_device(false).into();
    context.last_jump = (Some(&ops[length - 1]), test);
    let extension: Cycles = (lap * laps).min(past_the_slice);
    context.slice_end += extension;
    Some(budget.spend(lap * laps - extension))
}

/// `TD DEV`, `JEQ`, and `RD DEV` or `WD DEV`: the heart of every polling program.
pub(super) struct Polled<M, const WRITES: bool>(PhantomData<M>);

impl<M: Addressing, const WRITES: bool> Code for Polled<M, WRITES> {
    #[inline(always)]
    fn run<'a>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word) {
        let [test, branch, _, next, ..] = ops else { return poll_alone::<M>(context, ops, budget, a) };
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
    Poll::<M, Branch<IfEqual, Direct>>::run(context, ops, budget, a);
}
