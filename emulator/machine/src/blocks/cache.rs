//! The decoded blocks, and how they follow a program that rewrites itself.
//!
//! Memory watches every decoded byte. After the first store into an instruction, its op reads memory
//! each time it runs and its bytes are no longer watched, so later stores cost nothing extra.

use foldhash::HashSet;
use sicemu_isa::{Address, Instruction, Opcode};

use super::op::{Budget, Handler, Op, Price};
use super::{breakpoint, guard, select, threading};
use crate::cpu::memory::Memory;
use crate::cpu::{Cpu, Located, wait_loop_length};
use crate::sieve::{Interest, Sieve};

/// Short enough that most of the time before an event is still spent in blocks.
const MAX_BLOCK_LENGTH: usize = 64;
/// What [`OpIndex`] can count. A full cache starts afresh.
const MAX_OPS: usize = 1 << OpIndex::BITS;
/// After this many misfits for each op, decoding everything again is cheaper than stepping over them.
const MISFITS_PER_OP: usize = 32;
/// Near an event, ops are paid for so many at a time, since a jump often comes first.
const INSTALMENT: usize = 8;

pub(super) type OpIndex = u16;
/// The index of an op that no budget can enter, which saves jumps a test.
pub(super) const NOT_DECODED: OpIndex = 0;

/// What an op was made from.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub(super) instruction: Instruction,
    /// The handler for this instruction alone.
    pub(super) unfused: Handler,
    /// The handler that the op has unless it hands over, or tests a condition first.
    pub(super) usual: Handler,
    pub(super) is_patched: bool,
    /// When the debugger wants to see it, so that `step` must run it.
    pub(super) interest: Interest,
}

impl Origin {
    /// Whether it can share a handler, or be skipped as a part of a wait.
    fn is_plain(&self) -> bool {
        !self.is_patched && self.interest == Interest::Never
    }
}

pub(super) struct Cache {
    ops: Vec<Op>,
    /// One for each op; `None` for those that are no instruction.
    origins: Vec<Option<Origin>>,
    /// For each address, the op of the instruction that starts there.
    entries: Vec<OpIndex>,
    /// Where compiled code can take over.
    handovers: HashSet<Address>,
    sieve: Option<Sieve>,
    misfits: usize,
    is_guarded: bool,
}

/// The cache as running ops see it.
pub(super) struct CacheView<'a> {
    ops: &'a [Op],
    origins: &'a [Option<Origin>],
    entries: &'a [OpIndex],
}

impl<'a> CacheView<'a> {
    #[inline(always)]
    pub(super) fn index_of(&self, address: Address) -> OpIndex {
        self.entries.get(address.index()).copied().unwrap_or(NOT_DECODED)
    }

    /// A jump to itself halts, so it leads to no op.
    #[inline(always)]
    pub(super) fn destination(&self, from: Address, to: Address) -> OpIndex {
        if from == to { NOT_DECODED } else { self.index_of(to) }
    }

    /// The ops from `index` on, and what is left of the budget once it has paid for their block.
    #[inline(always)]
    pub(super) fn enter(&self, index: OpIndex, budget: Budget) -> Option<(&'a [Op], Budget)> {
        let ops = self.ops.get(usize::from(index)..)?;
        Some((ops, budget.pay(ops.first()?.rest_of_block)?))
    }

    /// The same for a budget that may not last the block. The ops then end at the first that it cannot pay for.
    #[inline]
    pub(super) fn enter_partly(&self, index: OpIndex, budget: Budget) -> Option<(&'a [Op], Budget)> {
        let ops = self.ops.get(usize::from(index)..).filter(|_| index != NOT_DECODED)?;
        let left = budget.overdraw(ops.first()?.rest_of_block);
        if left.is_solvent() {
            return Some((ops, left));
        }
        let reached = ops.iter().take(INSTALMENT).take_while(|op| left.refund(op.rest_of_block).is_solvent()).count();
        (reached > 1).then(|| (&ops[..reached], left))
    }

