//! Tunings that are built from an octave and a fifth.

use super::fraction::Fraction;
use super::pitch::Spelling;

/// A linear temperament: a tuning in which every interval is a sum of octaves and fifths. A4 stays
/// at 440 Hz. The default is twelve-tone equal temperament.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Temperament {
    /// The size of the octave. All sizes are in semitones of 100 cents.
    pub(crate) octave: Fraction,
    /// The size of the fifth.
    pub(crate) fifth: Fraction,
    /// The size of one step, if the octave is divided equally.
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
    /// The size of a sharp: seven fifths less four octaves. It is at least one step, so that an
    /// accidental always changes the pitch.
    fn sharp(self) -> Fraction {
        let sharp = self.fifth * 7.into() - self.octave * 4.into();
        self.step.map_or(sharp, |step| sharp.max(step))
    }

    /// The number of equal steps in a sharp, or 1 if the steps are not equal. A numbered accidental
    /// such as `^3` counts these steps.
    pub fn sharp_steps(self) -> Fraction {
        self.step.map_or(Fraction::ONE, |step| self.sharp() / step)
    }

    /// The MIDI note number, with a fraction, at which `spelling` sounds in this tuning.
    pub fn midi(self, spelling: Spelling) -> Fraction {
        if self == Self::default() {
            return spelling.midi();
        }
        // Write the natural note as fifths and octaves from middle C. Then subtract A4 (MIDI 69),
        // which is three fifths up and one octave down from middle C.
        let fifths = i64::from(spelling.letter.fifths());
        let octaves = i64::from(spelling.octave) - 4 - (7 * fifths).div_euclid(12);
        let natural = self.fifth * (fifths - 3).into() + self.octave * (octaves + 1).into();
        Fraction::from(69) + natural + self.sharp() * spelling.alteration
    }
}
