//! What instructions were seen to do, in the short bursts for which a warm program is stepped.
//!
//! Compiled code assumes that they will go on doing so, and checks it.

use foldhash::HashMap;
use sicemu_isa::Register::{B, L};
use sicemu_isa::{Address, Instruction, Mode, Opcode, Word};

use super::operand::Placed;
use super::span::Span;
use crate::DeviceCode;
use crate::cpu::status::{Condition, Regime};
use crate::cpu::{Cpu, has_same_shape};

/// A full profile starts afresh.
const MAX_SITES: usize = 1 << 14;
const MAX_TARGETS: usize = 1024;
/// About as many as the host may not have finished.
const RECENT_STORES: usize = 12;
/// How far [`Profile::survey`] looks.
const SURVEYED_SITES: usize = 128;

/// What is known of the instruction at one address.
pub(super) struct Site {
    pub(super) instruction: Instruction,
    pub(super) runs: u32,
    /// How often it went on to the next instruction, if it ever may.
    pub(super) falls: Option<u32>,
    pub(super) targets: Vec<(Address, u32)>,
    /// How often a conditional jump did not do as it had done before.
    pub(super) flips: u32,
    was_taken: bool,
    /// What B has always held, for an operand that is relative to it.
    pub(super) base: Option<Word>,
    /// Where its operand has been, and its pointer.
    pub(super) reach: Option<Span>,
    pub(super) pointer_reach: Option<Span>,
    /// Whether it has read bytes at or just before those of a recent store.
    pub(super) follows_store: bool,
    pub(super) devices: Vec<DeviceCode>,
    /// How often another instruction has taken its place.
    reshapes: u32,
    pub(super) compilations: u32,
    pub(super) is_compiled: bool,
    /// Whether compiling it now would give better code than there is.
    pub(super) has_news: bool,
}

impl Site {
    fn new(instruction: Instruction, base: Word) -> Site {
        Site {
            instruction,
            runs: 0,
            falls: None,
            targets: Vec::new(),
            flips: 0,
            was_taken: false,
            base: Some(base),
            reach: None,
            pointer_reach: None,
            follows_store: false,
            devices: Vec::new(),
            reshapes: 0,
            compilations: 0,
            is_compiled: false,
            has_news: true,
        }
    }

    /// Code that is replaced again and again has to last longer each time, so it ends up in the interpreter.
    pub(super) fn has_settled(&self) -> bool {
        self.reshapes == 0 || self.runs >> self.reshapes.min(u32::BITS - 1) > 1
    }

    /// The instructions that have followed it, and how often.
    pub(super) fn successors(&self, pc: Address) -> impl Iterator<Item = (Address, u32)> {
        self.falls
            .map(|runs| (pc.after(self.instruction.length()), runs))
            .into_iter()
            .chain(self.targets.iter().copied())
    }

    fn count_jump(&mut self, to: Address, runs: u32) {
        if let Some((_, count)) = self.targets.iter_mut().find(|(target, _)| *target == to) {
            *count = count.saturating_add(runs);
        } else if self.targets.len() < MAX_TARGETS {
            self.targets.push((to, runs));
            self.has_news = true;
        }
    }

    fn count_fall(&mut self, runs: u32) {
        self.has_news |= self.falls.is_none();
        self.falls = Some(self.falls.unwrap_or(0).saturating_add(runs));
    }

    /// Says whether the operand is somewhere new.
    fn note_operand(&mut self, placed: Placed, cpu: &Cpu) -> bool {
        let Some(operand) = placed.operand() else { return false };
        let base = cpu.registers.general[B as usize];
        let before = (self.base, self.reach, self.pointer_reach, self.devices.len());
        let widen = |reach: &mut Option<Span>, span: Span| {
            if span.end <= cpu.memory.bytes().len() {
                *reach = Some(reach.map_or(span, |reach| reach.hull(span)));
            }
        };
        self.base.take_if(|old| placed.is_base_relative() && *old != base);
        if operand.mode == Mode::Indirect {
            widen(&mut self.pointer_reach, Span::new(operand.field.resolve(placed.next(), base), Word::BYTES));
        }
        if let Ok(address) = cpu.target_address(operand, placed.next()) {
            placed.width().into_iter().for_each(|width| widen(&mut self.reach, Span::new(address, width)));
            if matches!(placed.opcode(), Opcode::TD | Opcode::RD | Opcode::WD) {
                let [code] = match operand.mode {
                    Mode::Immediate => [Word::from(address).low_byte()],
                    _ => cpu.memory.read(address).unwrap_or_default(),
                };
                if !self.devices.contains(&DeviceCode(code)) {
                    self.devices.push(DeviceCode(code));
                }
            }
        }
        before != (self.base, self.reach, self.pointer_reach, self.devices.len())
    }

