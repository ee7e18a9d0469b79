//! The rules of the interface, and what the kit can say of each.

use sicemu_driver_api::Kind;

/// Something that the machine relies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "`Rule::demand` says what each means")]
pub enum Rule {
    LifeCycle,
    BadOptions,
    ShortTransfers,
    WholeBlocks,
    EndOfInput,
    Readiness,
    ReadBack,
    Commands,
    SaveAndRestore,
    Determinism,
}

impl Rule {
    /// Those that a driver of this kind has to keep.
    pub fn of(kind: Kind) -> &'static [Rule] {
        use Rule::*;
        match kind {
            Kind::Block => &[LifeCycle, BadOptions, WholeBlocks, ReadBack, Commands, SaveAndRestore, Determinism],
            Kind::Module => &[LifeCycle, BadOptions, ShortTransfers, EndOfInput, ReadBack, Determinism],
            _ => &[
                LifeCycle,
                BadOptions,
                ShortTransfers,
                EndOfInput,
                Readiness,
                ReadBack,
                Commands,
                SaveAndRestore,
                Determinism,
            ],
        }
    }

    /// Its name, in a word or three.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// What it asks of a driver.
    pub fn demand(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Rule::LifeCycle => (
                "life cycle",
                "devices open and close again and again, several at once, and each keeps to its own state",
            ),
            Rule::BadOptions => (
                "bad options",
                "any value that the prologue allows, and any path, gives a device or a failure with a cause",
            ),
            Rule::ShortTransfers => (
                "short transfers",
                "a transfer keeps within its buffer, and the bytes do not depend on how they are cut up",
            ),
            Rule::WholeBlocks => {
                ("whole blocks", "a read fills its buffer and no more, and a write leaves its buffer as it is")
            }
            Rule::EndOfInput => {
                ("end of input", "the end lasts until something is written, and a module passes it on last")
            }
            Rule::Readiness => (
                "readiness",
                "a busy device is ready when it said; only a live source waits, and then it uses the waker",
            ),
            Rule::ReadBack => {
                ("read back", "what is written can be read back, from a block device and wherever the prologue says so")
            }
            Rule::Commands => {
                ("commands", "each command of the prologue takes any argument, and keeps within its data")
            }
            Rule::SaveAndRestore => ("save and restore", "a restored device does again what it did after it was saved"),
            Rule::Determinism => (
                "determinism",
                "the same calls get the same answers in every run, unless the prologue says that the source is live",
            ),
        }
    }
}

/// The outcome for one rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The kit found nothing wrong.
    Kept,
    /// The rule does not concern this driver, for this reason.
    Skipped(String),
    /// The driver is wrong.
    Broken(Finding),
}

/// How a rule was broken.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// Where.
    pub entry_point: &'static str,
    /// What happened.
    pub observation: String,
}
