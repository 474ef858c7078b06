//! Converts an instrument to a patch: the player's integer parameters, in the units that
//! `docs/format.md` lists.

use std::f64::consts::TAU;

use fife_player::Features;
use fife_player::format::instrument::{ADDITIVE, FOLLOWS_PITCH, FilterMode, PARAMS, Param};
use fife_player::format::wavetable::MIN_ATTENUATION;

use super::model::Instrument;
use super::parameter::{Parameter as P, Requirement};
use super::unit::hertz_to_pitch;
use super::wave::Wave;

/// The player clocks noise at this many times a note's frequency, so that the 93 steps of short
/// noise sound three octaves below the note.
const CLOCKS_PER_CYCLE: f64 = 93.0 / 8.0;
/// Converts cents to 1/256 semitone: 256 / 100.
const FROM_CENTS: f64 = 2.56;
/// Converts a fraction to 1/256.
const FROM_FRACTION: f64 = 256.0;
/// Converts Hz to the LFO's 1/2^20 cycle a millisecond: 2^20 / 1,000.
const FROM_LFO_HERTZ: f64 = 1_048.576;
/// Converts a wavetable's detuning, as a share of its frequency, to the player's steps of 59 / 2^18.
const FROM_DETUNE_RATIO: f64 = 262_144.0 / 59.0;

/// Parameters that differ from the format's only by a factor.
const SCALED: [(P, Param, f64); 19] = [
    (P::Attack, Param::Attack, 1.0),
    (P::Decay, Param::Decay, 1.0),
    (P::Release, Param::Release, 1.0),
    (P::Transpose, Param::Transpose, FROM_CENTS),
    (P::Curve, Param::Curve, 1.0),
    (P::Delay, Param::Delay, 1.0),
    (P::Hold, Param::Hold, 1.0),
    (P::Length, Param::Length, 1.0),
    (P::DecayTracking, Param::DecayTracking, FROM_FRACTION),
    (P::LfoDelay, Param::LfoDelay, 1.0),
    (P::Vibrato, Param::Vibrato, FROM_CENTS),
    (P::Tremolo, Param::Tremolo, FROM_FRACTION),
    (P::DutyDepth, Param::DutyDepth, FROM_FRACTION),
    (P::Sweep, Param::Sweep, FROM_CENTS),
    (P::DutySweep, Param::DutySweep, FROM_FRACTION),
    (P::Glide, Param::Glide, 1.0),
    (P::Arpeggio, Param::Arpeggio, 1.0),
    (P::IndexTracking, Param::IndexTracking, FROM_FRACTION),
    (P::Detune, Param::Detune, FROM_CENTS),
];

struct Patch([u16; PARAMS]);

impl Patch {
    /// Rounds `value` and stores it, in two's complement if it is negative.
    fn set(&mut self, param: Param, value: impl Into<f64>) {
        let value = value.into();
        // Most are zero, and rounding is a call into the maths library on x86-64.
        self.0[param as usize] = if value == 0.0 {
            0
        } else {
            value.round() as i32 as u16
        };
    }
}

impl Instrument {
    /// The player's parameters, with the track's `gain` included in the attenuation.
    /// `Param::Sample` is left at zero for the encoder to fill in.
    pub fn patch(&self, gain: f64) -> [u16; PARAMS] {
        let mut patch = Patch([0; PARAMS]);
        for (parameter, param, factor) in SCALED {
            patch.set(param, factor * self.get(parameter));
        }
        let amplitude = gain * self.stored_amplitude();
        let extra_waves = self.waves[1..].iter().rev();
        patch.set(Param::Wave, self.waves[0].code());
        patch.set(
            Param::Mix,
            extra_waves.fold(0, |mix, wave| mix << 4 | (wave.code() + 1)),
        );
        // In 1/16 octave of amplitude below full scale.
        patch.set(
            Param::Attenuation,
            (-16.0 * libm::log2(amplitude)).clamp(self.min_attenuation(), 255.0),
        );
        patch.set(
            Param::DecayDepth,
            FROM_FRACTION * (1.0 - self.get(P::Sustain)),
        );
        // The XOR makes a square wave zero, which takes no room in the blob.
        patch.set(
            Param::Duty,
            (FROM_FRACTION * self.get(P::Duty)).round() as u8 ^ 128,
        );
        patch.set(Param::FixedPitch, 256.0 * self.fixed_pitch());
        patch.set(Param::Pan, 16.0 * self.pan());
        if self.meets(Requirement::Lfo) {
            patch.set(Param::LfoRate, self.get(P::LfoRate) * FROM_LFO_HERTZ);
        }
        if self.meets(Requirement::Sweep) {
            patch.set(Param::SweepTime, self.get(P::SweepTime));
            patch.set(Param::LinearSweep, self.get(P::SweepCurve));
        }
        if self.meets(Requirement::RunningFilter) {
            self.set_filter(&mut patch);
        }
        if self.meets(Requirement::Fm) {
            self.set_operators(&mut patch);
        }
        if self.is_table_sound() {
            self.set_wavetable(&mut patch);
        }
        patch.0
    }

