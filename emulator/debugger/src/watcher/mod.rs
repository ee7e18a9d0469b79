//! Looks at a stretch of the run, for the points that it hits and for the trace.

mod sieve;
mod trace;

use std::ops::Range;

use sicemu_isa::{Access, Address, Opcode, Register, Word};
use sicemu_machine::DeviceCode;
use sicemu_machine::debugging::{Debuggee, Effect, Level, Moment, Probe, Step};

pub(crate) use trace::{Detail, Trace};

use crate::expression::Target;
use crate::hit::{Actor, Cause, Datum, Hit};
use crate::points::{Rule, Trigger, Usage};
use crate::program::{Variable, length, overlap};

/// Where `next` and `finish` end: at the first instruction that is no deeper than `level` and is not in `statement`.
#[derive(Clone)]
pub(crate) struct Until {
    pub(crate) level: Level,
    pub(crate) statement: Vec<Range<Address>>,
}

#[derive(Default)]
pub(crate) struct Watcher {
    rules: Vec<Rule>,
    /// For each rule, what its register or memory held when it was last looked at.
    seen: Vec<Vec<u8>>,
    until: Option<Until>,
    pub(crate) trace: Option<Trace>,
    /// It goes on past each hit, and keeps only the last.
    is_searching: bool,
    /// What happens inside this is no hit.
    deepest: Option<Level>,
    pub(crate) hits: Vec<Hit>,
    has_arrived: bool,
    /// The step whose instruction has been looked at.
    checked: Option<u64>,
    /// The last step at which a trigger was met, whatever its condition said.
    touched: u64,
}

impl Watcher {
    /// For a run forwards, which a breakpoint at its very start does not stop.
    pub(crate) fn new(rules: Vec<Rule>, until: Option<Until>, debuggee: &Debuggee) -> Watcher {
        let seen = |rule: &Rule| {
            if let Trigger::Data(target, _) = &rule.trigger { contents(target, debuggee) } else { Vec::new() }
        };
        let (seen, steps) = (rules.iter().map(seen).collect(), debuggee.steps());
        Watcher {
            rules,
            seen,
            until,
            checked: debuggee.has_reached_step().then_some(steps),
            touched: steps,
            ..Watcher::default()
        }
    }

    pub(crate) fn searching(rules: Vec<Rule>, deepest: Option<Level>, debuggee: &Debuggee) -> Watcher {
        Watcher { is_searching: true, deepest, ..Watcher::new(rules, None, debuggee).counting_the_start() }
    }

    /// Lets a breakpoint at the very start count.
    pub(crate) fn counting_the_start(self) -> Watcher {
        Watcher { checked: None, ..self }
    }

    #[inline]
    fn meet(&mut self, index: usize, start: Moment, cause: Cause, debuggee: &Debuggee) {
        self.touched = debuggee.steps();
        if self.deepest.is_some_and(|level| debuggee.calls().is_inside(level)) {
            return;
        }
        let Rule { number, condition, .. } = &self.rules[index];
        let cause = match condition.as_ref().map(|condition| condition.evaluate(debuggee)) {
            Some(Ok(value)) if !value.is_true() => return,
            Some(Err(error)) => Cause::BadCondition(error),
            _ => cause,
        };
        if self.is_searching && self.hits.last().is_some_and(|last| last.start != start) {
            self.hits.clear();
        }
        self.hits.push(Hit { number: *number, start, cause });
    }

    fn note_access(
        &mut self,
        start: Moment,
        bytes: &Range<Address>,
        (is_write, by): (bool, Actor),
        debuggee: &Debuggee,
    ) {
        for index in 0..self.rules.len() {
            let Trigger::Data(Target::Memory(variable), usage) = &self.rules[index].trigger else { continue };
            if !overlap(&variable.bytes, bytes) {
                continue;
            }
            let counts = matches!((usage, is_write), (Usage::Any, _) | (Usage::Write, true) | (Usage::Read, false));
            let (address, old, new) = update(variable, bytes, &mut self.seen[index], debuggee);
            if counts || *usage == Usage::Change && old != new {
                self.meet(index, start, Cause::Data { address: Some(address), old, new, is_write, by }, debuggee);
            }
        }
    }

    fn note_registers(&mut self, start: Moment, is_written: impl Fn(Register) -> bool, by: Actor, debuggee: &Debuggee) {
        for index in 0..self.rules.len() {
            let Trigger::Data(Target::Register(register), usage) = self.rules[index].trigger else { continue };
            if is_written(register) || register == Register::PC && usage == Usage::Change {
                let (old, new) = (Datum::new(&self.seen[index]), Datum::of(register, debuggee.registers()));
                self.seen[index].copy_from_slice(new.bytes());
                if usage == Usage::Write || old != new {
                    self.meet(index, start, Cause::Data { address: None, old, new, is_write: true, by }, debuggee);
                }
            }
        }
    }

    fn note_event(&mut self, start: Moment, cause: Cause, debuggee: &Debuggee) {
        fn fits<T: PartialEq>(wanted: Option<T>, found: T) -> bool {
            wanted.is_none_or(|wanted| wanted == found)
        }
        for index in 0..self.rules.len() {
            let is_met = match (&self.rules[index].trigger, &cause) {
                (&Trigger::Transfer { device, is_read }, &Cause::Transfer { device: code, is_read: reads, .. }) => {
                    fits(device, code) && fits(is_read, reads)
                }
                (&Trigger::ChannelEnd(number), Cause::ChannelEnd(channel, _)) => fits(number, channel.value()),
                (&Trigger::Interrupt(wanted), &Cause::Interrupt { class, .. }) => fits(wanted, class),
                _ => false,
            };
            if is_met {
                self.meet(index, start, cause.clone(), debuggee);
            }
        }
        if self.trace.as_mut().is_some_and(|trace| trace.note_event(start, &cause, debuggee)) {
            self.touched = debuggee.steps();
        }
    }

