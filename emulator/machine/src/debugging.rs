//! What the debugger and the profiler need of a machine. It is no part of the public interface.

pub use crate::channels::{ChannelView, Status};
pub use crate::cpu::{CallStack, Frame, Level, Linkage, MAX_SKIP, MAX_UNWINDING};
pub use crate::devices::{BufferView, CacheView, DeviceView};
pub use crate::effect::{Author, Effect};
pub use crate::run::{Debuggee, Goal, Moment, Pause, Probe, Refusal, Snapshot, Step};
pub use crate::sieve::{Interest, Sieve, Term};
