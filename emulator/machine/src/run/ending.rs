//! The end of a run: every byte reaches its device, and what was doubtful is told.

use sicemu_isa::Diagnostic;

use super::{Machine, Observer, Phase, Stop, observer};
use crate::Cycles;
use crate::cpu::Cpu;
use crate::log::Log;

impl Machine {
    /// A failure here turns a halt into a device error.
    pub(super) fn wind_up(&mut self, mut stop: Stop, observer: Option<&mut dyn Observer>) -> Stop {
        let mismatch = self.log_end(&mut stop);
        let Cpu { channels, memory, bus, cycles: now, .. } = &mut self.cpu;
        let mut failures = channels.abandon(*now, memory, bus);
        failures.extend(bus.close(*now));
        let reported = observer.map(|observer| observer::report(&mut self.cpu, Cycles(u64::MAX), observer));
        let unrecorded = self.cpu.bus.log_mut().and_then(Log::finish).or(mismatch);
        let ignored = self.unseen.breakdown().filter(|_| stop == Stop::Halt);
        for failure in failures
            .into_iter()
            .map(|failure| *failure.message)
            .chain(reported.and_then(Result::err))
            .chain(unrecorded)
            .chain(ignored)
        {
            match stop {
                Stop::Halt => stop = Stop::DeviceError(failure),
                Stop::DeviceError(ref first) if *first == failure => {}
                _ => self.cpu.bus.notify(&failure),
            }
        }
        if let (Stop::DeviceError(error), Err(reason)) = (&stop, self.host.check())
            && self.cpu.bus.doorbell().has_cut_short.get()
        {
            self.cpu.bus.notify(&error.clone().into_warning());
            stop = reason;
        }
        if self.phase != Phase::Opening
            && let (Err(failure), Stop::Halt) = (self.refresh_mapped(true), &stop)
        {
            stop = failure;
        }
        self.mapped.clear();
        if stop == Stop::Halt
            && let Err(early) = self.host.keep_pace(self.cpu.cycles, self.cpu.bus.doorbell())
        {
            stop = early;
        }
        stop
    }

    pub(super) fn tell_doubts(&mut self, stop: &Stop) {
        self.doubts(stop).iter().for_each(|warning| self.cpu.bus.notify(warning));
    }

    pub(super) fn doubts(&self, stop: &Stop) -> Vec<Diagnostic> {
        let about_halt = (*stop == Stop::Halt).then(|| self.doubt_about_halt()).flatten();
        about_halt.into_iter().chain(self.unseen.warnings(&self.program)).collect()
    }
}
