//! What a machine can be asked, before its run or after it.

use super::Machine;
use crate::engines::FastEngines;
use crate::{
    CacheStats, ChannelNumber, ChannelStats, Cycles, DeviceCode, DeviceStats, InterruptClass, NativeStats, Program,
    Registers,
};

/// Where the CPU's cycles have gone. The four add up to [`Machine::cycles`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CpuTime {
    /// All but the other three: instructions, and taking interrupts.
    pub computing: Cycles,
    /// Each TD or TIO that answered busy, with the JEQ that goes back to it.
    pub polling: Cycles,
    /// RD and WD waiting for a device.
    pub stalled: Cycles,
    /// Waiting for an interrupt, or for the channels to finish.
    pub idle: Cycles,
}

impl Machine {
    /// The program, as it was loaded.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Whether its devices have opened.
    #[doc(hidden)]
    pub fn has_started(&self) -> bool {
        self.phase != super::Phase::Opening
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
        self.cpu.bus.stats(self.cpu.cycles)
    }

    /// For how long after the run a device has gone on working, as a printer does with its last line. No count has it.
    pub fn unfinished_cycles(&self, code: DeviceCode) -> Cycles {
        self.cpu.bus.unfinished_cycles(code, self.cpu.cycles)
    }

    /// Every channel that has been started, in order of number.
    pub fn channels(&self) -> impl Iterator<Item = (ChannelNumber, ChannelStats)> {
        self.cpu.channels.stats()
    }

    /// What the buffer cache has done, if there is a block device.
    pub fn cache(&self) -> Option<CacheStats> {
        self.cpu.bus.cache_stats()
    }

    /// How many interrupts of a class have been taken.
    pub fn interrupts(&self, class: InterruptClass) -> u64 {
        self.cpu.interrupts[class as usize]
    }

    /// How much has run as host code.
    #[doc(hidden)]
    pub fn native_stats(&self) -> NativeStats {
        self.fast.as_ref().map(FastEngines::native_stats).unwrap_or_default()
    }

    /// Where the cycles have gone.
    pub fn cpu_time(&self) -> CpuTime {
        let (mut stalled, mut polling) = (Cycles(0), self.cpu.channel_polling + self.cpu.bus.busy_poll_cycles());
        for (_, stats) in self.devices() {
            stalled += stats.stall_cycles;
            polling += self.cpu.timing.polling_jump() * stats.busy_polls;
        }
        let active = self.cpu.cycles - stalled - self.idle_time;
        CpuTime { computing: active - polling, polling: polling.min(active), stalled, idle: self.idle_time }
    }
}
