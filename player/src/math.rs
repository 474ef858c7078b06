//! Powers, logarithms and ratios in fixed point.

use crate::work::{self, Work};

/// The fractional bits of a Q15 value, the usual form of a gain or a fraction of a time.
pub const Q15_BITS: u32 = 15;
/// 1.0 in Q15.
pub const Q15_ONE: u32 = 1 << Q15_BITS;

/// `2^(fraction / 65,536)` in Q16, accurate to 0.05 cent.
///
/// It evaluates a quartic by Horner's rule. The coefficients are close to those of the Taylor series,
/// `ln(2)^n / n!`, but add up to 65,535, which keeps the result below 2.0. Callers get about
/// `2 × 2^-x` from `exp2(!x)`.
#[cfg_attr(target_os = "none", inline(never))]
pub fn exp2(fraction: u16) -> u32 {
    let x = u32::from(fraction);
    let term = |coefficient: u32, higher: u32| coefficient + ((higher * x) >> 16);
    term(65_536, term(45_419, term(15_811, term(3_431, 874))))
}

/// The base-2 logarithm of an integer, in Q16. Zero is taken as one.
pub fn log2(value: u32) -> i32 {
    work::count(Work::Logarithm);
    let (mut mantissa, mut exponent) = (value.max(1), 16);
    while mantissa < 1 << 16 {
        mantissa <<= 1;
        exponent -= 1;
    }
    while mantissa >= 1 << 17 {
        mantissa >>= 1;
        exponent += 1;
    }
    // Binary search for the largest fraction whose `exp2` does not exceed the mantissa.
    let (mut fraction, mut bit) = (0, 1 << 15);
    while bit != 0 {
        if exp2(fraction | bit) <= mantissa {
            fraction |= bit;
        }
        bit >>= 1;
    }
    exponent << 16 | i32::from(fraction)
}

/// `value × 2^(interval / 3,072)`: scales by the frequency ratio of an interval in 1/256 semitone.
/// The result saturates.
#[inline(never)]
pub fn scale_by_interval(value: u32, interval: i32) -> u32 {
    work::count(Work::Interval);
    let interval = interval.clamp(-90_000, 16 * 3_072);
    // Q16 octaves are interval × 65,536 / 3,072, which is interval × 21,845⅓ / 1,024. The second
    // term supplies the third, and 512 rounds, so that whole octaves are exact.
    let octaves = (interval * 21_845 + ((interval * 21_846) >> 16) + 512) >> 10;
    let product = u64::from(value) * u64::from(exp2(octaves as u16));
    // Shift the two halves separately, since a 64-bit shift would link a library routine.
    let (high, low, shift) = ((product >> 32) as u32, product as u32, 16 - (octaves >> 16));
    if shift >= 32 {
        high >> (shift - 32)
    } else if high >> shift == 0 {
        low >> shift | high << 1 << (31 - shift)
    } else {
        u32::MAX
    }
}

/// The level of an exponential decay, in Q15, after `progress_q15` of its time.
///
/// The decay spans ten octaves of amplitude, or 60 dB. Its final value of 2^-10 is subtracted, so
/// that it ends at exactly zero.
#[cfg_attr(target_os = "none", inline(never))]
pub fn exp_decay(progress_q15: u32) -> u32 {
    work::count(Work::Decay);
    // Ten octaves, and a factor of two from Q15 to Q16.
    let octaves = progress_q15.min(Q15_ONE) * 20;
    (exp2(!(octaves as u16)) >> (2 + (octaves >> 16))).saturating_sub(Q15_ONE >> 10)
}

/// `dividend / divisor` in Q32, for a divisor below 2^31.
///
/// This is binary long division. The compiler's 64-bit routine takes a kilobyte on a Cortex-M0+.
#[inline(never)]
pub fn div_q32(dividend: u32, divisor: u32) -> u64 {
    work::count(Work::LongDivision);
    let (mut bits, mut remainder) = (u64::from(dividend) << 32, 0u32);
    for _ in 0..64 {
        remainder = remainder << 1 | (bits >> 63) as u32;
        bits <<= 1;
        if remainder >= divisor {
            remainder -= divisor;
            bits |= 1;
        }
    }
    bits
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exp2_stays_in_its_octave() {
        assert!((0..=u16::MAX).all(|x| (1 << 16..1 << 17).contains(&exp2(x))));
    }

    #[test]
    fn whole_octaves_are_exact() {
        for octaves in -8..=8 {
            assert_eq!(
                scale_by_interval(1 << 16, octaves * 3_072),
                1 << (16 + octaves)
            );
            assert_eq!(log2(1 << (16 + octaves)) >> 2, (16 + octaves) << 14);
        }
    }

    #[test]
    fn long_division_agrees_with_the_operator() {
        for (dividend, divisor) in [(1_323_000, 266), (u32::MAX, 1), (1, (1 << 31) - 1), (0, 7)] {
            let exact = (u64::from(dividend) << 32) / u64::from(divisor);
            assert_eq!(div_q32(dividend, divisor), exact);
        }
    }
}
