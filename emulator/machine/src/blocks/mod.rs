//! The `blocks` engine: each instruction is decoded once into an [`Op`], and ops call one another.
//!
//! A block runs on through conditional jumps and ends at the first jump that is always taken. It can
//! be entered at any op. Entering charges all the rest of the block, and only if that ends before
//! the next event; leaving early refunds what did not run.
//!
//! Ops do only the ordinary thing. For a fault, a halt, a store into code or a call to a driver they
//! stop *before* the instruction, with exact counts, and `step` carries it out.

mod actions;
mod addressing;
mod cache;
mod comparison;
mod guard;
mod op;
mod select;
mod threading;

use sicemu_isa::{Register, Word};

use crate::Cycles;
use crate::cpu::memory::Memory;
use crate::cpu::{Cpu, GENERAL_REGISTERS, Jump};
use cache::Cache;
use guard::Guard;
use op::{Budget, Context, Op};

/// Bounds the stack should the compiler not turn the ops' tail calls into jumps, as it does when it optimises.
const INSTRUCTIONS_PER_ENTRY: u64 = if cfg!(debug_assertions) { 256 } else { 4096 };

pub(crate) struct Blocks {
    plain: Cache,
    /// For code that runs under a [`Guard`], so that all other code pays nothing for one.
    guarded: Option<Cache>,
    longest_slice: Cycles,
}

impl Blocks {
    pub(crate) fn new(cpu: &Cpu) -> Blocks {
        let longest_slice = Cycles(cpu.timing.cheapest().0 * INSTRUCTIONS_PER_ENTRY);
        Blocks { plain: Cache::new(cpu.memory.bytes().len(), false), guarded: None, longest_slice }
    }

    /// Takes note of stores into decoded bytes.
    #[inline]
    pub(crate) fn catch_up(&mut self, memory: &mut Memory) {
        while let Some(byte) = memory.take_disturbed() {
            self.plain.note_store(byte, memory);
            self.guarded.iter_mut().for_each(|cache| cache.note_store(byte, memory));
        }
    }

    /// Runs some instructions, perhaps none, that all end by `deadline`.
    pub(crate) fn run(&mut self, cpu: &mut Cpu, deadline: Cycles) {
        self.catch_up(&mut cpu.memory);
        let cache = match Guard::is_needed(cpu.registers.sw) {
            true => self.guarded.get_or_insert_with(|| Cache::new(cpu.memory.bytes().len(), true)),
            false => &mut self.plain,
        };
        let Some(index) = cache.find_or_decode(cpu).filter(|&index| !cache.is_for_step(index)) else { return };
        let slice = (deadline - cpu.cycles).min(self.longest_slice);
        let ops: &[Op] = &cache.ops()[index..];
        let Some(budget) = Budget::new(slice).pay(ops[0].rest_of_block) else { return };

        let mut general = [Word::ZERO; 8];
        general[..GENERAL_REGISTERS].copy_from_slice(&cpu.registers.general);
        let mut context = Context {
            general,
            f: cpu.registers.f,
            comparison: cpu.registers.sw.condition().into(),
            dialect: cpu.dialect,
            memory: cpu.memory.fast(),
            bus: cpu.bus.fast(),
            cache: cache.view(),
            slice_end: cpu.cycles + slice,
            last_jump: (None, &ops[0]),
            pc: cpu.registers.pc,
            unspent: budget,
            met_misfit: false,
            guard: Guard::new(cpu.registers.sw, &cpu.keys),
        };
        (ops[0].handler)(&mut context, ops, budget, general[Register::A as usize]);

        cpu.registers.general.copy_from_slice(&context.general[..GENERAL_REGISTERS]);
        cpu.registers.f = context.f;
        cpu.registers.sw.set_condition(context.comparison.into());
        cpu.registers.pc = context.pc;
        cpu.cycles = context.slice_end - context.unspent.cycles();
        cpu.instructions += context.unspent.instructions_run();
        if let (Some(from), to) = context.last_jump {
            cpu.last_jump = Some(Jump { from: from.pc, to: to.pc });
        }
        if context.met_misfit {
            cache.count_misfit(&mut cpu.memory);
        }
    }
}
