//! The engines that run ahead of `step`, and leave to it whatever is out of the ordinary.

use sicemu_isa::Address;

use crate::blocks::Blocks;
use crate::cpu::Cpu;
use crate::cpu::memory::Memory;
#[cfg(feature = "native")]
use crate::native::Native;
use crate::sieve::Sieve;
use crate::{Cycles, Engine};

/// How much of a run was compiled to host code. This alone differs from engine to engine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct NativeStats {
    /// The guest instructions that ran as host code.
    pub instructions: u64,
    /// How many times a part of the program was compiled.
    pub compilations: u64,
}

pub(crate) struct FastEngines {
    blocks: Blocks,
    #[cfg(feature = "native")]
    native: Option<Native>,
}

impl FastEngines {
    /// `loaded` is each stretch of bytes that the program's files have filled.
    pub(crate) fn new(engine: Engine, cpu: &Cpu, loaded: &[(Address, Vec<u8>)]) -> Option<FastEngines> {
        (engine != Engine::Step).then(|| FastEngines {
            blocks: Blocks::new(cpu),
            #[cfg(feature = "native")]
            native: (engine != Engine::Blocks).then(|| Native::new(engine == Engine::Native, loaded)),
        })
    }

    /// Compiled code keeps no call stack and cannot stop at a breakpoint. It may also spare a driver a call.
    pub(crate) fn give_up_compiling(&mut self) {
        #[cfg(feature = "native")]
        self.native.take();
    }

    pub(crate) fn set_sieve(&mut self, sieve: &Sieve, memory: &mut Memory) {
        self.catch_up(memory);
        self.blocks.set_sieve(sieve, memory);
    }

    pub(crate) fn native_stats(&self) -> NativeStats {
        #[cfg(feature = "native")]
        if let Some(native) = &self.native {
            return native.stats();
        }
        NativeStats::default()
    }

    /// Takes note of stores into watched bytes.
    #[inline]
    pub(crate) fn catch_up(&mut self, memory: &mut Memory) {
        while let Some(byte) = memory.take_disturbed() {
            self.blocks.note_store(byte, memory);
            #[cfg(feature = "native")]
            if let Some(native) = &mut self.native {
                native.note_store(byte, &mut self.blocks, memory);
            }
        }
    }

    /// Runs some instructions, perhaps none, that all end by `deadline`. It returns soon after `pause`.
    #[inline]
    pub(crate) fn run(&mut self, cpu: &mut Cpu, pause: Cycles, deadline: Cycles) {
        self.catch_up(&mut cpu.memory);
        #[cfg(feature = "native")]
        if let Some(native) = &mut self.native {
            return native.run(&mut self.blocks, cpu, pause, deadline);
        }
        self.blocks.run(cpu, deadline);
    }
}
