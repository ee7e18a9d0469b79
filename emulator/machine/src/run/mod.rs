//! The run loop. It counts down to the next event, and polls nothing in between.

mod events;
mod explain;
mod host_time;
mod idle;
mod observer;
mod stop;

use std::convert::Infallible;

use sicemu_isa::Diagnostic;

pub use host_time::Stopper;
pub use observer::{Executed, Observer};
pub use stop::{Limit, Stop};

use crate::blocks::Blocks;
use crate::cpu::{Cpu, Progress, Trap};
use crate::{Config, Cycles, DeviceCode, DeviceStats, Engine, Fault, Limits, Program, Registers};
use events::{Event, EventQueue};
use host_time::HostTime;
use idle::IdleWatch;

/// Every run stops here, well before the clock could saturate.
const LAST_CYCLE: Cycles = Cycles(i64::MAX as u64);
/// A few milliseconds of host time. It is counted in cycles so that drivers see the same calls in every run.
const FLUSH_INTERVAL: Cycles = Cycles(1 << 24);

/// What the machine is doing, which changes what there is to say when it stops.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Opening,
    Running,
    WaitingForInput,
}

/// A SIC/XE machine with a program in it.
pub struct Machine {
    cpu: Cpu,
    program: Program,
    blocks: Option<Blocks>,
    events: EventQueue,
    limits: Limits,
    host: HostTime,
    idle: IdleWatch,
    phase: Phase,
    stop: Option<Stop>,
}

impl Machine {
    /// Loads `program`. No device is opened yet.
    pub fn new(program: Program, config: Config) -> Result<Machine, Diagnostic> {
        let mut cpu = Cpu::new(&config, program.entry());
        let size = config.model.memory_size();
        let is_loaded = program.image().runs().iter().all(|(start, bytes)| cpu.memory.write(*start, bytes).is_ok());
        if !is_loaded || program.extent().end.index() > size {
            let message = format!("the program does not fit in the {} KiB of plain SIC", size >> 10);
            return Err(Diagnostic::error(message).at(program.place()).help("load it lower, or run it without --sic"));
        }
        Ok(Machine {
            blocks: (config.engine == Engine::Blocks).then(|| Blocks::new(&cpu)),
            host: HostTime::new(config.speed, cpu.bus.doorbell()),
            events: EventQueue::default(),
            limits: config.limits,
            idle: IdleWatch::default(),
            phase: Phase::Opening,
            stop: None,
            program,
            cpu,
        })
    }

    /// Has `notify` called with each warning and note, as it arises.
    pub fn on_notice(&mut self, notify: impl FnMut(&Diagnostic) + Send + 'static) {
        self.cpu.bus.set_notify(Box::new(notify));
    }

    /// A handle with which another thread can end the run.
    pub fn stopper(&self) -> Stopper {
        self.host.stopper()
    }

    /// Opens the devices, runs the program to its end, and closes them, however it ends.
    ///
    /// A machine runs once. Another call gives the same answer.
    pub fn run(&mut self, observer: Option<&mut dyn Observer>) -> Stop {
        if let Some(stop) = &self.stop {
            return stop.clone();
        }
        let Err(mut stop) = self.start().and_then(|()| self.run_loop(observer));
        for failure in self.cpu.bus.close(self.cpu.cycles) {
            match stop {
                Stop::Halt => stop = Stop::DeviceError(failure),
                _ => self.cpu.bus.notify(&failure),
            }
        }
        if stop == Stop::Halt
            && let Err(early) = self.host.keep_pace(self.cpu.cycles, self.cpu.bus.doorbell())
        {
            stop = early;
        }
        if stop == Stop::Halt
            && let Some(warning) = self.doubt_about_halt()
        {
            self.cpu.bus.notify(&warning);
        }
        if self.phase != Phase::Opening {
            self.cpu.bus.warn_of_unused();
        }
        self.stop.insert(stop).clone()
    }

    /// The registers.
    pub fn registers(&self) -> &Registers {
        &self.cpu.registers
    }

    /// All of memory.
    pub fn memory(&self) -> &[u8] {
        self.cpu.memory.bytes()
    }

    /// Simulated time so far.
    pub fn cycles(&self) -> Cycles {
        self.cpu.cycles
    }

