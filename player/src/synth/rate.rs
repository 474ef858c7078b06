//! What follows from the sample rate: the lengths of periods and milliseconds.

/// 2 to the power of `fraction` / 65,536, in 16.16. Within 0.05 cent.
#[inline(never)]
pub(super) fn exp2(fraction: u16) -> u32 {
    let x = u32::from(fraction);
    let mut sum = 874;
    for coefficient in [3_431, 15_811, 45_419] {
        sum = coefficient + ((sum * x) >> 16);
    }
    65_536 + ((sum * x) >> 16)
}

/// The length of a cycle, as a float with a 16-bit mantissa: `mantissa << shift` samples in 16.16.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Period {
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
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rate {
    /// Doublings from the 16 to 32 kHz range, which the slower rates share.
    pub octaves: u8,
    /// Samples a millisecond, 8.8.
    millisecond: u16,
    pub hertz: u32,
    /// The base-2 logarithm of the samples in a cycle of MIDI note 0, 16.16.
    lowest_period: i32,
}

/// log2(8.1758 Hz), 16.16.
const LOG2_NOTE_ZERO: i32 = 198_663;

impl Rate {
    #[inline(never)]
    pub fn new(hertz: u32) -> Self {
        let (mut mantissa, mut whole) = (hertz, 16);
        while mantissa < 1 << 16 {
            (mantissa, whole) = (mantissa << 1, whole - 1);
        }
        if mantissa >= 1 << 17 {
            (mantissa, whole) = (mantissa >> 1, whole + 1);
        }
        // The logarithm, bit by bit from its inverse.
        let (mut fraction, mut bit) = (0, 1 << 15);
        while bit != 0 {
            if exp2(fraction | bit) <= mantissa {
                fraction |= bit;
            }
            bit >>= 1;
        }
        Self {
            octaves: (whole - 14).max(0) as u8,
            millisecond: ((hertz * 16_777) >> 16) as u16,
            hertz,
            lowest_period: (whole << 16 | i32::from(fraction)) - LOG2_NOTE_ZERO,
        }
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
    fn exp2_stays_in_its_octave() {
        assert!((0..=u16::MAX).all(|x| (1 << 16..1 << 17).contains(&exp2(x))));
    }

    #[test]
    fn periods_are_within_a_fifth_of_a_cent() {
        for hertz in [4_000, 8_000, 22_050, 44_100, 49_716, 96_000, 192_000] {
            let rate = Rate::new(hertz);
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
