//! The calls and interrupts that are under way. The machine has no stack, so the debugger has this one kept.
//!
//! JSUB calls, and a computed jump to the address after a JSUB that is still open returns. An LPS that leaves a handler
//! for other code puts the interrupted calls aside, until another leads back to them.

use std::collections::VecDeque;

use sicemu_isa::{Access, Address, AddressField, Instruction, Mode, Opcode, Register, Word};

use super::{InterruptClass, Registers};

/// A program that uses JSUB as a jump never returns, so the oldest calls are forgotten.
const MAX_DEPTH: usize = 1 << 14;
/// How many calls one jump can return from.
pub const MAX_UNWINDING: usize = 8;
/// An LPS that leads at most so many bytes past a place goes on with the code there.
pub const MAX_SKIP: i64 = 64;
const MAX_SUSPENDED: usize = 64;

/// What a jump may do to the calls.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Linkage {
    /// JSUB.
    Call,
    /// RSUB returns even if it skips a parameter after the call.
    Return,
    /// A computed jump. Any other jump to a return address is one inside a recursive subroutine.
    Leap,
}

impl Linkage {
    /// `None` for an instruction that does nothing to them.
    pub fn of(instruction: Instruction) -> Option<Linkage> {
        let operand = instruction.memory_operand()?;
        let is_computed =
            operand.mode == Mode::Indirect || operand.indexed || matches!(operand.field, AddressField::BaseRelative(0));
        match instruction.opcode() {
            Opcode::JSUB => Some(Linkage::Call),
            Opcode::RSUB => Some(Linkage::Return),
            opcode => (opcode.access() == Access::Jump && is_computed).then_some(Linkage::Leap),
        }
    }
}

/// A call or an interrupt that has not returned.
#[derive(Clone, Copy)]
pub struct Frame {
    /// The JSUB, or the instruction that was to run next.
    pub site: Address,
    /// Where it led.
    pub entry: Address,
    /// `None` for a call.
    pub interrupt: Option<InterruptClass>,
    /// A call's return address. For an interrupt it is L, which tells two processes at one address apart.
    link: Address,
}

/// A depth in one line of control.
#[derive(Clone, Copy)]
pub struct Level {
    thread: u64,
    depth: usize,
}

impl Level {
    /// The caller's, if there is a caller.
    pub fn outer(self) -> Option<Level> {
        Some(Level { depth: self.depth.checked_sub(1)?, ..self })
    }
}

#[derive(Clone, Default)]
struct Thread {
    id: u64,
    frames: Vec<Frame>,
    forgotten: usize,
}

impl Thread {
    #[inline]
    fn depth(&self) -> usize {
        self.forgotten + self.frames.len()
    }
}

/// The calls and interrupts that are under way.
#[derive(Clone, Default)]
pub struct CallStack {
    current: Thread,
    /// Each with the interrupt that it waits at.
    suspended: VecDeque<(Frame, Thread)>,
    threads: u64,
    /// A return to this level is left to `step`.
    pub(crate) floor: Option<Level>,
}

impl CallStack {
    pub(crate) const EMPTY: &CallStack = &CallStack {
        current: Thread { id: 0, frames: Vec::new(), forgotten: 0 },
        suspended: VecDeque::new(),
        threads: 0,
        floor: None,
    };

    /// The outermost first.
    pub fn frames(&self) -> &[Frame] {
        &self.current.frames
    }

    /// How many more there are, further out.
    pub fn forgotten(&self) -> usize {
        self.current.forgotten
    }

    /// Where the CPU is.
    pub fn level(&self) -> Level {
        Level { thread: self.current.id, depth: self.current.depth() }
    }

    /// Whether the CPU is in something that `level` has called, or that has interrupted it.
    pub fn is_inside(&self, level: Level) -> bool {
        match self.current.id == level.thread {
            true => self.current.depth() > level.depth,
            false => {
                self.suspended.iter().any(|(_, thread)| thread.id == level.thread && thread.depth() >= level.depth)
            }
        }
    }

    pub(crate) fn weight(&self) -> usize {
        let frames = self.suspended.iter().map(|(_, thread)| 1 + thread.frames.len()).sum::<usize>();
        (frames + self.current.frames.len()) * size_of::<Frame>()
    }

    /// Whether the next return could reach the floor.
    #[inline(always)]
    pub(crate) fn is_near_floor(&self, linkage: Linkage, to: Address) -> bool {
        self.floor.is_some_and(|floor| {
            self.kept_after(linkage, to).is_some_and(|kept| self.current.forgotten + kept <= floor.depth)
        })
    }

    /// For a jump that has been taken from `site`, which `next` follows.
    #[inline(always)]
    pub(crate) fn jump(&mut self, linkage: Linkage, site: Address, next: Address, to: Address) {
        if linkage == Linkage::Call {
            self.push(Frame { site, entry: to, interrupt: None, link: next });
        } else if let Some(kept) = self.kept_after(linkage, to) {
            self.current.frames.truncate(kept);
        }
    }

    pub(crate) fn interrupt(&mut self, class: InterruptClass, old: &Registers, entry: Address) {
        self.push(Frame { site: old.pc, entry, interrupt: Some(class), link: link_of(old) });
    }

    /// For an LPS at `site`, which has loaded `state`.
    pub(crate) fn load(&mut self, site: Address, state: &Registers) {
        let is_past = |place: Address| (0..=MAX_SKIP).contains(&state.pc.distance_from(place));
        let resumes =
            |frame: &Frame| frame.interrupt.is_some() && frame.site == state.pc && frame.link == link_of(state);
        let (frames, handler) =
            (&self.current.frames, self.current.frames.iter().rposition(|frame| frame.interrupt.is_some()));
        let waiting = self.suspended.iter().position(|(frame, _)| resumes(frame));
        let is_same = |index: usize| resumes(&frames[index]) || waiting.is_none() && is_past(frames[index].site);
        if let Some(index) = handler.filter(|&index| is_same(index)) {
            return self.current.frames.truncate(index);
        }
        if waiting.is_none() && is_past(site) {
            return;
        }
        self.threads += 1;
        let next = waiting.and_then(|index| self.suspended.remove(index)).map(|(_, thread)| thread);
        let mut old =
            std::mem::replace(&mut self.current, next.unwrap_or(Thread { id: self.threads, ..Thread::default() }));
        if let Some(frame) = handler.and_then(|index| old.frames.drain(index..).next()) {
            self.suspended.truncate(MAX_SUSPENDED - 1);
            self.suspended.push_front((frame, old));
        }
    }

    /// How many frames are left, if a jump to `to` returns.
    #[inline(always)]
    fn kept_after(&self, linkage: Linkage, to: Address) -> Option<usize> {
        let frames = &self.current.frames;
        let mut calls = frames.iter().rev().take(MAX_UNWINDING).take_while(|frame| frame.interrupt.is_none());
        let is_in_call = || frames.last().is_some_and(|frame| frame.interrupt.is_none());
        let depth = calls
            .position(|frame| frame.link == to)
            .or_else(|| (linkage == Linkage::Return && is_in_call()).then_some(0));
        depth.map(|depth| frames.len() - depth - 1)
    }

    #[inline(always)]
    fn push(&mut self, frame: Frame) {
        if self.current.frames.len() == MAX_DEPTH {
            self.forget_oldest();
        }
        self.current.frames.push(frame);
    }

    #[cold]
    fn forget_oldest(&mut self) {
        self.current.forgotten += self.current.frames.drain(..MAX_DEPTH / 2).len();
    }
}

fn link_of(registers: &Registers) -> Address {
    Word::into(registers.general[Register::L as usize])
}
