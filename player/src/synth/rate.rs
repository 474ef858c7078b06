//! What follows from the sample rate: the lengths of periods and milliseconds.

use super::mixer::KERNEL_BITS;
use crate::config::{FeatureField, feature_field};
use crate::math::{Q15_ONE, exp2, log2};

/// A time since a note began, in 1/256 ms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct NoteAge(pub u32);

impl NoteAge {
    pub fn of(milliseconds: u16) -> Self {
        Self(u32::from(milliseconds) << 8)
    }

    pub fn since(self, earlier: Self) -> Self {
        Self(self.0.saturating_sub(earlier.0))
    }

    /// How much of so many milliseconds is over, out of [`Q15_ONE`].
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn progress_q15(self, milliseconds: u16) -> u32 {
        if self >= Self::of(milliseconds) {
            return Q15_ONE;
        }
        (self.0 << 7)
            .checked_div(milliseconds.into())
            .unwrap_or(Q15_ONE)
    }
}

/// The length of a cycle, as a float with a 16-bit mantissa: `mantissa << shift` samples in 16.16.
#[derive(Clone, Copy, Debug, Default)]
pub struct Period {
    /// From 2^15 up to 2^16.
    pub mantissa: u16,
    /// 2^31 / `mantissa`, less one so that it fits.
    pub reciprocal: u16,
    pub shift: u8,
}

impl Period {
    /// The shift below which a cycle is shorter than two samples.
    pub const NYQUIST_SHIFT: u8 = 2;

    /// In samples, 16.16.
    pub fn length(self) -> u32 {
        u32::from(self.mantissa) << (self.shift & 15)
    }

    /// The share of a cycle in one sample, in 1/2^32, for a cycle of more than a sample.
    pub fn phase_step(self) -> u32 {
        u32::from(self.reciprocal) << (17 - (self.shift & 15))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct RateConstants {
    /// Doublings from the 16 to 32 kHz range, which the slower rates share.
    pub octaves: u8,
    /// Samples a millisecond, 8.8.
    millisecond: u16,
    pub hertz: u32,
    /// The base-2 logarithm of the samples in a cycle of MIDI note 0, 16.16.
    lowest_period: i32,
    /// The length of a sample as an [`NoteAge`], with 14 more bits.
    sample: feature_field!(MODULATION, u32),
}

/// log2(8.1758 Hz), 16.16.
const LOG2_NOTE_ZERO: i32 = 198_663;

impl RateConstants {
    #[inline(never)]
    pub fn new(hertz: u32) -> Self {
        let log = log2(hertz);
        Self {
            octaves: ((log >> 16) - 14).max(0) as u8,
            millisecond: ((hertz * 16_777) >> 16) as u16,
            hertz,
            lowest_period: log - LOG2_NOTE_ZERO,
            sample: FeatureField::with(|| (256_000u32 << 14).checked_div(hertz).unwrap_or(0)),
        }
    }

    /// It wraps after four hours.
    pub fn age(&self, samples: u32) -> NoteAge {
        NoteAge(((u64::from(samples) * u64::from(self.sample.or(0))) >> 14) as u32)
    }

    /// The bits that a bus has below an output step. More at higher rates keep the DC blocker's
    /// corner between 10 and 20 Hz.
    pub fn fraction_bits(&self) -> u32 {
        KERNEL_BITS + u32::from(self.octaves & 3)
    }

    pub fn samples(&self, milliseconds: u16) -> u32 {
        (u32::from(milliseconds) * u32::from(self.millisecond)) >> 8
    }

    /// The period of a pitch in 1/256 semitone, kept between half a sample and 32,768.
    #[inline(never)]
    pub fn period(&self, pitch: i32) -> Period {
        // 21,845 / 1,024 falls short of 65,536 / 3,072 by a part in 65,536.
        let octaves = (pitch.clamp(0, 0xFFFF) * 21_845) >> 10;
        let log = (self.lowest_period - octaves - (octaves >> 16)).clamp(-1 << 16, (15 << 16) - 1);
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
