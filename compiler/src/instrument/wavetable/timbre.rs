//! What a wavetable should sound like, and over which notes.

use std::ops::RangeInclusive;
use std::sync::Arc;

use fife_player::format::instrument::FilterMode;
use fife_player::format::wavetable::NEUTRAL_LEVEL;

use super::harmonics::Harmonics;
use super::spectrum::{Spectrum, hertz};

/// With this much noise, all but the lowest harmonics are bands of noise, among which alias is not
/// heard as a tone.
const MIN_MASKING_NOISE: f64 = 0.04;
/// The header's velocity sensitivity is in 1/4,096.
const SENSITIVITY_ONE: f64 = 4_096.0;

/// The part of an instrument that its wavetable depends on.
#[derive(Clone, Debug, PartialEq)]
pub struct Timbre {
    pub harmonics: Arc<Harmonics>,
    pub filter: Option<Filter>,
    /// The share of the bright table at mezzo-forte, at the start of a note and in the end.
    pub brightness: [f64; 2],
    /// At 1, the brightness is proportional to the note's level.
    pub velocity_brightness: f64,
    /// The random change of frequency for the soft and the bright table.
    pub noise: [f64; 2],
    /// Whether it is a drum, whose partials need not be harmonic.
    pub is_unpitched: bool,
}

/// A two-pole filter that does not move, and so is applied to the harmonics.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Filter {
    pub mode: FilterMode,
    /// In Hz, or as a multiple of the note's frequency if `follows_pitch`.
    pub cutoff: f64,
    pub follows_pitch: bool,
    pub resonance: f64,
}

impl Filter {
    /// The gain at `ratio` times the cutoff.
    fn gain(&self, ratio: f64) -> f64 {
        let numerator = match self.mode {
            FilterMode::Low => 1.0,
            FilterMode::Band => ratio,
            FilterMode::High => ratio * ratio,
        };
        numerator / libm::hypot(1.0 - ratio * ratio, ratio / self.resonance)
    }
}

impl Timbre {
    /// The soft and the bright table at a sounding pitch.
    fn spectra(&self, pitch: f64) -> [Spectrum; 2] {
        let mut spectra = self.harmonics.spectra(pitch);
        if let Some(filter) = self.filter {
            let fundamental = if filter.follows_pitch {
                1.0
            } else {
                hertz(pitch)
            };
            for spectrum in &mut spectra {
                spectrum.apply(|number| filter.gain(number * fundamental / filter.cutoff));
            }
        }
        spectra
    }

    /// What is heard at a sounding pitch and a brightness.
    pub fn spectrum(&self, pitch: f64, brightness: f64) -> Spectrum {
        let [soft, bright] = self.spectra(pitch);
        soft.blend(&bright, brightness).band_limited(pitch)
    }

    /// The header's form of `velocity_brightness`.
    pub(super) fn velocity_sensitivity(&self) -> u8 {
        (self.velocity_brightness * SENSITIVITY_ONE / f64::from(NEUTRAL_LEVEL)).round() as u8
    }
}

/// The notes that a tune plays on one instrument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Usage {
    /// The lowest and the highest sounding pitch, with bends and sweeps, as the nearest MIDI keys.
    pub lowest_key: u8,
    pub highest_key: u8,
    /// How far vibrato and detuning take a note above its key, in cents.
    pub overshoot_cents: u16,
    /// The level of the hardest note.
    pub max_level: u8,
}

impl Usage {
    /// The usage that covers both.
    pub fn union(self, other: Self) -> Self {
        Self {
            lowest_key: self.lowest_key.min(other.lowest_key),
            highest_key: self.highest_key.max(other.highest_key),
            overshoot_cents: self.overshoot_cents.max(other.overshoot_cents),
            max_level: self.max_level.max(other.max_level),
        }
    }
}

/// A timbre as one tune uses it.
///
/// Its two tables are the dullest and the brightest blend that the tune can reach, rather than those
/// of the definition. No bits and no headroom are then spent on a sound that is never heard.
pub(super) struct Target<'a> {
    timbre: &'a Timbre,
    pub usage: Usage,
    /// The definition's brightness that each of the two tables has.
    extremes: [f64; 2],
}

impl<'a> Target<'a> {
    pub fn new(timbre: &'a Timbre, usage: Usage) -> Self {
        let [start, end] = timbre.brightness;
        let sensitivity = f64::from(timbre.velocity_sensitivity()) / SENSITIVITY_ONE;
        let above_neutral = (i32::from(usage.max_level) - NEUTRAL_LEVEL).max(0);
        let brightest = start.max(end) * (1.0 + sensitivity * f64::from(above_neutral));
        // The player multiplies the brightness by the velocity's factor, so zero must stay zero.
        let dullest = if sensitivity == 0.0 {
            start.min(end)
        } else {
            0.0
        };
        Self {
            timbre,
            usage,
            extremes: [dullest, brightest.min(1.0)],
        }
    }

    /// The soft and the bright table at a sounding pitch.
    pub fn spectra(&self, pitch: f64) -> [Spectrum; 2] {
        let [soft, bright] = self.timbre.spectra(pitch);
        (self.extremes).map(|brightness| soft.blend(&bright, brightness).band_limited(pitch))
    }

    /// The share of this target's bright table at mezzo-forte, at the start and in the end.
    pub fn stored_brightness(&self) -> [f64; 2] {
        let [dullest, brightest] = self.extremes;
        let range = (brightest - dullest).max(f64::EPSILON);
        (self.timbre.brightness).map(|brightness| (brightness - dullest) / range)
    }

    /// The keys from the definition's lowest register to its highest.
    pub fn defined_keys(&self) -> RangeInclusive<u8> {
        self.timbre.harmonics.keys()
    }

    /// The noise of the soft and the bright table.
    pub fn noise(&self) -> [f64; 2] {
        let [soft, bright] = self.timbre.noise;
        (self.extremes).map(|brightness| soft + (bright - soft) * brightness)
    }

    /// Whether the sound has a clear pitch, beside which alias would be heard.
    pub fn is_tonal(&self) -> bool {
        let is_noisy = self.noise().iter().all(|&noise| noise >= MIN_MASKING_NOISE);
        !is_noisy && !self.is_unpitched()
    }

    pub fn is_unpitched(&self) -> bool {
        self.timbre.is_unpitched
    }
}
