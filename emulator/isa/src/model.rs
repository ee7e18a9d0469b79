//! The book's two machines.

/// Which of the book's two machines a program is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Model {
    /// SIC/XE, with 1 MiB.
    #[default]
    Xe,
    /// Plain SIC, with 32 KiB. XE instructions and formats are illegal.
    Sic,
}

impl Model {
    /// The size of memory in bytes.
    pub const fn memory_size(self) -> usize {
        match self {
            Model::Xe => 1 << 20,
            Model::Sic => 1 << 15,
        }
    }
}
