//! Whose conventions a program follows.

/// The conventions to follow where the book and SicTools differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// Leland Beck's *System Software*.
    #[default]
    Beck,
    /// The SicTools assembler and simulator.
    SicTools,
}
