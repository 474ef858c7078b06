//! The settings that turn what is written into a pitch and a length.

use crate::model::{Clef, Fraction, Key, Meter, Spelling};
use crate::syntax::note::WrittenPitch;
use alloc::vec::Vec;

/// Which later notes of the bar an accidental reaches.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Propagation {
    None,
    #[default]
    SameOctave,
    AllOctaves,
}

/// The header sets these for every voice, and the body for one.
#[derive(Clone, Default)]
pub(super) struct Staff {
    pub key: Key,
    pub meter: Option<Meter>,
    /// None until `L:` or the end of the header.
    pub unit: Option<Fraction>,
    pub clef: Option<Clef>,
    pub octave: i8,
    pub transpose: Fraction,
    pub midi_transpose: Fraction,
    pub propagation: Propagation,
    /// From `%%MIDI ratio`: the longer note's share of a `>` pair.
    pub broken_share: Option<Fraction>,
    /// After `%%MIDI temperamentequal`, `^3` counts steps, and a sharp is this many.
    pub sharp_steps: Option<Fraction>,
    /// The accidentals met so far in this bar.
    pub accidentals: Vec<Spelling>,
}

impl Staff {
    pub fn unit(&self) -> Fraction {
        self.unit.unwrap_or_else(|| {
            let is_short = self
                .meter
                .is_some_and(|meter| meter.bar_length() < 3.into());
            Fraction::new(1, if is_short { 4 } else { 2 })
        })
    }

    /// The note that the meter counts.
    pub fn beat(&self) -> Fraction {
        Fraction::new(4, self.meter.map_or(4, |meter| meter.denominator.into()))
    }

    /// Semitones from written to sounding pitch.
    pub fn transposition(&self) -> Fraction {
        let octaves =
            i64::from(self.octave) + self.clef.as_ref().map_or(0, |clef| clef.octaves.into());
        Fraction::from(12 * octaves) + self.transpose + self.midi_transpose
    }

    /// Applies the key and the bar's accidentals, and remembers the note's own.
    pub fn spell(&mut self, pitch: WrittenPitch) -> Spelling {
        let reaches = |earlier: &Spelling| {
            earlier.letter == pitch.letter
                && (earlier.octave == pitch.octave || self.propagation == Propagation::AllOctaves)
        };
        let Some(alteration) = pitch.accidental else {
            let earlier = self.accidentals.iter().find(|earlier| reaches(earlier));
            return pitch.spelled(
                earlier.map_or(self.key.alteration(pitch.letter), |earlier| {
                    earlier.alteration
                }),
            );
        };
        let alteration = match self.sharp_steps {
            Some(steps) if pitch.is_counted => alteration / steps,
            _ => alteration,
        };
        self.accidentals.retain(|earlier| !reaches(earlier));
        if self.propagation != Propagation::None {
            self.accidentals.push(pitch.spelled(alteration));
        }
        pitch.spelled(alteration)
    }
}
