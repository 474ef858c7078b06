//! The game's controls over a sounding note: volume, pitch and pan.

use crate::units::{Interval, Pan, Volume};

/// The settings that the game applies on top of a note as written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct VoiceControls {
    pub volume: Volume,
    /// Shifts the pitch of every instrument.
    pub bend: Interval,
    /// Shifts the pitch, except for drums and other instruments of fixed pitch.
    pub transposition: Interval,
    /// Added to the note's own pan.
    pub pan: Pan,
}

impl VoiceControls {
    /// The controls that change nothing.
    pub const NONE: Self = Self {
        volume: Volume::FULL,
        bend: Interval::UNISON,
        transposition: Interval::UNISON,
        pan: Pan::CENTER,
    };
}

/// A voice's controls, with the volume slew-limited so that no change clicks.
pub(super) struct SmoothedControls {
    pub target: VoiceControls,
    /// The volume in effect, which moves towards that of `target`.
    pub gain: Volume,
}

impl Default for SmoothedControls {
    fn default() -> Self {
        Self {
            target: VoiceControls::NONE,
            gain: Volume::FULL,
        }
    }
}

impl SmoothedControls {
    pub fn is_ramping(&self) -> bool {
        self.gain != self.target.volume
    }

    /// Moves the gain by one envelope step of `1 << step_shift` samples.
    ///
    /// The whole range takes `256 << rate_shift` samples, which is 8 to 16 ms from 16 kHz up.
    pub fn advance(&mut self, step_shift: u8, rate_shift: u8) {
        let (gain, max_change) = (
            i32::from(self.gain.0),
            (128 << step_shift) >> (rate_shift & 3),
        );
        let change = (i32::from(self.target.volume.0) - gain)
            .max(-max_change)
            .min(max_change);
        self.gain = Volume((gain + change) as u16);
    }
}
