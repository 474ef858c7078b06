//! A linear volume ramp for fades. It steps at the control rate, once every [`BLOCK_LEN`] samples.

use core::time::Duration;

use crate::Volume;
use crate::synth::BLOCK_LEN;

/// A duration, as a count of control steps.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ControlSteps(pub u32);

impl ControlSteps {
    pub const NONE: Self = Self(0);

    /// Converts `time`, to the millisecond and up to a day, without 64-bit division.
    pub fn of(time: Duration, rate: u32) -> Self {
        let seconds = time.as_secs().min(86_400) as u32;
        let samples = seconds * (rate % BLOCK_LEN as u32) + time.subsec_millis() * rate / 1000;
        Self(seconds * (rate / BLOCK_LEN as u32) + samples / BLOCK_LEN as u32)
    }
}

#[derive(Clone, Copy)]
pub struct Ramp {
    /// The volume, with 15 more fractional bits so that a slow ramp still moves at each step.
    now: u32,
    per_step: i32,
    steps_left: u32,
    target: Volume,
}

impl Default for Ramp {
    fn default() -> Self {
        Self::at(Volume::FULL)
    }
}

impl Ramp {
    pub const fn at(volume: Volume) -> Self {
        Self {
            now: (volume.0 as u32) << 15,
            per_step: 0,
            steps_left: 0,
            target: volume,
        }
    }

    pub fn volume(&self) -> Volume {
        Volume((self.now >> 15) as u16)
    }

    pub fn target(&self) -> Volume {
        self.target
    }

    pub fn steps_left(&self) -> ControlSteps {
        ControlSteps(self.steps_left)
    }

    pub fn ramp_to(&mut self, target: Volume, steps: ControlSteps) {
        let (from, to) = (self.now, u32::from(target.0) << 15);
        *self = match from.abs_diff(to).checked_div(steps.0) {
            None => Self::at(target),
            Some(size) => {
                let per_step = if to < from {
                    -(size as i32)
                } else {
                    size as i32
                };
                Self {
                    now: from,
                    per_step,
                    steps_left: steps.0,
                    target,
                }
            }
        };
    }

    /// Advances by one control step. Returns whether the ramp moved.
    #[inline(never)]
    pub fn step(&mut self) -> bool {
        match self.steps_left {
            0 => return false,
            1 => *self = Self::at(self.target),
            _ => {
                self.now = self.now.wrapping_add_signed(self.per_step);
                self.steps_left -= 1;
            }
        }
        true
    }

    pub fn has_faded_out(&self) -> bool {
        self.steps_left == 0 && self.now == 0
    }
}
