//! A machine that the debugger runs a stretch at a time, takes back, and changes.

mod advance;
mod probe;
mod snapshot;

use std::num::NonZeroU64;
use std::ops::Deref;

use sicemu_isa::{Address, Diagnostic, Dialect, Instruction, Register};

pub use advance::{Goal, Pause};
pub use probe::{Probe, Step};
pub use snapshot::Snapshot;

use super::{Activity, Machine, Moment, Observer, Phase, Stop};
use crate::channels::ChannelView;
use crate::cpu::CallStack;
use crate::devices::{CacheView, DeviceView};
use crate::log::Event;
use crate::{Cycles, DeviceCode, InterruptClass};

/// A machine with a log of its input, so that it can do again what it has done without using a device twice.
pub struct Debuggee {
    machine: Machine,
    /// The bytes that have a watcher of the debugger's, as stretches that do not overlap.
    watched: Vec<std::ops::Range<Address>>,
}

/// Why the machine's state cannot be changed.
pub enum Refusal {
    /// The run is over.
    Ended,
    /// A recording is being replayed.
    Replaying,
    /// A recording is being made, and holds the future already.
    Recorded,
    /// The future has changed this device.
    Changed(DeviceCode),
}

impl Deref for Debuggee {
    type Target = Machine;

    fn deref(&self) -> &Machine {
        &self.machine
    }
}

impl Debuggee {
    /// Opens the devices of a machine that has not run. If that fails, the run has [ended](Debuggee::ending).
    pub fn new(mut machine: Machine) -> Debuggee {
        machine.keep_log().keeps_past = true;
        machine.cpu.calls = Some(Box::default());
        machine.cpu.bus.journal().effects = Some(Vec::new());
        machine.limits.timeout = None;
        machine.stop = machine.start().err();
        Debuggee { machine, watched: Vec::new() }
    }

    /// Closes the devices. The machine must be at the [frontier](Debuggee::frontier).
    ///
    /// `has_told_doubts` keeps [`Debuggee::doubts`] from being told again.
    pub fn close(&mut self, has_told_doubts: bool, observer: Option<&mut dyn Observer>) -> Stop {
        let machine = &mut self.machine;
        machine.host.set_speed(None, machine.cpu.cycles);
        machine.cpu.bus.journal().is_kept = observer.is_some();
        let stop = machine.wind_up(machine.stop.clone().unwrap_or(Stop::Interrupted), observer);
        if machine.stop.is_some() && !has_told_doubts {
            machine.tell_doubts(&stop);
        }
        if machine.stop == Some(Stop::Halt) {
            machine.cpu.bus.warn_of_unused();
        }
        machine.stop.insert(stop).clone()
    }

    /// The machine, for its results.
    pub fn into_machine(self) -> Machine {
        self.machine
    }

    /// Where it is.
    pub fn moment(&self) -> Moment {
        self.machine.moment()
    }

    /// [`Moment::steps`].
    #[inline]
    pub fn steps(&self) -> u64 {
        self.machine.steps()
    }

    /// The furthest that it has come, if it has gone back since.
    pub fn frontier(&self) -> Option<Moment> {
        self.logged.frontier
    }

    /// Why it cannot go on from here.
    pub fn ending(&self) -> Option<&Stop> {
        self.stop.as_ref()
    }

    /// Warnings about the way in which it has ended.
    pub fn doubts(&self) -> Vec<Diagnostic> {
        self.ending().map(|stop| self.machine.doubts(stop)).unwrap_or_default()
    }

    /// Whether all of its devices could be opened.
    pub fn has_started(&self) -> bool {
        self.phase != Phase::Opening
    }

    /// Whether the instruction at PC is about to be tried for the first time.
    #[inline]
    pub fn is_at_instruction(&self) -> bool {
        self.activity == Activity::Computing && !self.has_attempted()
    }

    /// Whether the instruction at PC is the one that [`Goal::Step`] would stop at, with no wait or interrupt before it.
    pub fn has_reached_step(&self) -> bool {
        self.has_attempted() || !self.is_idle() && !self.cpu.has_interrupt_to_accept()
    }

    /// Whether the CPU waits for an interrupt, or for the channels to finish.
    pub fn is_idle(&self) -> bool {
        self.activity != Activity::Computing
    }

    /// Whether only the outside world can make it go on.
    pub fn is_waiting_for_input(&self) -> bool {
        self.machine.is_waiting_for_input()
    }

