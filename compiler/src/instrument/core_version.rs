//! The nearest that the core player comes to an instrument.

use super::wave::WAVES;
use super::{Instrument, Parameter as P, Wave};

/// A straight fall over this share of the time carries as much as an exponential one, to the ear.
const STRAIGHTENED: f64 = 0.35;

impl Instrument {
    pub fn core_version(&self) -> Self {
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
                .extend(self.given(parameter).map(|value| (parameter, value)));
        }
        let shortened = if self.get(P::Curve) == 0.0 {
            1.0
        } else {
            STRAIGHTENED
        };
        let (mut decay, mut release) = (
            shortened * self.get(P::Decay),
            shortened * self.get(P::Release),
        );
        decay += self.get(P::Hold);
        // What ends by itself becomes a decay to nothing.
        let own_end = self
            .given(P::Length)
            .map(|length| length + release)
            .or(self.sample_length());
        if let Some(end) = own_end {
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
        // A drum is heard mostly at the end of its sweep, and a note by where it starts or settles.
        let settled = self.get(P::Transpose) + self.get(P::Sweep);
        let transpose = match self.fixed_pitch() {
            0.0 if settled == 0.0 => 0.0,
            0.0 => self.get(P::Transpose),
            _ => settled - 0.2 * self.get(P::Sweep),
        };
        core.set(P::Transpose, transpose.clamp(-9_600.0, 9_600.0));
        let duty = if self.waves.contains(&Wave::Pulse) {
            self.get(P::Duty)
        } else {
            0.3
        };
        core.set(P::Duty, duty);
        let power: f64 = self
            .waves
            .iter()
            .map(|wave| wave.strength() * wave.strength())
            .sum();
        let strength = power.sqrt() / self.waves.len() as f64 / wave.strength();
        core.set(P::Level, self.get(P::Level) + 20.0 * libm::log10(strength));
        core
    }

    fn core_wave(&self) -> Wave {
        if let Some(place) = (self.get(P::CoreWave) as usize).checked_sub(1) {
            return WAVES[place].1;
        }
        match self.waves[0] {
            Wave::Fm if self.get(P::Index) * self.get(P::ModSustain) >= 1.0 => Wave::Pulse,
            Wave::Sample if self.fixed_pitch() != 0.0 => Wave::Noise,
            wave if wave.is_oscillator() => Wave::Triangle,
            wave => wave,
        }
    }
}
