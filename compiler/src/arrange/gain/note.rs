//! A note's level over time, at a track gain of 1.

use super::envelope::Envelope;
use crate::instrument::WaveLevel;

/// The nodes and weights of three-point Gauss-Legendre quadrature, on 0 to 1.
const GAUSS_POINTS: [(f64, f64); 3] = [(0.1127, 0.2778), (0.5, 0.4444), (0.8873, 0.2778)];

/// Times are in seconds.
#[derive(Clone, Copy)]
pub(super) struct SoundingNote<'a> {
    envelope: &'a Envelope,
    /// When its attack starts.
    pub start: f64,
    /// The factor on its power, if it sounds in unison with other notes.
    pub coherence: f64,
    /// The time from there to its release.
    held: f64,
    /// See [`Envelope::time_factor`].
    time_factor: f64,
    /// The level of its wave at first, and once its brightness has settled.
    waves: [WaveLevel; 2],
    /// Its level when the release starts.
    final_level: WaveLevel,
}

impl<'a> SoundingNote<'a> {
    /// `start` and `length` are the written ones, and `pitch` is the sounding one.
    pub fn new(
        envelope: &'a Envelope,
        start: f64,
        length: f64,
        pitch: f64,
        waves: [WaveLevel; 2],
    ) -> Self {
        let time_factor = envelope.time_factor(pitch);
        let length = match envelope.fixed_length {
            0.0 => length,
            fixed => fixed,
        };
        let mut note = Self {
            envelope,
            start: start + envelope.delay,
            held: (length - envelope.delay).clamp(0.0, envelope.lifetime(time_factor)),
            coherence: 1.0,
            time_factor,
            waves,
            final_level: WaveLevel::default(),
        };
        note.final_level = note.held_level(note.held);
        note
    }

    /// When its attack ends.
    pub fn peak_time(&self) -> f64 {
        self.start + self.envelope.attack.min(self.held)
    }

    pub fn release_time(&self) -> f64 {
        self.start + self.held
    }

    /// When it has died away.
    pub fn end(&self) -> f64 {
        self.release_time() + self.envelope.audible(self.envelope.release)
    }

    pub fn level_at(&self, time: f64) -> WaveLevel {
        let age = time - self.start;
        if age < self.held {
            self.held_level(age)
        } else {
            (self.final_level).times(self.envelope.released(age - self.held))
        }
    }

    /// The integral of its power.
    pub fn energy(&self) -> f64 {
        // Time is taken as the square of the variable, which puts more points where a decay is steep.
        let term = |(node, weight): (f64, f64)| {
            let rms = self.held_level(self.held * node * node).rms;
            2.0 * node * weight * rms * rms
        };
        let final_power = self.final_level.rms * self.final_level.rms;
        self.held * GAUSS_POINTS.map(term).iter().sum::<f64>()
            + final_power * self.envelope.release_energy()
    }

    fn held_level(&self, age: f64) -> WaveLevel {
        let [first, settled] = self.waves;
        let wave = settled.blend(first, self.envelope.unsettled(age, self.time_factor));
        wave.times(self.envelope.held(age, self.time_factor))
    }
}
