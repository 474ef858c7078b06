//! The level of one playing of a track, as a cross-fade or `fade_out` moves it.

use super::ramp::{ControlSteps, Ramp};
use crate::Volume;

/// The default is full level, and still.
#[derive(Default)]
pub struct Fade {
    ramp: Ramp,
    /// Whether the linear ramp `v` is shaped to `2v - v²`, which approximates an equal-power curve.
    is_equal_power: bool,
    /// Whether a cross-fade moves the ramp. A cross-fade waits while the music is paused or is
    /// seeking, and `fade_out` does not.
    is_cross_fade: bool,
}

impl Fade {
    /// The incoming half of a cross-fade.
    pub fn rising(steps: ControlSteps) -> Self {
        let mut ramp = Ramp::at(Volume::SILENT);
        ramp.ramp_to(Volume::FULL, steps);
        Self {
            ramp,
            is_equal_power: true,
            is_cross_fade: true,
        }
    }

    #[inline(never)]
    pub fn volume(&self) -> Volume {
        let volume = self.ramp.volume();
        if self.is_equal_power {
            Volume(volume.0 + (volume.0 - volume.times(volume).0))
        } else {
            volume
        }
    }

    pub fn steps_left(&self) -> ControlSteps {
        self.ramp.steps_left()
    }

    /// Whether the level is full.
    pub fn is_full(&self) -> bool {
        self.ramp.volume() == Volume::FULL
    }

    /// Ramps to silence for `fade_out`.
    pub fn fade_out(&mut self, steps: ControlSteps) {
        self.fall(steps, false);
    }

    /// Ramps to silence as the outgoing half of a cross-fade. A `fade_out` that ends sooner stands.
    pub fn cross_fade_out(&mut self, steps: ControlSteps) {
        let is_fading_out = !self.is_cross_fade && self.ramp.target() == Volume::SILENT;
        if !is_fading_out || steps < self.steps_left() {
            self.fall(steps, true);
        }
    }

    #[inline(never)]
    fn fall(&mut self, steps: ControlSteps, is_cross_fade: bool) {
        // The two curves meet only at full level. Anywhere else, a change of curve would jump.
        if self.is_full() {
            self.is_equal_power = is_cross_fade;
        }
        self.is_cross_fade = is_cross_fade;
        self.ramp.ramp_to(Volume::SILENT, steps);
    }

    /// Advances by one control step. Returns whether the level moved.
    pub fn step(&mut self, is_music_waiting: bool) -> bool {
        !(self.is_cross_fade && is_music_waiting) && self.ramp.step()
    }

    pub fn has_faded_out(&self) -> bool {
        self.ramp.has_faded_out()
    }
}
