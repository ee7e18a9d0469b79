//! The run loop. It counts down to the next event, and polls nothing in between.

mod debuggee;
mod ending;
mod events;
mod explain;
mod handlers;
mod host_time;
mod laps;
mod logged;
mod mapped;
mod observer;
mod results;
mod stop;
mod unseen;
mod waiting;
mod work_areas;

use std::convert::Infallible;
use std::time::Instant;

use sicemu_isa::Diagnostic;

pub use debuggee::{Debuggee, Goal, Pause, Probe, Refusal, Snapshot, Step};
pub use host_time::Stopper;
pub use logged::Moment;
pub use mapped::{MappedDevice, MappedMemory, NextTick};
pub use observer::{Executed, Observer, Repetition};
pub use results::CpuTime;
pub use stop::{Limit, Stop};

use crate::cpu::{Cpu, Progress, Trap};
use crate::devices::DeviceFailure;
use crate::engines::FastEngines;
use crate::{Config, Cycles, InterruptClass, Limits, Program};
use events::{Chore, Chores, Hardware, next_in_hardware};
use host_time::HostTime;
use laps::{DeviceWait, LapWatch};
use logged::Logged;
use unseen::Unseen;
use waiting::Awaited;

/// Every run stops here, well before the clock could saturate.
const LAST_CYCLE: Cycles = Cycles(i64::MAX as u64);
/// Milliseconds of host time. It is counted in cycles so that drivers see the same calls in every run.
const FLUSH_INTERVAL: Cycles = Cycles(1 << 26);

/// What the machine is doing, which changes what there is to say when it stops.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Opening,
    Running,
    /// The host sleeps, at most until then.
    WaitingForInput(Option<Instant>),
}

/// What the CPU is doing.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Activity {
    Computing,
    /// It has jumped to itself or set IDLE, and only an interrupt starts it again.
    Idle,
    /// The program is over, apart from its channels.
    Returned,
}

/// A SIC/XE machine with a program in it.
pub struct Machine {
    cpu: Cpu,
    program: Program,
    fast: Option<FastEngines>,
    mapped: Vec<Box<dyn MappedDevice>>,
    chores: Chores,
    /// No chore, since the program cannot tell when it happens: an engine may run past it.
    next_host_check: Cycles,
    limits: Limits,
    host: HostTime,
    laps: LapWatch,
    device_wait: DeviceWait,
    unseen: Unseen,
    activity: Activity,
    idle_time: Cycles,
    slept_for_timer: Cycles,
    /// How many instructions had run at the last program interrupt.
    last_fault_after: Option<u64>,
    logged: Logged,
    phase: Phase,
    stop: Option<Stop>,
}

