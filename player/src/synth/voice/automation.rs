//! Follows a note's [`Ramps`] while it sounds.
//!
//! The values are a function of the note's age, so a note that resumes after a seek or a pause is
//! where it should be. They are read at each envelope step, and the voice ramps its amplitude from
//! one step to the next, so a change of level has no zipper noise.

use crate::borrows::{BorrowVisitor, Usage};
use crate::format::ramps::{LaneValues, NEUTRAL_LANES, RampPoint, Ramps};
use crate::math::Q15_BITS;
use crate::synth::rate::NoteAge;
use crate::units::{Pan, Speed};
use crate::work::{self, Work};

/// The most rows that one envelope step reads. It bounds the work that a blob can cause, and a note
/// that resumes late catches up while it fades in.
const MAX_ROWS_PER_STEP: u32 = 64;
/// The fractional bits of [`Automation::stretch`]. The slowest speed then just fits in 16 bits.
const STRETCH_BITS: u32 = 11;
/// The peak amplitude of a note of level 127 with no attenuation.
const MAX_PEAK: u32 = 32_258;

/// What a note has when its ramps are neutral.
#[derive(Clone, Copy, Default)]
pub struct Steady {
    pub peak: u16,
    pub pan: Pan,
    /// Whether the instrument itself changes with age.
    pub is_modulated: bool,
}

/// The segment of the ramps that a note has reached. The default has no ramps.
#[derive(Default)]
#[repr(C)]
pub struct Automation<'a> {
    /// The rows after the segment.
    rest: Ramps<'a>,
    pub steady: Steady,
    /// The factor on each row's time, for the speed at which the note started.
    stretch: u16,
    /// The length of the segment, and the age at which it ends.
    length_ms: u16,
    end: NoteAge,
    from: LaneValues,
    to: LaneValues,
}

impl<'a> Automation<'a> {
    /// Starts `ramps` at the age `now`, which is above zero for a note that continues a slur.
    pub fn start(&mut self, ramps: Ramps<'a>, steady: Steady, speed: Speed, now: NoteAge) {
        self.rest = ramps;
        self.steady = steady;
        self.stretch = (speed.stretch >> (Speed::BITS - STRETCH_BITS)) as u16;
        self.end = now;
        self.to = NEUTRAL_LANES;
    }

    pub fn clear(&mut self) {
        self.rest = Ramps::default();
    }

    /// Whether the note has ramps. They may have ended.
    pub fn is_used(&self) -> bool {
        !self.rest.is_empty()
    }

    /// The values at `age`, and whether any will yet change. `age` must not go back.
    #[inline(never)]
    pub fn advance(&mut self, age: NoteAge) -> (RampPoint, bool) {
        work::count(Work::RampPoint);
        for _ in 0..MAX_ROWS_PER_STEP {
            if age < self.end {
                break;
            }
            self.from = self.to;
            let Some(millis) = self.rest.next_row(&mut self.to) else {
                return (RampPoint::new(0, self.to), false);
            };
            work::count(Work::RampRow);
            // An age has 8 fractional bits.
            let length = (millis * u32::from(self.stretch)) >> (STRETCH_BITS - 8);
            self.length_ms = (length >> 8) as u16;
            self.end.0 = self.end.0.saturating_add(length);
        }
        let left_q15 = self.end.since(age).progress_q15(self.length_ms) as i32;
        let mut values = self.to;
        for (value, from) in values.iter_mut().zip(self.from) {
            let to_go = (i32::from(from.wrapping_sub(*value)) * left_q15 + (1 << (Q15_BITS - 1)))
                >> Q15_BITS;
            *value = value.wrapping_add(to_go as i16);
        }
        (RampPoint::new(0, values), true)
    }

    /// The note's peak amplitude at `level`, which is a factor in 1/256 that is applied twice.
    pub fn peak(&self, level: i32) -> u16 {
        let level = level.max(0) as u32;
        let scaled = |amplitude: u32| ((amplitude * level) >> 8).min(MAX_PEAK);
        scaled(scaled(self.steady.peak.into())) as u16
    }

    pub fn visit_borrows(&mut self, visitor: &mut BorrowVisitor, usage: Usage) {
        let Self {
            rest,
            steady: _,
            stretch: _,
            length_ms: _,
            end: _,
            from: _,
            to: _,
        } = self;
        rest.visit_borrows(visitor, usage);
    }
}
