//! Converts pitches and milliseconds to samples, with constants computed once from the sample rate.

use super::buffer::KERNEL_BITS;
use crate::config::{FeatureField, feature_field};
use crate::math::{Q15_ONE, exp2, log2};
use crate::work::{self, Work};

/// The time since a note started, in 1/256 ms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct NoteAge(pub u32);

impl NoteAge {
    pub fn from_millis(milliseconds: u16) -> Self {
        Self(u32::from(milliseconds) << 8)
    }

    /// The time from `earlier` to this age, or zero if `earlier` is later.
    pub fn since(self, earlier: Self) -> Self {
        Self(self.0.saturating_sub(earlier.0))
    }

    /// This age as a fraction of `milliseconds`, up to [`Q15_ONE`]. A time of zero is complete.
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn progress_q15(self, milliseconds: u16) -> u32 {
        if self >= Self::from_millis(milliseconds) {
            return Q15_ONE;
        }
        work::count(Work::Progress);
        // The age has 8 fractional bits, and 7 more make Q15.
        (self.0 << 7)
            .checked_div(milliseconds.into())
            .unwrap_or(Q15_ONE)
    }
}

/// The length of a cycle in a software floating-point form: `mantissa << shift` samples in Q16.
///
/// It carries its own reciprocal, because a Cortex-M0+ has no divide instruction.
#[derive(Clone, Copy, Debug, Default)]
pub struct Period {
    /// From 2^15 up to, but not including, 2^16.
    pub mantissa: u16,
    /// About 2^31 / `mantissa`, less one so that it fits in 16 bits.
    pub reciprocal: u16,
    /// From 0 to 15.
    pub shift: u8,
}

impl Period {
    /// The smallest shift of an audible pitch. Below it, a cycle is shorter than two samples.
    pub const NYQUIST_SHIFT: u8 = 2;

    /// The period in samples, Q16.
    pub fn length(self) -> u32 {
        u32::from(self.mantissa) << (self.shift & 15)
    }

    /// The phase advance in one sample, in 1/2^32 cycle. Valid for a period of over one sample.
    pub fn phase_step(self) -> u32 {
        u32::from(self.reciprocal) << (17 - (self.shift & 15))
    }
}

/// The sample rate, and the factors derived from it.
#[derive(Clone, Copy, Debug)]
pub struct RateConstants {
    /// The octaves by which the rate exceeds the range of 16,384 to 32,767 Hz: 0 up to that range,
    /// 1 at 44,100 Hz and 3 at 192,000 Hz. Lengths in samples are shifted by it to keep their time.
    pub rate_shift: u8,
    /// The samples in a millisecond.
    samples_per_ms_q8: u16,
    pub hertz: u32,
    /// The base-2 logarithm of the period of MIDI note 0, in samples.
    log2_lowest_period_q16: i32,
    /// The duration of one sample, in the units of [`NoteAge`].
    age_per_sample_q14: feature_field!(MODULATION, u32),
}

/// The base-2 logarithm of the frequency of MIDI note 0: log2(8.1758) × 65,536.
const LOG2_NOTE_ZERO_Q16: i32 = 198_663;

impl RateConstants {
    #[inline(never)]
    pub fn new(hertz: u32) -> Self {
        let log = log2(hertz);
        Self {
            rate_shift: ((log >> 16) - 14).max(0) as u8,
            // 16,777 / 65,536 is 256 / 1,000, without a division.
            samples_per_ms_q8: ((hertz * 16_777) >> 16) as u16,
            hertz,
            log2_lowest_period_q16: log - LOG2_NOTE_ZERO_Q16,
            // A second is 256,000 units of age.
            age_per_sample_q14: FeatureField::with(|| {
                (256_000u32 << 14).checked_div(hertz).unwrap_or(0)
            }),
        }
    }

    /// The age of a note that has sounded for `samples`. It wraps after 2^24 ms, or 4.6 hours.
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn age(&self, samples: u32) -> NoteAge {
        // The product, shifted right by 14. Taking the samples in three parts avoids 64 bits.
        let factor = self.age_per_sample_q14.or(0);
        let fraction = (samples >> 7 & 127) * factor + (((samples & 127) * factor) >> 7);
        NoteAge(
            (samples >> 14)
                .wrapping_mul(factor)
                .wrapping_add(fraction >> 7),
        )
    }

    /// The fractional bits of the level on a bus.
    ///
    /// They also set the DC blocker's corner, at `rate / (2π × 2^bits)`. One more bit for each
    /// doubling of the rate keeps that between 10 and 20 Hz.
    pub fn fraction_bits(&self) -> u32 {
        KERNEL_BITS + u32::from(self.rate_shift & 3)
    }

    /// Converts milliseconds to samples, rounding down.
    pub fn samples(&self, milliseconds: u16) -> u32 {
        (u32::from(milliseconds) * u32::from(self.samples_per_ms_q8)) >> 8
    }

    /// The period of a pitch in 1/256 semitone, clamped to between 0.5 and 32,768 samples.
    #[inline(never)]
    pub fn period(&self, pitch: i32) -> Period {
        // An octave is 3,072 units of pitch, so Q16 octaves are pitch × 65,536 / 3,072. The factor
        // 21,845 / 1,024 falls short of that by one part in 65,536, which `octaves >> 16` restores.
        let octaves = (pitch.clamp(0, 0xFFFF) * 21_845) >> 10;
        let log = (self.log2_lowest_period_q16 - octaves - (octaves >> 16))
            .clamp(-1 << 16, (15 << 16) - 1);
        let fraction = log as u16;
        Period {
            mantissa: (exp2(fraction) >> 1) as u16,
            reciprocal: (exp2(!fraction) >> 1) as u16,
            shift: ((log >> 16) + 1) as u8,
        }
    }
}

#[cfg(test)]
#[expect(clippy::disallowed_methods)]
mod tests {
    use super::*;

    #[test]
    fn periods_are_within_a_fifth_of_a_cent() {
        for hertz in [4_000, 8_000, 22_050, 44_100, 49_716, 96_000, 192_000] {
            let rate = RateConstants::new(hertz);
            for pitch in (0..100 * 256).step_by(37) {
                let exact =
                    f64::from(hertz) / 440.0 / (f64::from(pitch - 69 * 256) / 3072.0).exp2();
                let length = f64::from(rate.period(pitch).length()) / 65_536.0;
                let cents = 1200.0 * (length / exact).log2();
                assert!(cents.abs() < 0.2, "{hertz} Hz, pitch {pitch}: {cents}");
            }
        }
    }
}