    #[inline(always)]
    pub(super) fn position(&self, op: &Op) -> OpIndex {
        ((std::ptr::from_ref(op).addr() - self.ops.as_ptr().addr()) / size_of::<Op>()) as OpIndex
    }

    #[inline(always)]
    pub(super) fn origin_of(&self, op: &Op) -> Option<&'a Origin> {
        self.origins.get(usize::from(self.position(op)))?.as_ref()
    }
}

impl Cache {
    pub(super) fn new(memory_size: usize, is_guarded: bool, sieve: Option<Sieve>) -> Cache {
        let mut barrier = select::bare_op(threading::leave, Address::default());
        barrier.rest_of_block = Price::UNAFFORDABLE;
        Cache {
            ops: vec![barrier],
            origins: vec![None],
            entries: vec![NOT_DECODED; memory_size],
            handovers: HashSet::default(),
            sieve,
            misfits: 0,
            is_guarded,
        }
    }

    pub(super) fn instructions(&self) -> impl Iterator<Item = Located> {
        self.origins.iter().zip(&self.ops).filter_map(|(origin, op)| Some((origin.as_ref()?.instruction, op.pc)))
    }

    pub(super) fn set_handover(&mut self, address: Address, is_set: bool) {
        _ = if is_set { self.handovers.insert(address) } else { self.handovers.remove(&address) };
        self.index_at(address).into_iter().for_each(|index| self.choose_handlers_up_to(index));
    }

    pub(super) fn set_sieve(&mut self, sieve: Sieve, memory: &mut Memory) {
        self.sieve = Some(sieve);
        self.clear(memory);
    }

    pub(super) fn sieve(&self) -> Option<Sieve> {
        self.sieve.clone()
    }

