//! Tunings that are built from an octave and a fifth.

use super::fraction::Fraction;
use super::pitch::Spelling;

/// A linear temperament, anchored on A at 440 Hz. The default has twelve equal steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Temperament {
    /// All three in ordinary semitones.
    pub(crate) octave: Fraction,
    pub(crate) fifth: Fraction,
    /// The smallest interval, if the steps are equal.
    pub(crate) step: Option<Fraction>,
}

impl Default for Temperament {
    fn default() -> Self {
        Self {
            octave: 12.into(),
            fifth: 7.into(),
            step: None,
        }
    }
}

impl Temperament {
    /// Seven fifths less four octaves, but at least one step, so that an accidental always sounds.
    fn sharp(self) -> Fraction {
        let sharp = self.fifth * 7.into() - self.octave * 4.into();
        self.step.map_or(sharp, |step| sharp.max(step))
    }

    /// How many equal steps make a sharp, which is what a numbered accidental counts.
    pub fn sharp_steps(self) -> Fraction {
        self.step.map_or(Fraction::ONE, |step| self.sharp() / step)
    }

    /// The MIDI number at which `spelling` sounds.
    pub fn midi(self, spelling: Spelling) -> Fraction {
        if self == Self::default() {
            return spelling.midi();
        }
        // Counted from A4, which is three fifths up and an octave down from middle C.
        let fifths = i64::from(spelling.letter.fifths());
        let octaves = i64::from(spelling.octave) - 4 - (7 * fifths).div_euclid(12);
        let natural = self.fifth * (fifths - 3).into() + self.octave * (octaves + 1).into();
        Fraction::from(69) + natural + self.sharp() * spelling.alteration
    }
}
