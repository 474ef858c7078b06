//! Approximates an instrument with what the core player has: one edge wave and a linear ADSR envelope.
//!
//! `--core` puts the result in place of every instrument. A table sound always has it beside its
//! wavetable, for a player that lacks the `wavetable` feature.

use fife_abc::Span;

use super::bank::Bank;
use super::general_midi::GeneralMidiSound;
use super::model::Instrument;
use super::parameter::Parameter as P;
use super::wave::{WAVES, Wave};
use super::wavetable::{Spectrum, hertz};
use crate::general_midi::{preset_for_drum, preset_for_program};

/// A linear decay sounds about as long as an exponential one if it takes this fraction of the time.
const LINEAR_DECAY_FACTOR: f64 = 0.35;
/// Noise that is clocked at this many times a sound's centroid is about as bright as that sound.
const CLOCKS_PER_CENTROID: f64 = 4.0;

impl Instrument {
    /// The nearest instrument that needs no player feature, at about the same loudness.
    pub fn core_fallback(&self) -> Self {
        if self.features().is_empty() {
            return self.clone();
        }
        if let Some(preset) = self.general_midi_fallback() {
            return preset;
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
            P::Drum,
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
        let transpose = transpose - self.subharmonic_cents();
        core.set(P::Transpose, transpose.clamp(-9_600.0, 9_600.0));
        let duty = if self.waves.contains(&Wave::Pulse) {
            self.get(P::Duty)
        } else if self.is_table_sound() && is_hollow(&self.typical_spectrum()) {
            0.5
        } else {
            0.3
        };
        core.set(P::Duty, duty);
        // Match the RMS level. The waves of a mix are uncorrelated, so their powers add.
        let mut power: f64 = self.waves.iter().map(|wave| wave.rms() * wave.rms()).sum();
        if self.is_table_sound() {
            let spectrum = self.typical_spectrum();
            power *= spectrum.power().max(f64::EPSILON);
            if wave.is_noise() && self.fixed_pitch() != 0.0 {
                let centroid = spectrum.centroid() * hertz(self.fixed_pitch());
                core.set(
                    P::Clock,
                    (CLOCKS_PER_CENTROID * centroid).clamp(100.0, 22_050.0),
                );
            }
        }
        let rms_ratio = power.sqrt() / self.waves.len() as f64 / wave.rms();
        core.set(P::Level, self.get(P::Level) + 20.0 * libm::log10(rms_ratio));
        core
    }

    /// If this is a General MIDI sound as it is built in, the core form of the nearest preset.
    fn general_midi_fallback(&self) -> Option<Self> {
        if !self.is_table_sound() {
            return None;
        }
        let (sound, name, semitones) = if let Some(key) = self.explicit(P::Drum) {
            let preset = preset_for_drum(key as u8);
            let sound = GeneralMidiSound::of_drum(key as u8);
            (sound, preset.name, Some(preset.semitones))
        } else {
            let number = self.explicit(P::Program)? as u8;
            let sound = GeneralMidiSound::of_program(number);
            (sound, preset_for_program(number), None)
        };
        if !self.is_copy_of(sound.instrument()) {
            return None;
        }
        let presets = Bank::default().scope();
        let mut core = presets.find(name, Span::default()).ok()?.core_fallback();
        if let Some(semitones) = semitones {
            core.transpose_by(semitones);
        }
        core.values.remove(&P::Program);
        for number in [P::Program, P::Drum] {
            core.values
                .extend(self.explicit(number).map(|value| (number, value)));
        }
        Some(core)
    }

    /// The part of `transpose` that is not heard as a change of pitch. Some programs lie an octave
    /// down only to have partials between the harmonics of their note.
    fn subharmonic_cents(&self) -> f64 {
        let program = self.explicit(P::Program).filter(|_| self.is_table_sound());
        program
            .map(|number| GeneralMidiSound::of_program(number as u8).instrument())
            .filter(|built_in| built_in.harmonics == self.harmonics)
            .map_or(0.0, |built_in| built_in.get(P::Transpose))
    }

    /// Whether two table sounds have one definition, to the precision that definitions are printed to.
    fn is_copy_of(&self, other: &Self) -> bool {
        let is_near = |(one, other): (&f64, &f64)| (one - other).abs() < 1e-4;
        self.harmonics == other.harmonics
            && self.values.keys().eq(other.values.keys())
            && self.values.values().zip(other.values.values()).all(is_near)
    }

    /// A table sound's spectrum at its own pitch or middle C, halfway through its change of brightness.
    fn typical_spectrum(&self) -> Spectrum {
        let [start, end] = self.brightness();
        let pitch = self.explicit(P::Pitch).unwrap_or(60.0) + self.get(P::Transpose) / 100.0;
        self.timbre().spectrum(pitch, (start + end) / 2.0)
    }

    /// The core wave that is most like a table sound.
    fn wave_like_harmonics(&self) -> Wave {
        let spectrum = self.typical_spectrum();
        let centroid = spectrum.centroid();
        // Harmonics merge into noise once each moves by half the distance to the next.
        if centroid * self.get(P::Noise) >= 0.5 && centroid >= 2.0 {
            Wave::Noise
        } else if centroid < 1.5 {
            Wave::Triangle
        } else if is_hollow(&spectrum) {
            Wave::Pulse
        } else {
            Wave::Saw
        }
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
            Wave::Harmonics => self.wave_like_harmonics(),
            wave if wave.is_pcm() => Wave::Triangle,
            wave => wave,
        }
    }
}

/// Whether the even harmonics are weak, as those of a square wave are.
fn is_hollow(spectrum: &Spectrum) -> bool {
    let even = spectrum.0.iter().skip(1).step_by(2);
    even.map(|amplitude| amplitude * amplitude).sum::<f64>() < 0.05 * spectrum.power()
}