    fn note_transfer(
        &mut self,
        start: Moment,
        (device, is_read, by): (DeviceCode, bool, Actor),
        bytes: &[u8],
        debuggee: &Debuggee,
    ) {
        let first = Datum::new(&bytes[..bytes.len().min(Datum::LONGEST)]);
        self.note_event(start, Cause::Transfer { device, is_read, count: bytes.len(), first, by }, debuggee);
    }
}

impl Probe for Watcher {
    #[inline]
    fn pauses(&mut self, debuggee: &Debuggee) -> bool {
        let (steps, pc) = (debuggee.steps(), debuggee.registers().pc());
        if debuggee.is_at_instruction() && self.checked.replace(steps) != Some(steps) {
            for index in 0..self.rules.len() {
                if matches!(&self.rules[index].trigger, Trigger::Code(addresses) if addresses.contains(&pc)) {
                    self.meet(index, debuggee.moment(), Cause::Reached, debuggee);
                }
            }
            self.has_arrived = self.until.as_ref().is_some_and(|Until { level, statement }| {
                !debuggee.calls().is_inside(*level) && !statement.iter().any(|bytes| bytes.contains(&pc))
            });
        }
        self.has_arrived || !self.hits.is_empty() && !self.is_searching
    }

    #[inline]
    fn executed(&mut self, start: Moment, step: &Step, debuggee: &Debuggee) {
        if self.trace.as_mut().is_some_and(|trace| trace.note_step(start, step, debuggee)) {
            self.touched = debuggee.steps();
        }
        let (by, opcode) = (Actor::Instruction(step.before.pc()), step.instruction.opcode());
        if let Some(device) = step.device {
            let byte = debuggee.registers().word(Register::A).unwrap_or_default().low_byte();
            self.note_transfer(start, (device, opcode == Opcode::RD, by), &[byte], debuggee);
        }
        if self.seen.iter().all(Vec::is_empty) {
            return;
        }
        if let Some(pointer) = step.pointer {
            self.note_access(start, &(pointer..pointer.after(Word::BYTES)), (false, by), debuggee);
        }
        if let Some(bytes) = &step.operand {
            self.note_access(start, bytes, (matches!(opcode.access(), Access::Write(_)), by), debuggee);
        }
        let has_jumped = debuggee.registers().pc() != step.before.pc().after(step.instruction.length());
        let is_written = |register| step.instruction.may_write(register) && (register != Register::PC || has_jumped);
        self.note_registers(start, is_written, by, debuggee);
    }

    fn affected(&mut self, start: Moment, effect: &Effect, debuggee: &Debuggee) {
        match *effect {
            Effect::Interrupt { class, code, from } => {
                self.note_event(start, Cause::Interrupt { class, code, from }, debuggee);
                let is_written = |register| matches!(register, Register::PC | Register::SW);
                self.note_registers(start, is_written, Actor::Interrupt(class), debuggee);
            }
            Effect::Moved { channel, device, is_read, ref bytes } => {
                let moved = debuggee.memory().get(bytes.start.index()..bytes.end.index()).unwrap_or_default();
                self.note_transfer(start, (device, is_read, Actor::Channel(channel)), moved, debuggee);
                self.note_access(start, bytes, (is_read, Actor::Channel(channel)), debuggee);
            }
            Effect::ChannelEnded { channel, status } => {
                self.note_event(start, Cause::ChannelEnd(channel, status), debuggee)
            }
            Effect::Stored { ref bytes, author } => self.note_access(start, bytes, (true, author.into()), debuggee),
            Effect::Set(set) => self.note_registers(start, |register| register == set, Actor::User, debuggee),
        }
    }

    fn may_skip(&self, length: usize, debuggee: &Debuggee) -> bool {
        debuggee.steps() - self.touched > length as u64
    }
}

fn contents(target: &Target, debuggee: &Debuggee) -> Vec<u8> {
    match target {
        Target::Register(register) => Datum::of(*register, debuggee.registers()).bytes().to_vec(),
        Target::Memory(Variable { bytes, .. }) => debuggee.memory()[bytes.start.index()..bytes.end.index()].to_vec(),
    }
}

/// Brings `seen` up to date in `touched`. Gives the first element that has changed, or else the first that was touched.
fn update(
    variable: &Variable,
    touched: &Range<Address>,
    seen: &mut [u8],
    debuggee: &Debuggee,
) -> (Address, Datum, Datum) {
    let (start, width) = (variable.bytes.start, variable.element.bytes());
    let now = &debuggee.memory()[start.index()..][..length(&variable.bytes)];
    let part =
        touched.start.index().saturating_sub(start.index())..(touched.end.index() - start.index()).min(now.len());
    let first = part.clone().find(|&index| now[index] != seen[index]).unwrap_or(part.start);
    // A word that is stored into an array of bytes is shown as a word.
    let element = match part.len() == Word::BYTES && width == 1 {
        true => part.clone(),
        false => first / width * width..(first / width * width + width).min(now.len()),
    };
    let change = (start.after(element.start), Datum::new(&seen[element.clone()]), Datum::new(&now[element]));
    seen[part.clone()].copy_from_slice(&now[part]);
    change
}
