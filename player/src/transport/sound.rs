//! The handle and the options of an effect or a live note.

use crate::synth::{VoiceControls, VoiceOwner};
use crate::{Interval, Pan, Volume};

/// One playing of an effect, or one live note. Once that is over, the handle does nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Handle(pub(crate) u32);

impl Handle {
    /// The handle as a number, to keep outside Rust. No sound has the number 0.
    pub const fn to_bits(self) -> u32 {
        self.0
    }

    /// The handle that [`to_bits`](Self::to_bits) gave this number for.
    pub const fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    pub(crate) fn owner(self) -> VoiceOwner {
        VoiceOwner::new(self.0, None)
    }
}

/// How an effect or a live note is played. The default is as written, in the centre.
///
/// ```
/// use fife_player::{Pan, Sound, Volume};
///
/// const DISTANT: Sound = Sound::new().volume(Volume::percent(40)).pan(Pan::LEFT);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Sound {
    pub(crate) priority: u8,
    pub(crate) controls: VoiceControls,
}

impl Default for Sound {
    fn default() -> Self {
        Self::new()
    }
}

impl Sound {
    /// Priority 128, full volume, in the centre and at the written pitch.
    pub const fn new() -> Self {
        Self {
            priority: 128,
            controls: VoiceControls::NONE,
        }
    }

    /// Sets the priority. A sound never steals a voice from one of higher priority.
    pub const fn priority(mut self, priority: u8) -> Self {
        self.priority = priority;
        self
    }

    /// Sets the sound's volume.
    pub const fn volume(mut self, volume: Volume) -> Self {
        self.controls.volume = volume;
        self
    }

    /// Sets the sound's place in stereo output.
    pub const fn pan(mut self, pan: Pan) -> Self {
        self.controls.pan = pan;
        self
    }

    /// Transposes the sound. Its length stays the same.
    pub const fn pitch(mut self, pitch: Interval) -> Self {
        self.controls.bend = pitch;
        self
    }

    pub(crate) fn owner(self, handle: Handle) -> VoiceOwner {
        VoiceOwner::new(handle.0, Some(self.priority))
    }
}
