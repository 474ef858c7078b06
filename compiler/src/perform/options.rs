//! The options of the `perform` stage.

use std::fmt;
use std::str::FromStr;

use fife_abc::Fraction;

use super::limits::ExpansionLimit;
use super::performance::Quarters;

/// The choices about a performance that are made outside the tune.
#[derive(Clone, Debug, Default)]
pub struct PerformOptions {
    /// Plays the notes as written, with no ornaments, expression or accompaniment.
    pub plain: bool,
    /// Generates no bass or chords from chord symbols.
    pub no_chords: bool,
    /// Overrides the swing that the tune asks for.
    pub swing: Option<Swing>,
    /// The names of the voices to play. An empty list selects them all.
    pub parts: Vec<String>,
    /// How far the tune may expand.
    pub limit: ExpansionLimit,
}

/// How unevenly pairs of equal notes are played.
///
/// Make one with [`str::parse`]. The text is `on` (2:1), `off`, or a ratio such as `3:2`. The length
/// of the swung notes may follow: `1/4`, `1/8` (the default) or `1/16`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Swing {
    /// The fraction of the pair that its first note takes. One half means no swing.
    pub(super) share: Fraction,
    /// The length of both notes together.
    pub(super) pair: Quarters,
}

/// The error for text that does not describe a [`Swing`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParseSwingError;

impl fmt::Display for ParseSwingError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("write `on`, `off` or a ratio such as `3:2`")
    }
}

impl std::error::Error for ParseSwingError {}

impl Swing {
    pub(super) fn is_straight(self) -> bool {
        self.share == Fraction::new(1, 2)
    }

    /// The default 2:1 swing, on pairs of notes that last `pair` together.
    pub(super) fn triplet(pair: Quarters) -> Self {
        Self {
            share: Fraction::new(2, 3),
            pair,
        }
    }
}

impl FromStr for Swing {
    type Err = ParseSwingError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut swing = Self::triplet(Quarters::ONE);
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
