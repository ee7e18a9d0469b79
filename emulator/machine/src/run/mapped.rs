//! Devices that share memory with the program, such as screens and a keyboard. They cost nothing between their turns.

use std::task::Waker;
use std::time::Duration;

use sicemu_driver_api::{Error, Host};
use sicemu_isa::{Address, Diagnostic};

use super::events::Chore;
use super::{Machine, Stop};
use crate::Cycles;
use crate::cpu::Cpu;
use crate::devices::explain;
use crate::effect::Author;
use crate::log::{Entry, Event, Stamp};

/// A device that looks at memory, or stores into it, between instructions. An error ends the run as a device error.
#[allow(unused_variables, reason = "the defaults ignore parameters that documentation should name")]
pub trait MappedDevice: Send {
    /// A turn in simulated time, the same in every run. The first is before the program starts.
    ///
    /// A turn comes late if the CPU is idle or stalled, but always before the next instruction.
    fn tick(&mut self, memory: &mut MappedMemory) -> Result<NextTick, Error>;

    /// A turn in the host's time, about a hundred times a second or more.
    ///
    /// `is_last` is true if the machine is about to sleep or to stop, so that another may be long in coming.
    fn refresh(&mut self, memory: &mut MappedMemory, is_last: bool) -> Result<(), Error> {
        Ok(())
    }
}

/// When a [`MappedDevice`] wants its next tick.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NextTick {
    /// On this cycle.
    At(Cycles),
    /// On the same cycle, once the waker has been used.
    OnInput,
    /// It wants no more.
    Never,
}

/// Memory, and the services that a driver gets, for one turn of a [`MappedDevice`].
pub struct MappedMemory<'a> {
    cpu: &'a mut Cpu,
    /// `None` while the stores come from the log.
    stamp: Option<Stamp>,
    has_changed: bool,
}

impl MappedMemory<'_> {
    /// All of memory.
    pub fn bytes(&self) -> &[u8] {
        self.cpu.memory.bytes()
    }

    /// Stores a byte, whatever its key. One outside memory is dropped.
    pub fn store(&mut self, address: Address, byte: u8) {
        if let Some(stamp) = self.stamp {
            self.cpu
                .bus
                .log_mut()
                .into_iter()
                .for_each(|log| log.add(&Entry::Event(stamp, Event::Store(address.value())), &[byte]));
            self.cpu.store_from_outside(address, &[byte], Author::MappedDevice);
            self.has_changed = true;
        }
    }
}

impl Host for MappedMemory<'_> {
    fn now(&self) -> Cycles {
        self.cpu.cycles
    }

    fn waker(&self) -> Waker {
        self.cpu.bus.doorbell().waker()
    }

    fn wait(&mut self, at_most: Duration) -> Result<(), Error> {
        self.cpu.bus.doorbell().wait_in_driver(at_most)
    }

    fn log(&mut self, message: &str) {
        self.cpu.bus.notify(&Diagnostic::note(message));
    }
}

impl Machine {
    /// Adds a device before the run. It is dropped when the run ends.
    pub fn map(&mut self, device: impl MappedDevice + 'static) {
        self.chores.schedule(Cycles(0), Chore::Tick(self.mapped.len()));
        self.mapped.push(Box::new(device));
    }

    pub(super) fn tick(&mut self, index: usize) -> Result<(), Stop> {
        if let Some(frontier) = self.logged.frontier {
            // It has had this turn already.
            self.chores.schedule(frontier.cycles().max(self.cpu.cycles + Cycles(1)), Chore::Tick(index));
            return Ok(());
        }
        let cycle = match self.give_turn(index, |device, memory| device.tick(memory))?.0 {
            NextTick::At(cycle) if cycle > self.cpu.cycles => cycle,
            // No other chore comes before one that is overdue.
            NextTick::At(cycle) => self.host.check().map(|()| cycle)?,
            NextTick::OnInput => {
                self.flush(false)?;
                self.wait_for_input(None).map(|()| self.cpu.cycles)?
            }
            NextTick::Never => return Ok(()),
        };
        self.chores.schedule(cycle, Chore::Tick(index));
        Ok(())
    }

    /// Lets them look at memory, and drops their stores.
    pub(super) fn show_mapped(&mut self) -> Result<(), Stop> {
        let mut memory = MappedMemory { cpu: &mut self.cpu, stamp: None, has_changed: false };
        let shown = self.mapped.iter_mut().try_for_each(|device| device.refresh(&mut memory, true));
        shown.map_err(|error| Stop::DeviceError(explain(&error)))
    }

    /// Brings their next ticks to the present, from a future that has been given up.
    pub(super) fn recall_mapped(&mut self) {
        self.chores.bring_ticks_forward(self.cpu.cycles);
    }

    /// Says whether memory has changed.
    pub(super) fn refresh_mapped(&mut self, is_last: bool) -> Result<bool, Stop> {
        (0..self.mapped.len()).try_fold(false, |has_changed, index| {
            Ok(self.give_turn(index, |device, memory| device.refresh(memory, is_last))?.1 || has_changed)
        })
    }

    fn give_turn<T>(
        &mut self,
        index: usize,
        turn: impl FnOnce(&mut dyn MappedDevice, &mut MappedMemory) -> Result<T, Error>,
    ) -> Result<(T, bool), Stop> {
        let mut memory = MappedMemory {
            stamp: (!self.is_repeating()).then(|| self.stamp()),
            cpu: &mut self.cpu,
            has_changed: false,
        };
        let outcome = turn(&mut *self.mapped[index], &mut memory);
        let has_changed = memory.has_changed;
        if has_changed {
            self.note_change_by_hardware();
        }
        outcome.map(|result| (result, has_changed)).map_err(|error| Stop::DeviceError(explain(&error)))
    }
}
