//! Ramps: how a note's level, pitch, pan and vibrato change while it sounds.
//!
//! They are a meta operation before the note, so a player without the `automation` feature skips
//! them and plays the note steady. The operation's first byte is [`META_RAMPS`] plus a bit for each
//! lane that moves. Each row after it is one linear segment: a varint of time, and then a zigzag
//! varint of change for each of those lanes.

use super::Reader;
use crate::borrows::{BorrowVisitor, Usage};

/// The high four bits of the first byte of a meta operation that holds ramps.
pub const META_RAMPS: u8 = 0x10;
/// The unit of a row's time, in milliseconds at the written tempo.
pub const RAMP_TIME_MS: u32 = 2;
/// The longest time of a row. At a sixteenth of the speed it still fits 16 bits of milliseconds.
pub const MAX_RAMP_TIME: u32 = 2_000;
/// The steps in a semitone, in the lanes of pitch and vibrato.
pub const RAMP_STEPS_PER_SEMITONE: i32 = 64;

/// A value that ramps can move. Its number is its bit in the first byte, and its place in a row.
#[derive(Clone, Copy, Debug)]
pub enum Lane {
    /// A factor on the note's level, in 1/256. Amplitude goes with the square of it.
    Level,
    /// An offset from the note's pitch.
    Pitch,
    /// An offset from the note's pan, in sixteenths.
    Pan,
    /// The depth of vibrato, each way from the pitch.
    Vibrato,
}

/// The value of each [`Lane`].
pub type LaneValues = [i16; 4];

/// The values at the start of a note, which change nothing.
pub const NEUTRAL_LANES: LaneValues = [256, 0, 0, 0];

/// How a note changes while it sounds: straight lines between [points](Self::points).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ramps<'a> {
    rows: &'a [u8],
    /// A bit for each lane. A whole word leaves no padding, which would be copied about.
    lanes: u32,
}

/// Where a note's ramps have arrived at one time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RampPoint {
    /// The milliseconds since the start of the note, at the written tempo.
    pub millis: u32,
    /// The factor on [`Note::volume`](crate::Note::volume), in 1/256.
    pub level: i32,
    /// The offset from the note's pitch, in 1/256 semitone.
    pub pitch: i32,
    /// The offset from the note's pan, in sixteenths to the right.
    pub pan: i32,
    /// The depth of the added vibrato, each way, in 1/256 semitone.
    pub vibrato: i32,
}

impl RampPoint {
    pub(crate) fn new(millis: u32, [level, pitch, pan, vibrato]: LaneValues) -> Self {
        let fine = |steps: i16| i32::from(steps) * (256 / RAMP_STEPS_PER_SEMITONE);
        Self {
            millis,
            level: level.into(),
            pitch: fine(pitch),
            pan: pan.into(),
            vibrato: fine(vibrato),
        }
    }
}

impl<'a> Ramps<'a> {
    /// The ramps in a meta operation, if it holds them.
    pub(crate) fn in_meta(meta: &'a [u8]) -> Option<Self> {
        let (&kind, rows) = meta.split_first()?;
        (kind & 0xF0 == META_RAMPS).then_some(Self {
            rows,
            lanes: u32::from(kind & 15),
        })
    }

    /// Whether no lane moves.
    pub(crate) fn is_empty(&self) -> bool {
        self.lanes == 0
    }

    /// Reads the next row, and adds its changes to `values`. Returns its time in milliseconds.
    #[inline(never)]
    pub(crate) fn next_row(&mut self, values: &mut LaneValues) -> Option<u32> {
        let mut reader = Reader(core::mem::take(&mut self.rows));
        let time = reader.varint()?.min(MAX_RAMP_TIME);
        for (lane, value) in values.iter_mut().enumerate() {
            if self.lanes >> lane & 1 != 0 {
                let zigzag = reader.varint()?;
                *value = value.wrapping_add(((zigzag >> 1) ^ (zigzag & 1).wrapping_neg()) as i16);
            }
        }
        self.rows = reader.0;
        Some(time * RAMP_TIME_MS)
    }

    /// The points in time order. The first is at time 0, and the note keeps the values of the last.
    pub fn points(mut self) -> impl Iterator<Item = RampPoint> + 'a {
        let (mut millis, mut values) = (0u32, NEUTRAL_LANES);
        let rows = core::iter::from_fn(move || {
            millis = millis.saturating_add(self.next_row(&mut values)?);
            Some(RampPoint::new(millis, values))
        });
        let mut rows = rows.peekable();
        let starts_neutral = rows.peek().is_none_or(|first| first.millis != 0);
        starts_neutral
            .then(|| RampPoint::new(0, NEUTRAL_LANES))
            .into_iter()
            .chain(rows)
    }

    pub(crate) fn visit_borrows(&mut self, visitor: &mut BorrowVisitor, usage: Usage) {
        let Self { rows, lanes: _ } = self;
        visitor.visit(rows, usage);
    }
}
