//! Exact times, lengths and intervals.

use core::cmp::Ordering;
use core::fmt;
use core::iter::Sum;
use core::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Rem, Sub, SubAssign};

/// The least numerator, which can still be negated.
const MIN_NUMER: i64 = -i64::MAX;

/// A rational number in lowest terms.
///
/// No operation panics or wraps. A result is exact if both of its terms fit in an `i64`. Otherwise
/// it is rounded to about 60 bits, or saturates if it is too large. Dividing by zero saturates too.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fraction {
    /// Never `i64::MIN`, so that it can be negated.
    numer: i64,
    /// Always positive.
    denom: i64,
}

impl Fraction {
    /// Zero.
    pub const ZERO: Self = Self { numer: 0, denom: 1 };
    /// One.
    pub const ONE: Self = Self { numer: 1, denom: 1 };

    /// `numer` divided by `denom`.
    #[inline]
    pub fn new(numer: i64, denom: i64) -> Self {
        Self::reduce_by_shift(numer, denom)
            .unwrap_or_else(|| Self::reduce(numer.into(), denom.into()))
    }

    /// The numerator, which carries the sign.
    pub const fn numer(self) -> i64 {
        self.numer
    }

    /// The denominator, which is positive.
    pub const fn denom(self) -> i64 {
        self.denom
    }

    /// The value as a float.
    pub fn to_f64(self) -> f64 {
        self.numer as f64 / self.denom as f64
    }

    /// Rounds down to a whole number.
    pub const fn floor(self) -> i64 {
        self.numer.div_euclid(self.denom)
    }

    /// Rounds to the nearest whole number. A half rounds up.
    #[inline]
    pub const fn round(self) -> i64 {
        if self.denom == 1 {
            return self.numer;
        }
        let rest = self.numer.rem_euclid(self.denom);
        self.floor() + (rest >= self.denom - rest) as i64
    }

    /// The numerator and denominator as `i128`, in which a sum of two products cannot overflow.
    #[inline]
    fn widen(self) -> (i128, i128) {
        (self.numer.into(), self.denom.into())
    }

    /// `numer / denom` in lowest terms, if the denominator is a power of two. That of nearly every
    /// length in music is, so this is the fast path of each operation.
    #[inline(always)]
    fn reduce_by_shift(numer: i64, denom: i64) -> Option<Self> {
        (denom > 0 && denom & (denom - 1) == 0 && numer != i64::MIN).then(|| {
            let twos = (numer | denom).trailing_zeros();
            Self {
                numer: numer >> twos,
                denom: denom >> twos,
            }
        })
    }

    /// The general case of addition.
    #[inline(never)]
    fn add_wide(self, other: Self) -> Self {
        let ((a, b), (c, d)) = (self.widen(), other.widen());
        Self::reduce(a * d + c * b, b * d)
    }

    /// `(a × b) / (c × d)`.
    #[inline(always)]
    fn of_products([a, b]: [i64; 2], [c, d]: [i64; 2]) -> Self {
        let narrow = || Self::reduce_by_shift(a.checked_mul(b)?, c.checked_mul(d)?);
        let wide = |one: i64, other: i64| i128::from(one) * i128::from(other);
        narrow().unwrap_or_else(|| Self::reduce(wide(a, b), wide(c, d)))
    }

