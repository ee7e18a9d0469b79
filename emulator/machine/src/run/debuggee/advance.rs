//! The run loop as the debugger drives it: towards a goal, under a probe, for a slice of the host's time.

use std::ops::Range;
use std::time::Instant;

use sicemu_isa::{Address, Instruction, Mode, Opcode, Register, Word};

use super::{Debuggee, Probe, Step};
use crate::cpu::{Cpu, Level, Linkage, Progress};
use crate::run::waiting::Awaited;
use crate::run::{LAST_CYCLE, Moment, Observer, Stop, observer};
use crate::sieve::Sieve;
use crate::{Cycles, DeviceCode, Repetition};

/// How far to go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// To the end of the run.
    End,
    /// To the instruction that follows so many steps.
    Step(u64),
    /// To a moment that the run has been at.
    Moment(Moment),
}

/// Why [`Debuggee::advance`] has returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// It is there.
    Goal,
    /// The probe asked for it.
    Probe,
    /// Its time is up.
    Recess,
    /// The run has [ended](Debuggee::ending).
    End,
}

struct Drive<'a, 'b, P> {
    goal: Goal,
    probe: &'a mut P,
    observer: Option<&'b mut dyn Observer>,
}

impl Debuggee {
    /// Says what probes must see from now on: the instructions of `sieve`, stores into `watched`, and returns to `floor`.
    pub fn focus(&mut self, sieve: &Sieve, watched: impl Iterator<Item = Range<Address>>, floor: Option<Level>) {
        let Cpu { memory, calls, .. } = &mut self.machine.cpu;
        calls.iter_mut().for_each(|calls| calls.floor = floor);
        let Some(fast) = &mut self.machine.fast else { return };
        fast.set_sieve(sieve, memory);
        let length = |bytes: &Range<Address>| bytes.end.index() - bytes.start.index();
        self.watched.drain(..).for_each(|bytes| memory.unwatch(bytes.start, length(&bytes)));
        let mut wanted: Vec<_> = watched.filter(|bytes| bytes.end.index() <= memory.bytes().len()).collect();
        wanted.sort_by_key(|bytes| bytes.start);
        for bytes in wanted {
            match self.watched.last_mut().filter(|last| last.end >= bytes.start) {
                Some(last) => last.end = last.end.max(bytes.end),
                None => self.watched.push(bytes),
            }
        }
        self.watched.iter().for_each(|bytes| memory.watch(bytes.start, length(bytes)));
    }

    /// Runs until there is a reason to return, and at most until about `recess`.
    ///
    /// `observer` sees only what the machine does for the first time.
    pub fn advance(
        &mut self,
        goal: Goal,
        recess: Instant,
        probe: &mut impl Probe,
        observer: Option<&mut dyn Observer>,
    ) -> Pause {
        if self.stop.is_some() {
            return Pause::End;
        }
        self.machine.host.set_recess(Some(recess));
        let (mut drive, mut start) = (Drive { goal, probe, observer: None }, self.moment());
        let mut waiting_observer = observer;
        loop {
            self.machine.check_frontier();
            if self.logged.frontier.is_none() && waiting_observer.is_some() {
                drive.observer = waiting_observer.take();
            }
            self.machine.cpu.bus.journal().is_kept = drive.observer.is_some();
            let outcome = self.turn(&mut drive, &mut start);
            self.tell_effects(start, drive.probe);
            match outcome {
                Ok(None) => start = self.moment(),
                Ok(Some(pause)) => return pause,
                Err(Stop::Interrupted) if self.cpu.bus.doorbell().withdraw_stop() => return Pause::Recess,
                Err(stop) => {
                    self.cpu.bus.doorbell().withdraw_stop();
                    let flushed = self.machine.follow_flushes();
                    self.machine.stop = Some(flushed.err().unwrap_or(stop));
                    return Pause::End;
                }
            }
        }
    }

    /// `start` is kept at the moment before whatever has happened last.
    fn turn(&mut self, drive: &mut Drive<impl Probe>, start: &mut Moment) -> Result<Option<Pause>, Stop> {
        if matches!(drive.goal, Goal::Moment(goal) if *start >= goal) {
            return Ok(Some(Pause::Goal));
        }
        if self.machine.attend(&mut drive.observer)? {
            return Ok(self.host.is_in_recess.then_some(Pause::Recess));
        }
        if drive.probe.pauses(self) {
            return Ok(Some(Pause::Probe));
        }
        if self.is_idle() {
            self.machine.idle(
                if let Goal::Moment(goal) = drive.goal { goal.cycles() } else { LAST_CYCLE },
                &mut drive.observer,
            )?;
            return Ok(None);
        }
        if matches!(drive.goal, Goal::Step(goal) if self.steps() >= goal) {
            return Ok(Some(Pause::Goal));
        }
        self.compute(drive, start)
    }

    /// No instruction may start at or after this cycle.
    fn deadline(&self, goal: Goal) -> Cycles {
        self.machine.deadline().min(match goal {
            Goal::End => LAST_CYCLE,
            // The soonest that the rest could have run.
            Goal::Step(goal) => self.cpu.cycles + self.cpu.timing.cheapest() * (goal - self.steps()),
            Goal::Moment(goal) => goal.cycles(),
        })
    }

