//! The values of the directives that set a temperament.

use super::number::decimal;
use crate::model::{Fraction, Temperament};

/// The semitones in a pure fifth, 3:2.
fn pure_fifth() -> Fraction {
    Fraction::new(701_955, 100_000)
}

fn cents(text: &str) -> Option<Fraction> {
    let (rest, cents) = decimal(text).ok()?;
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
}
