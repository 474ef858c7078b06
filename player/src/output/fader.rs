//! A volume that glides.

use crate::Volume;

#[derive(Clone, Debug)]
pub(crate) struct Fader {
    now: Volume,
    target: Volume,
}

impl Fader {
    pub const FULL: Self = Self {
        now: Volume::FULL,
        target: Volume::FULL,
    };

    pub fn set(&mut self, target: Volume, at_once: bool) {
        self.target = target;
        if at_once {
            self.now = target;
        }
    }

    pub fn apply<const CHANNELS: usize>(&mut self, frames: &mut [[i16; CHANNELS]], rate: u32) {
        if (self.now, self.target) == (Volume::FULL, Volume::FULL) {
            return;
        }
        // The whole range takes 5 to 25 ms.
        let step = if rate > 64_000 {
            16
        } else if rate > 16_000 {
            64
        } else {
            512
        };
        let (mut now, target) = (i32::from(self.now.0), i32::from(self.target.0));
        for frame in frames {
            now += (target - now).clamp(-step, step);
            for sample in frame {
                *sample = ((i32::from(*sample) * now) >> Volume::BITS) as i16;
            }
        }
        self.now = Volume(now as u16);
    }
}
