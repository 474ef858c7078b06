//! Time signatures.

use super::fraction::Fraction;

/// A time signature. An additive one, such as (3+2+2)/8, holds its sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Meter {
    /// The upper number: how many notes fill a bar.
    pub numerator: u16,
    /// The lower number: the note value that is counted. 4 is a quarter note.
    pub denominator: u16,
}

impl Meter {
    /// The meter `numerator`/`denominator`.
    pub const fn new(numerator: u16, denominator: u16) -> Self {
        Self {
            numerator,
            denominator,
        }
    }

    /// The length of a bar in quarter notes.
    pub fn bar_length(self) -> Fraction {
        Fraction::new(4 * i64::from(self.numerator), self.denominator.into())
    }

    /// Whether the beats divide in three, as in 6/8, 9/8 and 12/8.
    pub const fn is_compound(self) -> bool {
        self.numerator > 3 && self.numerator.is_multiple_of(3)
    }
}
