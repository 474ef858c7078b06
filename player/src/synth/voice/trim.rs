//! What the game changes about a note while it sounds.

use crate::{Interval, Pan, Volume};

/// The game's settings for some notes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct VoiceControls {
    pub volume: Volume,
    /// Moves every pitch.
    pub bend: Interval,
    /// Moves all but drums and other instruments of fixed pitch.
    pub transposition: Interval,
    pub pan: Pan,
}

impl VoiceControls {
    pub const NONE: Self = Self {
        volume: Volume::FULL,
        bend: Interval::UNISON,
        transposition: Interval::UNISON,
        pan: Pan::CENTER,
    };
}

pub(super) struct Trimmer {
    pub wanted: VoiceControls,
    /// It follows the wanted volume at a bounded speed, so that no change clicks.
    pub gain: Volume,
}

impl Default for Trimmer {
    fn default() -> Self {
        Self {
            wanted: VoiceControls::NONE,
            gain: Volume::FULL,
        }
    }
}

impl Trimmer {
    pub fn is_gliding(&self) -> bool {
        self.gain != self.wanted.volume
    }

    /// The whole range takes 8 to 16 ms.
    pub fn glide(&mut self, stride: u8, octaves: u8) {
        let (gain, most) = (i32::from(self.gain.0), (128 << stride) >> (octaves & 3));
        let change = (i32::from(self.wanted.volume.0) - gain)
            .max(-most)
            .min(most);
        self.gain = Volume((gain + change) as u16);
    }
}
