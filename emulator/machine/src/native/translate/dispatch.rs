//! Jumps whose target is computed: returns, and the handlers of an interpreter.
//!
//! A jump compares its address with its likeliest targets. One that has many more looks it up among the region's
//! landings, and all such jumps share one switch, so that the code grows with their number and not with its square.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, Value};
use sicemu_isa::Address;

use super::{Path, Translation, Translator};
use crate::cpu::Jump;
use crate::native::frame::WORD_SHIFT;
use crate::native::plan::{Edge, NodeId};

/// The number of the last jump has that of its landing, if it went through the switch, from this bit up.
const LANDING_SHIFT: u32 = 16;

#[derive(Clone, Copy)]
pub(super) struct Switch {
    /// Takes the number of a landing, which counts from 1.
    block: Block,
    /// Where in the tables those numbers are, by address.
    table: usize,
}

impl Translation {
    pub(in crate::native) fn jump(&self, number: u32) -> Option<Jump> {
        let jump = *self.jumps.get((number as usize % (1 << LANDING_SHIFT)).checked_sub(1)?)?;
        let landing = (number as usize >> LANDING_SHIFT).checked_sub(1).map(|index| self.landings[index]);
        Some(Jump { to: landing.unwrap_or(jump.to), ..jump })
    }
}

impl Translator<'_> {
    pub(super) fn dispatch(&mut self, address: Value) -> Option<NodeId> {
        let node = self.node;
        for (index, edge) in node.jumps.iter().enumerate() {
            let (path, to) = (self.path, self.pc_of(edge));
            let expected = self.word(to);
            let differs = self.ins().icmp(IntCC::NotEqual, address, expected);
            if index + 1 == node.jumps.len() && !node.is_switched {
                self.give_up_if(differs);
                return self.land(to, Some(*edge));
            }
            let (miss, hit) = (self.new_block(path.is_cold), self.new_block(path.is_cold));
            self.ins().brif(differs, miss, &[], hit, &[]);
            self.branch(hit, path, |this| this.land(to, Some(*edge)));
            self.go_on_in(miss);
            self.path = path;
        }
        match self.output.landings[..] {
            [lowest, ..] if node.is_switched => self.go_to_switch(address, lowest),
            _ => self.give_up(),
        }
    }

    fn go_to_switch(&mut self, address: Value, lowest: Address) -> Option<NodeId> {
        let (pc, last) = (self.node.placed.pc, self.output.landings.last()?.index() - lowest.index());
        let switch = self.switch.unwrap_or_else(|| self.new_switch(lowest, last));
        let first = self.word(lowest);
        let offset = self.ins().isub(address, first);
        let offset = self.ins().ushr_imm_u(offset, i64::from(WORD_SHIFT));
        self.give_up_unless(offset, IntCC::UnsignedLessThanOrEqual, last as i64);
        let landing = self.look_up(switch.table, offset);
        self.give_up_unless(landing, IntCC::NotEqual, 0);
        if let Ok(own) = self.output.landings.binary_search(&pc) {
            // That would be a halt.
            self.give_up_unless(landing, IntCC::NotEqual, own as i64 + 1);
        }
        let (from, to) =
            (self.number_jump(Jump { from: pc, to: pc }), self.ins().ishl_imm_u(landing, i64::from(LANDING_SHIFT)));
        let number = self.ins().bor(from, to);
        self.complete_jump(number);
        let (budget, prepaid) = (self.get(self.budget), self.path.prepaid);
        let budget = self.ins().iadd_imm_s(budget, prepaid);
        self.set(self.budget, budget);
        self.ins().jump(switch.block, &[BlockArg::Value(landing)]);
        None
    }

    fn new_switch(&mut self, lowest: Address, last: usize) -> Switch {
        let (block, table) = (self.new_block(false), self.output.tables.len());
        self.builder.append_block_param(block, I32);
        self.output.tables.resize(table + last + 1, 0);
        for (number, landing) in (1..).zip(&self.output.landings) {
            self.output.tables[table + landing.index() - lowest.index()] = number;
        }
        *self.switch.insert(Switch { block, table })
    }

    /// To be called once, when every entry has been translated.
    pub(super) fn translate_switch(&mut self) {
        let Some(Switch { block, .. }) = self.switch else { return };
        self.builder.switch_to_block(block);
        let landings: Vec<_> = self.plan.landings().collect();
        let blocks: Vec<_> = landings.iter().map(|_| self.new_block(false)).collect();
        let number = self.builder.block_params(block)[0];
        let index = self.ins().iadd_imm_s(number, -1);
        self.jump_by_index(index, &blocks);
        for (block, to) in blocks.into_iter().zip(landings) {
            let (path, edge) =
                (Path { prepaid: 0, ..Path::from_merge(self.node) }, Edge { to, runs: 0, is_checked: true });
            self.branch(block, path, |this| this.follow(this.pc_of(&edge), Some(edge)));
        }
    }
}
