//! The instructions on floats. F is a double in both dialects.
//!
//! A float of the book's form is a normal double with 36 bits that count, or a zero of either sign. Whatever else
//! memory or arithmetic brings up is left to the interpreter.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use sicemu_isa::{Dialect, Opcode, Register};

use super::memory::{FLOAT_BYTES, Target};
use super::{Comparison, Translator};
use crate::native::frame::WORD_SHIFT;

const FRACTION_BITS: u32 = 52;
const FRACTION: i64 = (1 << FRACTION_BITS) - 1;
/// The book's form keeps the one that a double leaves out.
const LEADING_ONE: i64 = 1 << (FRACTION_BITS - 1);
/// How much higher the book's exponent is, in its place.
const EXCESS: i64 = 2 << FRACTION_BITS;
const NOT_STORED: i64 = 0xFFFF;
/// The bits of a double that the book's form has no room for.
const CUT_OFF: i64 = NOT_STORED << 1 | 1;
/// The exponents, as a double has them, of the smallest normal number and of the first that is too large.
const LEAST_EXPONENT: i64 = 1;
const BOOK_OVERFLOW: i64 = 0x7FE;
const IEEE_OVERFLOW: i64 = 0x7FF;

impl Translator<'_> {
    pub(super) fn on_float(&mut self, opcode: Opcode, target: Target) {
        let f = self.get(self.f);
        if opcode == Opcode::STF {
            return self.write(target, FLOAT_BYTES, f);
        }
        let operand = self.operand(target, FLOAT_BYTES);
        let result = match opcode {
            Opcode::LDF => return self.set(self.f, operand),
            Opcode::COMPF => return self.compare_floats(f, operand),
            Opcode::ADDF => self.ins().fadd(f, operand),
            Opcode::SUBF => self.ins().fsub(f, operand),
            Opcode::MULF => self.ins().fmul(f, operand),
            // Division by zero gives no number, which is refused as an overflow is.
            _ => self.ins().fdiv(f, operand),
        };
        self.set_float(result);
    }

    /// FLOAT, FIX and NORM.
    pub(super) fn convert_float(&mut self, opcode: Opcode) {
        let (from, to) = match opcode {
            Opcode::FLOAT => (Register::A, Register::F),
            Opcode::FIX => (Register::F, Register::A),
            _ => {
                let f = self.get(self.f);
                return self.set_float(f);
            }
        };
        let word = self.register(from);
        self.set_register(to, word);
    }

    pub(super) fn word_of_f(&mut self) -> Value {
        let bits = i32::BITS - 1 - if self.plan.regime.forbids_overflow { WORD_SHIFT } else { 0 };
        let (f, limit) = (self.get(self.f), self.ins().f64const(f64::from(1u32 << bits)));
        let size = self.ins().fabs(f);
        let fits = self.ins().fcmp(FloatCC::LessThan, size, limit);
        self.give_up_unless(fits, IntCC::NotEqual, 0);
        let integer = self.ins().fcvt_to_sint_sat(I32, f);
        self.ins().ishl_imm_u(integer, i64::from(WORD_SHIFT))
    }

    fn is_book(&self) -> bool {
        self.plan.dialect != Dialect::SicTools
    }

    fn set_float(&mut self, mut value: Value) {
        let bits = self.ins().bitcast(I64, MemFlagsData::new(), value);
        let size = self.ins().ishl_imm_u(bits, 1);
        let overflow = if self.is_book() { BOOK_OVERFLOW } else { IEEE_OVERFLOW };
        self.give_up_unless(size, IntCC::UnsignedLessThan, overflow << (FRACTION_BITS + 1));
        if self.is_book() {
            // Zero wraps round, and passes.
            let below = self.ins().iadd_imm_s(size, -1);
            self.give_up_unless(below, IntCC::UnsignedGreaterThanOrEqual, (LEAST_EXPONENT << (FRACTION_BITS + 1)) - 1);
            value = self.without(value, CUT_OFF);
        }
        self.set(self.f, value);
    }

    fn without(&mut self, value: Value, bits: i64) -> Value {
        let mask = self.ins().f64const(f64::from_bits(!bits as u64));
        self.ins().band(value, mask)
    }

    fn compare_floats(&mut self, left: Value, right: Value) {
        let [is_greater, is_less] = [(right, left), (left, right)].map(|(low, high)| {
            let holds = self.ins().fcmp(FloatCC::LessThan, low, high);
            self.ins().uextend(I32, holds)
        });
        let sign = self.ins().isub(is_greater, is_less);
        self.set(self.sign, sign);
        self.path.comparison = Comparison::Floats(left, right);
    }

    pub(super) fn float_of_word(&mut self, word: Value) -> Value {
        let integer = self.ins().sshr_imm_u(word, i64::from(WORD_SHIFT));
        self.ins().fcvt_from_sint(F64, integer)
    }

    /// What would come back from memory.
    pub(super) fn as_stored(&mut self, value: Value) -> Value {
        if self.is_book() { value } else { self.without(value, NOT_STORED) }
    }

    /// `bits` has the six bytes at its top.
    pub(super) fn float_of_bits(&mut self, mut bits: Value) -> Value {
        if self.is_book() {
            let size = self.ins().ishl_imm_u(bits, 1);
            let least = ((LEAST_EXPONENT << FRACTION_BITS) + EXCESS) << 1;
            let (is_tiny, leading_one) =
                (self.ins().icmp_imm_s(IntCC::UnsignedLessThan, size, least), self.ins().band_imm_s(bits, LEADING_ONE));
            let is_unnormalised = self.ins().icmp_imm_s(IntCC::Equal, leading_one, 0);
            let is_odd = self.ins().bor(is_tiny, is_unnormalised);
            let not_zero = self.ins().icmp_imm_s(IntCC::NotEqual, bits, 0);
            let is_refused = self.ins().band(is_odd, not_zero);
            self.give_up_if(is_refused);

            let (top, doubled) = (self.ins().band_imm_s(bits, !FRACTION), self.ins().band_imm_s(size, FRACTION));
            let top = self.ins().iadd_imm_s(top, -EXCESS);
            let converted = self.ins().bor(top, doubled);
            bits = self.ins().select(bits, converted, bits);
        }
        self.ins().bitcast(F64, MemFlagsData::new(), bits)
    }

    /// Undoes [`Translator::float_of_bits`].
    pub(super) fn bits_of_float(&mut self, value: Value) -> Value {
        let bits = self.ins().bitcast(I64, MemFlagsData::new(), value);
        if !self.is_book() {
            return bits;
        }
        let (top, fraction) = (self.ins().band_imm_s(bits, !FRACTION), self.ins().band_imm_s(bits, FRACTION));
        let (top, halved) = (self.ins().iadd_imm_s(top, EXCESS + LEADING_ONE), self.ins().ushr_imm_u(fraction, 1));
        let (converted, size) = (self.ins().bor(top, halved), self.ins().ishl_imm_u(bits, 1));
        self.ins().select(size, converted, size)
    }
}
