//! The dialects of ABC: the standard, and the variants that games read.

/// The rules by which a file is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// ABC 2.1.
    #[default]
    Standard,
    /// The Lord of the Rings Online: each `X:` is one instrument of the same song.
    Lotro,
    /// Starbound: a single voice, in which every bar line pads the bar to a whole number of bars.
    Starbound,
    /// TinyBit: a voice's id selects its waveform.
    TinyBit,
}

impl Dialect {
    /// Whether the next chord starts when a chord's shortest note ends, and bars need not match the
    /// meter.
    pub const fn is_free_time(self) -> bool {
        matches!(self, Self::Lotro | Self::Starbound)
    }
}
