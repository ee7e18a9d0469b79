//! The state that compiled code works on, in the forms that suit the host.

use sicemu_isa::{Dialect, Float, Word};

use crate::Cycles;
use crate::cpu::GENERAL_REGISTERS;
use crate::devices::{Loan, Usage};

pub(super) const MAX_VARIABLES: usize = 32;
pub(super) const MAX_DEVICES: usize = 8;

/// A word lies at the top of 32 bits, where the host's own arithmetic wraps, overflows and compares as the guest's.
pub(super) const WORD_SHIFT: u32 = 8;

/// A budget has the cycles that are left above this bit, and the instructions that have run below it.
pub(super) const CYCLE_SHIFT: u32 = 23;
pub(super) const COUNT_MASK: i64 = (1 << CYCLE_SHIFT) - 1;
/// The most time that one budget holds: about a millisecond, and too few instructions for the count to overflow.
pub(super) const LONGEST_SLICE: Cycles = Cycles(1 << (CYCLE_SHIFT - 1));
/// So far ahead that a device's time is as good as never, and near enough to fit a budget.
const HORIZON: Cycles = Cycles(1 << 36);

/// In the units of a budget.
pub(super) fn time(cycles: Cycles) -> i64 {
    (cycles.0 as i64) << CYCLE_SHIFT
}

#[repr(C)]
pub(super) struct Frame {
    pub(super) general: [u32; GENERAL_REGISTERS],
    /// CC, as a sign.
    pub(super) comparison: i32,
    /// SW as the program would see it with CC `=`, `<` and `>`.
    pub(super) status_words: [u32; 3],
    /// A number that the region's translation explains, or 0 if none has been taken.
    pub(super) last_jump: u32,
    pub(super) f: f64,
    pub(super) budget: i64,
    /// The host's addresses of the storage keys and of the region's tables.
    pub(super) keys: usize,
    pub(super) tables: usize,
    pub(super) variables: [u64; MAX_VARIABLES],
    /// The first stands for every device that the region does not know, and refuses everything.
    pub(super) devices: [DeviceFrame; MAX_DEVICES + 1],
}

/// A [`Loan`]. The buffers are given by the host's addresses.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct DeviceFrame {
    pub(super) input: usize,
    pub(super) input_end: usize,
    /// TD can say ready while `input` is below this.
    pub(super) poll_end: usize,
    pub(super) output: usize,
    pub(super) output_end: usize,
    /// The highest budget at which the device is ready.
    pub(super) ready: i64,
    pub(super) latency: i64,
    /// The length of the last wait with that of its lap, and how many laps it took.
    pub(super) last_wait: u64,
    pub(super) last_laps: u64,
    pub(super) ready_polls: u64,
    pub(super) busy_polls: u64,
    pub(super) busy_poll_cycles: u64,
    pub(super) stall_cycles: u64,
    input_start: usize,
    output_start: usize,
}

impl DeviceFrame {
    /// Ready, so that nothing is counted, but with nothing to give or take.
    pub(super) fn refusing() -> DeviceFrame {
        DeviceFrame { ready: time(HORIZON), ..DeviceFrame::default() }
    }

    /// Code that is not timed never looks at the clock, so it gets only a device that is always ready.
    pub(super) fn of(loan: Loan, is_timed: bool, now: Cycles, slice_end: Cycles) -> DeviceFrame {
        if loan.latency > HORIZON || !is_timed && (loan.latency > Cycles(0) || loan.ready_at > now) {
            return DeviceFrame::refusing();
        }
        let (input, output) = (loan.input.as_ptr().expose_provenance(), loan.room.as_mut_ptr().expose_provenance());
        let ready_at = loan.ready_at.clamp(now, slice_end + HORIZON);
        DeviceFrame {
            input,
            input_end: input + loan.input.len(),
            poll_end: if loan.is_writing { usize::MAX } else { input + loan.input.len() },
            output,
            output_end: output + loan.room.len(),
            ready: (time(slice_end - ready_at) - time(ready_at - slice_end)) | COUNT_MASK,
            latency: time(loan.latency),
            input_start: input,
            output_start: output,
            ..DeviceFrame::default()
        }
    }

    pub(super) fn usage(&self, is_timed: bool, slice_end: Cycles) -> Usage {
        let (bytes_read, bytes_written) = (self.input - self.input_start, self.output - self.output_start);
        let ready_at = Cycles(slice_end.0.saturating_sub_signed(self.ready >> CYCLE_SHIFT));
        Usage {
            bytes_read,
            bytes_written,
            polls: self.ready_polls + self.busy_polls,
            busy_polls: self.busy_polls,
            busy_poll_cycles: Cycles(self.busy_poll_cycles),
            stall_cycles: Cycles(self.stall_cycles),
            ready_at: (is_timed && bytes_read + bytes_written > 0).then_some(ready_at),
        }
    }
}

pub(super) fn host_word(word: Word) -> u32 {
    word.unsigned() << WORD_SHIFT
}

pub(super) fn guest_word(bits: u32) -> Word {
    Word::new(bits >> WORD_SHIFT)
}

/// `None` for a float of the book's form that is not normalised, or is too small for the host to treat as it should.
pub(super) fn host_float(float: Float, dialect: Dialect) -> Option<f64> {
    let value = float.value(dialect);
    let is_ordinary = float.is_normalised(dialect) && (value.is_normal() || float == Float::default());
    (dialect == Dialect::SicTools || is_ordinary).then_some(value)
}

pub(super) fn guest_float(value: f64, dialect: Dialect) -> Float {
    // What is no number was loaded from memory as it is.
    let [bytes @ .., _, _] = value.to_be_bytes();
    Float::from_value(value, dialect).unwrap_or(Float::from_bytes(bytes))
}

/// For the bytes of a word or a float.
#[inline]
pub(super) fn host_form(bytes: &[u8], dialect: Dialect) -> Option<u64> {
    match bytes.try_into() {
        Ok(word) => Some(host_word(Word::from_bytes(word)).into()),
        Err(_) => host_float(Float::from_bytes(bytes.try_into().ok()?), dialect).map(f64::to_bits),
    }
}

/// Undoes [`host_form`].
#[inline]
pub(super) fn write_back(bits: u64, bytes: &mut [u8], dialect: Dialect) {
    match bytes.len() {
        Word::BYTES => bytes.copy_from_slice(&guest_word(bits as u32).to_bytes()),
        _ => bytes.copy_from_slice(&guest_float(f64::from_bits(bits), dialect).to_bytes()),
    }
}
