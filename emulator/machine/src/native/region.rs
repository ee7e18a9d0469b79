//! A compiled part of the program, and the way into it and out again.

use sicemu_isa::Address;

use super::code::{Code, Compiler, with_frame};
use super::frame::{self, COUNT_MASK, CYCLE_SHIFT, DeviceFrame, LONGEST_SLICE};
use super::plan::{Plan, Variable};
use super::span::Span;
use super::translate::{self, Departure, Translation};
use crate::cpu::Cpu;
use crate::cpu::memory::Memory;
use crate::cpu::protection::BLOCK_BYTES;
use crate::cpu::status::{Condition, Regime};
use crate::{Cycles, DeviceCode};

pub(super) struct Entry {
    pub(super) pc: Address,
    pub(super) need: Cycles,
}

pub(super) struct Region {
    pub(super) regime: Regime,
    pub(super) code: Code,
    pub(super) entries: Vec<Entry>,
    /// The addresses of its instructions, in order.
    pub(super) members: Vec<Address>,
    /// The bytes of code and constants that have been built in, in order.
    pub(super) watched: Vec<Address>,
    /// The named places and the windows that it stores into without looking for a watcher, and when they last had none.
    stored: Vec<Span>,
    unwatched: Vec<Span>,
    watch_epoch: Option<u64>,
    /// The blocks that must have the user's key, if there is a user.
    key_blocks: Vec<usize>,
    variables: Vec<Variable>,
    devices: Vec<DeviceCode>,
    is_timed: bool,
    uses_floats: bool,
    translation: Translation,
}

impl Region {
    pub(super) fn compile(plan: &Plan, compiler: &Compiler) -> Option<Region> {
        let (code, translation) = compiler.compile(|function, target| translate::translate(plan, function, target))?;
        let instructions = || plan.nodes.iter().map(|node| node.placed);
        let accesses = || instructions().flat_map(|placed| placed.fixed_accesses());
        let built_in = instructions().filter(|placed| !placed.is_patched).map(|placed| placed.span());
        let touched = instructions().map(|placed| placed.span()).chain(accesses().map(|access| access.span));
        let entry = |id: usize| Entry { pc: plan.nodes[id].placed.pc, need: plan.nodes[id].need };
        Some(Region {
            regime: plan.regime,
            code,
            entries: plan.entries().map(entry).collect(),
            members: sorted(instructions().map(|placed| placed.pc)),
            watched: sorted(built_in.chain(plan.data.constants.iter().copied()).flat_map(Span::bytes)),
            stored: sorted(accesses().filter(|access| access.is_write).map(|access| access.span)),
            unwatched: sorted(plan.nodes.iter().filter_map(|node| node.unwatched)),
            watch_epoch: None,
            key_blocks: sorted(touched.flat_map(Span::bytes).map(|byte| byte.index() / BLOCK_BYTES)),
            variables: plan.data.variables.clone(),
            devices: plan.devices.clone(),
            is_timed: plan.is_timed,
            uses_floats: plan.uses_floats(),
            translation,
        })
    }

    /// What the way in and out costs, in instructions that the interpreter could have run.
    pub(super) fn toll(&self) -> u64 {
        (20 + self.variables.len() + 6 * self.devices.len()) as u64
    }

    /// Whether code or constants have been found where it takes for granted that there are none.
    #[inline]
    pub(super) fn is_outdated(&self, memory: &Memory) -> bool {
        self.watch_epoch != Some(memory.watch_epoch())
            && self.unwatched.iter().any(|window| memory.watched_in(window.start..window.end).next().is_some())
    }

    /// For a region that is not outdated. `None` if time is too short, or the machine is not as the code assumes.
    pub(super) fn run(&mut self, entry: usize, cpu: &mut Cpu, deadline: Cycles) -> Option<Departure> {
        self.check_assumptions(cpu)?;
        let slice = (deadline - cpu.cycles).min(LONGEST_SLICE);
        let slice_end = cpu.cycles + slice;
        self.fill_frame(cpu, slice.0.checked_sub(self.entries[entry].need.0).map(Cycles)?, slice_end)?;
        let exit = self.translation.exits[self.code.run(&mut cpu.memory, entry as u32) as usize];

        let (bytes, frame) = with_frame(&mut cpu.memory);
        let budget = frame.budget + exit.prepaid;
        cpu.cycles = slice_end - Cycles((budget >> CYCLE_SHIFT) as u64);
        cpu.instructions += (budget & COUNT_MASK) as u64;
        cpu.registers.pc = exit.pc;
        cpu.registers.general = frame.general.map(frame::guest_word);
        cpu.registers.sw.set_condition(frame.comparison.cmp(&0).into());
        if self.uses_floats {
            cpu.registers.f = frame::guest_float(frame.f, cpu.dialect);
        }
        cpu.last_jump = self.translation.jump(frame.last_jump).or(cpu.last_jump);
        for (Variable { span, .. }, &bits) in self.variables.iter().zip(&frame.variables).filter(|(v, _)| v.is_written)
        {
            frame::write_back(bits, &mut bytes[span.start..span.end], cpu.dialect);
        }
        for (&code, device) in self.devices.iter().zip(&frame.devices[1..]) {
            cpu.bus.take_back(code, &device.usage(self.is_timed, slice_end));
        }
        Some(exit.departure)
    }

    fn check_assumptions(&mut self, cpu: &mut Cpu) -> Option<()> {
        if self.watch_epoch != Some(cpu.memory.watch_epoch()) {
            // Whatever has started to rely on these bytes lets go of them before the next try.
            let disturbed = self.stored.iter().filter(|span| cpu.memory.disturb(span.address(), span.length()));
            (disturbed.count() == 0).then_some(())?;
            self.watch_epoch = Some(cpu.memory.watch_epoch());
        }
        let has_keys = |user| self.key_blocks.iter().all(|&block| cpu.keys.all()[block] == user);
        self.regime.user.is_none_or(has_keys).then_some(())
    }

    fn fill_frame(&self, cpu: &mut Cpu, spare_time: Cycles, slice_end: Cycles) -> Option<()> {
        let (bytes, frame) = with_frame(&mut cpu.memory);
        if self.uses_floats {
            frame.f = frame::host_float(cpu.registers.f, cpu.dialect)?;
        }
        for (Variable { span, .. }, bits) in self.variables.iter().zip(&mut frame.variables) {
            *bits = frame::host_form(&bytes[span.start..span.end], cpu.dialect)?;
        }
        frame.devices[0] = DeviceFrame::refusing();
        for (&code, device) in self.devices.iter().zip(&mut frame.devices[1..]) {
            let loan = cpu.bus.lend(code, self.devices.len());
            *device = loan
                .map_or_else(DeviceFrame::refusing, |loan| DeviceFrame::of(loan, self.is_timed, cpu.cycles, slice_end));
        }
        frame.general = cpu.registers.general.map(frame::host_word);
        frame.comparison = cpu.registers.sw.condition().sign();
        frame.status_words = [Condition::Equal, Condition::Less, Condition::Greater].map(|condition| {
            let mut status = cpu.registers.sw;
            status.set_condition(condition);
            frame::host_word(status.as_seen_in(cpu.dialect))
        });
        frame.last_jump = 0;
        frame.budget = frame::time(spare_time);
        frame.keys = cpu.keys.all().as_ptr().expose_provenance();
        frame.tables = self.translation.tables.as_ptr().expose_provenance();
        Some(())
    }

    /// The host memory that it takes, near enough.
    pub(super) fn size(&self) -> usize {
        self.code.size + size_of_val(&self.translation.tables[..])
    }
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}
