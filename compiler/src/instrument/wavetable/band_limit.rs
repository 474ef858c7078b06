//! Lowers the harmonics that would alias at 22,050 Hz.
//!
//! Alias has three sources:
//!
//! - A register still has a share in notes above its own pitch, where its top harmonics lie beyond
//!   the Nyquist frequency.
//! - Linear interpolation in a cycle of N values gives harmonic h an image at each harmonic
//!   m = kN ± h, with (h / m)² of its amplitude.
//! - Rounding to 8 bits adds a little of every harmonic that the table can hold.
//!
//! The power of a blend is at most the same blend of the powers. So if each table keeps to the limit
//! by itself, every blend of tables with similar spectra does too.

use super::layout::Layout;
use super::spectrum::{MAX_HARMONICS, NYQUIST_HERTZ, Spectrum, hertz};
use super::timbre::Target;

/// The most power of alias, as a share of a table's: -37.5 dB. The margin on the 35 dB promised is
/// for rounding errors that happen to add to a harmonic which aliases.
const MAX_ALIAS: f64 = 1.78e-4;
/// The most of that which rounding may take. A table that is too quiet for this is raised.
const MAX_ROUNDING_SHARE: f64 = 0.75;
/// The most factor by which a table's power is raised for that: 6 dB.
const MAX_RAISE: f64 = 4.0;
/// The variance of two roundings, in steps squared: the compiler's, and the player's after blending.
const ROUNDING_VARIANCE: f64 = 2.0 / 12.0;
/// The peak of a wave of many harmonics, over the square root of its power, once its signs are chosen.
const TYPICAL_CREST: f64 = 1.5;
/// The player lets its place among the registers lag a moving pitch by up to this much.
const POSITION_LAG: f64 = 20.0 / 256.0;

/// What `layout` can play of the `wanted` soft and bright spectrum of each register.
pub fn registers(wanted: &[[Spectrum; 2]], target: &Target, layout: Layout) -> Vec<[Spectrum; 2]> {
    let mut registers = wanted.to_vec();
    let peak = (registers.as_flattened().iter())
        .map(estimated_peak)
        .fold(0.0, f64::max);
    let step = peak / 127.0;
    for (register, spectra) in registers.iter_mut().enumerate() {
        let weights = (target.is_tonal()).then(|| AliasWeights::new(target, layout, register));
        for spectrum in spectra {
            let power = spectrum.power();
            spectrum.0[layout.length()..].fill(0.0);
            if let Some(weights) = &weights {
                weights.limit(spectrum, power, step);
            } else if register + 1 == layout.registers {
                *spectrum = spectrum.band_limited(target.usage.highest_key.into());
            }
        }
    }
    registers
}

fn estimated_peak(spectrum: &Spectrum) -> f64 {
    let sum: f64 = spectrum.0.iter().sum();
    sum.min(TYPICAL_CREST * spectrum.power().sqrt())
}

/// The power of the image at harmonic `image`, as a share of that of harmonic `number`.
pub fn image_power(number: f64, image: f64) -> f64 {
    let amplitude = number * number / (image * image);
    amplitude * amplitude
}

/// The amplitude that linear interpolation leaves of a harmonic, in a table of `length` values:
/// sinc² of its frequency.
pub fn droop(number: f64, length: usize) -> f64 {
    let angle = std::f64::consts::PI * number / (2 * length) as f64;
    let sinc = libm::sin(angle) / angle;
    sinc * sinc
}

/// How much each harmonic of one register aliases, over the pitches at which it is heard.
struct AliasWeights {
    /// The power of each harmonic's alias, as a share of its own.
    of_harmonic: [f64; MAX_HARMONICS],
    /// The share of the rounding error's power that aliases.
    of_rounding: f64,
    /// The frequency of the register's first harmonic.
    fundamental: f64,
}

