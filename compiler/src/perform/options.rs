//! The choices about a performance that are made outside the tune.

use std::fmt;
use std::str::FromStr;

use fife_abc::Fraction;

use super::{ExpansionLimit, Quarters};

/// How freely a tune is played.
#[derive(Clone, Debug, Default)]
pub struct PerformOptions {
    /// As notated, with no ornaments, expression or accompaniment.
    pub plain: bool,
    /// Leaves chord symbols silent.
    pub no_chords: bool,
    /// In place of what the tune asks for.
    pub swing: Option<Swing>,
    /// The voices to play, or none for all.
    pub parts: Vec<String>,
    pub limit: ExpansionLimit,
}

/// How unevenly pairs of equal notes are played.
///
/// It is read from text: `on` (2:1), `off`, or a ratio such as `3:2`, and then perhaps the length
/// of the notes, which is `1/8` unless `1/4` or `1/16` is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Swing {
    /// The first note's share of the pair.
    pub(super) share: Fraction,
    pub(super) pair: Quarters,
}

/// The text is not a [`Swing`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParseSwingError;

impl fmt::Display for ParseSwingError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("write `on`, `off` or a ratio such as `3:2`")
    }
}

impl std::error::Error for ParseSwingError {}

impl FromStr for Swing {
    type Err = ParseSwingError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut swing = Self {
            share: Fraction::new(2, 3),
            pair: Quarters::ONE,
        };
        for word in text.split_whitespace() {
            match word {
                "on" | "1/8" => {}
                "off" => swing.share = Fraction::new(1, 2),
                "1/4" => swing.pair = 2.into(),
                "1/16" => swing.pair = Fraction::new(1, 2),
                ratio => {
                    let term = |text: &str| {
                        text.parse::<u8>()
                            .ok()
                            .filter(|&term| term > 0)
                            .map(i64::from)
                    };
                    let terms = ratio
                        .split_once(':')
                        .and_then(|(long, short)| term(long).zip(term(short)));
                    let (long, short) = terms.ok_or(ParseSwingError)?;
                    swing.share = Fraction::new(long, long + short);
                }
            }
        }
        Ok(swing)
    }
}
