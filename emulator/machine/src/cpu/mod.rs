//! The processor's state, which every engine works on.

pub(crate) mod alu;
mod calls;
mod fault;
mod foresight;
mod interrupts;
pub(crate) mod memory;
pub(crate) mod protection;
mod registers;
mod shape;
pub(crate) mod status;
mod step;
mod wait_loop;

use sicemu_isa::{Address, Diagnostic, Dialect, Model};

pub use calls::{CallStack, Frame, Level, Linkage, MAX_SKIP, MAX_UNWINDING};
pub use fault::Fault;
pub(crate) use fault::{Cause, Trap};
pub use interrupts::InterruptClass;
pub use registers::Registers;
pub(crate) use registers::{GENERAL_REGISTERS, register_moved};
pub(crate) use shape::has_same_shape;
pub(crate) use step::{Progress, RETURN_ADDRESS};
pub(crate) use wait_loop::{Located, wait_loop_length};

use crate::channels::Channels;
use crate::devices::Bus;
use crate::effect::Author;
use crate::{Config, Cycles, Timing};
pub(crate) use interrupts::Timer;
use memory::Memory;
use protection::Keys;

/// A jump that was taken, an LPS or an interrupt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Jump {
    pub(crate) from: Address,
    pub(crate) to: Address,
}

pub(crate) struct Cpu {
    pub(crate) registers: Registers,
    pub(crate) memory: Memory,
    pub(crate) keys: Keys,
    pub(crate) bus: Bus,
    pub(crate) channels: Channels,
    pub(crate) timer: Timer,
    pub(crate) cycles: Cycles,
    pub(crate) instructions: u64,
    /// How many of each class have been taken.
    pub(crate) interrupts: [u64; InterruptClass::ALL.len()],
    /// The time of the TIOs that found a channel busy, each with a JEQ.
    pub(crate) channel_polling: Cycles,
    /// Execution has gone in a straight line since this, which shows where a lost program went astray.
    pub(crate) last_jump: Option<Jump>,
    pub(crate) last_interrupt: Option<(InterruptClass, Jump)>,
    /// Only the debugger has it kept.
    pub(crate) calls: Option<Box<CallStack>>,
    pub(crate) dialect: Dialect,
    pub(crate) model: Model,
    pub(crate) strict: bool,
    pub(crate) timing: Timing,
    has_warned_of_floats: bool,
}

impl Cpu {
    pub(crate) fn new(config: &Config, entry: Address) -> Cpu {
        Cpu {
            registers: Registers::at_start(entry, config.dialect),
            memory: Memory::new(config.model.memory_size()),
            keys: Keys::new(config.model.memory_size()),
            bus: Bus::new(config),
            channels: Channels::new(config.timing.channel_command),
            timer: Timer::default(),
            cycles: Cycles(0),
            instructions: 0,
            interrupts: Default::default(),
            channel_polling: Cycles(0),
            last_jump: None,
            last_interrupt: None,
            calls: None,
            dialect: config.dialect,
            model: config.model,
            strict: config.strict,
            timing: config.timing.clone(),
            has_warned_of_floats: false,
        }
    }

    pub(crate) fn store_from_outside(&mut self, address: Address, bytes: &[u8], author: Author) {
        self.memory.write_bulk(address, bytes);
        self.bus.journal().note_store(address, bytes.len(), author);
    }

    fn warn_of_unnormalised_float(&mut self) {
        if !std::mem::replace(&mut self.has_warned_of_floats, true) {
            let message =
                format!("the instruction at {} does arithmetic on a float that is not normalised", self.registers.pc);
            let help = "if the program was assembled by SicTools, which stores IEEE floats, add --dialect sictools";
            self.bus.notify(&Diagnostic::warning(message).help(help));
        }
    }
}
