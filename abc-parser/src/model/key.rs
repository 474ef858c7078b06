//! Key signatures.

use super::fraction::Fraction;
use super::pitch::Letter;

/// A church mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Mode {
    Lydian,
    #[default]
    Major,
    Mixolydian,
    Dorian,
    Minor,
    Phrygian,
    Locrian,
}

impl Mode {
    /// The sharps that the mode adds to the major key on the same tonic: 1 for Lydian, -3 for
    /// minor.
    pub const fn fifths(self) -> i8 {
        1 - self as i8
    }
}

/// A key signature. The default is C major.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Key {
    fifths: i8,
    mode: Mode,
    alterations: [Fraction; 7],
}

impl Key {
    /// The key with `fifths` sharps, or flats if it is negative.
    pub fn new(fifths: i8, mode: Mode) -> Self {
        // A signature of n sharps leaves natural the seven letters from n - 1 to n + 5 on the line
        // of fifths. A letter outside them moves there in steps of seven fifths, which is one
        // sharp.
        let sharps =
            |letter: Letter| (i64::from(fifths) - i64::from(letter.fifths()) + 5).div_euclid(7);
        Self {
            fifths,
            mode,
            alterations: Letter::ALL.map(|letter| sharps(letter).into()),
        }
    }

    /// The number of sharps, or of flats if negative. [`Self::amend`] does not change it.
    pub const fn fifths(&self) -> i8 {
        self.fifths
    }

    /// The mode.
    pub const fn mode(&self) -> Mode {
        self.mode
    }

    /// Semitones that the signature adds to `letter`, in every octave.
    pub const fn alteration(&self, letter: Letter) -> Fraction {
        self.alterations[letter as usize]
    }

    /// Replaces the signature's accidental for `letter`.
    pub const fn amend(&mut self, letter: Letter, alteration: Fraction) {
        self.alterations[letter as usize] = alteration;
    }
}
