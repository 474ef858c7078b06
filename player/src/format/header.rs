use serde::{Deserialize, Serialize};

use super::Features;
use crate::Ticks;

/// The postcard value between a blob's version byte and its CRC.
///
/// postcard does not describe itself, so no field here may be added, moved or put under a `cfg`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Header<'a> {
    pub features: Features,
    /// UTF-8, as bytes so that a firmware that never shows it links no validator.
    pub title: &'a [u8],
    pub ticks_per_quarter: u32,
    pub tempo: Tempo,
    pub meter: Meter,
    pub length: Ticks,
    /// Where the marked loop ends, or zero for none. Each stream marks where it starts.
    pub loop_end: Ticks,
    /// Records: instruments, kits and waves.
    pub instruments: &'a [u8],
    /// Records: one for each stream, the most important first.
    pub streams: &'a [u8],
}

/// Quarter notes a minute, as a fraction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Tempo {
    numerator: u32,
    denominator: u8,
}

impl Tempo {
    #[doc(hidden)]
    pub const fn new(numerator: u32, denominator: u8) -> Self {
        Self {
            numerator,
            denominator,
        }
    }

    /// The quarter notes in [`denominator`](Self::denominator) minutes.
    pub const fn numerator(self) -> u32 {
        self.numerator
    }

    /// The minutes that [`numerator`](Self::numerator) quarter notes take.
    pub const fn denominator(self) -> u32 {
        self.denominator as u32
    }
}

/// How beats and bars fall from some moment on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Meter {
    /// The beats in a bar: 2 for 6/8. Zero in free time, which has no bars.
    pub beats: u32,
    /// The length of a beat.
    pub beat: Ticks,
    /// How much of the bar is already over, as at a pickup.
    pub elapsed: Ticks,
}

impl Meter {
    #[doc(hidden)]
    pub const fn new(beats: u32, beat: Ticks, elapsed: Ticks) -> Self {
        Self {
            beats,
            beat,
            elapsed,
        }
    }
}
