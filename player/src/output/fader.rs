//! The master volume, slew-limited so that a change does not click.

use crate::units::Volume;

#[derive(Clone, Debug)]
pub(crate) struct Fader {
    current: Volume,
    target: Volume,
}

impl Fader {
    pub const FULL: Self = Self {
        current: Volume::FULL,
        target: Volume::FULL,
    };

    /// Sets the volume to ramp to, or to jump to if `is_immediate`.
    pub fn set(&mut self, target: Volume, is_immediate: bool) {
        self.target = target;
        if is_immediate {
            self.current = target;
        }
    }

    /// Whether it is at full volume, and stays there.
    pub fn is_full(&self) -> bool {
        (self.current, self.target) == (Volume::FULL, Volume::FULL)
    }

    /// Scales `frames`, and moves the volume towards its target. `rate` is in hertz.
    pub fn apply<const CHANNELS: usize>(&mut self, frames: &mut [[i16; CHANNELS]], rate: u32) {
        if self.is_full() {
            return;
        }
        // The whole range takes 2,048, 512 or 64 samples, which is 4 to 32 ms at any rate.
        let step = if rate > 64_000 {
            16
        } else if rate > 16_000 {
            64
        } else {
            512
        };
        let (mut current, target) = (i32::from(self.current.0), i32::from(self.target.0));
        for frame in frames {
            current += (target - current).clamp(-step, step);
            for sample in frame {
                *sample = ((i32::from(*sample) * current) >> Volume::BITS) as i16;
            }
        }
        self.current = Volume(current as u16);
    }
}
