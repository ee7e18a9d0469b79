//! Follows calls and returns.
//!
//! The machine has no stack, so this keeps one of its own. JSUB calls, and a computed jump to the address after a JSUB
//! that is still open returns. An interrupt puts the whole stack aside, until an LPS leads back to where it was.

use std::collections::{BTreeMap, VecDeque};

use foldhash::HashMap;
use sicemu_isa::{Address, Opcode};
use sicemu_machine::debugging::{Linkage, MAX_SKIP, MAX_UNWINDING};
use sicemu_machine::{Executed, Program, Repetition};

use crate::{Subroutine, Time};

/// A program that uses JSUB as a jump never returns, so the oldest calls are forgotten.
const MAX_DEPTH: usize = 1 << 16;
/// Past this many chains of calls, or different subroutines in one, a call counts as if nothing had made it.
const MAX_CHAINS: usize = 1 << 16;
const LONGEST_CHAIN: usize = 256;
const MAX_SUSPENDED: usize = 256;

/// A subroutine as reached through one chain of calls.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct CallId(usize);

struct Call {
    entry: Address,
    caller: Option<CallId>,
    count: u64,
    time: Time,
}

struct Stack {
    current: CallId,
    /// Each open call's return address, and its caller.
    returns: VecDeque<(Address, CallId)>,
}

#[derive(Default)]
pub(crate) struct Calls {
    calls: Vec<Call>,
    ids: HashMap<(Option<CallId>, Address), CallId>,
    stack: Option<Stack>,
    /// By the address at which each goes on.
    suspended: HashMap<Address, Stack>,
    /// Where the last instruction has led, and whether that was an LPS into other code.
    expected: (Address, bool),
    /// The calls made by the last instructions, with the number of each instruction.
    recent: VecDeque<(u64, CallId)>,
    instructions: u64,
}

impl Calls {
    /// Gives the call that the instruction belongs to.
    pub(crate) fn follow(&mut self, executed: &Executed) -> CallId {
        let (pc, to, opcode) = (executed.before.pc(), executed.after.pc(), executed.instruction.opcode());
        let is_switch = opcode == Opcode::LPS
            && (!(1..=MAX_SKIP).contains(&to.distance_from(pc)) || self.suspended.contains_key(&to));
        let (expected, was_loaded) = std::mem::replace(&mut self.expected, (to, is_switch));
        self.instructions += 1;
        if was_loaded || pc != expected || self.stack.is_none() {
            self.switch(expected, was_loaded, pc);
        }
        let Some(current) = self.stack.as_ref().map(|stack| stack.current) else { return CallId(0) };
        let next = pc.after(executed.instruction.length());
        let callee = (opcode == Opcode::JSUB).then(|| self.enter(Some(current), to));
        match (&mut self.stack, callee) {
            (Some(stack), Some(callee)) => {
                if stack.returns.len() == MAX_DEPTH {
                    stack.returns.pop_front();
                }
                stack.returns.push_back((next, current));
                stack.current = callee;
            }
            (Some(stack), None)
                if opcode == Opcode::RSUB || to != next && Linkage::of(executed.instruction) == Some(Linkage::Leap) =>
            {
                stack.unwind_to(to, opcode)
            }
            _ => {}
        }
        current
    }

    /// For when the last instruction has led to `expected`, by LPS if `was_loaded`, and the next is at `pc`.
    fn switch(&mut self, expected: Address, was_loaded: bool, pc: Address) {
        let is_first = self.stack.is_none();
        if was_loaded {
            self.stack = Some(self.suspended.remove(&expected).unwrap_or_else(|| self.start(expected)));
        }
        if is_first || pc != expected {
            if self.suspended.len() == MAX_SUSPENDED {
                self.suspended.clear();
            }
            let new = self.start(pc);
            self.suspended.extend(self.stack.replace(new).map(|old| (expected, old)));
        }
    }

    fn start(&mut self, entry: Address) -> Stack {
        Stack { current: self.enter(None, entry), returns: VecDeque::new() }
    }

    fn enter(&mut self, caller: Option<CallId>, entry: Address) -> CallId {
        let id = self.ids.get(&(caller, entry)).copied().unwrap_or_else(|| self.find_or_add(caller, entry));
        self.calls[id.0].count += 1;
        if self.recent.len() == Repetition::LONGEST_LAP {
            self.recent.pop_front();
        }
        self.recent.push_back((self.instructions, id));
        id
    }

    fn find_or_add(&mut self, caller: Option<CallId>, entry: Address) -> CallId {
        if caller.is_some() && (self.ids.len() >= MAX_CHAINS || self.chain(caller).count() == LONGEST_CHAIN) {
            return self.ids.get(&(None, entry)).copied().unwrap_or_else(|| self.find_or_add(None, entry));
        }
        // A recursive call joins the one that is open, so that no cycle counts twice in a total.
        let open = self.chain(caller).find(|id| self.calls[id.0].entry == entry);
        let id = open.unwrap_or_else(|| {
            self.calls.push(Call { entry, caller, count: 0, time: Time::default() });
            CallId(self.calls.len() - 1)
        });
        self.ids.insert((caller, entry), id);
        id
    }

    fn chain(&self, last: Option<CallId>) -> impl Iterator<Item = CallId> {
        std::iter::successors(last, |id| self.calls[id.0].caller)
    }

    pub(crate) fn charge(&mut self, id: CallId, time: Time) {
        self.calls[id.0].time += time;
    }

    /// Counts the calls that the last so many instructions made, so many more times.
    pub(crate) fn repeat(&mut self, length: usize, times: u64) {
        let in_lap = self.recent.iter().rev().take_while(|(number, _)| number + length as u64 > self.instructions);
        in_lap.for_each(|(_, id)| self.calls[id.0].count += times);
    }

    pub(crate) fn subroutines(&self, program: &Program) -> Vec<Subroutine> {
        let mut sums: BTreeMap<Address, (u64, u64, Time)> = BTreeMap::new();
        for (index, call) in self.calls.iter().enumerate() {
            let (count, _, own) = sums.entry(call.entry).or_default();
            *count += call.count;
            *own += call.time;
            self.chain(Some(CallId(index)))
                .for_each(|id| sums.entry(self.calls[id.0].entry).or_default().1 += call.time.cycles);
        }
        let subroutine = |(entry, (calls, total_cycles, time)): (Address, _)| {
            let name = program.label_at(entry).unwrap_or_else(|| entry.to_string());
            Subroutine { name, address: entry.to_string(), calls, total_cycles, time }
        };
        let mut subroutines: Vec<_> =
            sums.into_iter().filter(|(_, (_, total, _))| *total > 0).map(subroutine).collect();
        subroutines.sort_by_key(|subroutine| std::cmp::Reverse(subroutine.time.cycles));
        subroutines
    }
}

impl Stack {
    /// RSUB returns even if it skips a parameter after the call.
    fn unwind_to(&mut self, to: Address, opcode: Opcode) {
        let depth = self.returns.iter().rev().take(MAX_UNWINDING).position(|&(back, _)| back == to);
        let depth = depth.or((opcode == Opcode::RSUB).then_some(0));
        if let Some(kept) = depth.and_then(|depth| self.returns.len().checked_sub(depth + 1)) {
            self.current = self.returns[kept].1;
            self.returns.truncate(kept);
        }
    }
}
