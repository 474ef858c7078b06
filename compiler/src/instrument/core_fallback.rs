//! Approximates an instrument with what the core player has (`--core`): one edge wave and a linear
//! ADSR envelope.

use super::model::Instrument;
use super::parameter::Parameter as P;
use super::wave::{WAVES, Wave};

/// A linear decay sounds about as long as an exponential one if it takes this fraction of the time.
const LINEAR_DECAY_FACTOR: f64 = 0.35;

impl Instrument {
    /// The nearest instrument that needs no player feature, at about the same loudness.
    pub fn core_fallback(&self) -> Self {
        if self.features().is_empty() {
            return self.clone();
        }
        let wave = self.core_wave();
        let mut core = Self {
            waves: vec![wave],
            ..Self::default()
        };
        for parameter in [
            P::Attack,
            P::Sustain,
            P::Pan,
            P::Left,
            P::Right,
            P::Program,
            P::Pitch,
            P::Clock,
        ] {
            core.values
                .extend(self.explicit(parameter).map(|value| (parameter, value)));
        }
        let time_factor = if self.get(P::Curve) == 0.0 {
            1.0
        } else {
            LINEAR_DECAY_FACTOR
        };
        let mut decay = time_factor * self.get(P::Decay);
        let mut release = time_factor * self.get(P::Release);
        decay += self.get(P::Hold);
        // The core has no fixed lengths or samples, so a sound that ends by itself becomes a decay
        // to silence.
        let fixed_length = self
            .explicit(P::Length)
            .map(|length| length + release)
            .or(self.sample_length());
        if let Some(end) = fixed_length {
            decay = if decay == 0.0 || self.get(P::Sustain) > 0.0 {
                end
            } else {
                decay.min(end)
            };
            release = decay;
            core.set(P::Sustain, 0.0);
        }
        core.set(P::Decay, decay.min(60_000.0));
        core.set(P::Release, release.clamp(5.0, 60_000.0));
        // The core has no sweep, so choose one pitch. A pitched note keeps its starting pitch,
        // unless it sweeps onto the written one. A drum is heard mostly near the end of its sweep,
        // so it takes the pitch at 80% of the way.
        let final_cents = self.get(P::Transpose) + self.get(P::Sweep);
        let transpose = match self.fixed_pitch() {
            0.0 if final_cents == 0.0 => 0.0,
            0.0 => self.get(P::Transpose),
            _ => final_cents - 0.2 * self.get(P::Sweep),
        };
        core.set(P::Transpose, transpose.clamp(-9_600.0, 9_600.0));
        let duty = if self.waves.contains(&Wave::Pulse) {
            self.get(P::Duty)
        } else {
            0.3
        };
        core.set(P::Duty, duty);
        // Match the RMS level. The waves of a mix are uncorrelated, so their powers add.
        let power: f64 = self.waves.iter().map(|wave| wave.rms() * wave.rms()).sum();
        let rms_ratio = power.sqrt() / self.waves.len() as f64 / wave.rms();
        core.set(P::Level, self.get(P::Level) + 20.0 * libm::log10(rms_ratio));
        core
    }

    /// The wave that `core-wave` names, or else the core wave with the nearest timbre.
    fn core_wave(&self) -> Wave {
        // After "nearest", the choices of `core-wave` are in the order of `WAVES`.
        if let Some(index) = (self.get(P::CoreWave) as usize).checked_sub(1) {
            return WAVES[index].1;
        }
        match self.waves[0] {
            Wave::Fm if self.get(P::Index) * self.get(P::ModSustain) >= 1.0 => Wave::Pulse,
            Wave::Sample if self.fixed_pitch() != 0.0 => Wave::Noise,
            wave if wave.is_pcm() => Wave::Triangle,
            wave => wave,
        }
    }
}
