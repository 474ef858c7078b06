//! The kinds of ABC that games read, and how a file shows which it is.

/// Whose rules a file is read by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// ABC 2.1.
    #[default]
    Standard,
    /// The Lord of the Rings Online: each `X:` is one instrument of the same song.
    Lotro,
    /// Starbound: one line of notes, in which every bar line moves on to the next whole bar.
    Starbound,
    /// TinyBit: a voice's id picks its wave.
    TinyBit,
}

impl Dialect {
    /// Whether a chord moves on after its shortest note, and bars need not add up.
    pub const fn is_free_time(self) -> bool {
        matches!(self, Self::Lotro | Self::Starbound)
    }
}
