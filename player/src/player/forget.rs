//! Letting go of a blob, so that its owner can free it.

use super::Player;
use crate::borrows::{BorrowVisitor, Usage};
use crate::{MusicTrack, Ticks};

/// For a binding that owns its blobs, and extends their lifetime with `unsafe`. Code that borrows
/// its blobs has no need of this.
impl<const N: usize, const EFFECTS: usize> Player<'_, N, EFFECTS> {
    /// Drops every reference that the player holds into the blob of `track`, and returns true. The
    /// player then never reads that memory again, unless it is given the track again.
    ///
    /// It returns false, and changes nothing, while the blob is needed:
    ///
    /// - by the current music, even if that has stopped, since a seek would start it again;
    /// - by music that is queued or fading out, or by an effect;
    /// - by a note that still sounds with the blob's wavetable, sample or ramps. That includes a
    ///   live note of an [`Instrument::from_track`](crate::Instrument::from_track).
    ///
    /// The caller answers for what it holds itself: copies of the track, instruments and cue names,
    /// a `SampleSource` that reads the blob, and commands and events that are still in a `Channel`.
    ///
    /// ```
    #[doc = include_str!("../../doc/setup.txt")]
    /// let mut player: Player = Player::new(22_050);
    /// player.play(theme);
    /// assert!(!player.forget_track(&theme));
    ///
    /// player.play(coin);
    /// player.render(&mut one_second);
    /// assert!(player.forget_track(&theme));
    /// ```
    ///
    /// Suits an audio callback.
    pub fn forget_track(&mut self, track: &MusicTrack) -> bool {
        self.clear_borrows(track, Usage::Live)
    }

    /// As [`forget_track`](Self::forget_track), but it also lets go of current music that has
    /// stopped. A seek or a jump then does nothing, as on a new player. Paused music is kept.
    ///
    /// Suits an audio callback.
    pub fn unload_track(&mut self, track: &MusicTrack) -> bool {
        let current = &self.music.current.playback;
        let address = current.track().instruments.as_ptr().addr();
        let is_unloaded = self.clear_borrows(track, Usage::live_if(current.is_active()));
        if is_unloaded && track.0.addresses().contains(&address) {
            // A length of zero marks a playback that has no track.
            self.music.current.playback.playhead.length = Ticks(0);
        }
        is_unloaded
    }

    fn clear_borrows(&mut self, track: &MusicTrack, current_music: Usage) -> bool {
        BorrowVisitor::clear_unless_live(track.0.addresses(), |visitor| {
            // The output stage borrows only the game's delay lines.
            let Self {
                output: _,
                live: _,
                synth,
                music,
                effects,
            } = self;
            synth.visit_borrows(visitor);
            music.visit_borrows(visitor, current_music);
            if let Some(effects) = effects.get_mut() {
                effects.visit_borrows(visitor);
            }
        })
    }
}