    /// Runs instructions up to the next event, or to one that is out of the ordinary.
    fn compute(&mut self, drive: &mut Drive<impl Probe>, start: &mut Moment) -> Result<Option<Pause>, Stop> {
        let deadline = self.deadline(drive.goal);
        let pause = deadline.min(self.next_host_check);
        loop {
            if self.run_fast(pause, deadline, drive.observer.is_some()) {
                *start = self.moment();
                if self.cpu.cycles >= pause {
                    return Ok(None);
                }
                if drive.probe.pauses(self) {
                    return Ok(Some(Pause::Probe));
                }
            }
            if !self.step(drive, *start)? || self.cpu.cycles >= pause || self.moment().offset != start.offset {
                return Ok(None);
            }
            *start = self.moment();
            if drive.probe.pauses(self) {
                return Ok(Some(Pause::Probe));
            }
        }
    }

    /// Says whether any instruction has run.
    #[inline]
    fn run_fast(&mut self, pause: Cycles, deadline: Cycles, is_observed: bool) -> bool {
        let machine = &mut self.machine;
        let before = machine.cpu.instructions;
        if machine.unseen.is_watching(&machine.cpu) {
            machine.unseen.look(&machine.cpu);
        } else if let Some(fast) = &mut machine.fast {
            match is_observed || machine.laps.is_watching(&machine.cpu) {
                true => fast.catch_up(&mut machine.cpu.memory),
                false => fast.run(&mut machine.cpu, pause, deadline),
            }
        }
        machine.cpu.instructions != before
    }

    /// Tries one instruction. True if it was an ordinary one.
    fn step(&mut self, drive: &mut Drive<impl Probe>, start: Moment) -> Result<bool, Stop> {
        let machine = &mut self.machine;
        machine.report(machine.cpu.cycles, &mut drive.observer).map_err(Stop::DeviceError)?;
        let (pc, step) = (machine.cpu.registers.pc, foresee(&machine.cpu));
        let outcome = match &mut drive.observer {
            Some(observer) => observer::step(&mut machine.cpu, *observer),
            None => machine.cpu.step(),
        };
        if let Some(step) = step.filter(|_| outcome.is_ok()) {
            follow_calls(&mut machine.cpu, step.instruction, pc);
            drive.probe.executed(start, &step, self);
        }
        let awaited = match outcome {
            Ok(Progress::Ran) => return Ok(true),
            Ok(Progress::FoundDeviceBusy(device)) => {
                let (deadline, may_skip) = (self.deadline(drive.goal), drive.probe.may_skip(LONGEST_DEVICE_WAIT, self));
                let machine = &mut self.machine;
                let is_accepted =
                    |laps: &Repetition| may_skip && drive.observer.as_mut().is_none_or(|o| o.repeated(laps));
                machine.device_wait.skip((device, pc), deadline, &mut machine.cpu, is_accepted);
                return Ok(true);
            }
            Ok(Progress::FoundNoInput) => Awaited::Input,
            Ok(Progress::FoundChannelBusy) => Awaited::Channel,
            _ => return self.machine.attend_to(outcome, &mut drive.observer).map(|()| false),
        };
        if let Some(lap) = self.machine.lap_to_skip(awaited)?.filter(|lap| drive.probe.may_skip(lap.length(), self)) {
            let is_accepted =
                |laps: &Repetition| drive.observer.as_mut().is_none_or(|observer| observer.repeated(laps));
            lap.repeat_until(self.deadline(drive.goal), &mut self.machine.cpu, is_accepted);
        }
        Ok(false)
    }

    #[inline]
    fn tell_effects(&mut self, start: Moment, probe: &mut impl Probe) {
        let Some(effects) = self.machine.cpu.bus.journal().effects.as_mut().filter(|all| !all.is_empty()) else {
            return;
        };
        for effect in std::mem::take(effects) {
            probe.affected(start, &effect, self);
        }
    }
}

/// TD, JLT and J.
const LONGEST_DEVICE_WAIT: usize = 3;

/// What the instruction at PC is about to do.
#[inline]
fn foresee(cpu: &Cpu) -> Option<Step> {
    let instruction = cpu.fetch(cpu.registers.pc).ok()?;
    let (memory_operand, next) = (instruction.memory_operand(), cpu.registers.pc.after(instruction.length()));
    let base = cpu.registers.general[Register::B as usize];
    let operand = cpu.operand_of(instruction).map(|(start, length)| start..start.after(length));
    let device = memory_operand.filter(|_| matches!(instruction.opcode(), Opcode::RD | Opcode::WD)).and_then(|found| {
        let code = operand.as_ref().map(|bytes| cpu.memory.tail(bytes.start).first().copied());
        code.unwrap_or_else(|| cpu.target_address(found, next).ok().map(|value| Word::from(value).low_byte()))
    });
    let pointer = memory_operand.filter(|operand| operand.mode == Mode::Indirect);
    Some(Step {
        instruction,
        before: cpu.registers,
        operand,
        pointer: pointer.map(|operand| operand.field.resolve(next, base)),
        device: device.map(DeviceCode),
    })
}

#[inline]
fn follow_calls(cpu: &mut Cpu, instruction: Instruction, pc: Address) {
    let (Some(calls), to) = (&mut cpu.calls, cpu.registers.pc) else { return };
    let is_taken = cpu.last_jump.is_some_and(|jump| (jump.from, jump.to) == (pc, to));
    match Linkage::of(instruction) {
        Some(linkage) if is_taken => calls.jump(linkage, pc, pc.after(instruction.length()), to),
        None if instruction.opcode() == Opcode::LPS => calls.load(pc, &cpu.registers),
        _ => {}
    }
}