    pub(super) fn view(&self) -> CacheView<'_> {
        CacheView { ops: &self.ops, origins: &self.origins, entries: &self.entries }
    }

    fn index_at(&self, address: Address) -> Option<usize> {
        self.entries.get(address.index()).filter(|&&index| index != NOT_DECODED).map(|&index| index.into())
    }

    /// The index of the op at the program counter.
    #[inline]
    pub(super) fn find_or_decode(&mut self, cpu: &mut Cpu) -> Option<usize> {
        self.index_at(cpu.registers.pc).or_else(|| self.decode_block(cpu))
    }

    /// Whether the op would only stop at once, which a loop round TIO does too often for that to be cheap.
    #[inline]
    pub(super) fn is_for_step(&self, index: usize) -> bool {
        self.origins[index].as_ref().is_some_and(|origin| {
            origin.interest == Interest::Always
                || !origin.is_patched && matches!(origin.instruction.opcode(), Opcode::TIO | Opcode::SIO)
        })
    }

    fn decode_block(&mut self, cpu: &mut Cpu) -> Option<usize> {
        if self.ops.len() + MAX_BLOCK_LENGTH >= MAX_OPS {
            self.clear(&mut cpu.memory);
        }
        let first = self.ops.len();
        let mut pc = cpu.registers.pc;
        while self.ops.len() - first < MAX_BLOCK_LENGTH
            && self.index_at(pc).is_none()
            && let Some(instruction) = worth_decoding(cpu, pc)
        {
            let op = select::op_for(instruction, pc);
            let unfused = cpu.calls.as_ref().and_then(|_| select::followed(instruction)).unwrap_or(op.handler);
            let interest = self.sieve.as_ref().map_or(Interest::Never, |sieve| sieve(instruction, pc, false));
            self.entries[pc.index()] = self.ops.len() as OpIndex;
            self.origins.push(Some(Origin { instruction, unfused, usual: unfused, is_patched: false, interest }));
            self.ops.push(op);
            cpu.memory.watch(pc, instruction.length());
            pc = pc.after(instruction.length());
            if matches!(instruction.opcode(), Opcode::J | Opcode::JSUB | Opcode::RSUB) {
                break;
            }
        }
        if self.ops.len() == first {
            return None;
        }
        self.ops.push(select::bare_op(threading::block_end, pc));
        self.origins.push(None);

        let mut price = Price::FREE;
        for index in (first..self.ops.len()).rev() {
            if let Some(origin) = self.origins[index] {
                price = price.plus_instruction(cpu.timing.cost(origin.instruction));
                self.ops[index].rest_of_block = price;
                self.choose_handler(index);
            }
        }
        Some(first)
    }

    fn choose_handler(&mut self, index: usize) {
        let Some(origin) = self.origins[index] else { return };
        let fusible = |index: usize| {
            let origin = self.origins.get(index)?.filter(|origin| origin.is_plain())?;
            Some((origin.instruction, self.ops[index].pc))
        };
        let (own, following) = (
            (origin.instruction, self.ops[index].pc),
            [fusible(index + 1), fusible(index + 1).and(fusible(index + 2))],
        );
        let is_handover = |(_, pc): &Located| self.handovers.contains(pc);
        let usual = match origin.is_patched {
            _ if self.is_guarded => guard::checked,
            true => threading::patched,
            false if following.iter().flatten().any(is_handover) => origin.unfused,
            false => select::fused_handler(own, following).unwrap_or(origin.unfused),
        };
        self.ops[index].handler = match origin.interest {
            Interest::Never if is_handover(&own) => threading::hand_over,
            Interest::Never => usual,
            Interest::If(..) => breakpoint::conditional,
            Interest::Always => threading::leave,
        };
        self.origins[index] = Some(Origin { usual, ..origin });
        if origin.instruction.opcode() == Opcode::TD {
            self.ops[index].count = wait_loop_length(own, following).filter(|_| origin.is_plain()).unwrap_or(0);
        }
    }

    /// For an op that has changed, and those that may have taken it in.
    fn choose_handlers_up_to(&mut self, index: usize) {
        (index.saturating_sub(select::LOOKAHEAD)..=index).for_each(|index| self.choose_handler(index));
    }

    /// Takes note of a store into a decoded byte.
    pub(super) fn note_store(&mut self, byte: Address, memory: &mut Memory) {
        // A jump into the middle of an instruction makes several share a byte.
        for back in 0..Instruction::MAX_LENGTH {
            let start = byte.offset(-(back as i64));
            if let Some(index) = self.index_at(start)
                && let Some(origin) = &mut self.origins[index]
                && !origin.is_patched
                && back < origin.instruction.length()
            {
                origin.is_patched = true;
                origin.interest =
                    self.sieve.as_ref().map_or(Interest::Never, |sieve| sieve(origin.instruction, start, true));
                memory.unwatch(start, origin.instruction.length());
                self.choose_handlers_up_to(index);
            }
        }
    }

    /// Code that was loaded over other code would stay slow for ever without this.
    pub(super) fn count_misfit(&mut self, memory: &mut Memory) {
        self.misfits += 1;
        if self.misfits > MISFITS_PER_OP * self.ops.len() {
            self.clear(memory);
        }
    }

    fn clear(&mut self, memory: &mut Memory) {
        for (op, origin) in self.ops.drain(1..).zip(self.origins.drain(1..)) {
            let Some(origin) = origin else { continue };
            self.entries[op.pc.index()] = NOT_DECODED;
            if !origin.is_patched {
                memory.unwatch(op.pc, origin.instruction.length());
            }
        }
        self.misfits = 0;
    }
}

/// Faults are left to `step`. So are zeros: they are nearly always a variable, or a lost program's empty memory.
fn worth_decoding(cpu: &Cpu, pc: Address) -> Option<Instruction> {
    let instruction = cpu.fetch(pc).ok().filter(|_| !cpu.memory.tail(pc).starts_with(&[0; 3]))?;
    let operand = instruction.memory_operand();
    operand.is_none_or(|operand| cpu.check_addressing(instruction.opcode(), operand).is_ok()).then_some(instruction)
}
