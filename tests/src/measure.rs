//! Measures pitch, onsets, level and spectrum. Samples are mono, at [`RATE`].

use std::f64::consts::TAU;

use rustfft::FftPlanner;
use rustfft::num_complex::Complex;

use crate::playback::RATE;

/// Half the width of the window's main lobe, which is four bins, plus one bin of margin.
const LOBE_BINS: f64 = 5.0;

/// The frequency of a MIDI note in equal temperament.
pub fn hertz(midi: f64) -> f64 {
    440.0 * libm::exp2((midi - 69.0) / 12.0)
}

/// The interval from `reference` up to `frequency`.
pub fn cents(frequency: f64, reference: f64) -> f64 {
    1200.0 * libm::log2(frequency / reference)
}

pub fn decibels(amplitude_ratio: f64) -> f64 {
    20.0 * libm::log10(amplitude_ratio)
}

/// The samples from one time in seconds to another.
pub fn during(samples: &[i16], from: f64, to: f64) -> &[i16] {
    &samples[(from * f64::from(RATE)) as usize..(to * f64::from(RATE)) as usize]
}

pub fn rms(samples: &[i16]) -> f64 {
    let power: f64 = samples
        .iter()
        .map(|&sample| f64::from(sample) * f64::from(sample))
        .sum();
    (power / samples.len() as f64).sqrt()
}

pub fn peak(samples: &[i16]) -> f64 {
    samples
        .iter()
        .map(|&sample| f64::from(sample).abs())
        .fold(0.0, f64::max)
}

/// The largest change from one sample to the next. A large one is heard as a click.
pub fn largest_jump(samples: &[i16]) -> f64 {
    samples
        .windows(2)
        .map(|pair| (f64::from(pair[1]) - f64::from(pair[0])).abs())
        .fold(0.0, f64::max)
}

/// The index of each non-zero sample that follows at least 64 zeros, or only zeros.
pub fn onsets(samples: &[i16]) -> Vec<usize> {
    let (mut onsets, mut zeros) = (Vec::new(), 64);
    for (index, &sample) in samples.iter().enumerate() {
        if sample != 0 && zeros >= 64 {
            onsets.push(index);
        }
        zeros = if sample == 0 { zeros + 1 } else { 0 };
    }
    onsets
}

/// The time in seconds and the frequency of each cycle of a simple wave, from its upward zero
/// crossings, which are interpolated linearly.
pub fn cycles(samples: &[i16]) -> Vec<(f64, f64)> {
    let rises = samples
        .windows(2)
        .enumerate()
        .filter(|(_, pair)| pair[0] < 0 && pair[1] >= 0);
    let times: Vec<_> = rises
        .map(|(at, pair)| {
            (at as f64 - f64::from(pair[0]) / (f64::from(pair[1]) - f64::from(pair[0])))
                / f64::from(RATE)
        })
        .collect();
    times
        .windows(2)
        .map(|pair| ((pair[0] + pair[1]) / 2.0, 1.0 / (pair[1] - pair[0])))
        .collect()
}

/// The frequency of the cycle nearest to a time.
pub fn frequency_at(samples: &[i16], time: f64) -> f64 {
    let nearest = cycles(samples)
        .into_iter()
        .min_by(|a, b| (a.0 - time).abs().total_cmp(&(b.0 - time).abs()));
    nearest.unwrap().1
}

/// The peak within 3 ms of a time.
pub fn level_at(samples: &[i16], time: f64) -> f64 {
    peak(during(samples, time - 0.003, time + 0.003))
}

/// The MIDI notes among `candidates` whose fundamental sounds between two times in seconds.
pub fn heard(samples: &[i16], from: f64, to: f64, candidates: &[u8]) -> Vec<u8> {
    let spectrum = Spectrum::of(during(samples, from, to));
    candidates
        .iter()
        .copied()
        .filter(|&midi| spectrum.amplitude(hertz(midi.into())) > 500.0)
        .collect()
}

#[track_caller]
pub fn assert_near(measured: f64, expected: f64, tolerance: f64) {
    assert!(
        (measured - expected).abs() <= tolerance,
        "measured {measured}, expected {expected} ± {tolerance}"
    );
}

/// A power spectrum, taken with a four-term Blackman-Harris window.
pub struct Spectrum {
    /// Scaled so that a sine's bins add up to the square of its amplitude.
    power: Vec<f64>,
    hertz_per_bin: f64,
}

impl Spectrum {
    pub fn of(samples: &[i16]) -> Self {
        let length = samples.len() as f64;
        let window = |index: usize| {
            let cos = |turns: f64| libm::cos(turns * TAU * index as f64 / length);
            0.35875 - 0.48829 * cos(1.0) + 0.14128 * cos(2.0) - 0.01168 * cos(3.0)
        };
        let windowed = samples
            .iter()
            .enumerate()
            .map(|(index, &sample)| f64::from(sample) * window(index));
        let mut bins: Vec<_> = windowed.map(Complex::from).collect();
        FftPlanner::new()
            .plan_fft_forward(bins.len())
            .process(&mut bins);
        // By Parseval's theorem, a sine of amplitude A puts A²/4 × length² × the window's mean
        // square, 0.25796, into the lower half of the bins.
        let scale = 4.0 / (0.25796 * length * length);
        let power = bins[..bins.len() / 2]
            .iter()
            .map(|bin| bin.norm_sqr() * scale)
            .collect();
        Self {
            power,
            hertz_per_bin: f64::from(RATE) / length,
        }
    }

    fn bins(&self, from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
        let bins = self
            .power
            .iter()
            .enumerate()
            .map(|(bin, &power)| (bin as f64 * self.hertz_per_bin, power));
        bins.filter(move |(frequency, _)| (from..=to).contains(frequency))
    }

    /// The range of frequencies over which the window spreads a sine at `frequency`.
    fn main_lobe(&self, frequency: f64) -> (f64, f64) {
        (
            frequency - LOBE_BINS * self.hertz_per_bin,
            frequency + LOBE_BINS * self.hertz_per_bin,
        )
    }

    /// The square root of the total power between two frequencies.
    pub fn band(&self, from: f64, to: f64) -> f64 {
        self.bins(from, to)
            .map(|(_, power)| power)
            .sum::<f64>()
            .sqrt()
    }

    /// The amplitude of the partial at `frequency`.
    pub fn amplitude(&self, frequency: f64) -> f64 {
        let (from, to) = self.main_lobe(frequency);
        self.band(from, to)
    }

    /// The mean frequency of the power between two frequencies.
    pub fn centroid(&self, from: f64, to: f64) -> f64 {
        let moment: f64 = self
            .bins(from, to)
            .map(|(frequency, power)| frequency * power)
            .sum();
        moment / (self.band(from, to) * self.band(from, to))
    }

    /// The frequency of the strongest partial.
    pub fn strongest(&self) -> f64 {
        let (frequency, _) = self
            .bins(0.0, f64::MAX)
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap();
        let (from, to) = self.main_lobe(frequency);
        self.centroid(from, to)
    }

    /// The ratio in dB of the power in the harmonics of `fundamental` to all other power except DC.
    pub fn signal_to_alias(&self, fundamental: f64) -> f64 {
        let (mut signal, mut alias) = (0.0, 0.0);
        for (frequency, power) in self.bins(self.main_lobe(0.0).1, f64::MAX) {
            let (from, to) = self.main_lobe((frequency / fundamental).round() * fundamental);
            *if (from..=to).contains(&frequency) {
                &mut signal
            } else {
                &mut alias
            } += power;
        }
        decibels((signal / alias).sqrt())
    }
}
