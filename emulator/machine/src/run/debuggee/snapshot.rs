//! A copy of all that a run can change. Pages and buffers that are as in an earlier snapshot are shared with it.

use std::sync::Arc;

use sicemu_isa::Address;

use super::Debuggee;
use crate::channels::Channels;
use crate::cpu::protection::Keys;
use crate::cpu::{CallStack, Cpu, Jump, Timer};
use crate::devices::BusSnapshot;
use crate::run::events::Chore;
use crate::run::laps::DeviceWait;
use crate::run::logged::Counts;
use crate::run::unseen::Unseen;
use crate::run::{Activity, Moment, Phase, Stop};
use crate::{Cycles, InterruptClass, Registers};

const PAGE_BYTES: usize = 4096;

/// A state to go back to.
pub struct Snapshot {
    moment: Moment,
    /// The pages of memory, and then the buffers of the cache.
    pieces: Vec<Arc<[u8]>>,
    bus: BusSnapshot,
    registers: Registers,
    keys: Keys,
    channels: Channels,
    timer: Timer,
    instructions: u64,
    interrupts: [u64; InterruptClass::ALL.len()],
    channel_polling: Cycles,
    last_jump: Option<Jump>,
    last_interrupt: Option<(InterruptClass, Jump)>,
    calls: CallStack,
    unseen: Unseen,
    activity: Activity,
    idle_time: Cycles,
    last_fault_after: Option<u64>,
    counts: Counts,
    stop: Option<Stop>,
}

impl Snapshot {
    /// When it was taken.
    pub fn moment(&self) -> Moment {
        self.moment
    }

    /// The bytes of memory and of the cache that it holds, shared or not.
    pub fn size(&self) -> usize {
        self.pieces.iter().map(|piece| piece.len()).sum()
    }

    /// The host's memory that dropping it would free.
    pub fn weight(&self) -> usize {
        let own = self.pieces.iter().filter(|piece| Arc::strong_count(piece) == 1).map(|piece| piece.len());
        let tables = size_of_val(&*self.pieces) + self.keys.all().len() + self.bus.weight + self.calls.weight();
        size_of::<Snapshot>() + tables + own.sum::<usize>()
    }
}

impl Debuggee {
    /// Shares what it can with `earlier`.
    pub fn snapshot(&mut self, earlier: Option<&Snapshot>) -> Snapshot {
        let (moment, calls) = (self.moment(), self.calls().clone());
        let machine = &mut self.machine;
        let cpu = &mut machine.cpu;
        let all = cpu.memory.bytes().chunks(PAGE_BYTES).chain(cpu.bus.cache_bytes().map(|bytes| &**bytes));
        let share = |(index, bytes): (usize, &[u8])| {
            let same = earlier.and_then(|earlier| earlier.pieces.get(index)).filter(|piece| ***piece == *bytes);
            same.cloned().unwrap_or_else(|| bytes.into())
        };
        Snapshot {
            moment,
            pieces: all.enumerate().map(share).collect(),
            bus: cpu.bus.snapshot(),
            registers: cpu.registers,
            keys: cpu.keys.clone(),
            channels: cpu.channels.clone(),
            timer: cpu.timer.clone(),
            instructions: cpu.instructions,
            interrupts: cpu.interrupts,
            channel_polling: cpu.channel_polling,
            last_jump: cpu.last_jump,
            last_interrupt: cpu.last_interrupt,
            calls,
            unseen: machine.unseen.clone(),
            activity: machine.activity,
            idle_time: machine.idle_time,
            last_fault_after: machine.last_fault_after,
            counts: machine.logged.counts,
            stop: machine.stop.clone(),
        }
    }

    /// Goes to a snapshot of this run whose part of the log has not been forgotten or given up.
    pub fn restore(&mut self, snapshot: &Snapshot) {
        let frontier = self.frontier().unwrap_or(self.moment());
        let machine = &mut self.machine;
        restore_cpu(&mut machine.cpu, snapshot);
        (machine.unseen, machine.stop) = (snapshot.unseen.clone(), snapshot.stop.clone());
        (machine.activity, machine.idle_time) = (snapshot.activity, snapshot.idle_time);
        (machine.last_fault_after, machine.logged.counts) = (snapshot.last_fault_after, snapshot.counts);
        machine.device_wait = DeviceWait::default();
        machine.note_change_by_hardware();
        if machine.is_waiting_for_input() {
            machine.phase = Phase::Running;
        }
        let now = machine.cpu.cycles;
        machine.next_host_check = now + machine.host.check_interval();
        machine.chores.reschedule(machine.cycle_limit(), Chore::CycleLimit);
        [Chore::InstructionLimit, Chore::Flush].into_iter().for_each(|chore| machine.chores.reschedule(now, chore));
        machine.cpu.bus.keep_log().seek(snapshot.moment.offset);
        machine.cpu.bus.set_repeating(true);
        machine.logged.frontier = Some(frontier);
        machine.check_frontier();
    }

    /// The host's memory that the log takes, in all and before `moment`.
    pub fn log_size(&self, moment: Moment) -> (usize, usize) {
        self.cpu.bus.log().map_or((0, 0), |log| (log.size(), log.size_before(moment.offset)))
    }

    /// No snapshot from before `moment` can be restored after this.
    pub fn forget_before(&mut self, moment: Moment) {
        self.machine.cpu.bus.keep_log().forget_before(moment.offset);
    }
}

fn restore_cpu(cpu: &mut Cpu, snapshot: &Snapshot) {
    let (pages, buffers) = snapshot.pieces.split_at(cpu.memory.bytes().len() / PAGE_BYTES);
    for (index, page) in pages.iter().enumerate() {
        let start = Address::default().after(index * PAGE_BYTES);
        if !cpu.memory.tail(start).starts_with(page) {
            cpu.memory.write_bulk(start, page);
        }
    }
    cpu.bus.restore(&snapshot.bus);
    cpu.bus.cache_bytes().zip(buffers).for_each(|(place, bytes)| *place = bytes.to_vec());
    (cpu.registers, cpu.cycles, cpu.instructions) =
        (snapshot.registers, snapshot.moment.cycles(), snapshot.instructions);
    (cpu.keys, cpu.channels, cpu.timer) = (snapshot.keys.clone(), snapshot.channels.clone(), snapshot.timer.clone());
    (cpu.interrupts, cpu.channel_polling) = (snapshot.interrupts, snapshot.channel_polling);
    (cpu.last_jump, cpu.last_interrupt) = (snapshot.last_jump, snapshot.last_interrupt);
    let floor = cpu.calls.as_ref().and_then(|calls| calls.floor);
    cpu.calls.insert(Box::new(snapshot.calls.clone())).floor = floor;
}
