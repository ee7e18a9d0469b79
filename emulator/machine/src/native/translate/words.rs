//! The instructions that move and compute words.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{InstBuilder, Value};
use sicemu_isa::Register::{A, X};
use sicemu_isa::{Opcode, Operands, Register, Word};

use super::memory::Target;
use super::{Comparison, Translator};
use crate::cpu::register_moved;
use crate::native::frame::{self, Frame, WORD_SHIFT};

const WORD_BITS: u32 = u32::BITS - WORD_SHIFT;
const MOST_NEGATIVE: i64 = -(1 << (WORD_BITS - 1));

impl Translator<'_> {
    /// Any instruction but a jump.
    pub(super) fn execute(&mut self, target: Option<Target>) {
        let opcode = self.node.placed.opcode();
        match (self.node.placed.instruction.operands(), target) {
            (_, Some(target)) => self.on_memory(opcode, target),
            (Operands::Register(register), _) if opcode == Opcode::CLEAR => {
                let zero = self.word(Word::ZERO);
                self.set_register(register, zero);
            }
            (Operands::Register(register), _) => self.count_index(|this| this.register(register)),
            (Operands::Registers(first, second), _) => {
                let operand = self.register(first);
                if opcode == Opcode::COMPR {
                    let second = self.register(second);
                    self.compare(operand, second);
                } else if opcode == Opcode::RMO {
                    self.set_register(second, operand);
                } else {
                    self.compute(opcode, second, operand);
                }
            }
            (Operands::Shift(register, count), _) => self.shift(opcode, register, count.into()),
            _ => self.convert_float(opcode),
        }
    }

    fn on_memory(&mut self, opcode: Opcode, target: Target) {
        use Opcode::*;
        match opcode {
            TD | RD | WD => self.on_device(opcode, target),
            LDF | STF | ADDF | SUBF | MULF | DIVF | COMPF => self.on_float(opcode, target),
            STA | STX | STL | STB | STS | STT | STSW => {
                let word = self.register(if opcode == STSW { Register::SW } else { register_moved(opcode) });
                self.write(target, Word::BYTES, word);
            }
            STCH => {
                let byte = self.a_as_byte();
                self.write(target, 1, byte);
            }
            LDCH => {
                let byte = self.operand(target, 1);
                self.set_low_byte(byte);
            }
            _ => {
                let operand = self.operand(target, Word::BYTES);
                match opcode {
                    TIX => self.count_index(|_| operand),
                    COMP => {
                        let a = self.register(A);
                        self.compare(a, operand);
                    }
                    _ => self.compute(opcode, register_moved(opcode), operand),
                }
            }
        }
    }

    pub(super) fn status_word(&mut self) -> Value {
        let [equal, less, greater] = [0, 1, 2]
            .map(|index| self.load_from_frame(I32, offset_of!(Frame, status_words) + index * size_of::<u32>()));
        let sign = self.get(self.sign);
        let is_less = self.ins().icmp_imm_s(IntCC::SignedLessThan, sign, 0);
        let unequal = self.ins().select(is_less, less, greater);
        self.ins().select(sign, unequal, equal)
    }

    /// A's low byte, with the rest of A above it.
    pub(super) fn a_as_byte(&mut self) -> Value {
        let a = self.register(A);
        self.ins().ushr_imm_u(a, i64::from(WORD_SHIFT))
    }

    pub(super) fn set_low_byte(&mut self, byte: Value) {
        let (a, low) = (self.register(A), self.ins().ishl_imm_u(byte, i64::from(WORD_SHIFT)));
        let rest = self.ins().band_imm_u(a, i64::from(frame::host_word(Word::new(!0xFF))));
        let a = self.ins().bor(rest, low);
        self.set_register(A, a);
    }

    /// A load counts as an operation that ignores the old value.
    fn compute(&mut self, opcode: Opcode, register: Register, right: Value) {
        use Opcode::*;
        let left = self.register(register);
        let is_checked = self.plan.regime.forbids_overflow;
        let (result, overflows) = match opcode {
            ADD | ADDR if is_checked => checked(self.ins().sadd_overflow(left, right)),
            ADD | ADDR => (self.ins().iadd(left, right), None),
            SUB | SUBR if is_checked => checked(self.ins().ssub_overflow(left, right)),
            SUB | SUBR => (self.ins().isub(left, right), None),
            MUL | MULR => {
                let factor = self.ins().sshr_imm_u(right, i64::from(WORD_SHIFT));
                if is_checked {
                    checked(self.ins().smul_overflow(left, factor))
                } else {
                    (self.ins().imul(left, factor), None)
                }
            }
            DIV | DIVR => {
                // The divisor is a multiple of 256, so the host's division cannot overflow.
                self.give_up_unless(right, IntCC::NotEqual, 0);
                let quotient = self.ins().sdiv(left, right);
                let overflows = is_checked.then(|| self.ins().icmp_imm_s(IntCC::Equal, quotient, -MOST_NEGATIVE));
                (self.ins().ishl_imm_u(quotient, i64::from(WORD_SHIFT)), overflows)
            }
            AND => (self.ins().band(left, right), None),
            OR => (self.ins().bor(left, right), None),
            _ => (right, None),
        };
        overflows.into_iter().for_each(|overflows| self.give_up_if(overflows));
        self.set_register(register, result);
    }

    fn shift(&mut self, opcode: Opcode, register: Register, count: u32) {
        let word = self.register(register);
        let right = match opcode {
            Opcode::SHIFTL => self.ins().ushr_imm_u(word, i64::from(WORD_BITS - count)),
            _ => self.ins().sshr_imm_u(word, i64::from(count)),
        };
        let mut result = self.ins().band_imm_u(right, i64::from(frame::host_word(Word::new(!0))));
        if opcode == Opcode::SHIFTL {
            let left = self.ins().ishl_imm_u(word, i64::from(count));
            result = self.ins().bor(left, result);
        }
        self.set_register(register, result);
    }

    /// The limit is taken after X has been counted up.
    fn count_index(&mut self, limit: impl FnOnce(&mut Self) -> Value) {
        let (x, one) = (self.register(X), self.word(Word::new(1)));
        let x = self.ins().iadd(x, one);
        self.set_register(X, x);
        let limit = limit(self);
        self.compare(x, limit);
    }

    fn compare(&mut self, left: Value, right: Value) {
        // Halved, so that the difference cannot overflow.
        let [half_left, half_right] = [left, right].map(|word| self.ins().sshr_imm_u(word, 1));
        let sign = self.ins().isub(half_left, half_right);
        self.set(self.sign, sign);
        self.path.comparison = Comparison::Words(left, right);
    }
}

fn checked((result, overflows): (Value, Value)) -> (Value, Option<Value>) {
    (result, Some(overflows))
}
