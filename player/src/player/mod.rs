//! [`Player`] and its methods. Each cargo feature that adds methods has a file.
//!
//! A method converts the game's units and passes the call on to the transport, the synth or the
//! output stage. None of them makes a sample but `render`. Read `render.rs` first: it shows the
//! order in which those three run.

#[cfg(feature = "controls")]
mod controls;
mod forget;
mod instrument;
#[cfg(feature = "meters")]
mod meters;
#[cfg(any(feature = "bitcrush", feature = "echo", feature = "reverb"))]
mod output;
mod render;
#[cfg(any(feature = "effects", feature = "live"))]
mod sfx;
#[cfg(feature = "transitions")]
mod transitions;
#[cfg(feature = "voice-limit")]
mod voice_limit;

pub use instrument::{Instrument, Waveform};
pub use render::Frame;

use core::fmt;
use core::ops::RangeInclusive;

use crate::config::{FeatureField, feature_field};
use crate::output::Output;
use crate::synth::Synth;
use crate::transport::live::LiveNotes;
use crate::transport::music::MusicTransport;
use crate::transport::sfx::Effects;
use crate::{Looping, MusicTrack, Volume};

/// The sample rates that a player runs at, in Hz.
pub const SAMPLE_RATES: RangeInclusive<u32> = 4_000..=192_000;
/// The largest `N` of a [`Player`].
pub const MAX_VOICES: usize = 255;

/// Plays music on `N` voices, with up to `EFFECTS` effects over it.
///
/// It reads a track's first `N` streams. A note that finds no voice free takes the quietest release
/// tail. Failing that, music alone steals the note with the fewest ticks left; with effects,
/// priorities and the music's reserve decide.
///
/// Every call takes effect at the next sample, and changes of level are smoothed so that they do
/// not click. No call allocates or waits. Each method says whether it *suits an audio callback*,
/// which means that its time has a small bound that does not grow with the track.
#[repr(C)]
pub struct Player<'a, const N: usize = 8, const EFFECTS: usize = 4> {
    output: Output<'a>,
    live: feature_field!(LIVE, LiveNotes),
    pub(crate) synth: Synth<'a, N>,
    music: MusicTransport<'a, N>,
    pub(crate) effects: feature_field!(EFFECTS, Effects<'a, N, EFFECTS>),
}

/// Playing and stopping. Every build has these.
///
/// ```
#[doc = include_str!("../../doc/setup.txt")]
/// let mut player: Player = Player::new(22_050);
/// player.play(theme);
/// player.set_looping(Looping::Times(2));
/// player.set_volume(Volume::percent(80));
/// player.render(&mut one_second);
/// assert!(player.is_playing());
///
/// player.stop();
/// player.render(&mut one_second);
/// assert!(player.is_silent());
/// ```
impl<'a, const N: usize, const EFFECTS: usize> Player<'a, N, EFFECTS> {
    /// Makes a silent player. A rate outside [`SAMPLE_RATES`] is taken as the nearest inside.
    ///
    /// Suits an audio callback.
    #[inline(always)] // So that the player is built in place, not on the stack and then copied.
    pub fn new(sample_rate: u32) -> Self {
        const { assert!(N >= 1 && N <= MAX_VOICES, "a player has 1 to 255 voices") };
        let rate = sample_rate
            .max(*SAMPLE_RATES.start())
            .min(*SAMPLE_RATES.end());
        Self {
            output: Output::new(),
            live: FeatureField::default(),
            synth: Synth::new(rate),
            music: MusicTransport::default(),
            effects: FeatureField::default(),
        }
    }

    /// The sample rate, in Hz.
    ///
    /// Suits an audio callback.
    pub fn sample_rate(&self) -> u32 {
        self.synth.rate()
    }

    /// Starts a track as the music, in place of any other.
    ///
    /// A track that marks a loop loops endlessly, and any other plays once.
    ///
    /// Suits an audio callback.
    pub fn play(&mut self, track: MusicTrack<'a>) {
        self.music.play(&track, &mut self.synth);
    }

    /// Sets how often the track that is playing goes round its loop.
    ///
    /// Suits an audio callback.
    pub fn set_looping(&mut self, looping: Looping) {
        self.music.current.playback.playhead.set_looping(looping);
    }

    /// Stops the music, and forgets any that is queued. Its notes fade within a few milliseconds.
    ///
    /// Suits an audio callback.
    pub fn stop(&mut self) {
        self.music.stop(&mut self.synth);
    }

    /// Sets the volume of all output. It ramps there in a few milliseconds, or at once in silence.
    ///
    /// Suits an audio callback.
    pub fn set_volume(&mut self, volume: Volume) {
        self.output
            .master
            .set(volume, self.synth.is_silent() && self.output.is_silent());
    }

    /// Whether music has started, is not paused, and has not reached its written end.
    ///
    /// Suits an audio callback.
    pub fn is_playing(&self) -> bool {
        self.music.is_playing()
    }

    /// Whether a track has been played, so that a seek would start it again.
    pub(crate) fn has_track(&self) -> bool {
        self.music.current.playback.has_track()
    }

    /// Whether nothing is playing and the last sound has died away, so that only zeros follow.
    ///
    /// Suits an audio callback.
    pub fn is_silent(&self) -> bool {
        let mut effects = self.effects.get().into_iter().flat_map(Effects::iter);
        (!self.music.has_more() || self.music.is_paused())
            && !effects.any(|effect| effect.playhead.is_playing)
            && self.synth.is_silent()
            && self.output.is_silent()
    }
}

impl<const N: usize, const EFFECTS: usize> fmt::Debug for Player<'_, N, EFFECTS> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Player")
            .field("sample_rate", &self.sample_rate())
            .field("is_playing", &self.is_playing())
            .finish_non_exhaustive()
    }
}
