//! Measures a recording of one note: its pitch, its envelope, and its harmonics early and late.
//!
//! The input is a [`DecodedWav`], and the output is a [`MeasuredNote`]. `pitch` finds the period,
//! `envelope` fits the player's envelope to the level, and `harmonics` fits a blend of two spectra to
//! frames of the sound. Read [`MeasuredNote::of`] first.

mod envelope;
mod fft;
mod harmonics;
mod pitch;

use super::resample::resample;
use super::wav::DecodedWav;
pub(in crate::instrument) use envelope::Envelope;
pub(in crate::instrument) use harmonics::Morph;

/// A recording at a rate outside these is resampled. A high note needs enough samples in its period,
/// and more would only cost time.
const RATES: std::ops::RangeInclusive<f64> = 44_100.0..=48_000.0;
/// The most of a note that is measured.
const MAX_SECONDS: f64 = 20.0;
/// The least that can be measured.
const MIN_SECONDS: f64 = 0.03;
/// The note starts where it first reaches this share of its peak.
const ONSET_SHARE: f64 = 0.03;

#[derive(Debug)]
pub(in crate::instrument) struct MeasuredNote {
    pub hertz: f64,
    pub envelope: Envelope,
    pub morph: Morph,
}

/// Why a recording cannot be measured.
#[derive(Clone, Copy, Debug)]
pub(in crate::instrument) enum MeasureError {
    TooShort,
    NoPitch,
}

/// A note from its onset, with no DC offset.
struct Signal {
    samples: Vec<f64>,
    /// In Hz.
    rate: f64,
}

impl MeasuredNote {
    /// Measures `recording`. If its frequency is given as `hertz`, it needs no clear pitch.
    pub fn of(recording: &DecodedWav, hertz: Option<f64>) -> Result<Self, MeasureError> {
        let signal = Signal::new(recording);
        if signal.seconds() < MIN_SECONDS {
            return Err(MeasureError::TooShort);
        }
        let hertz = (hertz.or_else(|| pitch::find(&signal))).ok_or(MeasureError::NoPitch)?;
        let envelope = Envelope::fit(&signal, hertz);
        let morph = Morph::fit(&signal, hertz, envelope.held_seconds);
        Ok(Self {
            hertz,
            envelope,
            morph: morph.ok_or(MeasureError::TooShort)?,
        })
    }
}

impl Signal {
    fn new(recording: &DecodedWav) -> Self {
        let all = || recording.samples.iter().map(|&sample| f64::from(sample));
        let mean = all().sum::<f64>() / recording.samples.len() as f64;
        let peak = all().fold(0.0, |peak, sample| (sample - mean).abs().max(peak));
        let own_rate = f64::from(recording.rate);
        let samples: Vec<_> = (all().map(|sample| (sample - mean) / peak))
            .skip_while(|sample| sample.is_nan() || sample.abs() < ONSET_SHARE)
            .take((MAX_SECONDS * own_rate) as usize)
            .collect();
        let rate = own_rate.clamp(*RATES.start(), *RATES.end());
        if rate == own_rate {
            return Self { samples, rate };
        }
        let at = |index: i64| {
            let sample = usize::try_from(index).ok().and_then(|at| samples.get(at));
            sample.copied().unwrap_or(0.0)
        };
        let step = own_rate / rate;
        Self {
            samples: resample(at, 0.0, step, (samples.len() as f64 / step) as usize),
            rate,
        }
    }

    fn seconds(&self) -> f64 {
        self.samples.len() as f64 / self.rate
    }
}

/// The share that is left after `seconds` of the player's exponential curve, which falls by ten
/// octaves in `duration`.
fn exponential_fall(seconds: f64, duration: f64) -> f64 {
    libm::exp2(-10.0 * seconds / duration)
}

/// Durations from `shortest` to `longest` seconds, each `ratio` times the one before.
fn durations(shortest: f64, longest: f64, ratio: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(shortest), move |duration| Some(duration * ratio))
        .take_while(move |&duration| duration <= longest)
}
