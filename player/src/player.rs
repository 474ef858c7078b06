//! The public face of the deck and the synth.

use core::ops::RangeInclusive;

use crate::deck::Deck;
use crate::synth::{Fader, SPAN, Synth};
use crate::{Looping, MusicTrack, Volume};

/// The sample rates that a player runs at, in Hz.
pub const SAMPLE_RATES: RangeInclusive<u32> = 4_000..=192_000;
/// The largest `N` of a [`Player`].
pub const MAX_VOICES: usize = 255;

/// Plays a track on `N` voices, and reads its first `N` streams.
///
/// A note that finds no voice free takes the one with the least time left.
#[derive(Clone, Debug)]
pub struct Player<'a, const N: usize = 8> {
    master: Fader,
    music: Deck<'a, N>,
    synth: Synth<N>,
}

impl<'a, const N: usize> Player<'a, N> {
    /// A silent player. A rate outside [`SAMPLE_RATES`] is taken as the nearest inside.
    #[inline(always)] // So that the player is built in place, not on the stack and then copied.
    pub fn new(sample_rate: u32) -> Self {
        const { assert!(N >= 1 && N <= MAX_VOICES, "a player has 1 to 255 voices") };
        let rate = sample_rate
            .max(*SAMPLE_RATES.start())
            .min(*SAMPLE_RATES.end());
        Self {
            master: Fader::FULL,
            music: Deck::new(),
            synth: Synth::new(rate),
        }
    }

    /// Starts a track at the next sample, in place of any other.
    ///
    /// A track that marks a loop loops endlessly, and any other plays once.
    pub fn play(&mut self, track: MusicTrack<'a>) {
        self.stop();
        self.music.start(&track.0, self.synth.rate());
    }

    /// Sets how often the track that is playing goes round its loop.
    pub fn set_looping(&mut self, looping: Looping) {
        self.music.set_looping(looping);
    }

    /// Stops the track. Its notes fade within a few milliseconds.
    pub fn stop(&mut self) {
        self.music.stop();
        self.synth.cut();
    }

    /// Sets the volume of all output. It glides there, unless the player is silent.
    pub fn set_volume(&mut self, volume: Volume) {
        self.master.set(volume, self.synth.is_silent());
    }

    /// Whether a track has started and not yet reached its written end.
    pub fn is_playing(&self) -> bool {
        self.music.is_playing()
    }

    /// Whether nothing is playing and the last sound has died away, so that only zeros follow.
    pub fn is_silent(&self) -> bool {
        !self.is_playing() && self.synth.is_silent()
    }

    /// Fills `buffer` with the next mono samples. They do not depend on how buffers are cut.
    pub fn render(&mut self, mut buffer: &mut [i16]) {
        while !buffer.is_empty() {
            let samples = self
                .music
                .run(&mut self.synth, buffer.len().min(SPAN) as u32);
            let Some((span, rest)) = buffer.split_at_mut_checked(samples as usize) else {
                return;
            };
            self.synth.render(span);
            self.master.apply(span, self.synth.rate());
            buffer = rest;
        }
    }
}
