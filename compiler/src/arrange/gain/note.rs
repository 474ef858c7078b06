//! A note's level over time, at a track gain of 1.

use super::envelope::Envelope;
use crate::instrument::WaveLevel;

/// The nodes and weights of three-point Gauss-Legendre quadrature, on 0 to 1.
const GAUSS_POINTS: [(f64, f64); 3] = [(0.1127, 0.2778), (0.5, 0.4444), (0.8873, 0.2778)];

/// Times are in seconds from the start of the note's attack.
#[derive(Clone, Copy)]
pub(super) struct NoteModel<'a> {
    envelope: &'a Envelope,
    /// When its release starts.
    pub held: f64,
    /// When it has died away.
    pub end: f64,
    /// A peak that it never passes.
    pub max_peak: f64,
    /// See [`Envelope::time_factor`].
    time_factor: f64,
    /// The level of its wave at first, and once its brightness has settled.
    waves: [WaveLevel; 2],
    /// Its level when the release starts.
    final_level: WaveLevel,
}

impl<'a> NoteModel<'a> {
    /// `length` is the written one, and `pitch` is the sounding one.
    pub fn new(envelope: &'a Envelope, length: f64, pitch: f64, waves: [WaveLevel; 2]) -> Self {
        let time_factor = envelope.time_factor(pitch);
        let length = match envelope.fixed_length {
            0.0 => length,
            fixed => fixed,
        };
        let held = (length - envelope.delay).clamp(0.0, envelope.lifetime(time_factor));
        let mut note = Self {
            envelope,
            held,
            end: held + envelope.audible(envelope.release),
            max_peak: waves[0].peak.max(waves[1].peak),
            time_factor,
            waves,
            final_level: WaveLevel::default(),
        };
        note.final_level = note.held_level(held);
        note
    }

    /// The time from its written start to the start of its attack.
    pub fn delay(&self) -> f64 {
        self.envelope.delay
    }

    /// When its attack ends.
    pub fn attack_end(&self) -> f64 {
        self.envelope.attack.min(self.held)
    }

    pub fn level_at(&self, age: f64) -> WaveLevel {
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