    fn note_flow(&mut self, placed: Placed, cpu: &Cpu, runs: u32) {
        let is_taken = placed.is_jump()
            && Condition::tested_by(placed.opcode()).is_none_or(|tested| tested == cpu.registers.sw.condition());
        self.flips = self.flips.saturating_add(runs * u32::from(is_taken != self.was_taken));
        self.was_taken = is_taken;
        match destination(placed, cpu) {
            Some(to) if is_taken => self.count_jump(to, runs),
            _ if is_taken || placed.opcode() == Opcode::LPS => {}
            _ => self.count_fall(runs),
        }
    }
}

/// Where a jump would lead with the registers as they are.
fn destination(placed: Placed, cpu: &Cpu) -> Option<Address> {
    match placed.operand() {
        Some(operand) => cpu.target_address(operand, placed.next()).ok(),
        None => Some(cpu.registers.general[L as usize].into()),
    }
    .filter(|_| placed.is_jump())
}

#[derive(Default)]
pub(super) struct Profile {
    pub(super) sites: HashMap<(Regime, Address), Site>,
    /// The newest first.
    recent_stores: [Option<Span>; RECENT_STORES],
}

impl Profile {
    /// Counts the instruction that is about to run.
    pub(super) fn count(&mut self, cpu: &Cpu) {
        let recent_stores = self.recent_stores;
        let Some((placed, site)) = self.site(cpu, cpu.registers.pc) else { return };
        site.runs = site.runs.saturating_add(1);
        site.note_operand(placed, cpu);
        site.note_flow(placed, cpu, 1);
        match cpu.operand_of(placed.instruction) {
            Some((start, width)) if placed.is_write() => {
                self.recent_stores.rotate_right(1);
                self.recent_stores[0] = Some(Span::new(start, width));
            }
            Some((start, width)) => {
                site.follows_store |=
                    recent_stores.iter().flatten().any(|store| store.overlaps(Span::new(start, width + 1)));
            }
            None => {}
        }
    }

    /// Learns from the instruction at which compiled code has given up.
    pub(super) fn learn(&mut self, cpu: &Cpu) {
        if let Some((placed, site)) = self.site(cpu, cpu.registers.pc) {
            site.has_news |= site.note_operand(placed, cpu);
            site.note_flow(placed, cpu, 0);
        }
    }

    /// Guesses at the code that lies ahead, for an engine that may not wait to see it run.
    pub(super) fn survey(&mut self, cpu: &Cpu) {
        let (mut found, mut returns) = (vec![cpu.registers.pc], Vec::new());
        for index in 0..SURVEYED_SITES {
            let Some(&pc) = found.get(index) else { break };
            let Some((placed, site)) = self.site(cpu, pc) else { continue };
            site.note_operand(placed, cpu);
            destination(placed, cpu).into_iter().for_each(|to| site.count_jump(to, 0));
            match placed.opcode() {
                Opcode::J | Opcode::RSUB | Opcode::LPS => {}
                Opcode::JSUB => returns.push(placed.next()),
                _ => site.count_fall(0),
            }
            for next in site.successors(pc).map(|(next, _)| next).chain(returns.last().copied()) {
                if !found.contains(&next) {
                    found.push(next);
                }
            }
        }
        for pc in found {
            if let Some(site) = self.sites.get_mut(&(cpu.registers.sw.regime(), pc))
                && site.instruction.opcode() == Opcode::RSUB
            {
                returns.iter().for_each(|&back| site.count_jump(back, 0));
            }
        }
    }

    pub(super) fn has_room(&self) -> bool {
        self.sites.len() < MAX_SITES / 2
    }

    /// For when the code for these instructions has gone.
    pub(super) fn reopen(&mut self, regime: Regime, addresses: &[Address]) {
        for &pc in addresses {
            self.sites.entry((regime, pc)).and_modify(|site| (site.is_compiled, site.has_news) = (false, true));
        }
    }

    fn site(&mut self, cpu: &Cpu, pc: Address) -> Option<(Placed, &mut Site)> {
        let instruction = cpu.fetch(pc).ok()?;
        if self.sites.len() >= MAX_SITES {
            self.sites.clear();
        }
        let fresh = || Site::new(instruction, cpu.registers.general[B as usize]);
        let site = self.sites.entry((cpu.registers.sw.regime(), pc)).or_insert_with(fresh);
        if !has_same_shape(site.instruction, instruction) {
            *site = Site { reshapes: site.reshapes.saturating_add(1), compilations: site.compilations, ..fresh() };
        }
        Some((Placed { instruction, pc, base: None, is_patched: false }, site))
    }
}
