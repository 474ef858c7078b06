//! Tunings that are built from an octave and a fifth.

use crate::{Fraction, Spelling};

/// A linear temperament, anchored on A at 440 Hz. The default has twelve equal steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Temperament {
    /// All three in ordinary semitones.
    octave: Fraction,
    fifth: Fraction,
    /// The smallest interval, if the steps are equal.
    step: Option<Fraction>,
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

/// The semitones in a pure fifth, 3:2.
fn pure_fifth() -> Fraction {
    Fraction::new(701_955, 100_000)
}

fn cents(text: &str) -> Option<Fraction> {
    let (rest, cents) = crate::syntax::number::decimal(text).ok()?;
    (rest.is_empty() && cents > Fraction::ZERO).then(|| cents / 100.into())
}

impl Temperament {
    /// Reads the value of `%%MIDI temperamentequal`: the steps in an octave, and then perhaps the
    /// octave in cents and the steps in a fifth.
    pub fn parse_equal(text: &str) -> Option<Self> {
        let mut words = text.split_whitespace();
        let steps = words
            .next()?
            .parse::<u16>()
            .ok()
            .filter(|&steps| steps > 0)?;
        let octave = words.next().map_or(Some(12.into()), cents)?;
        let step = octave / i64::from(steps).into();
        let stated = words
            .next()
            .map_or(Some(0), |word| word.parse::<u16>().ok())?;
        let fifth = if stated > 0 {
            stated.into()
        } else {
            (pure_fifth() / step).round()
        };
        Some(Self {
            octave,
            fifth: step * fifth.into(),
            step: Some(step),
        })
    }

    /// Reads the value of `%%MIDI temperamentlinear`: the octave and the fifth, in cents.
    pub fn parse_linear(text: &str) -> Option<Self> {
        let mut words = text.split_whitespace();
        Some(Self {
            octave: cents(words.next()?)?,
            fifth: cents(words.next()?)?,
            step: None,
        })
    }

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
