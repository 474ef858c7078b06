//! A blob's header, with the tempo and the meter that it starts in.

use core::ops::RangeInclusive;

use serde::Serialize;

use super::features::Features;
use super::reader::Reader;
use crate::borrows::{BorrowVisitor, Usage};
use crate::units::Ticks;

/// The postcard value between a blob's version byte and its CRC.
///
/// postcard is not self-describing, so no field here may be added, moved or put under a `cfg`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Header<'a> {
    pub features: Features,
    /// The title in UTF-8. It is kept as bytes, so that a firmware that never shows it links no
    /// UTF-8 validator.
    pub title: &'a [u8],
    pub ticks_per_quarter: u32,
    pub tempo: Tempo,
    pub meter: Meter,
    pub length: Ticks,
    /// The end of the marked loop, or zero if there is none. Each stream marks the loop's start.
    pub loop_end: Ticks,
    /// The instrument table: a length-prefixed record for each instrument, drum kit and sample.
    pub instruments: &'a [u8],
    /// A length-prefixed record for each stream, the most important first.
    pub streams: &'a [u8],
}

impl<'a> Header<'a> {
    /// Decodes the fields in order. A derived `Deserialize` takes 700 bytes more on a Cortex-M0+.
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
        self.instruments = reader.record()?;
        self.streams = reader.record()?;
        Some(())
    }

    pub(crate) fn visit_borrows(&mut self, visitor: &mut BorrowVisitor, usage: Usage) {
        let Self {
            features: _,
            title,
            ticks_per_quarter: _,
            tempo: _,
            meter: _,
            length: _,
            loop_end: _,
            instruments,
            streams,
        } = self;
        for slice in [title, instruments, streams] {
            visitor.visit(slice, usage);
        }
    }

    /// The addresses at which a slice of this blob can start. The end counts, for an empty slice. It
    /// is where the CRC lies, so no other blob has it.
    pub(crate) fn addresses(&self) -> RangeInclusive<usize> {
        self.title.as_ptr().addr()..=self.streams.as_ptr_range().end.addr()
    }
}

/// A tempo in quarter notes a minute, as the fraction `numerator / denominator`.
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

/// A time signature, and the position in the bar at which it takes effect.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct Meter {
    /// The beats in a bar: 2 for 6/8. Zero in free time, which has no bars.
    pub beats: u32,
    /// The length of a beat.
    pub beat: Ticks,
    /// The part of the bar that has already passed when the meter takes effect, as before a pickup.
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
