//! The player that a tune is rendered for.

use std::num::NonZeroU8;

use super::renderer::AudioFormat;
use crate::blob::Blob;
use fife_player::{MAX_VOICES, Player};

/// The `N` of a `Player` that does not state one.
const DEFAULT_VOICES: NonZeroU8 = NonZeroU8::new(8).unwrap();

/// A player's sample rate, channels and number of voices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Device {
    format: AudioFormat,
    voices: Option<NonZeroU8>,
}

impl Device {
    /// A `Player<N>` whose `N` is `voices`. With None, it has all the voices that a tune can use.
    pub fn new(format: AudioFormat, voices: Option<NonZeroU8>) -> Self {
        Self { format, voices }
    }

    /// The format of its samples.
    pub fn format(self) -> AudioFormat {
        self.format
    }

    /// Its `N`, if that is stated.
    pub fn voices(self) -> Option<NonZeroU8> {
        self.voices
    }

    /// Its `N`, or else the one that a firmware would give `blob`: the default of 8, or more if the
    /// tune [needs](Blob::voices) them.
    pub fn voices_for(self, blob: &Blob) -> NonZeroU8 {
        self.voices.unwrap_or_else(|| {
            let needed = u8::try_from(blob.voices()).unwrap_or(u8::MAX);
            NonZeroU8::new(needed).map_or(DEFAULT_VOICES, |needed| needed.max(DEFAULT_VOICES))
        })
    }

    /// A silent player that gives this device's samples.
    pub fn player<'a>(self) -> Box<Player<'a, MAX_VOICES, 0>> {
        let mut player = Box::new(Player::new(self.format.rate()));
        if let Some(voices) = self.voices {
            player.limit_voices(voices);
        }
        player
    }
}
