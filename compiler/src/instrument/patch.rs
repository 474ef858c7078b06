//! An instrument in the player's units.

use std::f64::consts::TAU;

use fife_player::Features;
use fife_player::format::instrument::{ADDITIVE, FOLLOWS_PITCH, FilterMode, PARAMS, Param};

use super::unit::pitch_of;
use super::{Instrument, Parameter as P, Scope, Wave};

/// Noise is clocked at this many times a note's frequency.
const CLOCKS_PER_CYCLE: f64 = 93.0 / 8.0;
/// From cents and from shares to the format's 1/256.
const FROM_CENTS: f64 = 2.56;
const FROM_SHARE: f64 = 256.0;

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
    (P::Tracking, Param::DecayTracking, FROM_SHARE),
    (P::LfoDelay, Param::LfoDelay, 1.0),
    (P::Vibrato, Param::Vibrato, FROM_CENTS),
    (P::Tremolo, Param::Tremolo, FROM_SHARE),
    (P::DutyDepth, Param::DutyDepth, FROM_SHARE),
    (P::Sweep, Param::Sweep, FROM_CENTS),
    (P::DutySweep, Param::DutySweep, FROM_SHARE),
    (P::Glide, Param::Glide, 1.0),
    (P::Arpeggio, Param::Arpeggio, 1.0),
    (P::IndexTracking, Param::IndexTracking, FROM_SHARE),
    (P::Detune, Param::Detune, FROM_CENTS),
];

struct Patch([u16; PARAMS]);

impl Patch {
    fn set(&mut self, param: Param, value: impl Into<f64>) {
        self.0[param as usize] = value.into().round() as i32 as u16;
    }
}

impl Instrument {
    /// The player's parameters, with the track's `gain` folded into the level, and no sample yet.
    pub fn patch(&self, gain: f64) -> [u16; PARAMS] {
        let mut patch = Patch([0; PARAMS]);
        for (parameter, param, factor) in SCALED {
            patch.set(param, factor * self.get(parameter));
        }
        let amplitude = gain * self.amplitude() / self.waves.len() as f64;
        let further = self.waves[1..].iter().rev();
        patch.set(Param::Wave, self.waves[0].code());
        patch.set(
            Param::Mix,
            further.fold(0, |mix, wave| mix << 4 | (wave.code() + 1)),
        );
        patch.set(
            Param::Attenuation,
            (-16.0 * libm::log2(amplitude)).clamp(0.0, 255.0),
        );
        patch.set(Param::DecayDepth, FROM_SHARE * (1.0 - self.get(P::Sustain)));
        patch.set(
            Param::Duty,
            (FROM_SHARE * self.get(P::Duty)).round() as u8 ^ 128,
        );
        patch.set(Param::FixedPitch, 256.0 * self.fixed_pitch());
        patch.set(Param::Pan, 16.0 * self.pan());
        if self.has(Scope::Lfo) {
            patch.set(Param::LfoRate, self.get(P::LfoRate) * 1_048.576);
        }
        if self.has(Scope::Sweep) {
            patch.set(Param::SweepTime, self.get(P::SweepTime));
            patch.set(Param::LinearSweep, self.get(P::SweepCurve));
        }
        if self.has(Scope::Filter) {
            self.set_filter(&mut patch);
        }
        if self.has(Scope::Fm) {
            self.set_operators(&mut patch);
        }
        patch.0
    }

    /// The cargo features of the player that it needs.
    pub fn features(&self) -> Features {
        let used = Param::ALL
            .iter()
            .zip(self.patch(1.0))
            .filter(|&(_, value)| value != 0);
        let is_adpcm = self.waves[0] == Wave::Sample && self.get(P::Encoding) == 0.0;
        let own = self.waves[0].feature()
            | if is_adpcm {
                Features::ADPCM
            } else {
                Features::CORE
            };
        used.fold(own, |features, (param, _)| features | param.feature())
    }

    /// Zero for none.
    pub(super) fn fixed_pitch(&self) -> f64 {
        let clocked = self
            .given(P::Clock)
            .map(|clock| pitch_of(clock / CLOCKS_PER_CYCLE));
        clocked
            .or(self.given(P::Pitch))
            .map_or(0.0, |pitch| pitch.max(1.0 / 256.0))
    }

    fn pan(&self) -> f64 {
        let (left, right) = (self.get(P::Left), self.get(P::Right));
        (self.get(P::Pan) + (right - left) / left.max(right).max(f64::EPSILON)).clamp(-1.0, 1.0)
    }

    fn set_filter(&self, patch: &mut Patch) {
        let response = FilterMode::Low as u16 + self.get(P::Filter) as u16;
        let (follows, cutoff) = match self.given(P::Cutoff) {
            Some(hertz) => (0, 256.0 * pitch_of(hertz)),
            None => (FOLLOWS_PITCH, FROM_CENTS * self.get(P::CutoffInterval)),
        };
        patch.set(Param::Filter, response | follows);
        patch.set(Param::Cutoff, cutoff);
        patch.set(Param::Damping, FROM_SHARE / self.get(P::Resonance));
        patch.set(Param::CutoffSweep, FROM_CENTS * self.get(P::CutoffSweep));
    }

    fn set_operators(&self, patch: &mut Patch) {
        let (index, is_additive) = (self.get(P::Index), self.get(P::Mode) != 0.0);
        let waves = self.get(P::Carrier) as u16 | (self.get(P::Modulator) as u16) << 2;
        patch.set(Param::Ratio, 1_024.0 * self.get(P::Ratio));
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
            FROM_SHARE * (1.0 - self.get(P::ModSustain)),
        );
        patch.set(Param::ModRelease, self.get(P::ModRelease));
    }
}
