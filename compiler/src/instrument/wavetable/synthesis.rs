//! Turns spectra into the 8-bit half cycles that a blob stores.
//!
//! A table is a sum of sines, so all that can be chosen of a harmonic's phase is its sign. The signs
//! are chosen for a low peak, which leaves the most room for the wave above the rounding error. They
//! are the same in every table, since harmonics of opposite signs would cancel in a blend.

use std::f64::consts::PI;

use super::band_limit::droop;
use super::spectrum::Spectrum;
use crate::sort::CompactSort;

/// The stored value of zero, and the furthest that a value lies from it.
const ZERO: f64 = 128.0;
const MAX_VALUE: f64 = 127.0;
/// The most passes that try to flip each sign. Later ones gain almost nothing.
const MAX_PASSES: usize = 2;
/// A harmonic with less than this share of the strongest one's amplitude hardly moves the peak.
const MIN_SEARCHED_SHARE: f64 = 0.02;

/// Returns the registers' pairs of a soft and a bright value, and the amplitude that a difference of
/// 128 stands for.
pub fn tables(registers: &[[Spectrum; 2]], length: usize) -> (Vec<u8>, f64) {
    let mut waves = Waves::new(registers.as_flattened(), length);
    waves.add_harmonics();
    let peak = (waves.values.iter()).fold(f64::MIN_POSITIVE, |peak, value| peak.max(value.abs()));
    let byte = |value: f64| (ZERO + MAX_VALUE * (value / peak)).round() as u8;
    let mut bytes = Vec::with_capacity(waves.values.len());
    for register in waves.values.chunks(2 * length) {
        let (soft, bright) = register.split_at(length);
        bytes.extend(
            (soft.iter().zip(bright)).flat_map(|(&soft, &bright)| [soft, bright].map(byte)),
        );
    }
    (bytes, peak * ZERO / MAX_VALUE)
}

/// The tables while their harmonics are added.
struct Waves {
    length: usize,
    /// The values of one table after another.
    values: Vec<f64>,
    /// The harmonics, the strongest first.
    harmonics: Vec<Harmonic>,
}

struct Harmonic {
    /// Its sine at each place in a table.
    sine: Vec<f64>,
    /// Its amplitude in each table, raised to make up for the player's interpolation.
    amplitudes: Vec<f64>,
    strongest: f64,
}

impl Waves {
    fn new(spectra: &[Spectrum], length: usize) -> Self {
        // Value i lies at (2i + 1) / (4 × length) of the cycle.
        let sines: Vec<_> = (0..4 * length)
            .map(|step| libm::sin(PI * step as f64 / (2 * length) as f64))
            .collect();
        let harmonic = |number: usize| {
            // The last harmonic coincides with its own first image, which doubles it.
            let copies = if number == length { 2.0 } else { 1.0 };
            let gain = 1.0 / (copies * droop(number as f64, length));
            let amplitudes: Vec<_> = spectra.iter().map(|it| gain * it.0[number - 1]).collect();
            let strongest = amplitudes.iter().copied().fold(0.0, f64::max);
            let sine_at = |place| sines[number * (2 * place + 1) % sines.len()];
            (strongest > 0.0).then(|| Harmonic {
                sine: (0..length).map(sine_at).collect(),
                amplitudes,
                strongest,
            })
        };
        let mut harmonics: Vec<_> = (1..=length).filter_map(harmonic).collect();
        harmonics.compact_sort_by(|one, other| other.strongest.total_cmp(&one.strongest));
        Self {
            length,
            values: vec![0.0; spectra.len() * length],
            harmonics,
        }
    }

    /// Adds each harmonic with the sign that gives the lower peak so far, and then flips any sign
    /// that lowers it further.
    fn add_harmonics(&mut self) {
        let strongest = self.harmonics.first().map_or(0.0, |it| it.strongest);
        let searched =
            (self.harmonics).partition_point(|it| it.strongest >= MIN_SEARCHED_SHARE * strongest);
        let mut signs = Vec::new();
        for index in 0..self.harmonics.len() {
            let is_negative =
                index < searched && self.peakiness(index, -1.0) < self.peakiness(index, 1.0);
            signs.push(if is_negative { -1.0 } else { 1.0 });
            self.add(index, signs[index]);
        }
        if searched == 0 {
            return;
        }
        let mut least = self.peakiness(0, 0.0);
        for _ in 0..MAX_PASSES {
            let before = least;
            for (index, sign) in signs[..searched].iter_mut().enumerate() {
                let flipped = self.peakiness(index, -2.0 * *sign);
                if flipped < least {
                    least = flipped;
                    *sign = -*sign;
                    self.add(index, 2.0 * *sign);
                }
            }
            if least == before {
                break;
            }
        }
    }

    fn add(&mut self, index: usize, factor: f64) {
        let harmonic = &self.harmonics[index];
        for (table, amplitude) in (self.values.chunks_mut(self.length)).zip(&harmonic.amplitudes) {
            for (value, sine) in table.iter_mut().zip(&harmonic.sine) {
                *value += factor * amplitude * sine;
            }
        }
    }

    /// The sum of the eighth powers of all values, if `factor` times a harmonic were added. Unlike
    /// the peak itself, it also rewards lowering a value that is nearly the highest.
    fn peakiness(&self, index: usize, factor: f64) -> f64 {
        let harmonic = &self.harmonics[index];
        let mut sum = 0.0;
        for (table, amplitude) in self.values.chunks(self.length).zip(&harmonic.amplitudes) {
            for (value, sine) in table.iter().zip(&harmonic.sine) {
                let changed = value + factor * amplitude * sine;
                let fourth = (changed * changed) * (changed * changed);
                sum += fourth * fourth;
            }
        }
        sum
    }
}
