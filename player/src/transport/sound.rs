//! The handle and the options of an effect or a live note.

use crate::synth::{VoiceControls, VoiceOwner};
use crate::{Interval, Pan, Volume};

/// One playing of an effect, or one live note. Once that is over, the handle does nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Handle(pub(crate) u32);

/// What an id stands for. It is the id's low three bits, and the rest count up, so each kind gives
/// out its own consecutive ids, and no id is 0.
#[derive(Clone, Copy)]
pub(crate) enum IdKind {
    Effect = 1,
    LiveNote,
    /// An effect that a controller started.
    RemoteEffect,
    RemoteLiveNote,
    /// One playing of a music track.
    Music,
}

impl IdKind {
    /// The distance from one id to the next of its kind.
    pub const STEP: u32 = 8;

    /// The id of this kind that has this number. It wraps.
    pub const fn id(self, number: u32) -> u32 {
        number.wrapping_mul(Self::STEP) | self as u32
    }

    /// The handle numbered `count`, which then goes up by one.
    pub fn next_handle(self, count: &mut u32) -> Handle {
        let handle = Handle(self.id(*count));
        *count = count.wrapping_add(1);
        handle
    }
}

impl Handle {
    /// The handle as a number, to keep outside Rust. No sound has the number 0.
    pub const fn to_bits(self) -> u32 {
        self.0
    }

    /// The handle that [`to_bits`](Self::to_bits) gave this number for.
    pub const fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    pub(crate) fn kind_is(self, kind: IdKind) -> bool {
        self.0 % IdKind::STEP == kind as u32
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

    /// Sets the priority. A sound never steals a voice from one of higher priority, though it may
    /// take the voice of any note that is past its written end.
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