    /// How many instructions have been carried out.
    pub fn instructions(&self) -> u64 {
        self.cpu.instructions
    }

    /// Every device that is attached or that the program has named, in order of code.
    pub fn devices(&self) -> impl Iterator<Item = (DeviceCode, DeviceStats)> {
        self.cpu.bus.stats()
    }

    fn start(&mut self) -> Result<(), Stop> {
        self.host.start(self.limits.timeout);
        self.cpu.bus.open().map_err(Stop::DeviceError)?;
        self.phase = Phase::Running;
        self.events.schedule(self.cycle_limit(), Event::CycleLimit);
        for event in [Event::InstructionLimit, Event::Flush, Event::HostCheck] {
            self.events.schedule(Cycles(0), event);
        }
        self.check_output_limit()
    }

    fn run_loop(&mut self, mut observer: Option<&mut dyn Observer>) -> Result<Infallible, Stop> {
        loop {
            while let Some(event) = self.events.take_due(self.cpu.cycles) {
                self.handle(event)?;
            }
            let deadline = self.events.next_time().unwrap_or(LAST_CYCLE);
            while self.cpu.cycles < deadline {
                if let Some(blocks) = &mut self.blocks
                    && observer.is_none()
                    && !self.idle.is_watching(&self.cpu)
                {
                    blocks.run(&mut self.cpu, deadline);
                    if self.cpu.cycles >= deadline {
                        break;
                    }
                }
                let outcome = match &mut observer {
                    Some(observer) => observer::step(&mut self.cpu, *observer),
                    None => self.cpu.step(),
                };
                if !matches!(outcome, Ok(Progress::Ran)) {
                    self.attend_to(outcome)?;
                }
            }
        }
    }

    fn attend_to(&mut self, outcome: Result<Progress, Trap>) -> Result<(), Stop> {
        match outcome {
            Ok(Progress::Halted) => Err(Stop::Halt),
            Ok(Progress::ReachedOutputLimit) => self.check_output_limit(),
            Ok(Progress::PolledInVain) if self.idle.is_only_polling(&self.cpu) => self.wait_for_input(),
            Ok(Progress::Ran | Progress::PolledInVain) => Ok(()),
            Err(Trap::Wait) => self.wait_for_input(),
            Err(Trap::Fault(cause)) => Err(Stop::Fault(Fault { cause, pc: self.cpu.registers.pc })),
            Err(Trap::Device(error)) => Err(Stop::DeviceError(*error)),
        }
    }

    fn handle(&mut self, event: Event) -> Result<(), Stop> {
        let now = self.cpu.cycles;
        let again_in = match event {
            Event::CycleLimit => return Err(Stop::Limit(Limit::Cycles(self.cycle_limit()))),
            Event::InstructionLimit => {
                let Some(limit) = self.limits.instructions else { return Ok(()) };
                match limit.saturating_sub(self.cpu.instructions) {
                    0 => return Err(Stop::Limit(Limit::Instructions(limit))),
                    // The soonest that the rest could have run.
                    left => Cycles(left.saturating_mul(self.cpu.timing.cheapest().0)),
                }
            }
            Event::Flush => {
                self.cpu.bus.flush(now).map_err(Stop::DeviceError)?;
                self.host.pace_interval().map_or(FLUSH_INTERVAL, |interval| interval.min(FLUSH_INTERVAL))
            }
            Event::HostCheck => {
                self.host.keep_pace(now, self.cpu.bus.doorbell())?;
                self.host.check()?;
                self.host.check_interval()
            }
        };
        self.events.schedule(now + again_in, event);
        Ok(())
    }

    fn cycle_limit(&self) -> Cycles {
        self.limits.cycles.map_or(LAST_CYCLE, |limit| limit.min(LAST_CYCLE))
    }

    fn check_output_limit(&self) -> Result<(), Stop> {
        match self.limits.output_bytes {
            Some(limit) if self.cpu.bus.is_at_output_limit() => Err(Stop::Limit(Limit::OutputBytes(limit))),
            _ => Ok(()),
        }
    }

    fn wait_for_input(&mut self) -> Result<(), Stop> {
        self.phase = Phase::WaitingForInput;
        self.host.wait_for_input(self.cpu.bus.doorbell())?;
        self.phase = Phase::Running;
        Ok(())
    }
}
