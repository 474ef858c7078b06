use serde::Serialize;

use super::{Features, Reader};
use crate::Ticks;

/// The postcard value between a blob's version byte and its CRC.
///
/// postcard does not describe itself, so no field here may be added, moved or put under a `cfg`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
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

impl<'a> Header<'a> {
    /// Field by field: a derived `Deserialize` takes 700 bytes more on a Cortex-M0+.
    #[inline(always)]
    pub(crate) fn read(&mut self, reader: &mut Reader<'a>) -> Option<()> {
        self.features = Features::from_bits(reader.varint()?);
        self.title = reader.record()?;
        self.ticks_per_quarter = reader.varint()?;
        self.tempo = Tempo::new(reader.varint()?, reader.byte()?);
        let Meter {
            beats,
            beat,
            elapsed,
        } = &mut self.meter;
        for field in [
            beats,
            &mut beat.0,
            &mut elapsed.0,
            &mut self.length.0,
            &mut self.loop_end.0,
        ] {
            *field = reader.varint()?;
        }
        (self.instruments, self.streams) = (reader.record()?, reader.record()?);
        Some(())
    }
}

/// Quarter notes a minute, as a fraction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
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
