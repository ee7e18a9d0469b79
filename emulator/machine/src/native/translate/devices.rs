//! TD, RD and WD on the buffers that have been lent to the frame.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{BlockArg, InstBuilder, Value};
use sicemu_isa::Opcode;

use super::control::price;
use super::memory::Target;
use super::{CHECKED, Comparison, IN_FRAME, Translator};
use crate::cpu::status::Condition;
use crate::cpu::{Jump, wait_loop_length};
use crate::native::frame::{self, COUNT_MASK, CYCLE_SHIFT, DeviceFrame, Frame};
use crate::native::plan::Node;
use crate::{Cycles, DeviceCode};

/// Above the longest wait that a frame can hold.
const LAP_SHIFT: u32 = 40;

/// Where a [`DeviceFrame`] is.
#[derive(Clone, Copy)]
struct Device {
    base: Value,
    offset: i32,
}

macro_rules! field {
    ($name:ident) => {
        offset_of!(DeviceFrame, $name) as i32
    };
}

impl<'a> Translator<'a> {
    pub(super) fn on_device(&mut self, opcode: Opcode, target: Target) {
        let device = self.device(target);
        match (opcode, self.wait_loop()) {
            (Opcode::TD, _) if !self.plan.is_timed => self.poll_ready(device),
            (Opcode::TD, Some(lap)) => self.wait(device, &lap),
            (Opcode::TD, None) => self.poll(device),
            (Opcode::RD, _) => {
                let place = self.transfer(device, field!(input), field!(input_end));
                let byte = self.ins().uload8(I32, CHECKED, place, 0);
                self.set_low_byte(byte);
            }
            _ => {
                let (place, byte) = (self.transfer(device, field!(output), field!(output_end)), self.a_as_byte());
                self.ins().istore8(CHECKED, byte, place, 0);
            }
        }
    }

    fn device(&mut self, target: Target) -> Device {
        let (plan, cells, offset) = (self.plan, self.cells, self.in_frame(offset_of!(Frame, devices)));
        let number = |code: u8| plan.devices.binary_search(&DeviceCode(code)).map_or(0, |index| index + 1);
        if let Some(code) = self.constant_byte(target) {
            return Device { base: cells, offset: offset + (number(code) * size_of::<DeviceFrame>()) as i32 };
        }
        let table = *self.device_table.get_or_insert_with(|| {
            self.output.tables.extend((0..=u8::MAX).map(|code| number(code) as u16));
            self.output.tables.len() - DeviceCode::COUNT
        });
        let code = self.operand(target, 1);
        let number = self.look_up(table, code);
        let distance = self.ins().imul_imm_u(number, size_of::<DeviceFrame>() as i64);
        let distance = self.ins().uextend(I64, distance);
        Device { base: self.ins().iadd(cells, distance), offset }
    }

    fn field(&mut self, device: Device, field: i32) -> Value {
        self.ins().load(I64, IN_FRAME, device.base, device.offset + field)
    }

    fn set_field(&mut self, device: Device, field: i32, value: Value) {
        self.ins().store(IN_FRAME, value, device.base, device.offset + field);
    }

    fn count(&mut self, device: Device, field: i32, more: Value) {
        let old = self.field(device, field);
        let new = self.ins().iadd(old, more);
        self.set_field(device, field, new);
    }

    /// The true budget when the instruction ends, if it does not wait.
    fn budget_at_end(&mut self) -> Value {
        let (budget, rest) = (self.get(self.budget), self.path.prepaid - price(self.node));
        self.ins().iadd_imm_s(budget, rest)
    }

    /// For how many cycles after the end of the instruction the device is busy, if any.
    fn time_until_ready(&mut self, device: Device) -> Value {
        let (now, ready) = (self.budget_at_end(), self.field(device, field!(ready)));
        let now = self.ins().bor_imm_u(now, COUNT_MASK);
        let gap = self.ins().isub(now, ready);
        let (gap, zero) = (self.ins().sshr_imm_u(gap, i64::from(CYCLE_SHIFT)), self.ins().iconst(I64, 0));
        self.ins().smax(gap, zero)
    }

    /// The budget less `amount`, if the instructions up to the next look at the time still fit.
    fn spend(&mut self, amount: Value) -> Value {
        let budget = self.get(self.budget);
        let left = self.ins().isub(budget, amount);
        self.give_up_unless(left, IntCC::SignedGreaterThanOrEqual, frame::time(self.node.need) - self.path.prepaid);
        left
    }

