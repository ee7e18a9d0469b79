//! Runs ops in user mode, or with overflow as a fault. One handler looks at each instruction before its own does,
//! and leaves to `step` whatever would fault for those reasons.

use sicemu_isa::{Access, Instruction, Mode, Opcode, Operands, Register, Word};

use super::addressing::{Addressing, General};
use super::op::{Budget, Context, Op};
use super::threading::{self, leave, past_the_last_op};
use crate::cpu::protection::Key;

pub(super) fn checked<'a>(context: &mut Context<'a>, ops: &'a [Op], budget: Budget, a: Word) {
    let [op, ..] = ops else { return past_the_last_op() };
    let Some(origin) = context.cache.origin_of(op) else { return past_the_last_op() };
    context.met_misfit = origin.is_patched && threading::refresh(context, op, origin.instruction).is_none();
    let is_ordinary = !context.met_misfit
        && context.regime.user.is_none_or(|user| is_permitted(context, op, &origin.instruction, user).is_some())
        && (!context.regime.forbids_overflow || fits(context, op, &origin.instruction, a).is_some());
    if is_ordinary { (origin.unfused)(context, ops, budget, a) } else { leave(context, ops, budget, a) }
}

#[inline(always)]
fn is_permitted(context: &mut Context, op: &Op, instruction: &Instruction, user: Key) -> Option<()> {
    let (keys, opcode) = (context.keys, instruction.opcode());
    keys.check(user, op.pc, instruction.length()).ok().filter(|()| !opcode.is_privileged())?;
    if op.mode == Mode::Indirect {
        let base = if op.is_base_relative { *context.register(Register::B) } else { Word::ZERO };
        keys.check(user, op.field.get().indexed(base), Word::BYTES).ok()?;
    }
    match opcode.access() {
        Access::Read(_) if op.mode == Mode::Immediate => Some(()),
        Access::Read(length) | Access::Write(length) => {
            keys.check(user, General::address(context, op)?, length.into()).ok()
        }
        _ => Some(()),
    }
}

#[inline(always)]
fn fits(context: &mut Context, op: &Op, instruction: &Instruction, a: Word) -> Option<()> {
    use Opcode::*;
    let apply = match instruction.opcode() {
        ADD | ADDR => i64::checked_add,
        SUB | SUBR => i64::checked_sub,
        MUL | MULR => i64::checked_mul,
        DIV | DIVR => i64::checked_div,
        FIX => return None,
        _ => return Some(()),
    };
    let mut value = |register| if register == Register::A { a } else { *context.register(register) };
    let (left, right) = match instruction.operands() {
        Operands::Registers(first, second) => (value(second), value(first)),
        _ => (a, General::word(context, op)?),
    };
    apply(left.signed(), right.signed()).filter(|&result| Word::wrapping(result).signed() == result).map(drop)
}
