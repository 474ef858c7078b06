//! [`Spectrum`]: the amplitudes of a wave's harmonics.

use fife_player::format::wavetable::MAX_TABLE_BITS;

/// The longest table has as many harmonics as values.
pub const MAX_HARMONICS: usize = 1 << MAX_TABLE_BITS;
/// Half of 22,050 Hz, the sample rate that wavetables are band-limited for.
pub const NYQUIST_HERTZ: f64 = 11_025.0;

/// The frequency of a MIDI pitch.
pub fn hertz(pitch: f64) -> f64 {
    440.0 * libm::exp2((pitch - 69.0) / 12.0)
}

/// The amplitude of each harmonic, from the first. None is negative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spectrum(pub [f64; MAX_HARMONICS]);

impl Spectrum {
    pub const SILENT: Self = Self([0.0; MAX_HARMONICS]);

    /// Each harmonic's number, from 1, and its amplitude.
    pub fn numbered(&self) -> impl Iterator<Item = (f64, f64)> {
        (1u32..).map(f64::from).zip(self.0.iter().copied())
    }

    /// Multiplies each harmonic by the gain for its number.
    pub fn apply(&mut self, gain: impl Fn(f64) -> f64) {
        for (number, amplitude) in (1u32..).zip(&mut self.0) {
            if *amplitude != 0.0 {
                *amplitude *= gain(number.into());
            }
        }
    }

    /// The sum of the squared amplitudes, which is 1 for a sine at 0 dB.
    pub fn power(&self) -> f64 {
        self.0.iter().map(|amplitude| amplitude * amplitude).sum()
    }

    /// Scales the spectrum to `power`, unless it is silent.
    pub fn set_power(&mut self, power: f64) {
        let gain = (power / self.power()).sqrt();
        self.apply(|_| gain);
    }

    /// The mean number of the harmonics, weighted by their power. It is 1 for silence.
    pub fn centroid(&self) -> f64 {
        let moments = self.numbered().map(|(number, it)| number * it * it);
        (moments.sum::<f64>() / self.power()).max(1.0)
    }

    /// The mix of this spectrum with `share` of `other`.
    pub fn blend(mut self, other: &Self, share: f64) -> Self {
        for (amplitude, other) in self.0.iter_mut().zip(&other.0) {
            *amplitude += (other - *amplitude) * share;
        }
        self
    }

    /// Without the overtones that lie above the Nyquist frequency at `pitch`. The first harmonic
    /// always stays, since the player itself mutes a note that is too high for its rate.
    pub fn band_limited(mut self, pitch: f64) -> Self {
        let kept = (NYQUIST_HERTZ / hertz(pitch)) as usize;
        self.0[kept.clamp(1, MAX_HARMONICS)..].fill(0.0);
        self
    }
}
