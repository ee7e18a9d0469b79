//! The `blocks` engine: each instruction is decoded once into an [`Op`], and ops call one another.
//!
//! A block runs on through conditional jumps and ends at the first jump that is always taken. It can
//! be entered at any op. Entering charges all the rest of the block, and leaving early refunds what
//! did not run. If the block would end after the next event, the ops are cut off where time runs out.
//!
//! Ops do only the ordinary thing. For a fault, a halt, a store into code or a call to a driver they
//! stop *before* the instruction, with exact counts, and `step` carries it out.

mod actions;
mod addressing;
mod breakpoint;
mod cache;
mod comparison;
mod guard;
mod op;
mod polling;
mod select;
mod threading;

use sicemu_isa::{Address, Register, Word};

use crate::Cycles;
use crate::cpu::memory::Memory;
use crate::cpu::status::Regime;
use crate::cpu::{Cpu, GENERAL_REGISTERS, Jump, Located};
use crate::sieve::Sieve;
use cache::{Cache, OpIndex};
use op::{Budget, Context};

/// Bounds the stack should the compiler not turn the ops' tail calls into jumps, as it does when it optimises.
const INSTRUCTIONS_PER_ENTRY: u64 = if cfg!(debug_assertions) { 256 } else { 4096 };

pub(crate) struct Blocks {
    plain: Cache,
    /// For code that runs in a guarded [`Regime`], so that all other code pays nothing for the checks.
    guarded: Option<Cache>,
    longest_slice: Cycles,
}

/// What one [`Blocks::run`] did.
#[derive(Default)]
pub(crate) struct Stint {
    /// Leaves out the waits that were skipped.
    pub(crate) instructions: u64,
    /// Whether it stopped where compiled code can take over.
    pub(crate) hands_over: bool,
}

impl Blocks {
    pub(crate) fn new(cpu: &Cpu) -> Blocks {
        let longest_slice = Cycles(cpu.timing.cheapest().0 * INSTRUCTIONS_PER_ENTRY);
        Blocks { plain: Cache::new(cpu.memory.bytes().len(), false, None), guarded: None, longest_slice }
    }

    /// Takes note of a store into a watched byte.
    pub(crate) fn note_store(&mut self, byte: Address, memory: &mut Memory) {
        self.plain.note_store(byte, memory);
        self.guarded.iter_mut().for_each(|cache| cache.note_store(byte, memory));
    }

    /// Leaves to `step` the instructions that `sieve` picks.
    pub(crate) fn set_sieve(&mut self, sieve: &Sieve, memory: &mut Memory) {
        self.guarded.iter_mut().chain([&mut self.plain]).for_each(|cache| cache.set_sieve(sieve.clone(), memory));
    }

    /// All that has been decoded, which is most of what has run and a little that has not.
    pub(crate) fn instructions(&self) -> impl Iterator<Item = Located> {
        self.guarded.iter().chain([&self.plain]).flat_map(Cache::instructions)
    }

    /// Says whether compiled code can take over at `address`.
    pub(crate) fn set_handover(&mut self, (regime, address): (Regime, Address), is_set: bool, memory: &Memory) {
        self.cache(regime, memory).set_handover(address, is_set);
    }

    #[inline]
    fn cache(&mut self, regime: Regime, memory: &Memory) -> &mut Cache {
        match regime.is_guarded() {
            true => self.guarded.get_or_insert_with(|| Cache::new(memory.bytes().len(), true, self.plain.sieve())),
            false => &mut self.plain,
        }
    }

    /// Runs some instructions, perhaps none, that all end by `deadline`.
    pub(crate) fn run(&mut self, cpu: &mut Cpu, deadline: Cycles) -> Stint {
        let slice = (deadline - cpu.cycles).min(self.longest_slice);
        let cache = self.cache(cpu.registers.sw.regime(), &cpu.memory);
        let index = cache.find_or_decode(cpu).filter(|&index| !cache.is_for_step(index));
        let entry = index.and_then(|index| cache.view().enter_partly(index as OpIndex, Budget::new(slice)));
        let Some((ops, budget)) = entry else { return Stint::default() };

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
            deadline,
            skipped: 0,
            last_jump: (None, &ops[0]),
            pc: cpu.registers.pc,
            unspent: budget,
            met_misfit: false,
            hands_over: false,
            regime: cpu.registers.sw.regime(),
            keys: &cpu.keys,
            calls: cpu.calls.as_deref_mut(),
        };
        (ops[0].handler)(&mut context, ops, budget, general[Register::A as usize]);

        cpu.registers.general.copy_from_slice(&context.general[..GENERAL_REGISTERS]);
        cpu.registers.f = context.f;
        cpu.registers.sw.set_condition(context.comparison.into());
        cpu.registers.pc = context.pc;
        cpu.cycles = context.slice_end - context.unspent.cycles();
        let stint = Stint { instructions: context.unspent.instructions_run(), hands_over: context.hands_over };
        cpu.instructions += stint.instructions + context.skipped;
        if let (Some(from), to) = context.last_jump {
            cpu.last_jump = Some(Jump { from: from.pc, to: to.pc });
        }
        if context.met_misfit {
            cache.count_misfit(&mut cpu.memory);
        }
        stint
    }
}
