//! An instrument in the player's units.

use fife_player::format::instrument::{PARAMS, Param};

use super::{Instrument, Parameter};

impl Instrument {
    /// The player's parameters, with the track's `gain` folded into the level.
    pub fn patch(&self, gain: f64) -> [u16; PARAMS] {
        use Parameter as P;
        let mut patch = [0; PARAMS];
        let mut set =
            |param: Param, value: f64| patch[param as usize] = value.round() as i32 as u16;
        let get = |parameter| self.get(parameter);
        set(Param::Wave, f64::from(self.wave as u8));
        set(
            Param::Attenuation,
            (-16.0 * libm::log2(gain * self.amplitude())).clamp(0.0, 255.0),
        );
        set(Param::Attack, get(P::Attack));
        set(Param::Decay, get(P::Decay));
        set(Param::Fall, 256.0 * (1.0 - get(P::Sustain)));
        set(Param::Release, get(P::Release));
        set(
            Param::Duty,
            f64::from((256.0 * get(P::Duty)).round() as u8 ^ 128),
        );
        set(Param::FixedPitch, 256.0 * get(P::Pitch));
        set(Param::Transpose, 2.56 * get(P::Transpose));
        patch
    }
}
