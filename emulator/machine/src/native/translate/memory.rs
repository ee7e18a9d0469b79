//! Target addresses, and the reading and writing of operands.
//!
//! In the host a byte is its value, a word is as [`frame::host_word`] gives it, and a float is a double.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I16, I32, I64};
use cranelift_codegen::ir::{InstBuilder, Type, Value};
use sicemu_isa::{Address, AddressField, Mode, Opcode, Register, Word};

use super::{CHECKED, IN_FRAME, Translator};
use crate::cpu::memory::SCRATCH_BYTES;
use crate::cpu::protection::BLOCK_BYTES;
use crate::native::frame::{self, Frame, WORD_SHIFT};
use crate::native::plan::Home;
use crate::native::span::Span;

pub(super) const FLOAT_BYTES: usize = 6;

#[derive(Clone, Copy)]
pub(super) enum Target {
    Fixed(Address),
    /// A word plus an address.
    Computed(Value, Address),
}

/// Where some bytes of guest memory are in the host.
#[derive(Clone, Copy)]
struct Place {
    base: Value,
    offset: i32,
}

impl Translator<'_> {
    /// Checks what has been assumed of the instruction, and gives its target address if it has one.
    pub(super) fn target(&mut self) -> Option<Target> {
        let placed = self.node.placed;
        let patched_field = self.check_patched_code();
        if placed.opcode() == Opcode::RSUB {
            return Some(Target::Computed(self.register(Register::L), Address::default()));
        }
        let operand = placed.operand()?;
        let mut target = match (placed.field(), patched_field) {
            (Some(field), _) => {
                self.check_base();
                Target::Fixed(field)
            }
            (None, Some(field)) => field,
            (None, None) => Target::Fixed(operand.field.resolve(placed.next(), Word::ZERO)),
        };
        if placed.is_base_relative() && placed.field().is_none() {
            target = self.add_register(target, Register::B);
        }
        if operand.mode == Mode::Indirect {
            target = Target::Computed(self.read(target, Word::BYTES, self.node.site.pointer_reach), Address::default());
        }
        Some(if operand.indexed { self.add_register(target, Register::X) } else { target })
    }

    fn check_base(&mut self) {
        let placed = self.node.placed;
        if let Some(base) = placed.base.filter(|&base| placed.is_base_relative() && self.path.base != Some(base)) {
            let (actual, expected) = (self.register(Register::B), self.word(base));
            let differs = self.ins().icmp(IntCC::NotEqual, actual, expected);
            self.give_up_if(differs);
            self.path.base = Some(base);
        }
    }

    /// Makes sure that only the address field has changed, and gives what it now stands for, apart from B.
    fn check_patched_code(&mut self) -> Option<Target> {
        let (placed, mut target) = (self.node.placed, None);
        for span in placed.patch_reads() {
            let (actual, expected) =
                (self.read(Target::Fixed(span.address()), span.length(), None), self.constant(span));
            let changes = self.ins().bxor(actual, expected);
            let field = placed.operand().filter(|_| span.length() == Word::BYTES).map(|operand| operand.field);
            let bits = match field {
                None => 0,
                Some(AddressField::Sic(_)) => 15,
                Some(AddressField::Extended(_)) => 20,
                Some(_) => 12,
            };
            let in_shape =
                self.ins().band_imm_u(changes, i64::from(if bits == 0 { !0 } else { !0u32 << (bits + WORD_SHIFT) }));
            self.give_up_unless(in_shape, IntCC::Equal, 0);
            let spare = i64::from(u32::BITS - WORD_SHIFT - bits);
            target = field.map(|field| {
                let at_the_top = self.ins().ishl_imm_u(actual, spare);
                match field {
                    AddressField::PcRelative(_) => {
                        Target::Computed(self.ins().sshr_imm_u(at_the_top, spare), placed.next())
                    }
                    _ => Target::Computed(self.ins().ushr_imm_u(at_the_top, spare), Address::default()),
                }
            });
        }
        target
    }

    fn add_register(&mut self, target: Target, register: Register) -> Target {
        let added = self.register(register);
        match target {
            Target::Fixed(address) => Target::Computed(added, address),
            Target::Computed(word, address) => Target::Computed(self.ins().iadd(word, added), address),
        }
    }

    pub(super) fn address_as_word(&mut self, target: Target) -> Value {
        match target {
            Target::Fixed(address) => self.word(address),
            Target::Computed(word, address) => {
                let address = self.word(address);
                self.ins().iadd(word, address)
            }
        }
    }

    /// The operand that the instruction reads, which is so many bytes wide.
    pub(super) fn operand(&mut self, target: Target, width: usize) -> Value {
        if self.node.placed.width().is_some() {
            return self.read(target, width, self.node.site.reach);
        }
        let word = self.address_as_word(target);
        match width {
            1 => self.low_byte(word),
            Word::BYTES => word,
            _ => self.float_of_word(word),
        }
    }

    /// The byte operand, if it is always the same.
    pub(super) fn constant_byte(&self, target: Target) -> Option<u8> {
        let Target::Fixed(address) = target else { return None };
        match self.node.placed.width() {
            None => Some(Word::from(address).low_byte()),
            Some(_) => (self.plan.data.home(Span::new(address, 1)) == Home::Constant)
                .then(|| self.plan.memory[address.index()]),
        }
    }

    pub(super) fn low_byte(&mut self, word: Value) -> Value {
        let value = self.ins().ushr_imm_u(word, i64::from(WORD_SHIFT));
        self.ins().band_imm_u(value, i64::from(u8::MAX))
    }

    /// The byte or the word that memory holds now.
    fn constant(&mut self, span: Span) -> Value {
        match self.plan.memory[span.start..span.end] {
            [high, middle, low] => self.word(Word::from_bytes([high, middle, low])),
            _ => self.bits(self.plan.memory[span.start].into()),
        }
    }

    fn read(&mut self, target: Target, width: usize, reach: Option<Span>) -> Value {
        if let Target::Fixed(address) = target {
            let span = Span::new(address, width);
            match self.plan.data.home(span) {
                Home::Frame(index) => return self.variable(index, if width == FLOAT_BYTES { F64 } else { I32 }),
                Home::Constant if width < FLOAT_BYTES => return self.constant(span),
                Home::Constant => {
                    if let Some(bits) = frame::host_form(&self.plan.memory[span.start..span.end], self.plan.dialect) {
                        return self.ins().f64const(f64::from_bits(bits));
                    }
                }
                Home::Memory => {}
            }
        }
        let Place { base, offset } = self.place(target, width, reach, false);
        let has_pointer = self.node.placed.operand().is_some_and(|operand| operand.mode == Mode::Indirect);
        let is_settled = !self.node.site.follows_store && !has_pointer && !self.node.placed.is_patched;
        match width {
            1 => self.ins().uload8(I32, CHECKED, base, offset),
            Word::BYTES if is_settled => {
                let wider = self.ins().load(I32, CHECKED, base, offset);
                let wider = self.ins().bswap(wider);
                self.ins().band_imm_u(wider, i64::from(frame::host_word(Word::new(!0))))
            }
            // In the pieces in which it is stored: a wider load would have to wait for a recent store to finish.
            Word::BYTES => {
                let (high, low) =
                    (self.ins().uload16(I32, CHECKED, base, offset), self.ins().uload8(I32, CHECKED, base, offset + 2));
                let (high, low) = (self.ins().bswap(high), self.ins().ishl_imm_u(low, i64::from(WORD_SHIFT)));
                self.ins().bor(high, low)
            }
            _ => {
                let (high, low) =
                    (self.ins().uload32(CHECKED, base, offset), self.ins().uload16(I64, CHECKED, base, offset + 4));
                let low = self.ins().ishl_imm_u(low, i64::from(u32::BITS));
                let reversed = self.ins().bor(high, low);
                let bits = self.ins().bswap(reversed);
                self.float_of_bits(bits)
            }
        }
    }

    /// Only the low byte of `value` counts for a width of 1.
    pub(super) fn write(&mut self, target: Target, width: usize, value: Value) {
        if let Target::Fixed(address) = target
            && let Home::Frame(index) = self.plan.data.home(Span::new(address, width))
        {
            let value = if width == FLOAT_BYTES { self.as_stored(value) } else { value };
            return self.set_variable(index, value);
        }
        let Place { base, offset } = self.place(target, width, self.node.site.reach, true);
        match width {
            1 => self.ins().istore8(CHECKED, value, base, offset),
            Word::BYTES => {
                let (high, low) = (self.ins().bswap(value), self.ins().ushr_imm_u(value, i64::from(WORD_SHIFT)));
                self.ins().istore16(CHECKED, high, base, offset);
                self.ins().istore8(CHECKED, low, base, offset + 2)
            }
            _ => {
                let bits = self.bits_of_float(value);
                let reversed = self.ins().bswap(bits);
                let low = self.ins().ushr_imm_u(reversed, i64::from(u32::BITS));
                let low = self.ins().ireduce(I16, low);
                self.ins().istore32(CHECKED, reversed, base, offset);
                self.ins().store(CHECKED, low, base, offset + 4)
            }
        };
    }

    pub(super) fn variable(&mut self, index: usize, kind: Type) -> Value {
        let value = self.path.variables[index].unwrap_or_else(|| self.load_from_frame(kind, variable_offset(index)));
        *self.path.variables[index].insert(value)
    }

    pub(super) fn set_variable(&mut self, index: usize, value: Value) {
        self.path.variables[index] = Some(value);
        if !self.is_tentative {
            let (cells, offset) = (self.cells, self.in_frame(variable_offset(index)));
            self.ins().store(IN_FRAME, value, cells, offset);
        }
    }

    /// A fixed place was checked when the region was planned and entered. A computed one is checked here.
    fn place(&mut self, target: Target, width: usize, reach: Option<Span>, is_write: bool) -> Place {
        let cells = self.cells;
        let (word, address) = match target {
            Target::Fixed(address) => return Place { base: cells, offset: address.value() as i32 },
            Target::Computed(word, address) => (word, address),
        };
        let unwatched = self.node.unwatched.filter(|_| is_write);
        let window = unwatched.unwrap_or_else(|| self.plan.data.window(reach, is_write));
        let in_window = self.address_as_word(Target::Computed(word, address.offset(-(window.start as i64))));
        let in_window = self.ins().ushr_imm_u(in_window, i64::from(WORD_SHIFT));
        self.give_up_unless(in_window, IntCC::SignedLessThanOrEqual, window.length() as i64 - width as i64);
        let in_window = self.ins().uextend(I64, in_window);
        let place = Place { base: self.ins().iadd(cells, in_window), offset: window.start as i32 };
        if let Some(user) = self.plan.regime.user {
            let keys = self.load_from_frame(I64, offset_of!(Frame, keys));
            for byte in [0].into_iter().chain((width > 1).then_some(width - 1)) {
                let address = self.ins().iadd_imm_u(in_window, (window.start + byte) as i64);
                let block = self.ins().ushr_imm_u(address, i64::from(BLOCK_BYTES.ilog2()));
                let key = self.ins().iadd(keys, block);
                let key = self.ins().uload8(I32, CHECKED, key, 0);
                self.give_up_unless(key, IntCC::Equal, user.0.into());
            }
        }
        if is_write && unwatched.is_none() {
            self.check_watchers(place, width);
        }
        place
    }

    fn check_watchers(&mut self, Place { base, offset }: Place, width: usize) {
        let offset = offset + (self.plan.memory.len() + SCRATCH_BYTES) as i32;
        let watchers = match width {
            1 => self.ins().uload8(I32, CHECKED, base, offset),
            _ => {
                let wider = self.ins().load(if width == Word::BYTES { I32 } else { I64 }, CHECKED, base, offset);
                self.ins().band_imm_u(wider, (1i64 << (u8::BITS as usize * width)) - 1)
            }
        };
        self.give_up_unless(watchers, IntCC::Equal, 0);
    }
}

fn variable_offset(index: usize) -> usize {
    offset_of!(Frame, variables) + index * size_of::<u64>()
}
