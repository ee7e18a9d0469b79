//! The way from one instruction to the next: jumps, and the charging of time.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use sicemu_isa::{Address, Opcode, Register};

use super::memory::Target;
use super::{Comparison, Departure, Path, Translator};
use crate::cpu::Jump;
use crate::cpu::status::Condition;
use crate::native::frame::{self};
use crate::native::plan::{Edge, Node, NodeId};

/// A way that is taken so many times less often than the other is laid out of line.
const COLD_RATIO: u32 = 4;

/// What a budget loses when `node` runs.
pub(super) fn price(node: &Node) -> i64 {
    frame::time(node.cost) - 1
}

impl Translator<'_> {
    /// The block in which the ways to a node meet.
    pub(super) fn merge(&mut self, id: NodeId) -> Block {
        self.merges[id].unwrap_or_else(|| {
            let block = self.new_block(false);
            self.pending.push((block, id, Path::from_merge(&self.plan.nodes[id])));
            *self.merges[id].insert(block)
        })
    }

    /// Translates instructions until the block ends.
    pub(super) fn run_from(&mut self, first: NodeId) {
        let mut next = Some(first);
        while let Some(id) = next {
            (self.node, self.side_exit) = (&self.plan.nodes[id], None);
            let target = self.target();
            next = match target.filter(|_| self.node.placed.is_jump()) {
                Some(target) => self.jump(target),
                None => {
                    self.execute(target);
                    self.fall()
                }
            };
        }
    }

    fn fall(&mut self) -> Option<NodeId> {
        self.path.prepaid -= price(self.node);
        self.follow(self.node.placed.next(), self.node.fall)
    }

    /// Gives the node with which the block goes on, unless it has ended.
    pub(super) fn follow(&mut self, pc: Address, edge: Option<Edge>) -> Option<NodeId> {
        let Some(Edge { to, is_checked, .. }) = edge else {
            self.leave(pc, Departure::Onward);
            return None;
        };
        let Node { need, is_merge, .. } = self.plan.nodes[to];
        if is_merge || is_checked {
            let (budget, surplus) = (self.get(self.budget), self.path.prepaid - frame::time(need));
            let budget = self.ins().iadd_imm_s(budget, surplus);
            self.set(self.budget, budget);
            self.path.prepaid = frame::time(need);
            if is_checked {
                let is_short = self.ins().icmp_imm_s(IntCC::SignedLessThan, budget, 0);
                let exit = self.leave_if(is_short, pc, Departure::OutOfTime);
                self.builder.seal_block(exit);
            }
        }
        if is_merge {
            let block = self.merge(to);
            self.ins().jump(block, &[]);
        }
        Some(to).filter(|_| !is_merge)
    }

    /// Translates one way out of a branch, and puts off the instructions that it leads to.
    pub(super) fn branch(&mut self, block: Block, path: Path, way: impl FnOnce(&mut Self) -> Option<NodeId>) {
        self.go_on_in(block);
        self.path = path;
        if let Some(next) = way(self) {
            let rest = self.new_block(self.path.is_cold);
            self.ins().jump(rest, &[]);
            self.builder.seal_block(rest);
            self.pending.push((rest, next, self.path));
        }
    }

    fn jump(&mut self, target: Target) -> Option<NodeId> {
        let Some(tested) = Condition::tested_by(self.node.placed.opcode()) else { return self.take(target) };
        let is_taken = match self.path.comparison {
            Comparison::Known(condition) if self.node.skipped.is_empty() => {
                return if condition == tested { self.take(target) } else { self.fall() };
            }
            _ => self.holds(tested),
        };
        if !self.node.skipped.is_empty() {
            return self.run_and_undo(is_taken);
        }
        let falls = self.node.site.falls.unwrap_or(0);
        let jumps = self.node.site.runs.saturating_sub(falls);
        let [mut taken, fallen] = [(jumps, falls), (falls, jumps)].map(|(own, other)| {
            let mut path = self.path;
            path.is_cold |= own < other / COLD_RATIO;
            path
        });
        let (taken_block, fallen_block) = (self.new_block(taken.is_cold), self.new_block(fallen.is_cold));
        if jumps > falls {
            let is_fallen = self.ins().icmp_imm_u(IntCC::Equal, is_taken, 0);
            self.ins().brif(is_fallen, fallen_block, &[], taken_block, &[]);
        } else {
            self.ins().brif(is_taken, taken_block, &[], fallen_block, &[]);
        }
        taken.comparison = Comparison::Known(tested);
        self.branch(fallen_block, fallen, Self::fall);
        self.branch(taken_block, taken, |this| {
            this.set_condition(tested);
            this.take(target)
        });
        None
    }

    fn holds(&mut self, condition: Condition) -> Value {
        let test = match condition {
            Condition::Less => IntCC::SignedLessThan,
            Condition::Equal => IntCC::Equal,
            Condition::Greater => IntCC::SignedGreaterThan,
        };
        match (self.path.comparison, condition) {
            (Comparison::Words(left, right), _) => self.ins().icmp(test, left, right),
            (Comparison::Floats(left, right), Condition::Less) => self.ins().fcmp(FloatCC::LessThan, left, right),
            (Comparison::Floats(left, right), Condition::Greater) => self.ins().fcmp(FloatCC::LessThan, right, left),
            _ => {
                let sign = self.get(self.sign);
                self.ins().icmp_imm_s(test, sign, 0)
            }
        }
    }

    pub(super) fn set_condition(&mut self, condition: Condition) {
        let sign = self.bits(condition.sign() as u32);
        self.set(self.sign, sign);
        self.path.comparison = Comparison::Known(condition);
    }

    fn take(&mut self, target: Target) -> Option<NodeId> {
        match target {
            // A halt or a fault.
            Target::Fixed(to) if to == self.node.placed.pc || to.index() >= self.plan.memory.len() => self.give_up(),
            Target::Fixed(to) => self.land(to, self.node.jumps.first().copied()),
            Target::Computed(..) => {
                let address = self.address_as_word(target);
                self.dispatch(address)
            }
        }
    }

    pub(super) fn give_up(&mut self) -> Option<NodeId> {
        self.leave(self.node.placed.pc, Departure::Baffled);
        None
    }

    pub(super) fn land(&mut self, to: Address, edge: Option<Edge>) -> Option<NodeId> {
        let number = self.number_jump(Jump { from: self.node.placed.pc, to });
        self.complete_jump(number);
        self.follow(to, edge)
    }

    pub(super) fn complete_jump(&mut self, number: Value) {
        if self.node.placed.opcode() == Opcode::JSUB {
            let back = self.word(self.node.placed.next());
            self.set_register(Register::L, back);
        }
        self.set(self.last_jump, number);
        self.path.prepaid -= price(self.node);
    }

    pub(super) fn number_jump(&mut self, jump: Jump) -> Value {
        self.output.jumps.push(jump);
        self.bits(self.output.jumps.len() as u32)
    }

    pub(super) fn pc_of(&self, edge: &Edge) -> Address {
        self.plan.nodes[edge.to].placed.pc
    }

    /// Runs what a jump would pass over, and then chooses between the old values and the new, with no branch.
    fn run_and_undo(&mut self, is_taken: Value) -> Option<NodeId> {
        let (jump, before) = (self.node, self.path);
        let registers = self.general.map(|held| self.get(held));
        let mut extra = 0;
        self.is_tentative = true;
        for &id in &jump.skipped {
            self.node = &self.plan.nodes[id];
            let target = self.target();
            self.execute(target);
            extra += price(self.node);
        }
        (self.is_tentative, self.node) = (false, jump);

        for (held, old) in self.general.into_iter().zip(registers) {
            let new = self.get(held);
            if new != old {
                let chosen = self.ins().select(is_taken, old, new);
                self.set(held, chosen);
            }
        }
        for (index, new) in self.path.variables.into_iter().enumerate() {
            if let Some(new) =
                new.filter(|_| self.plan.data.variables[index].is_written && new != before.variables[index])
            {
                self.path.variables[index] = before.variables[index];
                let old = self.variable(index, I32);
                let chosen = self.ins().select(is_taken, old, new);
                self.set_variable(index, chosen);
            }
        }
        let edge = jump.jumps[0];
        let (number, earlier) =
            (self.number_jump(Jump { from: jump.placed.pc, to: self.pc_of(&edge) }), self.get(self.last_jump));
        let last_jump = self.ins().select(is_taken, number, earlier);
        self.set(self.last_jump, last_jump);
        let (budget, extra) = (self.get(self.budget), self.ins().iconst(I64, extra));
        let dearer = self.ins().isub(budget, extra);
        let budget = self.ins().select(is_taken, budget, dearer);
        self.set(self.budget, budget);
        self.path.prepaid -= price(jump);
        self.follow(self.pc_of(&edge), Some(edge))
    }
}
