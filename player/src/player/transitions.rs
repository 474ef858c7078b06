//! The position, seeks, jumps, queued tracks and loop regions: the `transitions` feature.

use core::ops::Range;
use core::time::Duration;

use super::Player;
use crate::sequencer::marker::MarkerHash;
use crate::transport::playback::LoopRegion;
use crate::transport::ramp::ControlSteps;
use crate::transport::seek::SeekTarget;
use crate::transport::transition::Relocation;
use crate::{Beats, Looping, MusicTrack, Ticks, When};

/// Moves within a track, and from one track to the next.
///
/// One change can wait at a time, and a later one replaces it. To reach a place, the player reads
/// the track silently from its start. That takes the call about as long as rendering a sample for
/// each note passed.
///
/// ```
#[doc = include_str!("../../doc/setup.txt")]
/// let mut player: Player = Player::new(22_050);
/// player.play(theme);
///
/// // Go to a cue at the next beat, and then keep the place.
/// assert!(player.jump("boss", When::Beat));
/// player.render(&mut one_second);
/// let place = player.position();
/// assert_eq!(place, Beats::new(5));
///
/// // Fade into another track, and later come back.
/// player.cross_fade(battle, When::Bar, Duration::from_secs(2));
/// player.render(&mut one_second);
/// player.play(theme);
/// player.seek(place);
/// assert_eq!(player.position(), place);
/// ```
impl<'a, const N: usize, const EFFECTS: usize> Player<'a, N, EFFECTS> {
    /// The place of the next sample, in quarter notes. A loop takes it back, and a stop keeps it.
    ///
    /// Suits an audio callback.
    pub fn position(&self) -> Beats {
        self.music.heard().position()
    }

    /// The same place as a time at the written tempo, whatever the speed.
    ///
    /// Suits an audio callback.
    pub fn time(&self) -> Duration {
        // From 1/256 samples: 1,000,000 / 256 = 15,625 / 4.
        let microseconds = (self.music.heard().time() >> 24) * 15_625;
        Duration::from_micros(microseconds / (4 * u64::from(self.sample_rate()).max(1)))
    }

    /// Goes to a place in the track last played, even if it has stopped or faded out. The notes
    /// that are held there sound, except drums of fixed length and samples that play once.
    ///
    /// A pause, a fade and a queued track stay. A loop region and a waiting jump are dropped. A
    /// place past the end finishes the track.
    ///
    /// Does not suit an audio callback: it reads the track from its start. A `Controller` spreads
    /// that work over several blocks.
    pub fn seek(&mut self, position: Beats) {
        self.seek_to(self.target_at(position));
    }

    /// As [`seek`](Self::seek), to a [`time`](Self::time).
    ///
    /// Does not suit an audio callback: it reads the track from its start. A `Controller` spreads
    /// that work over several blocks.
    pub fn seek_time(&mut self, time: Duration) {
        let rate = u64::from(self.sample_rate());
        let fraction_q16 = ((u64::from(time.subsec_micros()) * rate) << 16) / 1_000_000;
        let seconds_q32 = time.as_secs().saturating_mul(rate).saturating_mul(1 << 32);
        self.seek_to(SeekTarget::Time(
            seconds_q32.saturating_add(fraction_q16 << 16),
        ));
    }

    /// Has `track` follow with no gap. With no music playing, it starts at once.
    ///
    /// Suits an audio callback, unless it replaces a waiting jump while a loop region is set. It
    /// then reads to the start of that region.
    pub fn queue(&mut self, track: MusicTrack<'a>, when: When) {
        self.cross_fade(track, when, Duration::ZERO);
    }

    /// As [`queue`](Self::queue), with both tracks sounding for `time`. They share the voices.
    ///
    /// If an earlier cross-fade is still under way when this one starts, the fainter of its two
    /// tracks is cut, and the other fades out over `time`.
    ///
    /// Suits an audio callback as `queue` does.
    pub fn cross_fade(&mut self, track: MusicTrack<'a>, when: When, time: Duration) {
        let fade = ControlSteps::of(time, self.sample_rate());
        if let Some(mut transitions) = self.music.transitions(&mut self.synth) {
            transitions.queue(&track.0, when, fade);
        }
    }

    /// Drops the track that is waiting for its moment, if there is one. The music plays on.
    ///
    /// Suits an audio callback.
    pub fn cancel_queued(&mut self) {
        if let Some(mut transitions) = self.music.transitions(&mut self.synth) {
            transitions.cancel_queued();
        }
    }

    /// Goes on from the first cue or `P:` label called `name`, with no gap, and sends its event.
    /// Returns false, and changes nothing, if the track has none.
    ///
    /// Does not suit an audio callback: it reads the track from its start. A `Controller` spreads
    /// that work over several blocks.
    pub fn jump(&mut self, name: &str, when: When) -> bool {
        let marker = MarkerHash::of(name.as_bytes());
        let is_known = marker.is_in(self.music_streams());
        if is_known {
            self.jump_to_known(marker, when);
        }
        is_known
    }

    /// Loops a stretch of the track that is playing, in place of any loop that it marks. Both ends
    /// round down to a tick, and an empty stretch changes nothing. It holds until a seek, a jump or
    /// another track.
    ///
    /// Notes that are held past its end are released there, and notes that are held at its start
    /// sound on every pass. If the music is already past its end, it goes back on the next beat.
    ///
    /// Does not suit an audio callback: it reads the track from its start. A `Controller` spreads
    /// that work over several blocks.
    pub fn set_loop(&mut self, stretch: Range<Beats>, looping: Looping) {
        let tick = |beats| match self.target_at(beats) {
            SeekTarget::Tick(tick, _) => tick.min(self.music.current.playback.playhead.length),
            _ => Ticks(0),
        };
        let (start, end) = (tick(stretch.start), tick(stretch.end));
        if start < end
            && let Some(mut transitions) = self.music.transitions(&mut self.synth)
        {
            transitions.set_loop(LoopRegion { start, end }, looping);
        }
    }

    fn target_at(&self, position: Beats) -> SeekTarget {
        SeekTarget::of(
            position,
            self.music.current.playback.playhead.ticks_per_quarter,
        )
    }

    fn seek_to(&mut self, target: SeekTarget) {
        if let Some(mut transitions) = self.music.transitions(&mut self.synth) {
            transitions.relocate(target, Relocation::Seek);
        }
    }

    /// The streams of the track that a jump would go within.
    pub(crate) fn music_streams(&self) -> &'a [u8] {
        self.music.current.playback.streams()
    }

    /// Jumps to a marker that has been found in [`music_streams`](Self::music_streams).
    pub(crate) fn jump_to_known(&mut self, marker: MarkerHash, when: When) {
        if let Some(mut transitions) = self.music.transitions(&mut self.synth) {
            transitions.jump(marker, when);
        }
    }

    /// Has calls leave all but the first steps of their reading to `render`.
    #[cfg(feature = "queue")]
    pub(crate) fn enable_incremental_seek(&mut self) {
        self.music.enable_incremental_seek();
    }
}
