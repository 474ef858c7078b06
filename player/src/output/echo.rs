//! An echo: a feedback delay line, in a buffer that the game lends.

use super::soft_clip;
use crate::units::Volume;

/// The highest feedback, which is below one so that every echo decays.
const MAX_FEEDBACK: Volume = Volume::percent(95);

pub(crate) struct Echo<'a> {
    /// The delay line. Its length is the delay in samples.
    pub line: &'a mut [i16],
    /// The index in the line that is read and then overwritten next.
    position: usize,
    /// The samples until the line is all zeros, if no more sound enters it.
    tail_samples: usize,
    /// The gain of the delayed signal in the output.
    level: Volume,
    /// The gain of the delayed signal that re-enters the line.
    feedback: Volume,
}

impl<'a> Echo<'a> {
    pub fn new(line: &'a mut [i16], level: Volume, feedback: Volume) -> Self {
        line.fill(0);
        Self {
            line,
            position: 0,
            tail_samples: 0,
            level,
            feedback: feedback.min(MAX_FEEDBACK),
        }
    }

    pub fn is_silent(&self) -> bool {
        self.tail_samples == 0
    }

    /// Adds the echo to `frames`. In stereo it echoes the mean of both channels, in the centre.
    pub fn apply<const CHANNELS: usize>(&mut self, frames: &mut [[i16; CHANNELS]]) {
        // Division rounds towards zero, unlike a shift, so no small value circulates for ever.
        let scaled = |sample: i16, volume: Volume| {
            i32::from(sample) * i32::from(volume.0) / (1 << Volume::BITS)
        };
        let length = self.line.len();
        for frame in frames {
            let Some(slot) = self.line.get_mut(self.position) else {
                return;
            };
            let dry = frame.iter().map(|&sample| i32::from(sample)).sum::<i32>() / CHANNELS as i32;
            for sample in frame {
                *sample = soft_clip::clip(i32::from(*sample) + scaled(*slot, self.level));
            }
            *slot = soft_clip::clip(dry + scaled(*slot, self.feedback));
            self.tail_samples = if *slot == 0 {
                self.tail_samples.saturating_sub(1)
            } else {
                length
            };
            self.position = if self.position + 1 == length {
                0
            } else {
                self.position + 1
            };
        }
    }
}