    /// Whose conventions it follows.
    pub fn dialect(&self) -> Dialect {
        self.cpu.dialect
    }

    /// The instruction that is in memory at `address`.
    pub fn instruction_at(&self, address: Address) -> Option<Instruction> {
        self.cpu.fetch(address).ok()
    }

    /// The first byte that the instruction at PC would read or write.
    pub fn next_operand(&self) -> Option<Address> {
        self.cpu.operand_of(self.instruction_at(self.cpu.registers.pc)?).map(|(address, _)| address)
    }

    /// The calls and interrupts that are under way.
    pub fn calls(&self) -> &CallStack {
        self.cpu.calls.as_deref().unwrap_or(CallStack::EMPTY)
    }

    /// The devices, in order of code.
    pub fn device_views(&self) -> impl Iterator<Item = DeviceView<'_>> {
        self.cpu.bus.views(self.cpu.cycles)
    }

    /// The channels that have been started.
    pub fn channel_views(&self) -> Vec<ChannelView> {
        self.cpu.channels.views(&self.cpu.memory)
    }

    /// The buffer cache, if there is a block device.
    pub fn cache_view(&self) -> Option<CacheView<'_>> {
        self.cpu.bus.cache_view()
    }

    /// When the timer runs out, if it is set, and whether its interrupt has yet to be taken.
    pub fn timer(&self) -> (Option<Cycles>, bool) {
        (self.cpu.timer.due, self.cpu.timer.is_pending)
    }

    /// Whether the status word allows a class of interrupt.
    pub fn allows(&self, class: InterruptClass) -> bool {
        self.cpu.registers.sw.allows(class)
    }

    /// Where an interrupt of a class would lead. `None` if its work area has not been set up.
    pub fn handler(&self, class: InterruptClass) -> Option<Address> {
        let [_, _, _, high, middle, low] = self.cpu.memory.read(class.work_area()).ok()?;
        (!self.lacks_handler(class)).then(|| Address::new(u32::from_be_bytes([0, high, middle, low])))
    }

    /// Cycles a second from now on. `None` is flat out.
    pub fn set_speed(&mut self, speed: Option<NonZeroU64>) {
        self.machine.host.set_speed(speed, self.machine.cpu.cycles);
        self.machine.next_host_check = self.cpu.cycles + self.host.check_interval();
    }

    /// Passes buffered output to the devices and draws the screens, so that the user sees them.
    pub fn show_output(&mut self) {
        let machine = &mut self.machine;
        if machine.phase != Phase::Opening {
            let shown = machine.flush(false).and_then(|()| machine.show_mapped());
            machine.stop = machine.stop.take().or(shown.err());
        }
    }

    /// Makes the present the frontier, as a change of state must. Gives the devices that keep output from the future,
    /// each with how many bytes.
    pub fn give_up_future(&mut self) -> Result<Vec<(DeviceCode, usize)>, Refusal> {
        let machine = &mut self.machine;
        let (is_behind, log) = (machine.logged.frontier.is_some(), machine.cpu.bus.keep_log());
        match () {
            _ if log.is_from_file() => return Err(Refusal::Replaying),
            _ if machine.stop.is_some() => return Err(Refusal::Ended),
            _ if log.is_recording() && is_behind => return Err(Refusal::Recorded),
            _ => {}
        }
        let length = machine.logged.frontier.map_or(Cycles(0), |frontier| frontier.cycles() - machine.cpu.cycles);
        let kept = machine.cpu.bus.give_up_future(length).map_err(Refusal::Changed)?;
        machine.logged.frontier = None;
        machine.cpu.bus.set_repeating(false);
        machine.recall_mapped();
        Ok(kept)
    }

    /// The future must have been given up. `bytes` are as memory would hold the register.
    pub fn set_register(&mut self, register: Register, bytes: &[u8]) {
        self.change(Event::SetRegister(register as u8), bytes);
    }

    /// The future must have been given up, and `bytes` must fit in memory.
    pub fn set_memory(&mut self, address: Address, bytes: &[u8]) {
        self.change(Event::SetMemory(address.value()), bytes);
    }

    fn change(&mut self, event: Event, bytes: &[u8]) {
        let machine = &mut self.machine;
        machine.log_event(event.clone(), bytes);
        (machine.stop, machine.phase) = (machine.apply(event, bytes).err(), Phase::Running);
        machine.cpu.bus.journal().effects = Some(Vec::new());
    }
}