impl AliasWeights {
    fn new(target: &Target, layout: Layout, register: usize) -> Self {
        let overshoot = f64::from(target.usage.overshoot_cents) / 100.0;
        let own = layout.pitch(register);
        let is_last = register + 1 == layout.registers;
        let top = if is_last {
            f64::from(target.usage.highest_key) + 0.5
        } else {
            layout.pitch(register + 1)
        };
        // The numbers of the harmonics that lie at the Nyquist frequency, at each end.
        let [limit_at_own, limit_at_top] =
            [own, top].map(|pitch| NYQUIST_HERTZ / hertz(pitch + overshoot));
        let cycle = 2.0 * layout.length() as f64;
        let mut weights = Self {
            of_harmonic: [0.0; MAX_HARMONICS],
            of_rounding: 0.0,
            fundamental: hertz(own),
        };
        for (number, weight) in (1u32..).zip(&mut weights.of_harmonic[..layout.length()]) {
            let number = f64::from(number);
            // The register's share in the lowest note at which this harmonic is too high.
            let share = if number == 1.0 || number <= limit_at_top {
                0.0
            } else if is_last || number >= limit_at_own {
                1.0
            } else {
                let semitones = 12.0 * libm::log2(number / limit_at_top);
                (semitones / (top - own) + POSITION_LAG).min(1.0)
            };
            // Images fall by 12 dB an octave, so only the first few above the limit count.
            let first_multiple = (limit_at_top / cycle).floor().max(1.0);
            let multiples = [0.0, 1.0, 2.0].map(|further| (first_multiple + further) * cycle);
            let images = multiples.iter().flat_map(|at| [at - number, at + number]);
            let of_images: f64 = images
                .filter(|&image| image > limit_at_top)
                .map(|image| image_power(number, image))
                .sum();
            *weight = share + of_images;
            // The player rounds after it blends, so the register's share does not lessen the error.
            let of_error = if number > limit_at_top { 1.0 } else { 0.0 } + of_images;
            // A parabola is near enough to the square of the droop.
            let kept = 1.0 - 0.84 * (2.0 * number / cycle) * (2.0 * number / cycle);
            weights.of_rounding += of_error * kept / layout.length() as f64;
        }
        weights
    }

    /// Brings the alias of `spectrum` within the limit, and its power to `power`. `step` is the
    /// amplitude of one step of the stored values.
    fn limit(&self, spectrum: &mut Spectrum, power: f64, step: f64) {
        if spectrum.power() == 0.0 {
            return;
        }
        // A sine's power is counted as its amplitude squared, which is twice its variance.
        let rounding = 2.0 * ROUNDING_VARIANCE * step * step * self.of_rounding;
        let power = (rounding / (MAX_ROUNDING_SHARE * MAX_ALIAS)).clamp(power, MAX_RAISE * power);
        let allowed = MAX_ALIAS - (rounding / power).min(MAX_ROUNDING_SHARE * MAX_ALIAS);
        // Lowering harmonics lowers the power that the alias is compared with, so repeat.
        for _ in 0..4 {
            let before = spectrum.power();
            self.cap(spectrum, allowed * before);
            if spectrum.power() > 0.97 * before {
                break;
            }
        }
        spectrum.set_power(power);
    }

    /// Lowers harmonics until the power of their alias is `allowed`, by reverse water-filling: the
    /// alias of each is held under a common ceiling, which loses the fewest decibels in all. The
    /// ceiling is in proportion to a harmonic's width on the mel scale.
    fn cap(&self, spectrum: &mut Spectrum, allowed: f64) {
        let aliases = spectrum.0.iter().zip(&self.of_harmonic);
        if aliases.map(|(it, weight)| weight * it * it).sum::<f64>() <= allowed {
            return;
        }
        let mut parts = [(0.0, 0.0); MAX_HARMONICS];
        for ((part, (number, amplitude)), weight) in
            (parts.iter_mut().zip(spectrum.numbered())).zip(&self.of_harmonic)
        {
            let width = 1.0 / (700.0 + number * self.fundamental);
            *part = (weight * amplitude * amplitude, width);
        }
        // Each round finds more harmonics under the ceiling, which leaves more for the others.
        let mut ceiling = 0.0;
        loop {
            let (mut left, mut capped_width) = (allowed, 0.0);
            for &(alias, width) in &parts {
                if alias <= ceiling * width {
                    left -= alias;
                } else {
                    capped_width += width;
                }
            }
            if capped_width == 0.0 {
                return;
            }
            if left / capped_width <= ceiling {
                break;
            }
            ceiling = left / capped_width;
        }
        for (amplitude, (alias, width)) in spectrum.0.iter_mut().zip(parts) {
            if alias > ceiling * width {
                *amplitude *= (ceiling * width / alias).sqrt();
            }
        }
    }
}
