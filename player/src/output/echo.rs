//! An echo on a buffer that the game lends.

use super::soft_clip;
use crate::Volume;

/// The most that is fed back, so that every echo dies away.
const MOST_FEEDBACK: Volume = Volume::percent(95);

pub(crate) struct Echo<'a> {
    pub line: &'a mut [i16],
    at: usize,
    /// How many samples of the line may not be zero.
    ringing: usize,
    level: Volume,
    feedback: Volume,
}

impl<'a> Echo<'a> {
    pub fn new(line: &'a mut [i16], level: Volume, feedback: Volume) -> Self {
        line.fill(0);
        Self {
            line,
            at: 0,
            ringing: 0,
            level,
            feedback: feedback.min(MOST_FEEDBACK),
        }
    }

    pub fn is_silent(&self) -> bool {
        self.ringing == 0
    }

    /// In stereo the echo is of both sides, and stands in the centre.
    pub fn apply<const CHANNELS: usize>(&mut self, frames: &mut [[i16; CHANNELS]]) {
        // Dividing rounds towards zero, so no value can echo for ever.
        let scaled = |sample: i16, volume: Volume| {
            i32::from(sample) * i32::from(volume.0) / (1 << Volume::BITS)
        };
        let length = self.line.len();
        for frame in frames {
            let Some(slot) = self.line.get_mut(self.at) else {
                return;
            };
            let dry = frame.iter().map(|&sample| i32::from(sample)).sum::<i32>() / CHANNELS as i32;
            for sample in frame {
                *sample = soft_clip::limit(i32::from(*sample) + scaled(*slot, self.level));
            }
            *slot = soft_clip::limit(dry + scaled(*slot, self.feedback));
            self.ringing = if *slot == 0 {
                self.ringing.saturating_sub(1)
            } else {
                length
            };
            self.at = if self.at + 1 == length {
                0
            } else {
                self.at + 1
            };
        }
    }
}
