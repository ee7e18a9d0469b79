//! `sicemu test`: reads a suite, finds the programs, and tries each case on each, in processes of their own.
//!
//! The format of a suite is promised to users. This Rust interface is only for the `sicemu` command.
#![doc(hidden)]

mod class;
mod difference;
mod expectations;
mod loading;
mod places;
mod pool;
mod search;
mod suite;
mod trial;
mod verdict;
mod worker;

pub use class::{Selection, Shard, Submission, submissions};
pub use pool::Pool;
pub use suite::{Case, Orders, Suite};
pub use verdict::{Ending, Graded, Outcome, Run, Tally, Verdict};
pub use worker::serve;