impl Machine {
    /// Loads `program`. No device is opened yet.
    pub fn new(program: Program, config: Config) -> Result<Machine, Diagnostic> {
        let mut cpu = Cpu::new(&config, program.entry());
        let size = config.model.memory_size();
        let loaded = program.image().runs();
        let is_loaded = loaded.iter().all(|(start, bytes)| cpu.memory.write(*start, bytes).is_ok());
        if !is_loaded || program.extent().end.index() > size {
            let message = format!("the program does not fit in the {} KiB of plain SIC", size >> 10);
            return Err(Diagnostic::error(message).at(program.place()).help("load it lower, or run it without --sic"));
        }
        let mut machine = Machine {
            fast: FastEngines::new(config.engine, &cpu, &loaded),
            host: HostTime::new(config.speed, cpu.bus.doorbell()),
            mapped: Vec::new(),
            chores: Chores::default(),
            next_host_check: Cycles(0),
            limits: config.limits,
            laps: LapWatch::default(),
            device_wait: DeviceWait::default(),
            unseen: Unseen::default(),
            activity: Activity::Computing,
            idle_time: Cycles(0),
            slept_for_timer: Cycles(0),
            last_fault_after: None,
            logged: Logged::default(),
            phase: Phase::Opening,
            stop: None,
            program,
            cpu,
        };
        machine.prepare_recording(&config).map(|()| machine)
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
    pub fn run(&mut self, mut observer: Option<&mut dyn Observer>) -> Stop {
        if let Some(stop) = &self.stop {
            return stop.clone();
        }
        self.cpu.bus.journal().is_kept = observer.is_some();
        self.fast.take_if(|_| observer.is_some());
        let Err(stop) = self.start().and_then(|()| self.run_loop(&mut observer));
        let stop = self.wind_up(stop, observer);
        self.tell_doubts(&stop);
        if self.phase != Phase::Opening {
            self.cpu.bus.warn_of_unused();
        }
        self.stop.insert(stop).clone()
    }

    fn start(&mut self) -> Result<(), Stop> {
        self.host.start(self.limits.timeout, self.cpu.bus.doorbell());
        self.start_recording()?;
        self.cpu.bus.open().map_err(DeviceFailure::into_stop)?;
        self.phase = Phase::Running;
        self.chores.schedule(self.cycle_limit(), Chore::CycleLimit);
        for chore in [Chore::InstructionLimit, Chore::Flush] {
            self.chores.schedule(Cycles(0), chore);
        }
        self.check_output_limit()
    }

    fn run_loop(&mut self, observer: &mut Option<&mut dyn Observer>) -> Result<Infallible, Stop> {
        loop {
            if self.attend(observer)? {
            } else if self.activity == Activity::Computing {
                let outcome = self.compute(observer);
                self.attend_to(outcome, observer)?;
            } else {
                self.idle(LAST_CYCLE, observer)?;
            }
        }
    }

    /// Does one thing that must come before the next instruction. False if there is none.
    #[inline(always)]
    fn attend(&mut self, observer: &mut Option<&mut dyn Observer>) -> Result<bool, Stop> {
        if let Phase::WaitingForInput(until) = self.phase {
            self.sleep(until)?;
        } else if self.cpu.bus.log().is_some() && self.follow_log()? {
        } else if let Some((due, event)) = next_in_hardware(&self.cpu).filter(|&(due, _)| due <= self.cpu.cycles) {
            self.run_hardware(event, due)?;
            self.report(due, observer).map_err(Stop::DeviceError)?;
        } else if let Some(chore) = self.chores.take_due(self.cpu.cycles) {
            self.do_chore(chore)?;
        } else if self.cpu.cycles >= self.next_host_check {
            self.check_host()?;
        } else if self.activity != Activity::Returned
            && let Some((class, code)) = self.cpu.accept_interrupt()
        {
            self.interrupt(class, code)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// No instruction may start at or after this cycle.
    fn deadline(&self) -> Cycles {
        let pause = self.host.pace_interval().map_or(LAST_CYCLE, |_| self.next_host_check).min(self.horizon());
        let chore = self.chores.next_time().map_or(pause, |time| time.min(pause));
        next_in_hardware(&self.cpu).map_or(chore, |(due, _)| due.min(chore))
    }

    /// Runs instructions up to the next event, or to one that is out of the ordinary.
    fn compute(&mut self, observer: &mut Option<&mut dyn Observer>) -> Result<Progress, Trap> {
        let deadline = self.deadline();
        let pause = deadline.min(self.next_host_check);
        // An event in the log may be waiting for an instruction that does not go ahead, so one is always tried.
        loop {
            if self.unseen.is_watching(&self.cpu) {
                self.unseen.look(&self.cpu);
            } else if let Some(fast) = &mut self.fast
                && !self.laps.is_watching(&self.cpu)
            {
                let start = self.cpu.cycles;
                fast.run(&mut self.cpu, pause, deadline);
                if self.cpu.cycles >= pause && self.cpu.cycles > start {
                    return Ok(Progress::Ran);
                }
            }
            self.report(self.cpu.cycles, observer)?;
            let pc = self.cpu.registers.pc;
            let progress = match observer {
                Some(observer) => observer::step(&mut self.cpu, *observer),
                None => self.cpu.step(),
            }?;
            match (progress, &mut *observer) {
                // The instruction may have brought an event of the log into view.
                _ if self.horizon() < deadline => return Ok(progress),
                (Progress::FoundDeviceBusy(device), Some(observer)) => {
                    self.device_wait.skip((device, pc), deadline, &mut self.cpu, |laps| observer.repeated(laps));
                }
                (Progress::Ran | Progress::FoundDeviceBusy(_), _) => {}
                _ => return Ok(progress),
            }
            if self.cpu.cycles >= pause {
                return Ok(Progress::Ran);
            }
        }
    }

    #[inline]
    fn report(&mut self, now: Cycles, observer: &mut Option<&mut dyn Observer>) -> Result<(), Diagnostic> {
        observer.as_mut().map_or(Ok(()), |observer| observer::report(&mut self.cpu, now, *observer))
    }

    fn attend_to(
        &mut self,
        outcome: Result<Progress, Trap>,
        observer: &mut Option<&mut dyn Observer>,
    ) -> Result<(), Stop> {
        self.unseen.collect(&mut self.cpu);
        match outcome {
            Ok(Progress::Ran | Progress::FoundDeviceBusy(_)) => Ok(()),
            Ok(Progress::JumpedToItself) => self.start_waiting(Activity::Idle),
            Ok(Progress::Returned) => self.start_waiting(Activity::Returned),
            Ok(Progress::FoundNoInput) => self.note_poll(Awaited::Input, observer),
            Ok(Progress::FoundChannelBusy) => self.note_poll(Awaited::Channel, observer),
            Ok(Progress::FoundChannelIdle(channel)) => {
                self.unseen.note_tio(channel, &self.cpu);
                Ok(())
            }
            Ok(Progress::Started(channel)) => {
                self.laps.forget();
                self.unseen.restart(channel);
                self.check_channel_area(channel);
                Ok(())
            }
            Ok(Progress::Called(number)) => self.interrupt(InterruptClass::SupervisorCall, number),
            Ok(Progress::ReachedOutputLimit) => self.check_output_limit(),
            Ok(Progress::ChangedControl) => self.check_output_limit().and_then(|()| self.follow_status_word()),
            Err(trap) => {
                self.note_attempt();
                self.handle_trap(trap)
            }
        }
    }

    fn handle_trap(&mut self, trap: Trap) -> Result<(), Stop> {
        match trap {
            Trap::Wait => self.wait_for_input(None),
            Trap::NoInput(_) if self.sleep_if_only_input_can_come(false)? => Ok(()),
            Trap::Held(_) | Trap::NoInput(_) if self.is_stuck_in_log() => Err(self.mismatch()),
            Trap::Held(device) | Trap::NoInput(device) => {
                self.pass_time(LAST_CYCLE).map(|cycles| self.cpu.bus.count_stall(device, cycles))
            }
            Trap::Fault(cause) => self.fault(cause),
            Trap::Device(error) => Err(Stop::DeviceError(*error)),
        }
    }

    fn run_hardware(&mut self, event: Hardware, due: Cycles) -> Result<(), Stop> {
        self.logged.count_turn();
        let Cpu { channels, memory, bus, timer, .. } = &mut self.cpu;
        match event {
            Hardware::Timer => timer.run_out(),
            Hardware::Channel(number) => {
                channels.advance(number, due, memory, bus).or_else(|trap| self.handle_trap(trap))?
            }
        }
        self.note_change_by_hardware();
        self.unseen.collect(&mut self.cpu);
        self.check_output_limit()?;
        self.halt_if_finished()?;
        // After a long stall there may be any number of these before the next chore.
        self.host.check()
    }

    fn note_change_by_hardware(&mut self) {
        self.fast.iter_mut().for_each(|fast| fast.catch_up(&mut self.cpu.memory));
        self.laps.forget();
    }

    fn do_chore(&mut self, chore: Chore) -> Result<(), Stop> {
        let now = self.cpu.cycles;
        let again_in = match chore {
            Chore::CycleLimit => return Err(Stop::Limit(Limit::Cycles(self.cycle_limit()))),
            Chore::InstructionLimit => {
                let Some(limit) = self.limits.instructions else { return Ok(()) };
                match limit.saturating_sub(self.cpu.instructions) {
                    0 if self.is_over() => return Ok(()),
                    0 => return Err(Stop::Limit(Limit::Instructions(limit))),
                    // The soonest that the rest could have run.
                    left => self.cpu.timing.cheapest() * left,
                }
            }
            Chore::Tick(index) => return self.tick(index),
            Chore::Flush => {
                self.flush(false)?;
                self.host.pace_interval().map_or(FLUSH_INTERVAL, |interval| interval.min(FLUSH_INTERVAL))
            }
        };
        self.chores.schedule(now + again_in, chore);
        Ok(())
    }

    /// Ctrl-C, the timeout, the chosen speed and live sources get their turn.
    fn check_host(&mut self) -> Result<(), Stop> {
        let now = self.cpu.cycles;
        if !self.host.keep_pace(now, self.cpu.bus.doorbell())? {
            return Ok(());
        }
        self.host.check()?;
        self.refresh_mapped(false)?;
        self.look_for_input();
        self.next_host_check = now + self.host.check_interval();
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
}