    /// Whether only the driver could say that the device is ready.
    fn lacks_buffer(&mut self, device: Device) -> Value {
        let (input, end) = (self.field(device, field!(input)), self.field(device, field!(poll_end)));
        self.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, input, end)
    }

    fn poll_ready(&mut self, device: Device) {
        let lacks_buffer = self.lacks_buffer(device);
        self.give_up_if(lacks_buffer);
        let one = self.ins().iconst(I64, 1);
        self.count(device, field!(ready_polls), one);
        self.set_condition(Condition::of_device(true));
        self.path.has_polled = true;
    }

    fn poll(&mut self, device: Device) {
        let (now, ready) = (self.budget_at_end(), self.field(device, field!(ready)));
        let (is_ready, lacks_buffer) =
            (self.ins().icmp(IntCC::SignedLessThanOrEqual, now, ready), self.lacks_buffer(device));
        let needs_driver = self.ins().band(is_ready, lacks_buffer);
        self.give_up_if(needs_driver);
        let (ready_polls, one) = (self.ins().uextend(I64, is_ready), self.ins().iconst(I64, 1));
        let busy_polls = self.ins().isub(one, ready_polls);
        self.count(device, field!(ready_polls), ready_polls);
        self.count_busy_polls(device, busy_polls);
        let sign = self.ins().bmask(I32, is_ready);
        self.set(self.sign, sign);
        self.path.comparison = Comparison::OnlyItsSign;
    }

    fn count_busy_polls(&mut self, device: Device, polls: Value) {
        let cost = self.node.cost.0 as i64;
        let cycles = self.ins().imul_imm_u(polls, cost);
        self.count(device, field!(busy_polls), polls);
        self.count(device, field!(busy_poll_cycles), cycles);
    }

    /// The instructions of a lap, if this one starts a loop that only waits.
    fn wait_loop(&self) -> Option<Vec<&'a Node<'a>>> {
        let nodes = std::iter::successors(Some(self.node), |node| node.fall.map(|edge| &self.plan.nodes[edge.to]));
        let mut lap: Vec<_> = nodes.take(3).take_while(|node| !node.placed.is_patched).collect();
        let located = |index: usize| lap.get(index).map(|node| (node.placed.instruction, node.placed.pc));
        let length = wait_loop_length(located(0)?, [located(1), located(2)])?;
        lap.truncate(length.into());
        Some(lap)
    }

    /// Counts the laps that would find the device busy, and then polls it when it is ready.
    fn wait(&mut self, device: Device, lap: &[&Node]) {
        let laps = self.laps_until_ready(device, lap.iter().fold(Cycles(0), |sum, node| sum + node.cost));
        let amount = self.ins().imul_imm_u(laps, lap.iter().map(|node| price(node)).sum::<i64>());
        let left = self.spend(amount);
        self.poll_ready(device);
        self.set(self.budget, left);
        self.count_busy_polls(device, laps);
        let back = Jump { from: lap[lap.len() - 1].placed.pc, to: self.node.placed.pc };
        let (back, earlier) = (self.number_jump(back), self.get(self.last_jump));
        let last_jump = self.ins().select(laps, back, earlier);
        self.set(self.last_jump, last_jump);
    }

    /// A loop mostly waits as long as it did the last time. Checking that lets the host go on without the division.
    fn laps_until_ready(&mut self, device: Device, lap: Cycles) -> Value {
        let (wait, lap) = (self.time_until_ready(device), lap.0 as i64);
        let (key, last_key) = (self.ins().bor_imm_u(wait, lap << LAP_SHIFT), self.field(device, field!(last_wait)));
        let (is_new, last_laps) =
            (self.ins().icmp(IntCC::NotEqual, key, last_key), self.field(device, field!(last_laps)));
        let (divide, rest) = (self.new_block(true), self.new_block(self.path.is_cold));
        let laps = self.builder.append_block_param(rest, I64);
        self.ins().brif(is_new, divide, &[], rest, &[BlockArg::Value(last_laps)]);

        self.go_on_in(divide);
        let rounded_up = self.ins().iadd_imm_u(wait, lap - 1);
        let quotient = self.ins().udiv_imm_u(rounded_up, lap);
        self.set_field(device, field!(last_wait), key);
        self.set_field(device, field!(last_laps), quotient);
        self.ins().jump(rest, &[BlockArg::Value(quotient)]);
        self.go_on_in(rest);
        laps
    }

    /// Takes one byte of a buffer, after any stall, and gives the host's address of it.
    fn transfer(&mut self, device: Device, next: i32, end: i32) -> Value {
        let (place, end) = (self.field(device, next), self.field(device, end));
        let is_used_up = self.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, place, end);
        self.give_up_if(is_used_up);
        if self.plan.is_timed {
            self.stall(device);
            let (now, latency) = (self.budget_at_end(), self.field(device, field!(latency)));
            let now = self.ins().bor_imm_u(now, COUNT_MASK);
            let ready = self.ins().isub(now, latency);
            self.set_field(device, field!(ready), ready);
        }
        let after = self.ins().iadd_imm_u(place, 1);
        self.set_field(device, next, after);
        place
    }

    fn stall(&mut self, device: Device) {
        // After a TD that said ready a stall is unlikely, and to refuse it costs less. A strict machine always does.
        if std::mem::take(&mut self.path.has_polled) || self.plan.is_strict {
            let (now, ready) = (self.budget_at_end(), self.field(device, field!(ready)));
            let is_busy = self.ins().icmp(IntCC::SignedGreaterThan, now, ready);
            return self.give_up_if(is_busy);
        }
        let stall = self.time_until_ready(device);
        let amount = self.ins().ishl_imm_u(stall, i64::from(CYCLE_SHIFT));
        let left = self.spend(amount);
        self.set(self.budget, left);
        self.count(device, field!(stall_cycles), stall);
    }
}
