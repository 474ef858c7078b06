//! The settings that turn what is written into a pitch and a length.

use crate::model::{Clef, Fraction, Key, Meter, Spelling};
use crate::syntax::note::WrittenPitch;
use alloc::vec::Vec;

/// Which later notes of the bar an accidental applies to.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Propagation {
    None,
    #[default]
    SameOctave,
    AllOctaves,
}

/// A voice's settings for pitch and length. The header sets them for every voice, and the body for
/// the current one.
#[derive(Clone, Default)]
pub(super) struct StaffSettings {
    pub key: Key,
    pub meter: Option<Meter>,
    /// The unit note length in quarter notes. `None` until `L:` or the end of the header.
    pub unit: Option<Fraction>,
    pub clef: Option<Clef>,
    /// Octaves from `octave=`.
    pub octave: i8,
    /// Semitones from `transpose=` and the like.
    pub transpose: Fraction,
    /// Semitones from `%%MIDI transpose` and `%%MIDI rtranspose`.
    pub midi_transpose: Fraction,
    pub propagation: Propagation,
    /// The longer note's share of a `>` pair, if `%%MIDI ratio` sets it.
    pub broken_rhythm_share: Option<Fraction>,
    /// The steps in a sharp, after `%%MIDI temperamentequal`. A numbered accidental such as `^3`
    /// then counts steps.
    pub sharp_steps: Option<Fraction>,
    /// The accidentals met so far in this bar.
    pub accidentals: Vec<Spelling>,
}

impl StaffSettings {
    /// The unit note length in quarter notes. Without `L:` it is a sixteenth in a meter shorter
    /// than 3/4, and otherwise an eighth.
    pub fn unit(&self) -> Fraction {
        self.unit.unwrap_or_else(|| {
            let is_short = self
                .meter
                .is_some_and(|meter| meter.bar_length() < 3.into());
            Fraction::new(1, if is_short { 4 } else { 2 })
        })
    }

    /// The length of the meter's denominator, in quarter notes.
    pub fn beat(&self) -> Fraction {
        Fraction::new(4, self.meter.map_or(4, |meter| meter.denominator.into()))
    }

    /// Semitones from written to sounding pitch.
    pub fn transposition(&self) -> Fraction {
        let octaves =
            i64::from(self.octave) + self.clef.as_ref().map_or(0, |clef| clef.octaves.into());
        Fraction::from(12 * octaves) + self.transpose + self.midi_transpose
    }

    /// Resolves `pitch` by the key and the bar's accidentals, and records the note's own accidental
    /// for later notes.
    pub fn spell(&mut self, pitch: WrittenPitch) -> Spelling {
        let applies = |earlier: &Spelling| {
            earlier.letter == pitch.letter
                && (earlier.octave == pitch.octave || self.propagation == Propagation::AllOctaves)
        };
        let Some(alteration) = pitch.accidental else {
            let earlier = self.accidentals.iter().find(|earlier| applies(earlier));
            return pitch.spelled(
                earlier.map_or(self.key.alteration(pitch.letter), |earlier| {
                    earlier.alteration
                }),
            );
        };
        let alteration = match self.sharp_steps {
            Some(steps) if pitch.has_numbered_accidental => alteration / steps,
            _ => alteration,
        };
        self.accidentals.retain(|earlier| !applies(earlier));
        if self.propagation != Propagation::None {
            self.accidentals.push(pitch.spelled(alteration));
        }
        pitch.spelled(alteration)
    }
}
