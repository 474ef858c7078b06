//! Rates how far a wavetable would sound from its definition.
//!
//! At pitches spread over the range, the harmonics and their images are summed in bands. The distance
//! is the mean difference of the bands' levels in dB, weighted by their loudness and by their widths
//! on the mel scale.

use super::band_limit::image_power;
use super::layout::Layout;
use super::spectrum::{MAX_HARMONICS, NYQUIST_HERTZ, Spectrum, hertz};
use super::timbre::Target;

/// The number of the last harmonic in each band. The last two bands hold only images.
const BAND_ENDS: [usize; 20] = [
    1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 28, 32, 40, 48, 56, 64, 96, 160,
];
/// One more band collects all that is above the Nyquist frequency.
const BANDS: usize = BAND_ENDS.len() + 1;
/// That band's width, where the others add up to 1.
const ALIAS_WIDTH: f64 = 0.1;
/// A band is masked when it has less than this share of the note's power: -55 dB.
const MASKED: f64 = 3.2e-6;
/// The semitones between the pitches that are rated, unless that would make too many.
const PROBE_SEMITONES: usize = 4;
const MAX_PROBE_INTERVALS: usize = 13;

/// The sound that is wanted, at each pitch that is rated.
pub struct Reference {
    probes: Vec<Probe>,
    /// The share of the bright table at the start of a note and in the end.
    brightness: [f64; 2],
}

struct Probe {
    pitch: f64,
    /// The number of the last harmonic under the Nyquist frequency.
    last_harmonic: usize,
    /// The width of each band on the mel scale.
    widths: [f64; BANDS],
    /// At the start of a note and in the end.
    wanted: [Wanted; 2],
}

struct Wanted {
    power: f64,
    /// The share of that power in each band.
    bands: [f64; BANDS],
    total_weight: f64,
}

impl Reference {
    pub fn new(target: &Target) -> Self {
        let usage = target.usage;
        let span = usize::from(usage.highest_key - usage.lowest_key);
        let intervals = match span.div_ceil(PROBE_SEMITONES) {
            _ if target.is_unpitched() => 0,
            // An odd count keeps most probes off the registers, where the error is least.
            count @ 1.. => (count | 1).min(MAX_PROBE_INTERVALS),
            0 => 0,
        };
        let brightness = target.stored_brightness();
        let probe = |index: usize| {
            let below_top = (index * span) as f64 / intervals.max(1) as f64;
            Probe::new(target, f64::from(usage.highest_key) - below_top, brightness)
        };
        Self {
            probes: (0..=intervals).map(probe).collect(),
            brightness,
        }
    }

    /// The distance in dB of these soft and bright spectra, if they were stored in `layout`.
    pub fn distance(&self, layout: Layout, registers: &[[Spectrum; 2]]) -> f64 {
        let mut sum = 0.0;
        for (index, brightness) in self.brightness.into_iter().enumerate() {
            let blended: Vec<_> = (registers.iter())
                .map(|[soft, bright]| soft.blend(bright, brightness))
                .collect();
            for probe in &self.probes {
                let position = layout.position(probe.pitch);
                let [lower, upper] = [position.floor(), position.ceil()].map(|at| at as usize);
                let heard = blended[lower].blend(&blended[upper], position.fract());
                sum += probe.distance(&heard, layout.length(), index);
            }
        }
        sum / (2 * self.probes.len()) as f64
    }
}

impl Probe {
    fn new(target: &Target, pitch: f64, brightness: [f64; 2]) -> Self {
        let fundamental = hertz(pitch);
        let mel = |number: f64| libm::log(700.0 + (number * fundamental).min(NYQUIST_HERTZ));
        let mut widths = [ALIAS_WIDTH; BANDS];
        let (mut edge, whole) = (mel(0.0), mel(f64::MAX) - mel(0.0));
        for (width, end) in widths.iter_mut().zip(BAND_ENDS) {
            let next_edge = mel(end as f64 + 0.5);
            *width = (next_edge - edge) / whole;
            edge = next_edge;
        }
        let last_harmonic = ((NYQUIST_HERTZ / fundamental) as usize).max(1);
        let [soft, bright] = target.spectra(pitch);
        let wanted = brightness.map(|brightness| {
            let spectrum = soft.blend(&bright, brightness);
            let power = spectrum.power().max(f64::MIN_POSITIVE);
            // A definition cannot speak of harmonics past the last. Where it reaches that far, the
            // images of the longest table continue it well.
            let mut bands = band_powers(&spectrum, MAX_HARMONICS, last_harmonic, power);
            bands[BANDS - 1] = MASKED;
            let weighted = bands.iter().zip(&widths);
            Wanted {
                power,
                total_weight: weighted.map(|(&band, width)| width * salience(band)).sum(),
                bands,
            }
        });
        Self {
            pitch,
            last_harmonic,
            widths,
            wanted,
        }
    }

    /// The distance of `heard`, from tables of `length` values, at the brightness of this index.
    fn distance(&self, heard: &Spectrum, length: usize, brightness_index: usize) -> f64 {
        let wanted = &self.wanted[brightness_index];
        let bands = band_powers(heard, length, self.last_harmonic, wanted.power);
        let differences = (bands.iter().zip(wanted.bands).zip(self.widths))
            .filter(|&(_, width)| width > 0.0)
            .map(|((&heard, wanted), width)| {
                width * salience(heard.max(wanted)) * libm::log10(heard / wanted).abs()
            });
        10.0 * differences.sum::<f64>() / wanted.total_weight
    }
}

/// How much an error matters in a band with this share of the note's power. Loudness grows with about
/// the fourth root of power, and the constant lets a faint band count too.
fn salience(share: f64) -> f64 {
    0.1 + share.sqrt().sqrt()
}

/// The power in each band as a share of `total`, with [`MASKED`] added, if `spectrum` is played from
/// a table of `length` values.
fn band_powers(
    spectrum: &Spectrum,
    length: usize,
    last_harmonic: usize,
    total: f64,
) -> [f64; BANDS] {
    let mut bands = [MASKED; BANDS];
    for (number, &amplitude) in (1..=length).zip(&spectrum.0) {
        if amplitude == 0.0 {
            continue;
        }
        let share = amplitude * amplitude / total;
        bands[band(number, last_harmonic)] += share;
        for image in [2 * length - number, 2 * length + number] {
            bands[band(image, last_harmonic)] += share * image_power(number as f64, image as f64);
        }
    }
    bands
}

/// The band of the harmonic with this number.
fn band(number: usize, last_harmonic: usize) -> usize {
    /// The band of each harmonic, up to the highest image that is counted.
    const OF_HARMONIC: [u8; 3 * MAX_HARMONICS + 1] = {
        let mut bands = [0; 3 * MAX_HARMONICS + 1];
        let (mut number, mut band) = (1, 0);
        while number < bands.len() {
            if number > BAND_ENDS[band] && band + 1 < BAND_ENDS.len() {
                band += 1;
            }
            bands[number] = band as u8;
            number += 1;
        }
        bands
    };
    if number > last_harmonic {
        BANDS - 1
    } else {
        OF_HARMONIC[number].into()
    }
}
