//! Measures a note's harmonics in frames, and fits the move from one spectrum to another to them.

use std::f64::consts::TAU;

use super::fft::power_spectrum;
use super::{Signal, durations, exponential_fall};

const HARMONICS: usize = 64;
/// A frame lasts this many periods, so that the window's main lobe is well inside a harmonic's band.
/// A short note may give it as few as [`MIN_PERIODS`].
const PERIODS: f64 = 10.0;
const MIN_PERIODS: f64 = 4.0;
const FRAMES: usize = 32;
/// A frame with less than this share of the loudest one's power is mostly noise: -35 dB.
const MIN_POWER_SHARE: f64 = 3.2e-4;

/// A spectrum that moves as `late + (early - late) × 2^(-10 t / seconds)`. Each of the two has the
/// amplitudes of its harmonics, whose squares add up to about 1.
#[derive(Debug)]
pub struct Morph {
    pub early: [f64; HARMONICS],
    pub late: [f64; HARMONICS],
    pub seconds: f64,
}

struct Frame {
    /// The time of its middle.
    seconds: f64,
    power: f64,
    /// Scaled to a power of 1.
    amplitudes: [f64; HARMONICS],
}

impl Morph {
    /// Fits the first `held_seconds` of the signal. `None` if it has too few periods.
    pub(super) fn fit(signal: &Signal, hertz: f64, held_seconds: f64) -> Option<Self> {
        let held_seconds = held_seconds.max(MIN_PERIODS / hertz);
        if signal.seconds() < MIN_PERIODS / hertz {
            return None;
        }
        let held = ((held_seconds * signal.rate) as usize).min(signal.samples.len());
        let length = ((PERIODS * signal.rate / hertz) as usize).min(held);
        // The frames lie closer at the start, where the sound changes fastest.
        let starts = (0..=FRAMES).map(|index| (held - length) * index * index / (FRAMES * FRAMES));
        let mut frames: Vec<_> = starts
            .map(|start| Frame::measure(signal, start..start + length, hertz))
            .collect();
        let loudest = frames.iter().map(|frame| frame.power).fold(0.0, f64::max);
        frames.retain(|frame| frame.power > MIN_POWER_SHARE * loudest);
        // A move that is much slower than the note is long would reach far beyond what was heard.
        let (first, last) = (frames.first()?.seconds, frames.last()?.seconds);
        let shortest = (10.0 * first).clamp(0.04, 5.0);
        let fits = durations(shortest, (3.0 * last).max(shortest), 1.15)
            .map(|seconds| Self::with_time(&frames, seconds));
        let (_, morph) = fits.min_by(|one, other| one.0.total_cmp(&other.0))?;
        Some(morph)
    }

    /// The least-squares fit that takes `seconds`, and its error. A harmonic's squared error is
    /// divided by its amplitude, so that the weak ones count too.
    fn with_time(frames: &[Frame], seconds: f64) -> (f64, Self) {
        let count = frames.len() as f64;
        let shares: Vec<_> = (frames.iter())
            .map(|frame| exponential_fall(frame.seconds, seconds))
            .collect();
        let mean_share = shares.iter().sum::<f64>() / count;
        let spread = |share: &f64| (share - mean_share) * (share - mean_share);
        // The constant keeps the slope near zero if all frames lie close together.
        let variance = shares.iter().map(spread).sum::<f64>() + 1e-3;
        let mut morph = Self {
            early: [0.0; HARMONICS],
            late: [0.0; HARMONICS],
            seconds,
        };
        let mut error = 0.0;
        for index in 0..HARMONICS {
            let pairs = || (frames.iter().map(|frame| frame.amplitudes[index])).zip(&shares);
            let mean = pairs().map(|(amplitude, _)| amplitude).sum::<f64>() / count;
            let covariance: f64 = pairs()
                .map(|(amplitude, share)| (amplitude - mean) * (share - mean_share))
                .sum();
            let at = |share: f64| (mean + (share - mean_share) * covariance / variance).max(0.0);
            let (early, late) = (at(1.0), at(0.0));
            let misses =
                pairs().map(|(amplitude, share)| late + (early - late) * share - amplitude);
            error += misses.map(|miss| miss * miss).sum::<f64>() / (mean + 1e-3);
            morph.early[index] = early;
            morph.late[index] = late;
        }
        (error, morph)
    }
}

impl Frame {
    /// A harmonic gets all the power that is nearer to it than to another, so that vibrato and the
    /// stretched partials of a string lose none.
    fn measure(signal: &Signal, range: std::ops::Range<usize>, hertz: f64) -> Self {
        let length = range.len() as f64;
        let seconds = (range.start as f64 + length / 2.0) / signal.rate;
        let blackman = |index: u32| {
            let angle = TAU * (f64::from(index) + 0.5) / length;
            0.42 - 0.5 * libm::cos(angle) + 0.08 * libm::cos(2.0 * angle)
        };
        let mut windowed: Vec<_> = (signal.samples[range].iter().zip(0..))
            .map(|(sample, index)| sample * blackman(index))
            .collect();
        windowed.resize(windowed.len().next_power_of_two().max(2), 0.0);
        let harmonics_per_bin = signal.rate / windowed.len() as f64 / hertz;
        let mut powers = [0.0; HARMONICS];
        for (bin, power) in power_spectrum(&windowed).into_iter().enumerate() {
            let number = (bin as f64 * harmonics_per_bin).round() as usize;
            if (1..=HARMONICS).contains(&number) {
                powers[number - 1] += power;
            }
        }
        let power = powers.iter().sum();
        Self {
            seconds,
            power,
            amplitudes: powers.map(|of_harmonic: f64| f64::sqrt(of_harmonic / power)),
        }
    }
}