    /// The highest track gain that the attenuation can hold.
    pub fn max_gain(&self) -> f64 {
        libm::exp2(-self.min_attenuation() / 16.0) / self.stored_amplitude()
    }

    /// The amplitude of each wave, as the player counts it, at a gain of 1.
    fn stored_amplitude(&self) -> f64 {
        self.amplitude() * self.wavetable_scale() / self.waves.len() as f64
    }

    fn min_attenuation(&self) -> f64 {
        if self.is_table_sound() {
            MIN_ATTENUATION.into()
        } else {
            0.0
        }
    }

    /// The cargo features of the player that give this instrument its sound.
    pub fn features(&self) -> Features {
        self.required_features() | self.waves[0].feature()
    }

    /// The features without which a player must refuse this instrument.
    pub fn required_features(&self) -> Features {
        if self.is_table_sound() {
            // `wavetable` is optional, and brings all else that a table sound can use but this.
            return if self.get(P::Arpeggio).round() == 0.0 {
                Features::CORE
            } else {
                Features::ARPEGGIO
            };
        }
        let used = Param::ALL
            .iter()
            .zip(self.patch(1.0))
            .filter(|&(_, value)| value != 0);
        let is_adpcm = self.waves[0] == Wave::Sample && self.get(P::Encoding) == 0.0;
        let wave_features = self.waves[0].feature()
            | if is_adpcm {
                Features::ADPCM
            } else {
                Features::CORE
            };
        used.fold(wave_features, |features, (param, _)| {
            features | param.feature()
        })
    }

    /// The MIDI pitch that `clock` or `pitch` sets in place of the note's, or zero for none.
    pub(super) fn fixed_pitch(&self) -> f64 {
        let clocked = self
            .explicit(P::Clock)
            .map(|clock| hertz_to_pitch(clock / CLOCKS_PER_CYCLE));
        clocked
            .or(self.explicit(P::Pitch))
            .map_or(0.0, |pitch| pitch.max(1.0 / 256.0))
    }

    /// `pan` plus the balance of `left` and `right`, from -1 to 1.
    fn pan(&self) -> f64 {
        let (left, right) = (self.get(P::Left), self.get(P::Right));
        (self.get(P::Pan) + (right - left) / left.max(right).max(f64::EPSILON)).clamp(-1.0, 1.0)
    }

    fn set_wavetable(&self, patch: &mut Patch) {
        let [start, end] = self.brightness();
        if start != end {
            patch.set(Param::ModDecay, self.get(P::BrightnessTime));
        }
        let ratio = libm::exp2(self.get(P::Detune) / 1_200.0);
        patch.set(Param::Detune, FROM_DETUNE_RATIO * (ratio - 1.0));
    }

    fn set_filter(&self, patch: &mut Patch) {
        let mode = FilterMode::Low as u16 + self.get(P::Filter) as u16;
        let (follows, cutoff) = match self.explicit(P::Cutoff) {
            Some(hertz) => (0, 256.0 * hertz_to_pitch(hertz)),
            None => (FOLLOWS_PITCH, FROM_CENTS * self.get(P::CutoffInterval)),
        };
        patch.set(Param::Filter, mode | follows);
        patch.set(Param::Cutoff, cutoff);
        patch.set(Param::Damping, FROM_FRACTION / self.get(P::Resonance));
        patch.set(Param::CutoffSweep, FROM_CENTS * self.get(P::CutoffSweep));
    }

    fn set_operators(&self, patch: &mut Patch) {
        let (index, is_additive) = (self.get(P::Index), self.get(P::Mode) != 0.0);
        let waves = self.get(P::Carrier) as u16 | (self.get(P::Modulator) as u16) << 2;
        patch.set(Param::Ratio, 1_024.0 * self.get(P::Ratio));
        // The index is in 1/4,096 cycle, or in additive mode 1/4,096 of the carrier's amplitude.
        patch.set(
            Param::Index,
            4_096.0
                * if is_additive {
                    index.min(1.0)
                } else {
                    index / TAU
                },
        );
        patch.set(Param::Feedback, 4_096.0 * self.get(P::Feedback) / TAU);
        patch.set(
            Param::Operators,
            waves | if is_additive { ADDITIVE } else { 0 },
        );
        patch.set(Param::ModAttack, self.get(P::ModAttack));
        patch.set(Param::ModDecay, self.get(P::ModDecay));
        patch.set(
            Param::ModDecayDepth,
            FROM_FRACTION * (1.0 - self.get(P::ModSustain)),
        );
        patch.set(Param::ModRelease, self.get(P::ModRelease));
    }
}