    /// `numer / denom` in lowest terms. It rounds until both terms fit in an `i64`.
    #[inline(never)]
    fn reduce(numer: i128, denom: i128) -> Self {
        // Division is several times quicker in 64 bits.
        if let (Ok(numer @ MIN_NUMER..), Ok(denom @ 1..)) =
            (i64::try_from(numer), i64::try_from(denom))
        {
            let common = gcd(numer.unsigned_abs(), denom.unsigned_abs()) as i64;
            return Self {
                numer: numer / common,
                denom: denom / common,
            };
        }
        let sign = (numer.signum() * if denom < 0 { -1 } else { 1 }) as i64;
        let (mut numer, mut denom) = (numer.unsigned_abs(), denom.unsigned_abs());
        loop {
            if denom == 0 {
                return Self {
                    numer: sign * i64::MAX,
                    denom: 1,
                };
            }
            let common = gcd(numer, denom);
            (numer, denom) = (numer / common, denom / common);
            // A term fits in 63 bits if it has at least 128 - 63 = 65 leading zeros.
            let excess_bits = 65u32.saturating_sub((numer | denom).leading_zeros());
            if excess_bits == 0 {
                return Self {
                    numer: sign * numer as i64,
                    denom: denom as i64,
                };
            }
            // Drop low bits from the denominator and the remainder, so that the whole part stays
            // exact.
            let (whole, rest) = (numer / denom, (numer % denom) >> excess_bits);
            denom >>= excess_bits;
            numer = whole * denom + rest;
        }
    }
}

/// The greatest common divisor, by Euclid's algorithm.
fn gcd<T: Copy + Eq + From<u8> + Rem<Output = T>>(mut a: T, mut b: T) -> T {
    while b != T::from(0) {
        (a, b) = (b, a % b);
    }
    a
}

impl Default for Fraction {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Fraction {
    #[inline]
    fn from(whole: i64) -> Self {
        Self {
            numer: whole.max(-i64::MAX),
            denom: 1,
        }
    }
}

impl Add for Fraction {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let ((a, b), (c, d)) = ((self.numer, self.denom), (other.numer, other.denom));
        let narrow = || {
            let numer = a.checked_mul(d)?.checked_add(c.checked_mul(b)?)?;
            Self::reduce_by_shift(numer, b.checked_mul(d)?)
        };
        narrow().unwrap_or_else(|| self.add_wide(other))
    }
}

impl Neg for Fraction {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self {
            numer: -self.numer,
            ..self
        }
    }
}

impl Sub for Fraction {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Fraction {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::of_products([self.numer, other.numer], [self.denom, other.denom])
    }
}

impl Div for Fraction {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        Self::of_products([self.numer, other.denom], [self.denom, other.numer])
    }
}

impl AddAssign for Fraction {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Fraction {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl MulAssign for Fraction {
    #[inline]
    fn mul_assign(&mut self, other: Self) {
        *self = *self * other;
    }
}

impl Sum for Fraction {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

impl Ord for Fraction {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let ((a, b), (c, d)) = (self.widen(), other.widen());
        (a * d).cmp(&(c * b))
    }
}

impl PartialOrd for Fraction {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.denom {
            1 => write!(f, "{}", self.numer),
            denom => write!(f, "{}/{denom}", self.numer),
        }
    }
}

impl fmt::Debug for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::Fraction;

    #[test]
    fn arithmetic_is_exact_and_in_lowest_terms() {
        assert_eq!(
            Fraction::new(1, 3) + Fraction::new(1, 6),
            Fraction::new(-2, -4)
        );
        assert_eq!(
            Fraction::new(3, 4) / Fraction::new(-3, 8),
            Fraction::from(-2)
        );
        assert_eq!(Fraction::new(0, 8), Fraction::ZERO);
        assert_eq!(
            (Fraction::new(-1, 2).floor(), Fraction::new(5, 2).round()),
            (-1, 3)
        );
    }

    #[test]
    fn too_large_a_result_saturates() {
        let max = Fraction::from(i64::MAX);
        assert_eq!(max * max, max);
        assert_eq!(Fraction::from(i64::MIN) - max, -max);
        assert_eq!(Fraction::ONE / Fraction::ZERO, max);
    }

    #[test]
    fn too_fine_a_result_stays_close() {
        let exact: Fraction = (1..2000).map(|n| Fraction::new(1, n)).sum();
        let float: f64 = (1..2000).map(|n| 1.0 / f64::from(n)).sum();
        assert!((exact.to_f64() - float).abs() < 1e-10);
    }
}
