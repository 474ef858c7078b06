//! The values of the directives that set a temperament.

use super::number::decimal;
use crate::model::{Fraction, Temperament};

/// The size of a pure fifth in semitones: 12 × log2(3/2).
fn pure_fifth() -> Fraction {
    Fraction::new(701_955, 100_000)
}

/// Parses a positive number of cents, and returns it in semitones.
fn cents(text: &str) -> Option<Fraction> {
    let (rest, cents) = decimal(text).ok()?;
    (rest.is_empty() && cents > Fraction::ZERO).then(|| cents / 100.into())
}

impl Temperament {
    /// Parses the arguments of `%%MIDI temperamentequal`: the steps in an octave, and optionally
    /// the octave in cents and the steps in a fifth. By default the fifth is the nearest to a pure
    /// one.
    pub fn parse_equal(text: &str) -> Option<Self> {
        let mut words = text.split_whitespace();
        let steps = words
            .next()?
            .parse::<u16>()
            .ok()
            .filter(|&steps| steps > 0)?;
        let octave = words.next().map_or(Some(12.into()), cents)?;
        let step = octave / i64::from(steps).into();
        let fifth_steps = words
            .next()
            .map_or(Some(0), |word| word.parse::<u16>().ok())?;
        let fifth = if fifth_steps > 0 {
            fifth_steps.into()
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
}
