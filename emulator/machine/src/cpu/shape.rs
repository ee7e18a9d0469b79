//! Tells code that has had its address field patched from code that has become something else.

use std::mem::discriminant;

use sicemu_isa::{Instruction, Operands};

/// Whether the two differ in nothing but the number in the address field.
#[inline(always)]
pub(crate) fn has_same_shape(old: Instruction, new: Instruction) -> bool {
    match (old.operands(), new.operands()) {
        (Operands::Memory(was), Operands::Memory(is)) => {
            (old.opcode(), was.mode, was.indexed, discriminant(&was.field))
                == (new.opcode(), is.mode, is.indexed, discriminant(&is.field))
        }
        _ => old == new,
    }
}
